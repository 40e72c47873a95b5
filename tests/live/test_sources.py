"""Each kind of source: the common contract, and then what is its own."""

import os
import pickle
import shutil
import sys
import types
from itertools import chain, repeat
from pathlib import Path

import cv2
import numpy as np
import pytest

import acutance as ac
from acutance.live.sources import _v4l2
from acutance.live.sources._base import Request
from acutance.live.sources._camera import best_format
from acutance.live.sources._signal import Signal
from acutance.live.sources._v4l2 import Device, Offer
from support import ffmpeg, stand_ins
from support.contract import check_source
from support.pictures import noise, psnr, texture
from support.servers import serving
from support.system import eventually, names_allowed_here, program, python, run


@pytest.fixture
def picamera(monkeypatch):
    module = types.SimpleNamespace(Picamera2=stand_ins.Picamera2)
    monkeypatch.setitem(sys.modules, "picamera2", module)
    yield
    assert stand_ins.Picamera2.open_cameras == 0


def test_demo():
    assert check_source("demo", live=True, size=(320, 180)) == ac.Mode(320, 180, 30, "BGR")


def test_file(clip):
    assert check_source(clip, live=False) == ac.Mode(160, 120, 10, "h264")


def test_a_frame_can_go_to_another_process(clip):
    with ac.stream(clip) as frames:
        copy = pickle.loads(pickle.dumps(frame := next(frames)))
    assert np.array_equal([copy.image, copy.original], [frame.image, frame.original])


def test_file_played_live(tmp_path):
    frames = ac.stream(ffmpeg.make_clip(tmp_path / "a.mp4", rate=50), live=True)
    next(frames)
    assert list(frames)[-1].index == 49
    assert frames.stats.fps < 60


def test_url_of_a_file(clip):
    with serving(clip) as url:
        check_source(url, live=False)
        assert len(list(ac.stream(url))) == 30


def test_network_camera(network_camera):
    check_source(network_camera.url, live=True)


def test_open_capture(clip):
    capture = cv2.VideoCapture(str(clip))
    check_source(capture, live=False)
    assert capture.read()[0]


@pytest.mark.parametrize("shape", [(20, 30, 3), (600, 800, 3)])
def test_iterable_that_reuses_its_buffer(shape):
    pictures = [noise(shape, seed=seed) for seed in range(20)]

    def generate():
        buffer = np.empty(shape, np.uint8)
        for picture in pictures:
            buffer[:] = picture
            yield buffer

    check_source(generate(), live=False)
    kept = [(frame.original, frame.image) for frame in ac.stream(generate(), "rational")]
    for picture, (original, image) in zip(pictures, kept, strict=True):
        assert np.array_equal(original, picture)
        assert np.array_equal(image, ac.sharpen(picture, "rational"))


def test_picamera(picamera):
    mode = check_source("picamera", live=True, size=(456, 24), fps=60)
    assert mode == ac.Mode(456, 24, 40, "YUV420")


def test_picamera_padding_is_left_out(picamera):
    sharpened = ac.sharpen(texture((36, 456)), "rational", layout="i420")
    with ac.stream("picamera", "rational", size=(456, 24)) as frames:
        assert np.array_equal(next(frames).image, cv2.cvtColor(sharpened, cv2.COLOR_YUV2BGR_I420))
        with pytest.raises(ac.SourceError, match="in use"):
            ac.stream("picamera", "rational")


def test_picamera_controls(picamera):
    wanted = {"exposure": 5000, "gain": 99, "sharpness": 0}
    with ac.stream("picamera", size=(64, 24), controls=wanted) as frames:
        assert frames.controls == {"exposure": 5000, "gain": 16, "sharpness": 0}


def test_a_stalled_picamera_is_released_and_reopened(picamera, monkeypatch):
    monkeypatch.setattr(stand_ins.Picamera2, "frames_until_stall", 3)
    with ac.stream("picamera", size=(64, 24), timeout=0.2) as frames:
        eventually(lambda: frames.stats.reconnections >= 2)
    eventually(lambda: stand_ins.Picamera2.open_cameras == 0)


def test_no_picamera(picamera, monkeypatch):
    monkeypatch.setattr(stand_ins.Picamera2, "attached", False)
    with pytest.raises(ac.SourceError, match="no Raspberry Pi camera was found"):
        ac.stream("picamera")


def test_picamera_without_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "picamera2", None)
    with pytest.raises(ac.AcutanceError, match="apt install python3-picamera2"):
        ac.stream("picamera")


