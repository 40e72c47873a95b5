"""Who remembers what between frames, and when it is forgotten.

`FIRST` and `SECOND` are so alike that a history takes them for one scene, and keeps the first's
figures. So the second's result tells whether there was a history.
"""

import copy
import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from fractions import Fraction

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

import acutance as ac
from acutance.live._feed import Feed
from acutance.live._stream import Stream
from acutance.live.sources._base import Connection, Request, Source
from acutance.live.sources._capture import Capture
from support import ffmpeg
from support.pictures import degraded, leaves
from support.system import acutance, eventually, python

SCENE = leaves()
FIRST, SECOND = degraded(SCENE, 1.2, 3), degraded(SCENE, 1.4, 3, seed=1)
OTHER_FIRST, OTHER_SECOND = (degraded(SCENE, blur, 3.3, seed=2) for blur in (1.35, 1.15))


def as_video(*frames, filter="auto", **options):
    sharpener = ac.Sharpener(filter, **options)
    return [sharpener(frame) for frame in frames]


def as_known_video(*frames, strength=1):
    """As a stream and a file take them."""
    return as_video(*frames, filter=ac.Auto(strength, temporal=1))


def measured_in(frame):
    sharpener = ac.Sharpener("auto")
    sharpener(frame)
    return sharpener.measured


def woven(top, bottom):
    return np.stack([top, bottom], axis=1).reshape(-1, top.shape[1])


def test_the_pictures_tell_whether_there_was_a_history():
    for before, after in (FIRST, SECOND), (OTHER_FIRST, OTHER_SECOND), (FIRST, OTHER_FIRST):
        assert not np.array_equal(as_video(before, after)[1], ac.sharpen(after, "auto"))


def test_measured_and_reset():
    sharpener = ac.Sharpener("auto")
    assert sharpener.measured is None
    sharpener(FIRST)
    assert (sharpener.measured.blur, sharpener.measured.noise) == pytest.approx((1.2, 3), rel=0.15)
    sharpener.reset()
    assert sharpener.measured is None
    assert np.array_equal(sharpener(SECOND), ac.sharpen(SECOND, "auto"))


def test_a_filter_that_measures_nothing_has_no_figures():
    sharpener = ac.Sharpener("auto")
    sharpener(FIRST)
    sharpener.filter = ac.Rational()
    assert sharpener.measured is None
    assert np.array_equal(sharpener(FIRST), ac.sharpen(FIRST, "rational"))
    sharpener.filter = "auto"  # which has missed a frame
    assert sharpener.measured is None
    assert np.array_equal(sharpener(SECOND), ac.sharpen(SECOND, "auto"))


@pytest.mark.parametrize("text", ["auto:strength=0.5", "gaussian:amount=0 auto laplacian"])
def test_a_new_filter_keeps_what_was_measured(text):
    sharpener = ac.Sharpener("auto")
    sharpener(FIRST)
    sharpener.filter = text
    assert (sharpener.filter, sharpener.measured) == (ac.parse_filter(text), measured_in(FIRST))
    assert np.array_equal(sharpener(SECOND), as_video(FIRST, SECOND, filter=text)[1])


def test_a_bad_filter_leaves_the_old_one():
    sharpener = ac.Sharpener("auto")
    with pytest.raises(ValueError, match="unknown filter"):
        sharpener.filter = "nonsense"
    assert sharpener.filter == ac.Auto()


def test_each_shape_has_a_history_and_reset_clears_them_all():
    sharpener, shapes = ac.Sharpener("auto"), (np.s_[:], np.s_[:-8])
    for rows in shapes:
        sharpener(FIRST[rows])
    for rows in shapes:
        assert np.array_equal(sharpener(SECOND[rows]), as_video(FIRST[rows], SECOND[rows])[1])
        assert sharpener.measured == measured_in(FIRST[rows])
    sharpener.reset()
    for rows in shapes:
        assert np.array_equal(sharpener(SECOND[rows]), ac.sharpen(SECOND[rows], "auto"))


