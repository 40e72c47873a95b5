"""`scale` and `fit` on files: shapes, colours, chroma's place, and pictures that are not photos."""

import numpy as np
import pytest
import tifffile
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.ffmpeg import make_clip
from support.pictures import degraded, leaves, psnr, still_scene
from support.reference import bicubic
from support.system import acutance

SOFT = degraded(leaves(128), 0.8, 1)


@pytest.mark.parametrize(
    ("size", "rate", "format", "aspect", "width", "colours"),
    [
        ("720x576", 25, "yuv420p", "4:3", 1440, "bt470bg"),
        ("720x480", "30000/1001", "yuv411p", "16:9", 1920, "smpte170m"),
    ],
)
def test_a_tape_goes_onto_a_television(tmp_path, size, rate, format, aspect, width, colours):
    options = "-pix_fmt", format, "-aspect", aspect, "-ar", 48000, "-ac", 2
    tape = make_clip(tmp_path / "tape.dv", *options, size=size, rate=rate, seconds=0.2)
    out = tmp_path / "tv.mp4"
    assert (
        acutance("sharpen", tape, "-o", out, "--fit", "1080p", "--preset", "ultrafast").returncode
        == 0
    )
    video = ffmpeg.video(out)
    expected = {
        "width": width, "height": 1080, "sample_aspect_ratio": "1:1", "pix_fmt": "yuv420p",
        "field_order": "progressive", "color_space": colours, "color_primaries": colours,
        "color_range": "tv",
    }  # fmt: skip
    assert {key: video[key] for key in expected} == expected
    assert len(ffmpeg.frame_times(out)) == 2 * len(ffmpeg.frame_times(tape))
    [sound] = ffmpeg.tracks(out, "audio")
    assert float(sound["duration"]) == pytest.approx(float(video["duration"]), abs=0.05)
    shown = (
        np.frombuffer(
            ffmpeg.raw_frames(
                each, "-frames:v", 1, "-s", "48x36", "-sws_flags", "area", "-pix_fmt", "rgb24"
            ),
            np.uint8,
        )
        for each in (tape, out)
    )
    assert psnr(*shown) > 35


@pytest.mark.parametrize(
    ("options", "fit", "expected"),
    [
        (("-vf", "setsar=4/3"), "320x320", (320, 180, "1:1")),
        (("-vf", "setsar=1/2"), "360x240", (240, 360, "1:1")),
        (("-vf", "scale=175:143,setsar=1", "-pix_fmt", "yuv444p"), "301x301", (300, 246, "1:1")),
        (("-vf", "setsar=4/3"), "100x100", (160, 120, "4:3")),
    ],
)
def test_fit_goes_by_the_shape_that_is_shown(tmp_path, options, fit, expected):
    source = make_clip(tmp_path / "in.mp4", *options, seconds=0.3, sound=False)
    assert ac.process(source, tmp_path / "out.mp4", fit=fit).warnings == ()
    video = ffmpeg.video(tmp_path / "out.mp4")
    assert (video["width"], video["height"], video["sample_aspect_ratio"]) == expected
    assert video["pix_fmt"] == "yuv420p"


def test_the_box_is_turned_for_what_is_shown_upright(tmp_path):
    flat = make_clip(tmp_path / "flat.mp4", seconds=0.2, sound=False)
    ffmpeg.ffmpeg("-i", flat, "-c", "copy", "-metadata:s:v", "rotate=90", tmp_path / "in.mp4")
    ac.process(tmp_path / "in.mp4", tmp_path / "out.mp4", fit="640x360")
    video = ffmpeg.video(tmp_path / "out.mp4")
    assert (video["width"], video["height"], abs(video["side_data_list"][0]["rotation"])) == (
        480,
        360,
        90,
    )
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(SOFT[:60]).save(tmp_path / "in.jpg", exif=exif, dpi=(100, 100))
    ac.process(tmp_path / "in.jpg", tmp_path / "out.jpg", fit="384x200")
    with Image.open(tmp_path / "out.jpg") as result:
        assert (result.size, result.info["dpi"]) == ((384, 180), (300, 300))