@pytest.mark.slow
def test_the_kernels_camera_driver(samples, tmp_path):
    for name in ("qemu-system-x86_64", "busybox", "cpio", "depmod"):
        program(name, "qemu-system-x86 busybox-static cpio kmod")
    tests = Path(__file__).parents[1]
    shares = {tests, Path(sys.prefix), Path(ac.__file__).parents[1]}
    result = run(
        samples.parent / "tools/with-camera",
        *(argument for share in shares for argument in ("-d", share)),
        *("env", f"PYTHONPATH={tests}", sys.executable, "-m", "support.in_the_guest"),
        cwd=tmp_path,
        timeout=600,
    )
    assert "all checks passed" in result.stdout, result.stdout + result.stderr
    assert ffmpeg.bgr_frames(tmp_path / "camera.mkv").shape == (10, 180, 320, 3)
    frames = ffmpeg.probe(tmp_path / "tape.mkv", "-show_frames")["frames"]
    assert [(each["interlaced_frame"], each["top_field_first"]) for each in frames] == [(1, 1)] * 2


@pytest.mark.parametrize("size", [(1, 1), (2, 700), (700, 3), (175, 143)])
def test_the_demo_at_any_size(size):
    with ac.stream("demo", size=size) as frames:
        assert next(frames).image.shape == (size[1], size[0], 3)


def test_the_demo_and_iterables_need_only_numpy():
    script = """
import sys, acutance as ac
list(ac.stream([next(ac.stream("demo", size=(64, 48))).image]))
print({"cv2", "av", "PIL"} & set(sys.modules))
"""
    assert python(script) == "set()"


def test_a_file_gives_each_frame_at_its_own_time(tmp_path):
    uneven = "-vf", "select='lt(n,4)+gt(n,12)'", "-vsync", "vfr"
    clip = ffmpeg.make_clip(tmp_path / "uneven.mkv", *uneven, seconds=2, sound=False)
    frames = list(ac.stream(clip))
    assert [frame.time for frame in frames] == pytest.approx(ffmpeg.frame_times(clip), abs=1e-3)
    assert psnr(np.array([frame.original for frame in frames]), ffmpeg.bgr_frames(clip)) > 40


@pytest.mark.parametrize(
    "name", ["natural_1080p_aac.mp4", "phone_rot180_vfr.mp4", "subs8_audio2.mkv", "odd_175x143.ivf"]
)
def test_real_clips_play_to_their_end(samples, name):
    clip = samples / "video" / name
    assert sum(1 for _ in ac.stream(clip)) == len(ffmpeg.frame_times(clip))