def test_a_frame_counts_once_whatever_its_strides():
    frames = [FIRST] + [SECOND] * 70
    assert np.array_equal(as_video(*map(np.asfortranarray, frames)), as_video(*frames))


@pytest.mark.parametrize("twin_of", [copy.copy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_has_the_settings_and_no_history(twin_of):
    text = "auto:light=linear"
    sharpener = ac.Sharpener(text, range="limited")
    sharpener(FIRST)
    twin = twin_of(sharpener)
    assert twin.measured is None
    assert np.array_equal(twin(SECOND), ac.sharpen(SECOND, text, range="limited"))


class Held(np.ndarray):
    """An `out` that the core cannot take, and that holds up the call which then looks at it."""

    @classmethod
    def like(cls, image):
        out = np.empty_like(image, order="F").view(cls)
        out.reached, out.released = threading.Event(), threading.Event()
        return out

    @property
    def flags(self):
        self.reached.set()
        assert self.released.wait(60)
        return super().flags


def test_threads_take_turns_in_the_order_that_they_arrive():
    cut = degraded(leaves(seed=1), 2, 6)
    frames = [FIRST, SECOND, cut, OTHER_SECOND, OTHER_FIRST, cut, SECOND, FIRST]
    sharpener, held = ac.Sharpener("auto"), Held.like(FIRST)
    with ThreadPoolExecutor(len(frames)) as pool:
        calls = []
        for frame in frames:
            calls.append(pool.submit(sharpener, frame, None if calls else held))
            eventually(lambda: len(sharpener._turns) == len(calls))
        held.released.set()
    assert np.array_equal([call.result() for call in calls], as_video(*frames))


def test_with_no_history_threads_do_not_wait():
    sharpener, held = ac.Sharpener("dual-spot"), Held.like(FIRST)
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(sharpener, FIRST, held)
        assert held.reached.wait(60)
        result = sharpener(SECOND)
        assert not call.done()
        held.released.set()
    assert np.array_equal([call.result(), result], as_video(FIRST, SECOND, filter="dual-spot"))


@pytest.mark.posix
def test_a_child_forked_during_anothers_turn_starts_anew():
    script = """
import os, signal, threading, numpy as np, acutance as ac
image = ac.measure.targets.slanted_edge(blur=1.5)
busy, idle = ac.Sharpener("auto"), ac.Sharpener("auto")
expected = busy(image), idle(image)
reached = threading.Event()
class Held(np.ndarray):
    @property
    def flags(self):
        reached.set()
        threading.Event().wait()
threading.Thread(target=busy, args=(image, image.copy("F").view(Held)), daemon=True).start()
reached.wait()
if os.fork() == 0:
    signal.alarm(20)
    forgot = busy.measured is None, idle.measured is None
    print(*forgot, np.array_equal((busy(image), idle(image)), expected), flush=True)
    os._exit(0)
os.wait()
"""
    assert python(script) == "True False True"


class Scripted(Source):
    """Gives each connection's frames and times, and is lost after all but the last."""

    reopens = True

    def __init__(self, *connections):
        super().__init__("the script", Request())
        self._connections = list(connections)

    def connect(self):
        return nullcontext(Connection(self._captures(), True, 25, "grey"))

    def _captures(self):
        for pixels, seconds in self._connections.pop(0):
            yield Capture(pixels, timestamp=seconds)
        if self._connections:
            raise ac.SourceError("it was lost")


@pytest.mark.parametrize(
    ("connections", "measured_on"),
    [
        ([[(FIRST, 0), (SECOND, 0.5)]], FIRST),
        ([[(FIRST, 0), (SECOND, 3)]], SECOND),
        ([[(FIRST, 1), (SECOND, 0)]], SECOND),
        ([[(FIRST, 0)], [(SECOND, 0.04)]], SECOND),
    ],
    ids=["a few frames dropped", "a long gap", "a step back", "a reconnection"],
)
def test_what_resets_a_stream(connections, measured_on):
    feed = Feed(Scripted(*connections), live=False, reconnect=True)
    with Stream(feed, "auto") as frames:
        feed.start()
        figures = [frames.measured for _ in frames]
    assert figures == [measured_in(FIRST), measured_in(measured_on)]


def test_a_stream_keeps_its_history_over_a_new_filter_and_a_slow_iterable(monkeypatch):
    def slowly():
        yield FIRST
        clock = time.perf_counter
        monkeypatch.setattr(time, "perf_counter", lambda: clock() + 60)
        yield SECOND

    with ac.stream(slowly(), "auto") as frames:
        assert frames.measured is None
        next(frames)
        frames.filter = "auto:strength=0.5"
        second = next(frames)
        assert frames.measured == measured_in(FIRST)
    assert second.time >= 60
    assert np.array_equal(second.image, as_known_video(FIRST, SECOND, strength=0.5)[1])


def write_clip(path, frames, seconds=None):
    """Lossless and grey, and stated to have 25 frames a second."""
    with av.open(path, "w") as file:
        track = file.add_stream("ffv1", 25, pix_fmt="gray")
        track.height, track.width = frames[0].shape
        for index, pixels in enumerate(frames):
            frame = av.VideoFrame.from_ndarray(pixels, "gray")
            frame.time_base = Fraction(1, 25)
            frame.pts = index if seconds is None else round(25 * seconds[index])
            file.mux(track.encode(frame))
        file.mux(track.encode(None))
    return path


def test_a_seek_in_a_borrowed_capture_resets_the_stream(tmp_path):
    cv2 = pytest.importorskip("cv2")
    clip = write_clip(tmp_path / "clip.mkv", [FIRST, SECOND, SECOND])

    class Rewound:
        """Goes back to the second frame after the third."""

        def __init__(self):
            self._capture, self._reads = cv2.VideoCapture(str(clip)), 0
            self.isOpened, self.get = self._capture.isOpened, self._capture.get

        def read(self):
            self._reads += 1
            if self._reads == 4:
                self._capture.set(cv2.CAP_PROP_POS_FRAMES, 1)
            return self._capture.read()

    with ac.stream(Rewound(), "auto") as frames:
        figures = [frames.measured for _ in frames]
    assert figures == [measured_in(FIRST)] * 3 + [measured_in(SECOND)] * 2


def sharpened(source):
    ac.process(source, source.with_name("out.mkv"), "auto", lossless=True, overwrite=True)
    return ffmpeg.planes(source.with_name("out.mkv"))


def restored(source):
    output = source.with_name("out.mkv")
    options = "--psf", "gaussian:sigma=1.3", "--method", "wiener", "--lossless", "--overwrite"
    assert acutance("restore", source, "-o", output, *options).returncode == 0
    return ffmpeg.planes(output)


def interlaced(path, frames):
    plain = write_clip(path.with_suffix(".nut"), frames)
    ffmpeg.ffmpeg("-i", plain, "-vf", "setfield=tff", "-flags", "+ildct+ilme", "-c:v", "ffv1", path)
    return path


@pytest.mark.parametrize("treated", [sharpened, restored])
@pytest.mark.slow
def test_a_long_gap_in_a_file_resets_the_history(treated, tmp_path):
    frames = [FIRST, SECOND]
    [alone] = treated(write_clip(tmp_path / "alone.mkv", frames[1:]))
    assert np.array_equal(treated(write_clip(tmp_path / "gap.mkv", frames, [0, 5]))[1], alone)
    assert not np.array_equal(treated(write_clip(tmp_path / "near.mkv", frames))[1], alone)


@pytest.mark.parametrize("offset", [0, 60], ids=["back", "ahead"])
def test_a_jump_of_a_broadcasts_clock_resets_the_history(offset, tmp_path):
    parts = []
    for pixels, begins in (FIRST, 0), (SECOND, offset):
        plain, part = write_clip(tmp_path / "plain.mkv", [pixels] * 20), tmp_path / "part.ts"
        lossless = "-c:v", "libx264", "-qp", "0", "-pix_fmt", "yuvj420p"
        ffmpeg.ffmpeg("-i", plain, *lossless, "-output_ts_offset", str(begins), part)
        parts.append(part.read_bytes())
    (tmp_path / "joined.ts").write_bytes(b"".join(parts))
    expected = as_known_video(*[FIRST] * 20) + as_known_video(*[SECOND] * 20)
    assert np.array_equal(sharpened(tmp_path / "joined.ts"), expected)


def test_a_time_lapse_has_no_gaps(tmp_path):
    plain, slow = write_clip(tmp_path / "plain.mkv", [FIRST, SECOND]), tmp_path / "slow.y4m"
    ffmpeg.ffmpeg("-r", "1/3", "-i", plain, slow)
    assert np.array_equal(sharpened(slow), as_known_video(FIRST, SECOND))


def test_each_field_has_its_own_history(tmp_path):
    tops, bottoms = (FIRST, SECOND), (OTHER_FIRST, OTHER_SECOND)
    clip = interlaced(tmp_path / "clip.mkv", [*map(woven, tops, bottoms)])
    assert np.array_equal(
        sharpened(clip), [*map(woven, as_known_video(*tops), as_known_video(*bottoms))]
    )


@pytest.mark.slow
def test_restoring_one_field_is_not_swayed_by_the_other(tmp_path):
    calm, noisy = (
        restored(interlaced(tmp_path / f"{index}.mkv", [woven(top, SECOND)] * 2))
        for index, top in enumerate([FIRST, degraded(FIRST, noise=12)])
    )
    assert np.array_equal(calm[:, 1::2], noisy[:, 1::2])
    assert not np.array_equal(calm[0, 1::2], SECOND)


def test_progressive_and_interlaced_frames_share_no_history(tmp_path):
    frames = [woven(each, each) for each in (FIRST, OTHER_FIRST, SECOND, OTHER_SECOND)]
    plain, clip = write_clip(tmp_path / "plain.mkv", frames), tmp_path / "mixed.mkv"
    odd = "select='mod(n,2)',setfield=tff"
    graph = f"split[a][b];[a]select='not(mod(n,2))',setfield=prog[p];[b]{odd}[i];[p][i]interleave"
    ffmpeg.ffmpeg("-i", plain, "-filter_complex", graph, "-c:v", "ffv1", "-level", "3", clip)
    flags = ffmpeg.probe(clip, "-show_entries", "frame=interlaced_frame")["frames"]
    assert [each["interlaced_frame"] for each in flags] == [0, 1, 0, 1]
    result, fields = sharpened(clip), as_known_video(OTHER_FIRST, OTHER_SECOND)
    assert np.array_equal(result[::2], as_known_video(*frames[::2]))
    assert np.array_equal(result[1::2], [*map(woven, fields, fields)])


def test_the_pages_of_a_still_share_no_history(tmp_path):
    pages = [Image.fromarray(each) for each in (FIRST, SECOND)]
    pages[0].save(tmp_path / "in.tif", save_all=True, append_images=pages[1:])
    ac.process(tmp_path / "in.tif", tmp_path / "out.tif", "auto")
    with Image.open(tmp_path / "out.tif") as result:
        found = [np.array(page) for page in ImageSequence.Iterator(result)]
    assert np.array_equal(found, [ac.sharpen(each, "auto") for each in (FIRST, SECOND)])


def test_the_files_of_a_batch_share_no_history(tmp_path):
    clips = [write_clip(tmp_path / f"{n}.mkv", [each]) for n, each in enumerate([FIRST, SECOND])]
    ac.process_batch(clips, tmp_path / "out", "auto", lossless=True)
    assert np.array_equal(ffmpeg.planes(tmp_path / "out/1.mkv")[0], ac.sharpen(SECOND, "auto"))