def test_stated_colours_stay(tmp_path):
    tags = "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"
    ac.process(make_clip(tmp_path / "in.mp4", *tags, seconds=0.2), tmp_path / "out.mp4", scale=2)
    assert ffmpeg.video(tmp_path / "out.mp4")["color_space"] == "bt709"


@pytest.mark.parametrize(
    ("format", "siting", "site"),
    [
        ("yuv420p", "left", (0.5, 0)),
        ("yuv420p", "center", (0.5, 0.5)),
        ("yuv420p", "topleft", (0, 0)),
        ("yuv422p", "left", (0, 0)),
        ("yuv411p", "left", (0, 0)),
        ("yuv444p", "left", (0, 0)),
    ],
)
def test_colour_stays_where_it_was(tmp_path, format, siting, site):
    """`site` is the first chroma sample's place in pixels, down and across."""
    steps = {"yuv420p": (2, 2), "yuv422p": (1, 2), "yuv411p": (1, 4), "yuv444p": (1, 1)}[format]
    y, x = (start + np.arange(0, 128, step) for start, step in zip(site, steps, strict=True))
    spot = np.rint(128 + 100 * np.exp(-((y[:, None] - 60) ** 2 + (x - 70) ** 2) / 98)).astype(
        np.uint8
    )
    (raw := tmp_path / "raw").write_bytes(SOFT.tobytes() + 2 * spot.tobytes())
    given = "-f", "rawvideo", "-pix_fmt", format, "-s", "128x128", "-i", raw
    ffmpeg.ffmpeg(*given, "-chroma_sample_location", siting, "-c:v", "ffv1", tmp_path / "in.mkv")
    ac.process(tmp_path / "in.mkv", out := tmp_path / "out.mp4", fit="512x512", crf=1)

    video = ffmpeg.video(out)
    assert video["pix_fmt"] == "yuv420p"
    first = {"left": (0.5, 0), "center": (0.5, 0.5), "topleft": (0, 0)}[video["chroma_location"]]
    weights = (ffmpeg.planes(out, "u").reshape(256, 256) - 130.0).clip(0)
    found = [
        start + 2 * np.average(each, weights=weights)
        for start, each in zip(first, np.indices((256, 256)), strict=True)
    ]
    np.testing.assert_allclose(found, [4 * 60.5 - 0.5, 4 * 70.5 - 0.5], atol=0.15)


@pytest.mark.parametrize("format", ["yuv420p", "gray", "yuv444p10le", "yuva420p"])
def test_a_videos_luma_is_what_its_arrays_would_give(tmp_path, format):
    bits = 10 if "10" in format else 8
    source = make_clip(
        tmp_path / "in.mkv",
        "-vf",
        "noise=alls=8:allf=t",
        "-pix_fmt",
        format,
        "-c:v",
        "ffv1",
        seconds=0.4,
        sound=False,
    )
    ac.process(source, tmp_path / "out.mkv", scale=2)
    range = "full" if format == "gray" else "limited"
    sharpener = ac.Sharpener("auto:temporal=1", scale=2, bits=bits, range=range)
    expected = [sharpener(each) for each in ffmpeg.planes(source).reshape(4, 120, 160)]
    assert np.array_equal(ffmpeg.planes(tmp_path / "out.mkv").reshape(4, 240, 320), expected)
    assert ffmpeg.video(tmp_path / "out.mkv")["pix_fmt"] == format


@pytest.mark.parametrize("format", ["bgr0", "bgra", "gbrp10le", "gray16le", "yuv410p"])
@pytest.mark.parametrize("channels", ["luma", "all"])
def test_other_pixel_formats_keep_their_colours(tmp_path, format, channels):
    source = make_clip(
        tmp_path / "in.mkv", "-pix_fmt", format, "-c:v", "ffv1", seconds=0.2, sound=False
    )
    ac.process(source, tmp_path / "out.mkv", scale=2, channels=channels)
    before = ffmpeg.bgr_frames(source)[1]
    after = ffmpeg.bgr_frames(tmp_path / "out.mkv")[1].reshape(120, 2, 160, 2, 3).mean(axis=(1, 3))
    assert ffmpeg.video(tmp_path / "out.mkv")["pix_fmt"] == format
    assert psnr(after, before.reshape(after.shape)) > 25


