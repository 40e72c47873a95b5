"""Numbered stills as a video, in and out."""

import errno
import os
import signal
from itertools import count

import numpy as np
import pytest
import tifffile
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.archives import files_in
from support.pictures import still_scene, texture
from support.system import acutance

NOTHING = "rational:amount=0"


def numbered(folder, numbers, name="in_%04d.png", shape=(48, 64, 3)):
    frames = [texture(shape, seed=number) for number in numbers]
    for number, frame in zip(numbers, frames, strict=True):
        Image.fromarray(frame).save(folder / (name % number))
    return folder / name, frames


def names(folder, start=""):
    return sorted(each.name for each in folder.iterdir() if each.name.startswith(start))


def test_into_a_video_from_any_number_and_past_a_gap(tmp_path):
    source, frames = numbered(tmp_path, [98, 99, 100, 104, 105], "in_%d.png")
    said = acutance(
        "sharpen",
        source,
        "-o",
        tmp_path / "a.mkv",
        "--fps",
        "29.97",
        "--lossless",
        "-f",
        "rational",
    )
    assert "gap (missing: 101 to 103)" in said.stderr
    assert ffmpeg.video(tmp_path / "a.mkv")["r_frame_rate"] == "30000/1001"
    expected = [ac.sharpen(frame, "rational")[..., ::-1] for frame in frames]
    assert np.array_equal(ffmpeg.bgr_frames(tmp_path / "a.mkv"), expected)

    summary = ac.process(source, tmp_path / "a.mp4", "rational", start=0.08, duration=0.08)
    assert "--fps" in summary.notes[0]
    assert ffmpeg.frame_times(tmp_path / "a.mp4") == pytest.approx([0, 0.04])


def test_out_of_a_video_upright(tmp_path):
    clip = ffmpeg.make_clip(tmp_path / "plain.mp4", seconds=0.3)
    ffmpeg.ffmpeg(
        "-i", clip, "-c", "copy", "-metadata:s:v", "rotate=90", source := tmp_path / "in.mp4"
    )
    summary = ac.process(source, tmp_path / "f%02d.png", NOTHING)
    assert names(tmp_path, "f") == ["f01.png", "f02.png", "f03.png"]
    assert summary.warnings == ("audio track 1 ('aac') was not kept",)
    assert "--fps 10" in summary.notes[0]
    ffmpeg.ffmpeg(
        "-i", source, "-sws_flags", "full_chroma_int+accurate_rnd", tmp_path / "theirs%d.png"
    )
    with Image.open(tmp_path / "f03.png") as ours, Image.open(tmp_path / "theirs3.png") as theirs:
        assert ours.size == (120, 160)
        assert abs(np.asarray(ours, float) - theirs).mean() < 4


def test_into_a_sequence_with_one_history_and_the_same_numbers(tmp_path):
    source, frames = numbered(tmp_path, [7, 8, 9], shape=(64, 64))
    assert ac.process(source, tmp_path / "out_%03d.tif", "auto:temporal=1") == ac.Summary(3)
    sharpener = ac.Sharpener("auto:temporal=1")
    for number, frame in zip([7, 8, 9], frames, strict=True):
        assert np.array_equal(tifffile.imread(tmp_path / f"out_00{number}.tif"), sharpener(frame))


@pytest.mark.parametrize("dtype", ["uint16", "float32"])
def test_one_range_for_all_the_files(tmp_path, dtype):
    frames = [(texture((48, 64), np.float32) * white).astype(dtype) for white in (200, 4095)]
    for number, frame in enumerate(frames):
        tifffile.imwrite(tmp_path / f"{number}.tif", frame)
    for output in ("out%d.tif", "stack.tif", "a.y4m"):
        options = {"pixel_format": "gray"} if output == "a.y4m" else {}
        assert "0 to 4095" in ac.process(tmp_path / "%d.tif", tmp_path / output, **options).notes[0]
    expected = ac.sharpen(frames[0] / 4095).clip(0)
    assert abs(tifffile.imread(tmp_path / "out0.tif").clip(0) - expected * 4095).max() < 1.5
    assert abs(tifffile.imread(tmp_path / "stack.tif")[0].clip(0) - expected * 4095).max() < 1.5
    assert abs(ffmpeg.planes(tmp_path / "a.y4m")[0] - expected * 255).max() < 1.5


