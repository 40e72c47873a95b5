"""Encoding options, functions and pipes."""

import gc
import signal
import subprocess
import threading
import time

import av
import numpy as np
import pytest

import acutance as ac
from support import ffmpeg, reference
from support.ffmpeg import make_clip
from support.pictures import psnr
from support.reference import bicubic
from support.system import ACUTANCE, Running, acutance

Y4M = "-strict", "-1", "-f", "yuv4mpegpipe"


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return make_clip(tmp_path_factory.mktemp("clip") / "clip.mp4", "-colorspace", "bt709")


def test_codec_crf_and_preset_reach_the_encoder(clip, tmp_path):
    options = "--codec", "libx265", "--crf", 33, "--preset", "ultrafast"
    result = acutance("sharpen", clip, "-o", tmp_path / "out.mp4", *options)
    assert (result.returncode, result.stdout) == (0, "")
    assert result.stderr.startswith("Wrote")
    assert ffmpeg.video(tmp_path / "out.mp4")["codec_tag_string"] == "hvc1"
    assert b"crf=33.0" in (tmp_path / "out.mp4").read_bytes()
    assert b"ctu=32" in (tmp_path / "out.mp4").read_bytes()


def test_an_encoder_without_crf_still_looks_like_the_source(clip, tmp_path):
    ac.process(clip, tmp_path / "out.avi", "gaussian:amount=0", codec="mpeg4")
    assert psnr(ffmpeg.planes(tmp_path / "out.avi"), ffmpeg.planes(clip)) > 33


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.mp4", {"codec": "x264"}, "no encoder 'x264'"),
        ("a.mp4", {"codec": "aac"}, "not a video encoder"),
        ("a.webm", {"codec": "libx264"}, "does not support"),
        ("a.webm", {"preset": "fast"}, "has no preset"),
        ("a.mp4", {"preset": "quick"}, "libx264 encoder did not open.*preset"),
        ("a.mp4", {"crf": 20, "lossless": True}, "crf"),
        ("a.mp4", {"codec": "mpeg4", "lossless": True}, "for lossless"),
        ("a.mp4", {"start": "soon"}, "start must be"),
        ("a.mp4", {"duration": 0}, "duration must be"),
        ("a.mp4", {"scale": 0.5}, "scale must be"),
        ("a.mp4", {"crff": 1}, "did you mean 'crf'"),
        ("a.y4m", {"crf": 1}, "not compressed"),
        ("a.png", {}, "must end in '.mp4'"),
    ],
)
def test_bad_options(clip, tmp_path, name, options, cause):
    with pytest.raises(ac.AcutanceError, match=cause):
        ac.process(clip, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_hardware_encoder_that_does_not_open(clip, tmp_path):
    try:
        ac.process(clip, tmp_path / "out.mp4", codec="h264_nvenc")
    except ac.FileError as error:
        message = str(error)
    else:
        pytest.skip("needs a machine without NVENC")
    assert "h264_nvenc encoder did not open" in message
    assert "cuda" in message or "device" in message


def test_a_default_that_does_not_open_gives_way_to_the_next(tmp_path):
    too_small_for_x265 = "-vf", "scale=8:8", "-pix_fmt", "yuv420p10le"
    ac.process(make_clip(tmp_path / "in.mkv", *too_small_for_x265), tmp_path / "out.mp4")
    assert ffmpeg.video(tmp_path / "out.mp4")["pix_fmt"] == "yuv420p10le"


@pytest.mark.parametrize(("siting", "across"), [("left", 0.25), ("center", 0.5)])
def test_another_filter_than_auto_is_followed_by_the_cubic(tmp_path, siting, across):
    options = "-chroma_sample_location", siting, "-c:v", "ffv1", "-frames", 2
    clip = make_clip(tmp_path / "in.mkv", *options, sound=False)
    ac.process(clip, tmp_path / "small.mkv", "rational")
    ac.process(clip, tmp_path / "large.mkv", "rational", scale=2.5)
    for plane, size, site in ("y", 1, 0.5), ("v", 2, across):
        small = ffmpeg.planes(tmp_path / "small.mkv", plane).reshape(2, 120 // size, -1)[1]
        large = ffmpeg.planes(tmp_path / "large.mkv", plane).reshape(2, 300 // size, -1)[1]
        assert abs(large - bicubic(small, large.shape, (0.5, site)).clip(0, 255)).max() < 0.51


def test_a_job_leaves_no_history_for_the_garbage_collector(clip, tmp_path):
    gc.collect()
    gc.disable()
    try:
        ac.process(clip, tmp_path / "out.mp4", "auto", scale=2)
        assert not [each for each in gc.get_objects() if type(each).__name__ == "FrameChain"]
    finally:
        gc.enable()


def test_progress(clip, tmp_path):
    calls = []
    ac.process(clip, tmp_path / "out.mp4", progress=lambda *counts: calls.append(counts))
    assert calls == [(done, 10) for done in range(1, 11)]


@pytest.mark.parametrize(
    ("pixel_format", "dtype"), [("yuv420p", np.uint8), ("yuv422p10le", np.uint16)]
)
def test_a_function_gets_bgr_and_changes_only_what_it_touches(tmp_path, pixel_format, dtype):
    source = make_clip(tmp_path / "in.mp4", "-pix_fmt", pixel_format, "-colorspace", "bt709")
    seen, peak = [], np.iinfo(dtype).max

    def paint(bgr):
        assert threading.current_thread() is threading.main_thread()
        seen.append(bgr.copy())
        bgr[:40] = np.array([40, 200, 90]) * (peak // 255)
        return bgr

    ac.process(source, result := tmp_path / "out.mp4", paint, lossless=True)
    assert seen[0].dtype == dtype
    assert np.percentile(abs(np.array(seen) / (peak // 255) - ffmpeg.bgr_frames(source)), 70) < 3
    assert abs(ffmpeg.bgr_frames(result)[:, :32] - np.array([40, 200, 90])).max() <= 4
    assert np.array_equal(ffmpeg.planes(result)[:, 40:], ffmpeg.planes(source)[:, 40:])
    assert np.array_equal(ffmpeg.sound(result), ffmpeg.sound(source))


@pytest.mark.parametrize(
    ("function", "error", "cause"),
    [
        (lambda bgr: None, TypeError, "must return a picture"),
        (lambda bgr: bgr / 2, ValueError, "float64"),
        (lambda bgr: bgr[::2], ValueError, "shape"),
        (lambda bgr: int("mine"), ValueError, "mine"),
    ],
)
def test_a_functions_faults(clip, tmp_path, function, error, cause):
    with pytest.raises(error, match=cause):
        ac.process(clip, tmp_path / "out.mp4", function)
    assert list(tmp_path.iterdir()) == []
    assert av.logging.get_level() is None


@pytest.mark.parametrize(
    ("pixel_format", "bits"),
    [("yuv420p", 8), ("yuv411p", 8), ("yuv420p10le", 10), ("yuv444p16le", 16), ("gray12le", 12)],
)
def test_between_two_ffmpegs(clip, tmp_path, pixel_format, bits):
    convert = "-vf", "scale=162:121,setsar=4/3", "-pix_fmt", pixel_format, "-color_range", "pc"
    stream = ffmpeg.ffmpeg("-i", clip, *convert, *Y4M, "-")
    result = acutance("sharpen", "-", "-o", "-", "-f", "rational", input=stream, text=False)
    assert (result.returncode, result.stderr) == (0, b"")
    (tmp_path / "in.y4m").write_bytes(stream)
    (tmp_path / "out.y4m").write_bytes(result.stdout)
    assert ffmpeg.video(tmp_path / "out.y4m") == ffmpeg.video(tmp_path / "in.y4m")
    before, after = ffmpeg.planes(tmp_path / "in.y4m")[-1], ffmpeg.planes(tmp_path / "out.y4m")[-1]
    assert reference.codes_off(after, reference.exact(before, ac.Rational(), bits=bits)).max() <= 1


def test_from_a_pipe_to_a_file_and_back(clip, tmp_path):
    nothing = "-f", "gaussian:amount=0"
    stream = acutance("sharpen", clip, "-o", "-", *nothing, text=False)
    assert b"audio track 1 ('aac') was not kept" in stream.stderr
    acutance(
        "sharpen",
        "-",
        "-o",
        tmp_path / "out.mkv",
        "--lossless",
        *nothing,
        input=stream.stdout,
        text=False,
    )
    assert ffmpeg.raw_frames(tmp_path / "out.mkv") == ffmpeg.raw_frames(clip)


def test_a_closed_pipe_ends_quietly(tmp_path):
    source = make_clip(tmp_path / "in.mp4", size="640x480", seconds=2, sound=False)
    with Running(*ACUTANCE, "sharpen", source, "-o", "-", stdout=subprocess.PIPE) as run:
        run.process.stdout.read(100)
        run.process.stdout.close()
        assert (run.wait(), run.log) == (0, "")


def test_ctrl_c_does_not_wait_for_a_silent_pipe(clip):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with Running(*ACUTANCE, "sharpen", "-", "-o", "-", **pipes) as run:
        run.process.stdin.write(ffmpeg.ffmpeg("-i", clip, "-frames:v", 1, *Y4M, "-"))
        run.process.stdin.flush()
        run.process.stdout.read(100)
        time.sleep(0.1)
        assert run.stop(signal.SIGINT) == 130


@pytest.mark.parametrize(
    ("stream", "cause"),
    [
        (b"", "empty"),
        (b"\0\0\0 ftypisom", "not YUV4MPEG2"),
        (b"YUV4MPEG2 W4 H0\n", "no usable size"),
        (b"YUV4MPEG2 W4 H4 Cfoo\n", "'foo' is unknown"),
        (b"YUV4MPEG2 W99999 H99999\n", "over the limit"),
        (b"YUV4MPEG2 W4 H4\n", "no frames"),
        (b"YUV4MPEG2 W4 H4\nFRAME\n" + bytes(24) + b"FRAME\n" + bytes(23), "cut short in frame 1"),
        (b"YUV4MPEG2 W4 H4\nFRAME\n" + bytes(30), "damaged at frame 1"),
    ],
)
def test_a_bad_pipe(tmp_path, stream, cause):
    result = acutance("sharpen", "-", "-o", tmp_path / "out.y4m", input=stream, text=False)
    assert result.returncode == 1
    assert cause in result.stderr.decode()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("count", [1, 2])
def test_too_few_frames_for_x265_to_time(tmp_path, monkeypatch, count):
    source = ffmpeg.make_clip(tmp_path / "in.mp4", seconds=count / 10, sound=False)
    monkeypatch.setenv("MALLOC_PERTURB_", "170")  # glibc then fills new memory with rubbish
    said = acutance("sharpen", source, "-o", tmp_path / "out.mp4", "--codec", "libx265")
    assert said.returncode == 0, said.stderr
    assert ffmpeg.frame_times(tmp_path / "out.mp4") == pytest.approx([0, 0.1][:count])
