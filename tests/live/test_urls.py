"""What cameras and servers really send, and what goes wrong with their addresses."""

import time
from itertools import count, islice, pairwise

import cv2
import numpy as np
import pytest
from bench._mediamtx import CLAPPER, sound_lags

import acutance as ac
from acutance.live._address import Address
from acutance.live._pacing import Playout
from support import ffmpeg
from support.pictures import psnr
from support.servers import answering, serving
from support.system import acutance, python

COUNTING = "-f", "lavfi", "-i", "color=black:64x48:rate=20,geq=lum=16+N*2:cb=128:cr=128"


def number_of(frame):
    return round(frame.original.mean() * 219 / 255 / 2)


def test_uncompressed_avi(tmp_path):
    raw = "-c:v", "rawvideo", "-pix_fmt", "bgr24"
    clip = ffmpeg.make_clip(tmp_path / "raw.avi", *raw, size="174x120", sound=False)
    assert np.array_equal([frame.original for frame in ac.stream(clip)], ffmpeg.bgr_frames(clip))


def test_hd_colours_and_interlacing(samples):
    for name in ("natural_720p_aac.mp4", "interlaced_360.mp4"):
        with ac.stream(clip := samples / "video" / name) as frames:
            ours = next(frames).original
        theirs = ffmpeg.raw_frames(clip, "-frames:v", "1", "-pix_fmt", "bgr24")
        assert psnr(ours, np.frombuffer(theirs, np.uint8).reshape(ours.shape)) > 36


@pytest.mark.slow
def test_bursts_are_recorded_whole_with_their_own_times_and_sound(tmp_path):
    ffmpeg.ffmpeg(*CLAPPER, "-t", 5, clip := tmp_path / "a.ts")
    data, output = clip.read_bytes(), tmp_path / "out.mp4"

    def a_second_at_a_time(request):
        request.begin()
        for start in range(0, len(data), step := len(data) // 5 + 1):
            request.wfile.write(data[start : start + step])
            time.sleep(1)

    with answering(a_second_at_a_time) as url:
        assert ac.relay(url, record=output, duration=3.5).dropped == 0
    assert np.diff(ffmpeg.frame_times(output)) == pytest.approx([1 / 30] * 104, abs=0.0011)
    assert sound_lags(output) == pytest.approx([0, 0, 0], abs=0.012)


def test_bursts_are_spread_out_and_a_steady_camera_is_not_held():
    bursts, steady = Playout(), Playout()
    for frame in range(300):
        arrival = frame // 30
        bursts.arrived(frame / 30, arrival, waited=float(frame % 30 == 0))
        assert arrival <= bursts.due(frame / 30) < arrival + 1.5
        steady.arrived(frame / 30, 7 + frame / 30, waited=0.03)
    assert np.diff([bursts.due(each / 30) for each in range(270, 300)]) == pytest.approx(
        [1 / 30] * 29
    )
    assert steady.due(299 / 30) == pytest.approx(7 + 299 / 30)


@pytest.mark.slow
def test_a_playlist_gives_each_frame_once_across_a_reconnection(tmp_path):
    names = "-hls_segment_filename", tmp_path / "%d.ts", tmp_path / "a.m3u8"
    segments = "-g", 10, "-hls_time", 0.5, *names
    ffmpeg.ffmpeg(*COUNTING, "-t", 5.5, "-qp", 0, "-preset", "ultrafast", *segments)
    started, has_failed = time.monotonic(), []

    def live_playlist(request):
        newest = min(2 + int(2 * (time.monotonic() - started)), 10)
        if request.path.endswith(".ts"):
            return request.answer((tmp_path / request.path[1:]).read_bytes())
        if newest >= 4 and not has_failed:
            has_failed.append(True)
            return request.send_error(503)
        lines = ["#EXTM3U", "#EXT-X-TARGETDURATION:1", "#EXT-X-MEDIA-SEQUENCE:0"]
        lines += (f"#EXTINF:0.5,\n{each}.ts" for each in range(newest + 1))
        return request.answer("\n".join(lines).encode() + b"\n")

    with answering(live_playlist) as url, ac.stream(f"{url}a.m3u8", live=False) as frames:
        seen = [(number_of(frame), frame.time) for frame in islice(frames, 80)]
    numbers, times = np.array(seen).T
    assert frames.stats.reconnections == 1
    assert np.diff(numbers).tolist() == [1] * 79
    assert np.diff(times) == pytest.approx([0.05] * 79)


@pytest.mark.parametrize("name", ["a.h264", "a.ts", "a.mjpeg"])
def test_a_file_with_no_duration_ends_at_its_stated_length(tmp_path, name):
    pixels = ["-pix_fmt", "yuvj420p", "-f", "mpjpeg"] if name == "a.mjpeg" else []
    clip = ffmpeg.make_clip(tmp_path / name, *pixels, rate=25, sound=False)
    with serving(clip) as url:
        assert len(list(frames := ac.stream(url))) == 25
    assert not frames.live

    def without_length(request):
        request.begin()
        request.wfile.write(clip.read_bytes())

    with answering(without_length) as url, ac.stream(url) as frames:
        assert frames.live


def test_a_snapshot_is_polled():
    numbers, asked = count(), []

    def snapshot(request):
        asked.append(time.monotonic())
        request.answer(
            cv2.imencode(".jpg", np.full((48, 64), 10 * next(numbers), np.uint8))[1].tobytes()
        )

    with answering(snapshot) as url, ac.stream(f"{url}snap.cgi?a=%d", fps=10) as frames:
        greys = [frame.original.mean() for frame in islice(frames, 6)]
    assert all(a < b for a, b in pairwise(greys))
    assert (frames.live, frames.mode.fps, frames.stats.reconnections) == (True, 10, 0)
    assert asked[5] - asked[0] > 0.45


def test_srt_is_pointed_to_a_bridge():
    with pytest.raises(ac.SourceError, match=r"without SRT.*MediaMTX"):
        ac.stream("srt://127.0.0.1:9")


@pytest.mark.parametrize(
    "password", ["p@ss#word", "p/ss?word", "pa ss", "p@ss.example/word", "1#2"]
)
def test_no_part_of_a_password_is_taken_for_a_host(password):
    address = Address(f"rtsp://me:{password}@127.0.0.1:8554/cam")
    assert address.name == "rtsp://127.0.0.1:8554/..."
    assert address.url.endswith("@127.0.0.1:8554/cam")
    assert not set(address.url[7:].rpartition("@")[0]) & set("@/?# ")


def test_an_unclear_password_is_explained():
    with pytest.raises(ac.AcutanceError, match="%23") as refusal:
        Address("rtsp://me:p@ss#word@camera.invalid/cam")
    assert "word@" not in str(refusal.value)


@pytest.mark.parametrize(
    "source",
    [
        ["rtsp://me:hush hush@127.0.0.1:9/a"],
        ["rtsp:/me:hush hush@127.0.0.1/a"],
        ["rtsp://me:hush", "hush@127.0.0.1/a"],
    ],
)
def test_a_password_with_a_space_is_hidden(source):
    result = acutance("live", *source, "--no-window")
    assert result.returncode
    assert "hush" not in result.stderr


def test_without_pyav_opencv_reads_files_and_urls(clip):
    script = """
import sys; sys.modules["av"] = None
import acutance as ac
print([len(list(ac.stream(each))) for each in sys.argv[1:]])
"""
    with serving(clip) as url:
        assert python(script, clip, url) == "[30, 30]"
