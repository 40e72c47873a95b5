"""Where PyAV, Pillow and tifffile behave otherwise than one would expect."""

import struct
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
import tifffile
from PIL import Image, PngImagePlugin

import acutance as ac
from support import ffmpeg
from support.pictures import texture


def broadcast(path, sounds, seconds):
    tracks = ["-map", "0", *["-map", "1"] * sounds]
    options = "-c:v", "mpeg2video", "-c:a", "mp2"
    return ffmpeg.make_clip(path, *tracks, *options, size="64x48", seconds=seconds).read_bytes()


@pytest.mark.parametrize("then_one_again", [False, True])
def test_a_broadcast_that_gains_a_track(tmp_path, then_one_again):
    one, two = broadcast(tmp_path / "1.ts", 1, 40), broadcast(tmp_path / "2.ts", 2, 2)
    (source := tmp_path / "in.ts").write_bytes(one + two + one * then_one_again)
    summary = ac.process(source, tmp_path / "out.mkv", preset="ultrafast")
    assert summary.frames == 420 + 400 * then_one_again


def test_damage_in_one_job_is_not_blamed_on_another(tmp_path):
    healthy = ffmpeg.make_clip(tmp_path / "healthy.mp4", seconds=10)
    whole = ffmpeg.make_clip(tmp_path / "whole.ts", "-c:v", "libx264", "-g", 5, seconds=3)
    data = whole.read_bytes()
    (damaged := tmp_path / "damaged.ts").write_bytes(data[: 188 * 3] + data[188 * 12 :])

    def meanwhile(done, total):
        if done == 5:
            with ThreadPoolExecutor() as other_thread:
                other_thread.submit(ac.process, damaged, tmp_path / "b.mkv").result()

    assert ac.process(healthy, tmp_path / "a.mkv", progress=meanwhile).warnings == ()


def test_a_colour_matrix_that_ffmpeg_cannot_convert(tmp_path):
    clip = ffmpeg.make_clip(tmp_path / "in.mkv", "-colorspace", "ycgco")
    with pytest.raises(ac.FileError, match="cannot convert yuv420p with colour matrix 8"):
        ac.process(clip, tmp_path / "out.mkv", lambda bgr: bgr)


def test_overlapping_jobs_leave_the_callers_warnings_alone(tmp_path):
    Image.fromarray(texture((20, 20))).save(source := tmp_path / "in.bmp")
    second_began, first_ended = threading.Event(), threading.Event()
    before = list(warnings.filters)

    def second(bgr):
        second_began.set()
        first_ended.wait(30)
        with pytest.raises(UserWarning):
            warnings.warn("the caller's own", stacklevel=1)
        return bgr

    with ThreadPoolExecutor() as pool:
        later = []

        def first(bgr):
            later.append(pool.submit(ac.process, source, tmp_path / "2.png", second))
            second_began.wait(30)
            return bgr

        ac.process(source, tmp_path / "1.png", first)
        first_ended.set()
        later[0].result()
    assert warnings.filters == before


@pytest.mark.parametrize("shape", [(20, 20), (20, 20, 3)])
@pytest.mark.parametrize("suffix", [".tif", ".png"])
def test_a_tiff_that_names_an_alpha_which_it_lacks(tmp_path, shape, suffix):
    picture, source = texture(shape), tmp_path / "in.tif"
    tifffile.imwrite(source, picture, byteorder="<", extratags=[(337, 3, 1, 2, False)])
    old, new = (struct.pack("<HHI", tag, 3, 1) for tag in (337, 338))
    source.write_bytes(source.read_bytes().replace(old, new))
    ac.process(source, output := tmp_path / f"out{suffix}")
    with Image.open(output) as result:
        assert np.array_equal(result, ac.sharpen(picture))


@pytest.mark.parametrize(
    ("suffix", "longest"),
    [(".jpg", 65_500), (".gif", 65_535), (".webp", 16_383), (".avif", 32_768), (".heic", 65_472)],
)
@pytest.mark.slow
def test_the_longest_side_of_each_format(tmp_path, suffix, longest, capfd):
    for name, width in ("fits", longest), ("long", longest + 1):
        tifffile.imwrite(tmp_path / f"{name}.tif", np.zeros((32, width), np.uint8))
    ac.process(tmp_path / "fits.tif", output := tmp_path / f"fits{suffix}")
    assert ac.process(output, tmp_path / "back.tif").frames == 1
    with pytest.raises(ac.FileError, match=f"{longest + 1}x32 is too large for"):
        ac.process(tmp_path / "long.tif", tmp_path / f"long{suffix}")
    assert capfd.readouterr().err == ""


def animation(path, **options):
    first, second = (Image.fromarray(texture((20, 20, 3), seed=seed)) for seed in range(2))
    first.save(path, save_all=True, append_images=[second], **options)
    return path


def test_an_animation_with_a_long_text(tmp_path):
    (text := PngImagePlugin.PngInfo()).add_text("notes", "x" * 2_000_000, zip=True)
    assert ac.process(animation(tmp_path / "in.png", pnginfo=text), tmp_path / "a.png").frames == 2


@pytest.mark.parametrize("suffix", [".png", ".webp", ".avif", ".gif"])
def test_a_refused_animation_is_not_left_open(tmp_path, suffix):
    source = animation(tmp_path / f"in{suffix}")
    with pytest.raises(ac.FileError, match="cannot hold its animation") as _keeps_it_alive:
        ac.process(source, tmp_path / "out.tif")
    assert str(source) not in [each.path for each in psutil.Process().open_files()]
