"""The frei0r plug-in in FFmpeg and MLT, and in a host of our own that seeks."""

import ctypes
import threading

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support import ffmpeg, melt
from support.pictures import still_scene
from support.system import program, run

pytestmark = pytest.mark.plugins

VIDEO_AUTO = "auto:temporal=1"
FRAMES = still_scene((72, 96, 4), 6)


def in_python(filter, frames=FRAMES):
    sharpener = ac.Sharpener(filter)
    return np.array([sharpener(frame) for frame in frames])


def in_ffmpeg(filter, frames=FRAMES, rate=25):
    raw = "-f", "rawvideo", "-pix_fmt", "rgba"
    source = "-s", "{1}x{0}".format(*frames[0].shape), "-r", rate, "-i", "-"
    command = program("ffmpeg", "ffmpeg"), "-v", "error", *raw, *source, "-vf", filter, *raw, "-"
    result = run(*command, input=np.array(frames).tobytes(), text=False)
    assert result.returncode == 0, result.stderr
    return np.frombuffer(result.stdout, np.uint8).reshape(np.shape(frames)), result.stderr.decode()


@pytest.mark.parametrize("rate", [1, 10, 60])
def test_ffmpeg_runs_auto_as_a_video(frei0r, rate):
    expected = in_python(VIDEO_AUTO)
    assert (expected != in_python("auto")).any()
    frames, log = in_ffmpeg("frei0r=acutance", rate=rate)
    assert np.array_equal(frames, expected)
    assert log == ""


def test_ffmpeg_passes_a_chain_with_settings(frei0r):
    frames, _ = in_ffmpeg(r"frei0r=acutance:filter_params='gaussian\:sigma=2,amount=0.5 rational'")
    assert np.array_equal(frames, in_python("gaussian:sigma=2,amount=0.5 rational"))


def test_the_manuals_way_around_ffmpegs_padded_rows(frei0r):
    """FFmpeg 5.1 does not tell a plug-in of its rows' padding."""
    video = still_scene((45, 77, 4), 2)
    frames, _ = in_ffmpeg(
        "format=rgba,pad=ceil(iw/16)*16,frei0r=acutance:rational,crop=77:ih:0", video
    )
    assert np.array_equal(frames[:, :, :-1], in_python("rational", video)[:, :, :-1])


def test_ffmpeg_goes_on_after_a_bad_setting(frei0r):
    frames, log = in_ffmpeg("frei0r=acutance:sharpest")
    assert np.array_equal(frames, in_python(VIDEO_AUTO))
    [line] = log.splitlines()
    assert '"sharpest"; going on with "auto"' in line


def in_melt(folder, *filter):
    """Its own producers are not under test, so the pixels that it passes are read back too."""
    for number, frame in enumerate(FRAMES):
        Image.fromarray(frame[..., :3]).save(folder / f"{number}.png")
    ffmpeg.ffmpeg("-i", folder / "%d.png", "-c:v", "png", folder / "in.mov")
    (folder / "profile").write_text(
        "description=test\nwidth=96\nheight=72\nframe_rate_num=25\nframe_rate_den=1\nprogressive=1\n"
        "sample_aspect_num=1\nsample_aspect_den=1\ndisplay_aspect_num=4\ndisplay_aspect_den=3\n"
    )
    source = "-quiet", "-profile", folder / "profile", folder / "in.mov"
    raw = "f=rawvideo", "vcodec=rawvideo", "pix_fmt=rgba", "mlt_image_format=rgba", "an=1"
    output = folder / "out.raw"
    log = melt.render(output, *source, *filter, "-consumer", f"avformat:{output}", *raw)
    return np.fromfile(output, np.uint8).reshape(np.shape(FRAMES)), log