@pytest.mark.parametrize(
    "name", names_allowed_here("a%03d b.mp4", "rtsp:x.mp4", "0", b"caf\xe9.mp4")
)
def test_odd_file_names(clip, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    shutil.copy(clip, name)
    assert len(list(ac.stream(Path(name)))) == 30


def test_a_cut_file_gives_what_it_has_and_then_fails(clip, tmp_path):
    cut = tmp_path / "cut.mp4"
    cut.write_bytes(clip.read_bytes()[: clip.stat().st_size * 2 // 3])
    frames = ac.stream(cut)
    with pytest.raises(ac.SourceError, match="cut short"):
        list(frames)
    assert frames.stats.delivered > 5


def test_a_download_that_breaks_off_is_not_an_end(clip):
    with serving(clip, share=0.6) as url, pytest.raises(ac.SourceError, match="broke off"):
        list(ac.stream(url))


def test_an_iterables_own_error_reaches_the_caller():
    def generate():
        yield texture((4, 4))
        raise KeyError("mine")

    frames = ac.stream(generate())
    assert next(frames).image.shape == (4, 4)
    with pytest.raises(KeyError, match="mine"):
        next(frames)


YUYV = texture((48, 64, 2))
NV12 = texture((72, 64))
BGR = texture((48, 64, 3))
JPEG = cv2.imencode(".jpg", BGR)[1].reshape(1, -1)


def from_yuv(pixels, layout):
    code = getattr(cv2, f"COLOR_YUV2BGR_{layout.upper()}")
    return cv2.cvtColor(ac.sharpen(pixels, "rational", layout=layout), code)


@pytest.mark.parametrize(
    ("fourcc", "raw", "expected"),
    [
        ("YUYV", YUYV, from_yuv(YUYV, "yuyv")),
        ("UYVY", YUYV, from_yuv(YUYV, "uyvy")),
        ("YUYV", YUYV.reshape(1, -1), from_yuv(YUYV, "yuyv")),
        ("YUYV", np.pad(YUYV, [(0, 0), (0, 8), (0, 0)]).reshape(1, -1), from_yuv(YUYV, "yuyv")),
        ("NV12", NV12, from_yuv(NV12, "nv12")),
        ("NV12", NV12.reshape(1, -1), from_yuv(NV12, "nv12")),
        ("YU12", NV12.reshape(1, -1), from_yuv(NV12, "i420")),
        ("YUYV", JPEG, ac.sharpen(cv2.imdecode(JPEG, cv2.IMREAD_COLOR), "rational")),
        ("MJPG", JPEG, ac.sharpen(cv2.imdecode(JPEG, cv2.IMREAD_COLOR), "rational")),
        ("YUYV", BGR, ac.sharpen(BGR, "rational")),
        ("GREY", BGR[..., 0], ac.sharpen(BGR[..., [0, 0, 0]], "rational")),
    ],
)
def test_the_layout_is_decided_from_the_frame_that_came(fourcc, raw, expected):
    with ac.stream(stand_ins.Webcam(repeat(raw), fourcc), "rational") as frames:
        assert np.array_equal(next(frames).image, expected)


def test_a_short_frame_is_skipped():
    camera = stand_ins.Webcam([YUYV.reshape(1, -1)[:, :999], YUYV])
    assert np.array_equal(next(ac.stream(camera, "rational")).image, from_yuv(YUYV, "yuyv"))


def test_an_empty_buffer_is_skipped():
    camera = stand_ins.Webcam(chain([cv2.error("!buf.empty()")], repeat(YUYV)))
    with ac.stream(camera, "rational") as frames:
        assert np.array_equal(next(frames).image, from_yuv(YUYV, "yuyv"))
    with pytest.raises(ac.SourceError, match="empty"):
        ac.stream(stand_ins.Webcam(repeat(cv2.error("!buf.empty()"))), "rational")


@pytest.mark.linux
def test_padded_rows_are_not_shown_sheared(monkeypatch):
    monkeypatch.setattr(cv2, "VideoCapture", lambda *_: stand_ins.Webcam(repeat(YUYV)))
    monkeypatch.setattr(_v4l2, "current_format", lambda path: _v4l2.Current(160, 1, Signal()))
    with pytest.raises(ac.SourceError, match="pads rows of 64 pixels"):
        ac.stream(999)


def test_what_was_granted_is_read_back(monkeypatch, caplog):
    monkeypatch.setattr(cv2, "VideoCapture", lambda *_: stand_ins.Webcam(repeat(YUYV)))
    with ac.stream(999, size=(1920, 1080), fps=30) as frames:
        assert frames.mode == ac.Mode(64, 48, 5, "YUYV")
    assert "asked for 1920x1080 at 30 fps, but gives 64x48 YUYV at 5 fps" in caplog.text


@pytest.mark.parametrize("reported", [0, -1, 90000, float("nan")])
def test_a_nonsensical_rate_is_unknown(reported):
    with ac.stream(stand_ins.Webcam(repeat(YUYV), fps=reported)) as frames:
        first, second = next(frames), next(frames)
    assert frames.mode.fps is None
    assert second.time - first.time >= 0.009


@pytest.mark.linux
def test_a_camera_that_gives_no_frame_points_to_picamera(monkeypatch):
    monkeypatch.setattr(cv2, "VideoCapture", lambda *_: stand_ins.Webcam([]))
    with pytest.raises(ac.SourceError, match="'picamera'"):
        ac.stream(999)


@pytest.mark.parametrize(
    ("size", "fps", "expected"),
    [
        (None, None, "YUYV"),
        ((1920, 1080), None, "MJPG"),
        ((1920, 1080), 5, "YUYV"),
        ((640, 480), 60, "MJPG"),
        ((3840, 2160), None, "MJPG"),
        ((333, 333), None, "YUYV"),
    ],
)
def test_raw_is_chosen_unless_only_mjpg_can_keep_up(size, fps, expected):
    offers = (
        Offer("MJPG", 640, 480, (30, 60)),
        Offer("MJPG", 1920, 1080, (30,)),
        Offer("MJPG", 3840, 2160, (15,)),
        Offer("YUYV", 640, 480, (15, 30)),
        Offer("YUYV", 1920, 1080, (5,)),
    )
    webcam = Device(Path("/dev/video0"), "Webcam", "uvcvideo", True, ("MJPG", "YUYV"), offers)
    assert best_format(webcam, Request(size, fps)) == expected


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("missing.mp4", {}, "No such file"),
        (__file__, {}, "not a video"),
        pytest.param(os.devnull, {}, "not a video device", marks=pytest.mark.linux),
        (999, {}, "no camera 999|camera 999 did not open"),
        (-1, {}, "index"),
        (None, {}, "the source must be"),
        (BGR, {}, "one picture"),
        ([None], {}, "cv2.imread"),
        (cv2.VideoCapture(), {}, "not open"),
        ("demo", {"size": "640x480"}, "size must be"),
        ("demo", {"fps": 0}, "fps"),
        ("demo", {"fsp": 30}, "'fps'"),
    ],
)
def test_errors_name_the_cause(source, options, cause):
    with pytest.raises(ac.AcutanceError, match=cause):
        next(ac.stream(source, **options))
