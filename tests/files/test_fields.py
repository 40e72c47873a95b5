"""Interlaced and telecined video: finding it, and making it progressive to enlarge it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.fields import moments, telecined, woven, write_clip
from support.pictures import psnr
from support.reference import bicubic
from support.system import ACUTANCE, must

PLAIN = "laplacian:amount=0"
MARKS = {"top": "tff", "bottom": "bff"}


def halves_of(path):
    """The frames of a clip that was doubled."""
    return ffmpeg.planes(path).reshape(-1, 96, 2, 128, 2).mean(axis=(2, 4))


def assert_shows(path, pictures, rate):
    frames = halves_of(path)
    assert len(frames) == len(pictures)
    assert min(map(psnr, frames[2:-2], pictures[2:-2])) > 33
    np.testing.assert_allclose(ffmpeg.frame_times(path), np.arange(len(frames)) / rate, atol=0.0015)
    assert ffmpeg.video(path)["field_order"] == "progressive"


@pytest.mark.parametrize("first", MARKS)
@pytest.mark.parametrize("marked", ["rightly", "wrongly", "not at all"])
def test_each_field_gets_a_frame(tmp_path, first, marked):
    mark = {"rightly": MARKS[first], "wrongly": "bff" if first == "top" else "tff"}.get(
        marked, "prog"
    )
    source = write_clip(tmp_path / "in.mkv", woven(moments(24), first), mark=mark)
    totals = set()
    summary = ac.process(
        source, out := tmp_path / "out.mkv", PLAIN, scale=2, progress=lambda _, n: totals.add(n)
    )
    assert_shows(out, moments(24), 50)
    assert (summary.frames, totals, summary.warnings) == (24, {24}, ())
    assert ("not marked" in summary.notes[0]) == (marked == "not at all")


def test_it_is_ffmpegs_bwdif(tmp_path):
    source = write_clip(tmp_path / "in.mkv", woven(moments(12)), mark="tff")
    ac.process(source, tmp_path / "out.mkv", PLAIN, scale=2)
    ffmpeg.ffmpeg("-i", source, "-vf", "bwdif", "-c:v", "ffv1", tmp_path / "peer.mkv")
    peer = ffmpeg.planes(tmp_path / "peer.mkv").reshape(12, 96, 128)
    expected = np.array([bicubic(each, (192, 256)) for each in peer]).clip(0, 255)
    differences = abs(ffmpeg.planes(tmp_path / "out.mkv").reshape(expected.shape) - expected)
    assert differences[:, 12:-12].max() < 0.51  # its versions differ in the outermost rows


def test_its_frames_are_steepened_less(tmp_path):
    source = write_clip(tmp_path / "in.mkv", woven(moments(8)), mark="tff")
    ac.process(source, tmp_path / "out.mkv", scale=2)
    ac.process(source, frames := tmp_path / "frames.mkv", PLAIN, fit="128x96")
    ac.process(frames, tmp_path / "expected.mkv", "auto:crispness=0.4", scale=2)
    assert ffmpeg.raw_frames(tmp_path / "out.mkv") == ffmpeg.raw_frames(tmp_path / "expected.mkv")


@pytest.mark.parametrize("first", MARKS)
@pytest.mark.parametrize("is_marked", [True, False])
def test_telecined_film_gets_its_own_frames_back(tmp_path, first, is_marked):
    mark = MARKS[first] if is_marked else "prog"
    source = write_clip(tmp_path / "in.mkv", telecined(moments(32), first), rate=30, mark=mark)
    summary = ac.process(source, tmp_path / "out.mkv", PLAIN, scale=2)
    assert_shows(tmp_path / "out.mkv", moments(32), 24)
    assert "telecined" in summary.notes[-1]


def test_film_whose_fields_are_one_late_is_put_together(tmp_path):
    source = write_clip(tmp_path / "in.mkv", woven(moments(21).repeat(2, axis=0)[1:-1]))
    ac.process(source, tmp_path / "out.mkv", PLAIN, scale=2)
    assert_shows(tmp_path / "out.mkv", moments(20), 25)


@pytest.mark.parametrize("first", MARKS)
def test_unmarked_fields_are_sharpened_apart_and_then_marked(tmp_path, first):
    frames = woven(moments(24), first)
    marked = write_clip(tmp_path / "marked.mkv", frames, mark=MARKS[first])
    ac.process(marked, expected := tmp_path / "expected.mkv", "rational")
    summary = ac.process(
        write_clip(tmp_path / "in.mkv", frames), out := tmp_path / "out.mkv", "rational"
    )
    assert ffmpeg.raw_frames(out) == ffmpeg.raw_frames(expected)
    assert ffmpeg.video(out)["field_order"] == ffmpeg.video(expected)["field_order"]
    assert f"the {first} one first" in summary.notes[0]


def test_fields_are_found_where_the_motion_is_too_fast_to_tell_their_order(tmp_path):
    pictures = np.array([np.roll(moments(1)[0], 53 * n, axis=1) for n in range(24)])
    source = write_clip(tmp_path / "in.mkv", woven(pictures))
    assert "hold fields" in ac.process(source, tmp_path / "out.mkv", PLAIN).notes[0]


@pytest.mark.parametrize("format", ["yuv422p10le", "gray16le", "bgr0"])
def test_they_are_found_in_any_pixel_format(tmp_path, format):
    options = "-pix_fmt", format, "-c:v", "ffv1"
    source = write_clip(tmp_path / "in.mkv", woven(moments(20), "bottom"), *options)
    summary = ac.process(source, tmp_path / "out.mkv", PLAIN, scale=2)
    assert (summary.frames, ffmpeg.video(tmp_path / "out.mkv")["pix_fmt"]) == (20, format)


def test_the_option_overrides_the_marks_and_the_look(tmp_path):
    frames = woven(moments(24))
    source = write_clip(tmp_path / "in.mkv", frames, mark="tff")
    ac.process(source, out := tmp_path / "none.mkv", "rational", fields="none")
    assert np.array_equal(
        ffmpeg.planes(out).reshape(frames.shape)[3], ac.sharpen(frames[3], "rational")
    )
    assert ffmpeg.video(out)["field_order"] == "progressive"
    assert ac.process(source, tmp_path / "large.mkv", PLAIN, fields="none", scale=2).frames == 12
    ac.process(source, out := tmp_path / "bottom.mkv", PLAIN, fields="bottom", scale=2)
    assert psnr(halves_of(out)[4], moments(24)[5]) > psnr(halves_of(out)[4], moments(24)[4])
    with pytest.raises(ValueError, match="'top', 'bottom' or 'none'"):
        ac.process(source, tmp_path / "bad.mkv", fields="odd")


STRIPES = np.uint8(60) * (np.arange(96)[:, None] % 2).astype(np.uint8)
SCENE = moments(1, 200)[0]


@pytest.mark.parametrize(
    "frames",
    [
        moments(20),
        np.array([SCENE[n : n + 96] for n in range(20)]),
        moments(20) // 2 + STRIPES,
        np.random.default_rng(0).integers(0, 256, (20, 96, 128), np.uint8),
        moments(7).repeat(3, axis=0),
    ],
    ids=["a pan", "a tilt by one row", "scan lines", "noise", "repeats"],
)
def test_progressive_video_is_not_taken_for_fields(tmp_path, frames):
    summary = ac.process(
        write_clip(tmp_path / "in.mkv", frames), tmp_path / "out.mkv", PLAIN, scale=2
    )
    assert (summary.frames, summary.notes) == (len(frames), ())


@pytest.mark.slow
def test_no_real_progressive_footage_is(samples, tmp_path):
    for path in [*samples.glob("cameras/small/*"), *samples.glob("cameras/footage/*")]:
        summary = ac.process(path, tmp_path / "out.y4m", PLAIN, duration=2, overwrite=True)
        assert not [note for note in summary.notes if "fields" in note], path.name


@pytest.mark.parametrize(
    ("frames", "rate"),
    [(woven(moments(160)), 25), (telecined(moments(96)), "30000/1001")],
    ids=["interlaced", "telecined"],
)
def test_pieces_give_what_one_worker_gives(tmp_path, frames, rate):
    source = write_clip(tmp_path / "in.mp4", frames, "-g", 18, "-crf", 10, rate=rate)
    ac.process(source, whole := tmp_path / "whole.mkv", PLAIN, scale=2, lossless=True)
    with ThreadPoolExecutor(2) as executor:
        split = tmp_path / "split.mkv"
        summary = ac.process(
            source, split, PLAIN, scale=2, lossless=True, executor=executor, jobs=3
        )
    assert any("3 pieces" in note for note in summary.notes)
    assert ffmpeg.raw_frames(split) == ffmpeg.raw_frames(whole)
    assert ffmpeg.frame_times(split) == ffmpeg.frame_times(whole)


def test_a_pipe_goes_by_its_header(tmp_path):
    source = write_clip(tmp_path / "in.y4m", woven(moments(12)), "-f", "yuv4mpegpipe", mark="tff")
    with source.open("rb") as file:
        must(
            *ACUTANCE,
            "sharpen",
            "-",
            "-o",
            tmp_path / "out.y4m",
            "-f",
            PLAIN,
            "--scale",
            2,
            stdin=file,
        )
    assert b" F50:1 Ip " in (tmp_path / "out.y4m").read_bytes()[:80]
    assert_shows(tmp_path / "out.y4m", moments(12), 50)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("height", [4, 96])
def test_the_shortest_and_the_smallest_clips(tmp_path, count, height):
    source = write_clip(tmp_path / "in.mkv", woven(moments(2 * count, height)), mark="tff")
    summary = ac.process(source, tmp_path / "out.mkv", scale=2)
    assert (
        summary.frames
        == len(set(ffmpeg.frame_times(tmp_path / "out.mkv")))
        == count * (1 + (height > 4))
    )
