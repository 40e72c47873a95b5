"""Streams that enlarge, and the fields of live sources."""

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.ffmpeg import make_clip
from support.fields import moments, telecined, woven, write_clip
from support.pictures import psnr, still_scene
from support.reference import bicubic
from support.system import ACUTANCE, run

PLAIN = "laplacian:amount=0"


@pytest.mark.parametrize("shape", [(45, 63), (45, 63, 3), (45, 63, 4)])
def test_arrays_are_enlarged_as_a_sharpener_does_it_and_the_original_plainly(shape):
    video, sharpener = still_scene(shape, 3), ac.Sharpener("auto:temporal=1", scale=1.5)
    with ac.stream(video, scale=1.5) as frames:
        for frame, array in zip(frames, video, strict=True):
            assert np.array_equal(frame.image, sharpener(array))
            assert abs(frame.original - bicubic(array, (68, 94)).clip(0, 255)).max() < 0.51
        assert frames.measured == sharpener.measured


def test_fit_and_a_change_of_filter():
    with ac.stream("demo", size=(320, 180), fit="720p") as frames:
        for filter in "auto", "rational", "auto:effort=low":
            frames.filter = filter
            frame = next(frames)
            assert frame.image.shape == frame.original.shape == (720, 1280, 3)
        assert (frames.mode.width, frames.mode.height) == (320, 180)


@pytest.mark.parametrize(
    "frames",
    [moments(8), woven(moments(24)), telecined(moments(24))],
    ids=["progressive", "interlaced", "telecined"],
)
def test_a_recording_has_the_frames_of_the_file_command(tmp_path, frames):
    source = write_clip(tmp_path / "in.mkv", frames, rate=30)
    ac.process(source, expected := tmp_path / "expected.mkv", scale=2)
    ac.relay(source, record=(out := tmp_path / "out.mkv"), scale=2)
    assert ffmpeg.raw_frames(out) == ffmpeg.raw_frames(expected)
    np.testing.assert_allclose(ffmpeg.frame_times(out), ffmpeg.frame_times(expected), atol=0.002)


@pytest.mark.parametrize("format", ["yuv420p", "bgr0", "gray16le", "yuv422p10le"])
def test_a_fitted_recording_has_square_pixels(tmp_path, format):
    options = "-vf", "setsar=4/3", "-pix_fmt", format, "-c:v", "ffv1"
    source = make_clip(tmp_path / "in.mkv", *options, seconds=0.3)
    ac.relay(source, record=tmp_path / "out.mp4", fit="640x640", compare=True)
    video = ffmpeg.video(tmp_path / "out.mp4")
    assert (video["width"], video["height"]) == (1280, 360)
    assert video.get("sample_aspect_ratio", "1:1") == "1:1"
    assert format != "yuv420p" or video["color_space"] == "smpte170m"


@pytest.mark.parametrize("first", ["top", "bottom"])
@pytest.mark.parametrize("kind", ["grey", "deep", "colour"])
def test_arrays_that_are_said_to_hold_fields_are_deinterlaced(first, kind):
    def of_kind(video):
        deep = video.astype(np.uint16) * 257
        return {"grey": video, "deep": deep, "colour": np.stack([video, 255 - video, video], 3)}[
            kind
        ]

    with ac.stream(
        list(of_kind(woven(moments(12), first))), PLAIN, scale=2, fields=first
    ) as frames:
        results = [frame.image for frame in frames]
    for result, picture in list(zip(results, of_kind(moments(12)), strict=True))[2:-2]:
        assert result.dtype == picture.dtype
        assert psnr(result, bicubic(picture, (192, 256)), np.iinfo(picture.dtype).max) > 33


def test_without_enlarging_they_are_sharpened_apart():
    [frame] = video = woven(moments(2))
    with ac.stream(list(video), "rational", fields="top") as frames:
        assert np.array_equal(next(frames).image[::2], ac.sharpen(frame[::2], "rational"))


def test_unmarked_fields_are_found_as_a_source_plays(tmp_path):
    video = woven(moments(48))
    with write_clip(tmp_path / "in.y4m", video, "-f", "yuv4mpegpipe").open("rb") as file:
        options = (
            "--no-window",
            "-f",
            "rational",
            "--record",
            tmp_path / "out.mkv",
            "--codec",
            "ffv1",
        )
        result = run(*ACUTANCE, "live", "-", *options, stdin=file)
    assert "the top one first" in result.stderr
    last = ffmpeg.planes(tmp_path / "out.mkv").reshape(video.shape)[-1]
    assert np.array_equal(last[::2], ac.sharpen(video[-1, ::2], "rational"))
