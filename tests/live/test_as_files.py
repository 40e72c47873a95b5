"""A live source gets the care that a file gets, and a recording loses nothing in silence."""

import io
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import numpy as np
import pytest
from bench._mediamtx import CLAPPER, sound_lags
from PIL import Image

import acutance as ac
from acutance.live import run
from acutance.live.sinks._base import Sink
from acutance.live.sinks._recorder import Recorder
from acutance.live.sinks._segment_names import SegmentNames
from acutance.live.sources._capture import Capture
from support import ffmpeg
from support.pictures import texture
from support.servers import answering

NOTHING = "rational:amount=0"
SCENE = texture((48, 64)).astype(np.uint16)


def thermal(path, frames):
    raw = "-f", "rawvideo", "-pix_fmt", "gray16le", "-s", "64x48", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", path, input=np.array(frames, "<u2").tobytes())
    return path


def test_a_deep_sources_range_is_found_and_follows_the_scene(tmp_path):
    cold, shutter, hot = SCENE + 7800, np.full_like(SCENE, 7000), SCENE * 4 + 20_000
    source = thermal(tmp_path / "in.mkv", [cold, shutter, cold, hot, *[cold] * 30])
    results = [frame.full_depth for frame in ac.stream(source)]
    for number, scene in (0, cold), (2, cold), (3, hot), (-1, cold):
        ac.process(thermal(tmp_path / "a.mkv", [scene]), tmp_path / "b.mkv", overwrite=True)
        assert not np.array_equal(results[number], scene)
        assert np.array_equal(results[number], ffmpeg.planes(tmp_path / "b.mkv")[0])


@pytest.mark.parametrize("asked", [{"bits": 14}, {"range": "7000:9000"}])
def test_bits_and_range(tmp_path, asked):
    source = thermal(tmp_path / "in.mkv", [SCENE + 7800])
    ac.process(source, tmp_path / "out.mkv", **asked)
    [found], [stated] = ac.stream(source), ac.stream(source, **asked)
    assert not np.array_equal(stated.full_depth, found.full_depth)
    assert np.array_equal(stated.full_depth, ffmpeg.planes(tmp_path / "out.mkv")[0])


def test_the_stretch_to_8_bits_keeps_up_with_a_drifting_scene(tmp_path):
    ramp = np.tile(np.arange(0, 320, 5), (48, 1))
    source = thermal(tmp_path / "in.mkv", [ramp + 8000 + 40 * n for n in range(12)])
    assert max((frame.original == 255).mean() for frame in ac.stream(source)) < 0.1


def test_channels_that_may_be_measurements_are_filtered_apart(tmp_path):
    bgr = np.dstack([texture((48, 64, 2), np.uint16), np.full((48, 64), 30_000, "<u2")])
    raw = "-f", "rawvideo", "-pix_fmt", "bgr48le", "-s", "64x48", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", source := tmp_path / "in.mkv", input=bgr.tobytes())
    assert np.ptp(next(ac.stream(source)).full_depth[..., 2]) == 0
    assert np.ptp(next(ac.stream(source, channels="luma")).full_depth[..., 2]) > 0


def test_tracks_that_a_recording_drops_are_named(tmp_path, caplog):
    (tmp_path / "a.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n")
    more = "-i", tmp_path / "a.srt", "-map", 0, "-map", 1, "-map", 1, "-map", 2
    picture, sound = (
        ("-f", "lavfi", "-i", "testsrc2=s=64x48:d=0.2"),
        ("-f", "lavfi", "-i", "sine=d=0.2"),
    )
    ffmpeg.ffmpeg(*picture, *sound, *more, "-pix_fmt", "yuv444p", source := tmp_path / "in.mkv")
    ac.relay(source, record=tmp_path / "a.mp4")
    for lost in "audio track 2", "subtitle track 3", "colour resolution":
        assert lost in caplog.text
    assert "track 1" not in caplog.text
    caplog.clear()
    ac.relay(source, record=tmp_path / "b.mp4", sound=False)
    assert "audio" not in caplog.text


class Viewer(Sink):
    name = "a viewer"

    def __init__(self):
        self.frames = []

    def write(self, frame):
        self.frames.append(frame)