def test_to_an_animation_and_back(tmp_path):
    source, frames = numbered(tmp_path, [1, 2, 3])
    ac.process(source, tmp_path / "a.apng", NOTHING, fps=5)
    assert ffmpeg.frame_times(tmp_path / "a.apng") == pytest.approx([0, 0.2, 0.4])
    ac.process(tmp_path / "a.apng", tmp_path / "b%d.bmp", NOTHING)
    with Image.open(tmp_path / "b3.bmp") as last:
        assert np.array_equal(last, frames[2])


def test_a_percent_sign_may_be_just_that(tmp_path):
    _, [frame] = numbered(tmp_path, [1], "a_%04d.png")
    Image.fromarray(frame[:9]).save(tmp_path / "a_%04d.png")
    ac.process(tmp_path / "a_%04d.png", tmp_path / "b_%04d.png")
    with Image.open(tmp_path / "b_%04d.png") as result:
        assert result.size == (64, 9)
    (tmp_path / "in").mkdir()
    tifffile.imwrite(tmp_path / "in/5%d.tif", np.zeros((2, 9, 9), np.uint8))
    ac.process_batch(tmp_path / "in", tmp_path / "out")
    assert files_in(tmp_path / "out") == ["5%d.tif"]
    ac.process(tmp_path / "in/5%d.tif", tmp_path / "out/100%done my%20dog.tif")
    assert len(files_in(tmp_path / "out")) == 2


def test_all_the_files_appear_or_none_and_no_input_is_replaced(tmp_path):
    source, _ = numbered(tmp_path, [1, 2, 3])
    with pytest.raises(ac.FileError, match="it is the input"):
        ac.process(source, source, overwrite=True)
    with pytest.raises(ac.FileError, match=r"none numbered like 'no_01\.png'"):
        ac.process(tmp_path / "no_%02d.png", tmp_path / "a.mp4")
    (tmp_path / "out_9.png").write_text("older")
    with pytest.raises(ac.FileError, match="already exists"):
        ac.process(source, tmp_path / "out_%d.png")
    assert "out_9.png" in ac.process(source, tmp_path / "out_%d.png", overwrite=True).warnings[0]

    (tmp_path / "in_0003.png").write_text("no picture")
    before = names(tmp_path)
    for output in ("new_%d.png", "new.mp4"):
        with pytest.raises(ac.FileError, match=r"in_0003\.png"):
            ac.process(source, tmp_path / output)
    assert names(tmp_path) == before


def test_restore_and_measure(tmp_path):
    source, _ = numbered(tmp_path, [1, 2], shape=(96, 96))
    assert '"frames": 2' in acutance("measure", source, "--json").stdout
    done = acutance("restore", source, "-o", tmp_path / "out_%d.png", "--psf", "disc:radius=1")
    assert done.returncode == 0
    assert names(tmp_path, "out") == ["out_1.png", "out_2.png"]


def test_hdr_through_stills_and_back(tmp_path):
    hdr = "-pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084"
    source = ffmpeg.make_clip(tmp_path / "in.mkv", *hdr.split(), seconds=0.1)
    ac.process(source, tmp_path / "%d.png")
    ac.process(tmp_path / "%d.png", tmp_path / "out.mp4")
    tags = (ffmpeg.video(tmp_path / "out.mp4")[f"color_{n}"] for n in ("space", "transfer"))
    assert tuple(tags) == ("bt2020nc", "smpte2084")