@pytest.mark.parametrize(
    ("setting", "filter", "faults"),
    [
        ([], VIDEO_AUTO, 0),
        (["0=rational"], "rational", 0),
        (["0=0=gaussian:sigma=2,amount=0.5"], "gaussian:sigma=2,amount=0.5", 0),  # a keyframe
        (["0=sharpest"], VIDEO_AUTO, 1),
    ],
)
def test_melt(frei0r, tmp_path, setting, filter, faults):
    passed, _ = in_melt(tmp_path)
    frames, log = in_melt(tmp_path, "-filter", "frei0r.acutance", *setting)
    assert log.count("acutance: ") == faults, log
    assert np.array_equal(frames, in_python(filter, passed))


class Instance:
    def __init__(self, plugin, shape=FRAMES[0].shape):
        self._library = ctypes.CDLL(str(plugin))
        self._library.f0r_construct.restype = ctypes.c_void_p
        self._handle = ctypes.c_void_p(self._library.f0r_construct(shape[1], shape[0]))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._library.f0r_destruct(self._handle)

    def set(self, text):
        self._library.f0r_set_param_value(self._handle, ctypes.byref(ctypes.c_char_p(text)), 0)

    def get(self):
        self._library.f0r_get_param_value(self._handle, ctypes.byref(text := ctypes.c_char_p()), 0)
        return text.value

    def __call__(self, time, frame):
        result = np.empty_like(frame)
        self._library.f0r_update(self._handle, ctypes.c_double(time), frame.ctypes, result.ctypes)
        return result


@pytest.mark.parametrize(
    "stretches",
    [
        [[0, 0.04, 0.08, 0.2, 0.24, 0.28]],  # some frames were dropped
        [[5, 5.04, 5.08], [1, 1.04, 1.08]],
        [[0, 0.04], [10], [30, 30.04, 30.08]],
        [[0, 0.04], [0.04], [0.04, 0.08, 0.12]],  # paused
        [[0.2], [0.16], [0.12], [0.08], [0.04], [0]],
        [[0, 40, 80], [5000, 5040, 5080]],  # in milliseconds
        [[0], [5000, 10_000, 15_000, 20_000, 25_000]],  # a time-lapse
        [[float("nan")], [0, 0.04], [float("inf")], [1, 1.04]],
    ],
)
def test_history_follows_the_time(frei0r, stretches):
    frames = iter(FRAMES)
    with Instance(frei0r) as instance:
        for times in stretches:
            video = [next(frames) for _ in times]
            assert np.array_equal([*map(instance, times, video)], in_python(VIDEO_AUTO, video))


def test_a_new_setting_keeps_the_history_and_a_bad_one_the_filter(frei0r, capfd):
    sharpener = ac.Sharpener(VIDEO_AUTO)
    texts = b"", b"auto:strength=0.5", b"auto:strength=x", b"auto:strength=x", b"\xff%s%n", None
    good = "auto", "auto:strength=0.5", *["auto:strength=0.5"] * 3, "auto"
    with Instance(frei0r) as instance:
        for number, (text, wanted, frame) in enumerate(zip(texts, good, FRAMES, strict=True)):
            instance.set(text)
            assert instance.get().decode() == wanted
            sharpener.filter = ac.Auto(ac.parse_filter(wanted).strength, temporal=1)
            assert np.array_equal(instance(number / 25, frame), sharpener(frame))
    assert capfd.readouterr().err.count("acutance: ") == 2


def test_one_instance_on_several_threads(frei0r):
    results = []
    with Instance(frei0r) as instance:
        calls = [lambda: results.append(instance(0, FRAMES[0]))] * 8
        threads = [threading.Thread(target=call) for call in calls]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert np.array_equal(results, [in_python(VIDEO_AUTO, FRAMES[:1])[0]] * 8)


def test_a_frame_past_the_limit_passes_unchanged(frei0r, capfd):
    frame = np.full((1, 2**25 + 1, 4), 9, np.uint8)
    with Instance(frei0r, frame.shape) as instance:
        assert all(np.array_equal(instance(time, frame), frame) for time in (0, 1))
    assert capfd.readouterr().err.count("frames pass unchanged") == 1