def test_a_comparison_has_the_plain_enlargement_on_its_left(tmp_path):
    Image.fromarray(SOFT).save(source := tmp_path / "in.png")
    ac.process(source, tmp_path / "both.png", scale=2, compare=True)
    with Image.open(tmp_path / "both.png") as both:
        left, right = np.hsplit(np.asarray(both), 2)
    assert abs(left - bicubic(SOFT, (256, 256)).clip(0, 255)).max() < 0.51
    assert np.array_equal(right, ac.sharpen(SOFT, scale=2))

    clip = make_clip(tmp_path / "in.mkv", "-c:v", "ffv1", "-frames", 1, sound=False)
    ac.process(clip, tmp_path / "both.mkv", scale=2, compare=True)
    left, right = np.hsplit(ffmpeg.planes(tmp_path / "both.mkv").reshape(240, 640), 2)
    luma = ffmpeg.planes(clip).reshape(120, 160)
    assert abs(left - bicubic(luma, (240, 320)).clip(0, 255)).max() < 0.51
    assert np.array_equal(right, ac.sharpen(luma, scale=2, range="limited"))


@pytest.mark.parametrize("kind", ["palette", "transparent", "labels", "float labels"])
def test_pixel_art_and_masks_keep_their_values(tmp_path, kind):
    indices = leaves(192)[::4, ::4].astype(int) % 12
    colours = np.random.default_rng(1).integers(0, 256, (12, 4), np.uint8)
    colours[:, 3] = 255 * (np.arange(12) % 4 > 0)
    pixels = {
        "palette": colours[indices, :3],
        "transparent": colours[indices],
        "labels": indices.astype(np.uint16) * 3 + 1000,
        "float labels": (indices * 37.3).astype(np.float32),
    }[kind]
    source, out = (
        tmp_path / f"{name}.{'tif' if 'labels' in kind else 'png'}" for name in ("in", "out")
    )
    Image.fromarray(pixels).save(source)
    ac.process(source, out, scale=3)
    with Image.open(out) as result:
        assert np.array_equal(result, pixels.repeat(3, 0).repeat(3, 1))


def test_hidden_colours_do_not_bleed_into_an_enlarged_cutout(tmp_path):
    results = []
    for hidden in 0, 255:
        rgba = np.dstack([SOFT] * 3 + [degraded(255.0 * (np.indices(SOFT.shape).sum(0) < 120), 1)])
        rgba[rgba[..., 3] == 0, :3] = hidden
        Image.fromarray(rgba).save(tmp_path / "in.png")
        ac.process(tmp_path / "in.png", tmp_path / "out.png", scale=2, overwrite=True)
        with Image.open(tmp_path / "out.png") as result:
            results.append(np.asarray(result))
    assert np.array_equal(*results)
    assert abs(results[0][..., 3] - bicubic(rgba[..., 3], (256, 256)).clip(0, 255)).max() < 0.51


@pytest.mark.parametrize("dtype", [np.int16, np.float32, np.uint32])
def test_samples_with_a_range_of_their_own_keep_their_scale(tmp_path, dtype):
    tifffile.imwrite(tmp_path / "in.tif", (SOFT.astype(int) * 4 + 5000).astype(dtype))
    ac.process(tmp_path / "in.tif", tmp_path / "out.tif", scale=2, range=(5000, 6020))
    result = tifffile.imread(tmp_path / "out.tif")
    assert result.dtype == dtype
    assert abs(result - (ac.sharpen(SOFT / np.float32(255), scale=2) * 1020 + 5000)).mean() < 0.5


def test_a_batch_fits_stills_and_videos_alike(tmp_path):
    (folder := tmp_path / "in").mkdir()
    Image.fromarray(still_scene((60, 90), 1)[0]).save(folder / "a.png")
    make_clip(folder / "b.mp4", seconds=0.2)
    options = "--fit", "360x240", "--fields", "none", "--jobs", 1
    assert acutance("sharpen", folder, "-o", tmp_path / "out", *options).returncode == 0
    with Image.open(tmp_path / "out/a.png") as result:
        assert result.size == (360, 240)
    assert ffmpeg.video(tmp_path / "out/b.mp4")["width"] == 320