@pytest.mark.parametrize("pattern", ["a_%d.png", "a_%03d.png"])
def test_numbers_of_another_width_are_not_passed_over(tmp_path, pattern):
    numbered(tmp_path, [998, 999, 1000], "a_%04d.png")
    assert ac.process(tmp_path / pattern, tmp_path / "out.tif").frames == 3
    numbered(tmp_path, [998, 999], "a_%d.png")
    assert ac.process(tmp_path / "a_%04d.png", tmp_path / "b.tif") == ac.Summary(3)


def test_earlier_frames_are_used_only_when_asked_for(tmp_path):
    slices = still_scene((64, 64), 4)
    for number, pixels in enumerate(slices):
        tifffile.imwrite(tmp_path / f"{number}.tif", pixels)
    ac.process(tmp_path / "%d.tif", tmp_path / "a%d.tif", "auto")
    assert np.array_equal(tifffile.imread(tmp_path / "a3.tif"), ac.sharpen(slices[3], "auto"))
    ac.process(tmp_path / "%d.tif", tmp_path / "a.mkv", "auto", lossless=True)
    unmixed = ac.Sharpener("auto:temporal=0")
    expected = [unmixed(each) for each in slices]
    assert np.array_equal(ffmpeg.planes(tmp_path / "a.mkv"), expected)
    with ac.stream(tmp_path / "%d.tif", "auto") as frames:
        assert np.array_equal([each.image[..., 0] for each in frames], expected)


@pytest.mark.parametrize("suffix", [".png", ".gif", ".webp", ".avif", ".mp4"])
def test_frames_of_mixed_sizes_and_kinds(tmp_path, suffix):
    Image.new("L", (32, 24), 90).save(tmp_path / "1.png")
    large = Image.new("RGB", (64, 48), (200, 40, 40))
    large.paste((40, 40, 200), (32, 0, 64, 48))
    large.save(tmp_path / "2.png")
    summary = ac.process(tmp_path / "%d.png", result := tmp_path / f"out{suffix}")
    assert "converted to 32x24" in str(summary.warnings)
    if suffix == ".mp4":
        last = ffmpeg.bgr_frames(result)[1, ..., ::-1]
    else:
        with Image.open(result) as animation:
            animation.seek(1)
            last = np.asarray(animation.convert("RGB"))
    assert last.shape == (24, 32, 3)
    assert abs(last[12, [4, 28]] - np.array([(200, 40, 40), (40, 40, 200)])).max() < 12


@pytest.mark.parametrize("suffix", [".avi", ".gif"])
def test_a_rate_too_slow_for_the_format(tmp_path, suffix):
    source, _ = numbered(tmp_path, [1, 2])
    with pytest.raises(ValueError, match="cannot show a frame for 3600 s"):
        ac.process(source, tmp_path / f"out{suffix}", fps="1/3600")


@pytest.mark.parametrize("trouble", ["Ctrl-C", "a full disk"])
def test_trouble_while_the_files_are_renamed(tmp_path, monkeypatch, trouble):
    source, _ = numbered(tmp_path, [1, 2, 3, 4])
    for number in 1, 2, 3, 4:
        (tmp_path / f"out{number}.tif").write_bytes(b"old")
    before, replace, calls = names(tmp_path), os.replace, count()

    def troubled(old, new):
        if str(new).endswith(".tif") and next(calls) == 2:
            if trouble != "Ctrl-C":
                raise OSError(errno.ENOSPC, "No space left on device")
            signal.raise_signal(signal.SIGINT)
        replace(old, new)

    monkeypatch.setattr(os, "replace", troubled)
    with pytest.raises((KeyboardInterrupt, ac.FileError)):
        ac.process(source, tmp_path / "out%d.tif", overwrite=True)
    assert names(tmp_path) == before
    are_old = {each.read_bytes() == b"old" for each in tmp_path.glob("out*")}
    assert are_old == {trouble != "Ctrl-C"}