def test_a_recording_keeps_every_frame_of_a_filter_that_is_too_slow(tmp_path, monkeypatch, caplog):
    sharpened = Capture.sharpened
    monkeypatch.setattr(Capture, "sharpened", lambda *call: time.sleep(0.2) or sharpened(*call))
    sinks = [Recorder(tmp_path / "a.mp4", overwrite=False), viewer := Viewer()]
    with ac.stream("demo", size=(64, 48)) as frames:
        run(frames, sinks, limit=75)
    times = ffmpeg.frame_times(tmp_path / "a.mp4")
    assert np.diff(times) == pytest.approx([1 / 30] * 74, abs=0.0011)
    assert "recorded unfiltered" in caplog.text
    assert not any(np.array_equal(each.image, each.original) for each in viewer.frames)


@pytest.mark.posix
def test_a_recording_whose_folder_is_removed_fails(tmp_path):
    def frames():
        yield texture((48, 64, 3))
        while not (folder / "a.mp4").exists():
            time.sleep(0.01)
        shutil.rmtree(folder)
        yield texture((48, 64, 3))

    (folder := tmp_path / "door").mkdir()
    with pytest.raises(ac.FileError, match="deleted"):
        ac.relay(frames(), record=folder / "a.mp4")


def test_two_runs_on_one_pattern_share_no_segment(tmp_path):
    runs = [SegmentNames(tmp_path / "%Y.mp4", overwrite=False, input=None) for _ in range(2)]
    now = datetime.now(UTC)
    assert len({each.claim(now, []) for each in runs}) == 2

    clip = ffmpeg.make_clip(tmp_path / "in.mkv", size="64x48", sound=False)
    pattern = tmp_path / "both/%Y.mp4"
    with ThreadPoolExecutor() as both:
        list(both.map(lambda _: ac.relay(clip, record=pattern, segment=0.1), "ab"))
    assert len(list(pattern.parent.iterdir())) == 20


@pytest.mark.parametrize("ahead", [30, -30])
def test_sound_whose_clock_is_far_from_the_pictures(tmp_path, ahead):
    options = "-t", 3, "-c:a", "aac", "-output_ts_offset", 40, "-flvflags", "no_duration_filesize"
    flv = bytearray(ffmpeg.ffmpeg(*CLAPPER, *options, "-f", "flv", "-"))
    at = 13
    while at < len(flv):
        if flv[at] == 8 and (stamp := int.from_bytes(flv[at + 4 : at + 7])):
            flv[at + 4 : at + 7] = (stamp + 1000 * ahead).to_bytes(3)
        at += int.from_bytes(flv[at + 1 : at + 4]) + 15

    def respond(request):
        request.begin()
        request.wfile.write(flv)

    with answering(respond) as url:
        ac.relay(url, record=tmp_path / "a.mp4", duration=2.5, live=False)
    assert sound_lags(tmp_path / "a.mp4") == pytest.approx([0, 0], abs=0.05)


def jpegs(count):
    for number in range(count):
        Image.fromarray(texture((96, 128, 3), seed=number)).save(file := io.BytesIO(), "JPEG")
        yield file.getvalue()


def played(pictures, *, boundary_first):
    def respond(request):
        request.send_response(200)
        request.send_header("Content-Type", "multipart/x-mixed-replace;boundary=edge")
        request.end_headers()
        for each in pictures:
            part = b"Content-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n" % (
                len(each),
                each,
            )
            request.wfile.write(b"--edge\r\n" + part if boundary_first else part + b"--edge\r\n")

    frames = []
    with answering(respond) as url, pytest.raises(ac.SourceError, match="stopped sending"):
        frames.extend(each.image for each in ac.stream(url, NOTHING, live=False, reconnect=False))
    return frames


@pytest.mark.parametrize("boundary_first", [True, False])
def test_mjpeg_plays_wherever_its_boundary_is_and_torn_frames_are_dropped(boundary_first):
    pictures = list(jpegs(8))
    sent = [each[: len(each) * 2 // 3] if n in (2, 5) else each for n, each in enumerate(pictures)]
    frames = played(sent, boundary_first=boundary_first)
    whole = [
        np.asarray(Image.open(io.BytesIO(each)).convert("L")) for each in pictures if each in sent
    ]
    assert len(frames) == len(whole)
    for frame, expected in zip(frames, whole, strict=True):
        assert abs(frame @ [0.114, 0.587, 0.299] - expected).mean() < 3
