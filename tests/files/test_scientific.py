"""Ranges, stacks and the formats of instruments, checked with each format's own library."""

import json
import tracemalloc

import numpy as np
import OpenEXR
import pytest
import tifffile
from astropy.io import fits
from astropy.wcs import WCS
from PIL import Image

import acutance as ac
from support import ffmpeg, reference
from support.colours import srgb_of
from support.losses import exiftool
from support.pictures import degraded, leaves, texture
from support.system import acutance

NOTHING = "rational:amount=0"
PICTURE = texture((48, 64))
SHARP = reference.exact(PICTURE, ac.Rational()).clip(0, 255)


def through(tmp_path, pixels, suffix=".tif", filter="rational", written=None, **options):
    tifffile.imwrite(tmp_path / "in.tif", pixels, **{"photometric": "minisblack"} | (written or {}))
    output = tmp_path / f"out{suffix}"
    return output, ac.process(tmp_path / "in.tif", output, filter, overwrite=True, **options)


def stored(white, dtype, black=0):
    values = PICTURE * ((white - black) / 255) + black
    return (values if np.dtype(dtype).kind == "f" else np.rint(values)).astype(dtype)


@pytest.mark.parametrize(
    ("dtype", "black", "white"),
    [
        *[("uint16", 0, 2**bits - 1) for bits in (8, 10, 12, 14)],
        *[("int32", 0, 255), ("uint32", 0, 65535), ("int16", -1024, 3071)],
        *[("float32", 0, 255), ("float64", 0, 4095), ("float32", 0, 2**-12)],
        ("uint16", 29000, 29000 + 1023),  # a thermal camera's centikelvins
    ],
)
def test_the_effect_is_that_on_8_bits(tmp_path, dtype, black, white):
    output, summary = through(tmp_path, stored(white, dtype, black))
    result = tifffile.imread(output)
    assert result.dtype == dtype
    in_8_bits = ((result - float(black)) * (255 / (white - black))).clip(0, 255)
    assert abs(in_8_bits - SHARP).mean() < 0.3
    assert abs(in_8_bits - PICTURE).mean() > 10
    assert summary.warnings == ()
    assert f"from {black} to {white:.10g}" in summary.notes[0]


@pytest.mark.parametrize(("dtype", "white"), [("float32", 255), ("uint16", 4095), ("int32", 1023)])
def test_white_stays_white_in_a_shallower_format(tmp_path, dtype, white):
    with Image.open(through(tmp_path, stored(white, dtype), ".bmp")[0]) as result:
        assert abs(np.asarray(result) - SHARP).mean() < 0.5


def test_tags_count_before_samples_and_options_before_tags(tmp_path):
    dim, tagged = stored(1000, "uint16"), {"extratags": [(281, "H", 1, 4095)]}
    for written, options, bits in [
        (None, {}, 10),
        (tagged, {}, 12),
        ({"ome": True, "metadata": {"SignificantBits": 14}}, {}, 14),
        ({"extratags": [(281, "H", 1, 255)]}, {}, 10),  # the samples prove it wrong
        (tagged, {"bits": 16}, 16),
        (tagged, {"range": "0:16383"}, 14),
    ]:
        output, summary = through(tmp_path, dim, written=written, **options)
        assert np.array_equal(tifffile.imread(output), ac.sharpen(dim, "rational", bits=bits))
        assert bool(summary.notes) != bool(options)


def test_samples_outside_a_given_range_are_not_clipped(tmp_path):
    pixels = stored(4095, "uint16")
    for options in ({"bits": 10}, {"range": (100, 900)}):
        assert np.array_equal(
            tifffile.imread(through(tmp_path, pixels, ".tif", NOTHING, **options)[0]), pixels
        )


def test_a_depth_for_a_batch_leaves_its_8_bit_pictures_as_they_are(tmp_path):
    output, summary = through(tmp_path, PICTURE, bits=12)
    assert np.array_equal(tifffile.imread(output), ac.sharpen(PICTURE, "rational"))
    assert "not used" in summary.notes[0]


def test_a_stack_too_large_for_tiffs_offsets_is_written_as_imagej_does(tmp_path, monkeypatch):
    monkeypatch.setattr("acutance.media.stills.codecs.tiff._LARGEST_CLASSIC", 10_000)
    output, _ = through(tmp_path, stack(), filter=NOTHING, written={"imagej": True})
    with tifffile.TiffFile(output) as tiff:
        assert (tiff.is_bigtiff, len(tiff.pages)) == (False, 1)
        assert np.array_equal(tiff.asarray(), stack())


def test_every_plane_of_a_metamorph_stack(tmp_path):
    pages, source = stack()[1, 2], tmp_path / "in.stk"
    per_plane = [1, 1, 2450000, 0, 2450000, 0] * len(pages)
    tags = [(33628, "I", 2, (0, 1)), (33629, "2I", 6, per_plane)]
    tifffile.imwrite(source, pages[0], extratags=tags, metadata=None)
    # Its count is of planes, though each takes three rationals.
    entry = (33629).to_bytes(2, "little") + b"\5\0"
    data = source.read_bytes().replace(entry + b"\6", entry + b"\2")
    source.write_bytes(data + pages[1].tobytes())
    assert np.array_equal(tifffile.imread(source), pages)
    assert "MetaMorph" in ac.process(source, tmp_path / "out.tif", NOTHING).warnings[0]
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), pages)


@pytest.mark.parametrize(
    ("dtype", "hole", "is_tagged"),
    [
        ("int16", -32768, False),
        ("float32", -9999, True),
        ("float32", -3.4e38, False),
        ("uint16", 0, True),
    ],
)
def test_pixels_with_no_data_stay_and_do_not_spread(tmp_path, dtype, hole, is_tagged):
    pixels, holes = stored(4095, dtype, black=1), np.zeros(PICTURE.shape, bool)
    holes[10:20, :6] = True
    whole, pixels[holes] = tifffile.imread(through(tmp_path, pixels)[0]), hole
    written = {"extratags": [(42113, "s", 0, str(hole))] * is_tagged}
    output, summary = through(tmp_path, pixels, written=written)
    result = tifffile.imread(output)
    assert "0 to 4095" in summary.notes[0]
    assert np.array_equal(result == pixels[10, 0], holes)
    assert abs(result[:, :12] - whole[:, :12].astype(float))[~holes[:, :12]].max() < 400
    large = tifffile.imread(through(tmp_path, pixels, written=written, scale=2)[0])
    assert (large[20:40, :12] == pixels[10, 0]).all()
    assert large[20:40, 12:20].min() > 1000


def test_a_marked_pixel_does_not_hide_the_depth(tmp_path):
    pixels = stored(4095, "uint16")
    pixels[3, 3] = 65535
    output, summary = through(tmp_path, pixels)
    assert "0 to 4095" in summary.notes[0]
    assert tifffile.imread(output)[3, 3] == 65535


def test_a_tiff_with_a_reduced_copy_and_one_of_subsampled_ycbcr(tmp_path):
    with tifffile.TiffWriter(source := tmp_path / "in.tif") as tiff:
        tiff.write(PICTURE[::4, ::4], subfiletype=1)
        tiff.write(PICTURE)
    assert "reduced copies" in ac.process(source, tmp_path / "a.bmp", NOTHING).warnings[0]
    with Image.open(tmp_path / "a.bmp") as result:
        assert np.array_equal(result, PICTURE)
    ffmpeg.make_clip(source, seconds=0.1, sound=False)
    ac.process(source, tmp_path / "a.tif", NOTHING)
    assert (
        abs(
            tifffile.imread(tmp_path / "a.tif") - ffmpeg.bgr_frames(source)[0, ..., ::-1] / 1
        ).mean()
        < 3
    )


def test_highlights_and_holes_leave_floats_from_0_to_1(tmp_path):
    pixels = stored(1, "float32")
    pixels[4:8, 4:8] = 900
    output, summary = through(tmp_path, pixels)
    assert np.array_equal(tifffile.imread(output), ac.sharpen(pixels, "rational"))
    assert summary.notes == ()
    pixels[20, 20] = np.nan
    assert np.isnan(tifffile.imread(through(tmp_path, pixels)[0])).sum() == 1


@pytest.mark.parametrize(
    "options",
    [
        {"range": "5"},
        {"range": "9:1"},
        {"range": "0:nan"},
        {"bits": 0},
        {"bits": 8, "range": "0:1"},
    ],
)
def test_a_bad_range(tmp_path, options):
    with pytest.raises(ValueError, match=r"range|bits"):
        through(tmp_path, PICTURE, **options)


def test_measure_and_restore_take_the_same_range(tmp_path):
    soft = degraded(leaves(128), blur=1.2, noise=3)
    tifffile.imwrite(tmp_path / "8.tif", soft)
    tifffile.imwrite(tmp_path / "12.tif", soft * np.float32(4095 / 255))
    said = [acutance("measure", tmp_path / f"{n}.tif", "--json") for n in (8, 12)]
    assert "0 to 4095" in said[1].stderr
    shallow, deep = (json.loads(each.stdout) for each in said)
    assert (deep["blur"], deep["noise"]) == pytest.approx((shallow["blur"], shallow["noise"]), 0.05)
    for n in (8, 12):
        acutance(
            "restore", f"{n}.tif", "-o", f"r{n}.tif", "--psf", "gaussian:sigma=1.2", cwd=tmp_path
        )
    shallow, deep = (tifffile.imread(tmp_path / f"r{n}.tif") for n in (8, 12))
    assert abs(deep.clip(0, 4095) * 255 / 4095 - shallow).max() < 1.5


def test_one_range_for_all_the_frames_of_a_video(tmp_path):
    frames = np.stack([stored(white, "uint16") for white in (200, 900, 900, 4095, 900)])
    raw = "-f", "rawvideo", "-pix_fmt", "gray16le", "-s", "64x48", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", source := tmp_path / "in.mkv", input=frames.tobytes())
    assert "0 to 4095" in ac.process(source, tmp_path / "a.mkv", lossless=True).notes[0]
    expected = np.stack([ac.sharpen(each, bits=12) for each in frames])
    assert np.array_equal(ffmpeg.planes(tmp_path / "a.mkv"), expected)
    ac.process(source, tmp_path / "a.y4m", pixel_format="gray")
    assert abs(ffmpeg.planes(tmp_path / "a.y4m") - expected * (255 / 4095)).max() < 1.5


def stack():
    """Time, depth and channel; only the last page shows that it has 12 bits."""
    pages = np.stack([stored(500, "uint16")] * 11 + [stored(4095, "uint16")])
    return pages.reshape(2, 3, 2, *PICTURE.shape)


@pytest.mark.parametrize("form", [{"byteorder": ">"}, {"truncate": True}, {"compression": "zlib"}])
def test_an_imagej_stack(tmp_path, form):
    shapes = [b"Iout" + bytes(60)] * 2
    metadata = {"axes": "TZCYX", "unit": "um", "spacing": 0.5, "xorigin": 4, "Overlays": shapes}
    written = {"imagej": True, "resolution": (4, 4), "metadata": metadata | {"Info": "ours"}} | form
    output, summary = through(tmp_path, stack(), written=written)
    assert (summary.frames, summary.warnings) == (12, ())
    with tifffile.TiffFile(output) as tiff, tifffile.TiffFile(tmp_path / "in.tif") as source:
        assert tiff.imagej_metadata == source.imagej_metadata
        assert tiff.series[0].axes == "TZCYX"
        for before, after in zip(
            stack().reshape(12, 48, 64), tiff.asarray().reshape(12, 48, 64), strict=True
        ):
            assert np.array_equal(after, ac.sharpen(before, "rational", bits=12))

    assert "overlays" in through(tmp_path, stack(), written=written, scale=2)[1].warnings[0]
    with tifffile.TiffFile(output) as tiff:
        assert tiff.asarray().shape == (2, 3, 2, 96, 128)
        assert tiff.pages[0].resolution == (8, 8)
        kept = tiff.imagej_metadata
        assert (kept["spacing"], kept["xorigin"], kept["Info"]) == (0.5, 8, "ours")
        assert "Overlays" not in kept


@pytest.mark.parametrize("is_ome", [True, False])
def test_an_enlarged_stack_keeps_its_axes_and_its_size_in_microns(tmp_path, is_ome):
    sizes = {"PhysicalSizeX": 0.2, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 1.5}
    written = {"ome": is_ome, "metadata": {"axes": "TZCYX", **sizes}}
    output, summary = through(tmp_path, stack(), written=written, scale=2, compare=True)
    assert summary.warnings == ()
    with tifffile.TiffFile(output) as tiff:
        assert (tiff.series[0].axes, tiff.asarray().shape) == ("TZCYX", (2, 3, 2, 96, 256))
        if is_ome:
            stated = tifffile.xml2dict(tiff.ome_metadata)["OME"]["Image"]["Pixels"]
            assert [stated[key] for key in sizes] == [0.1, 0.1, 1.5]


@pytest.mark.parametrize("suffix", [".tif", ".fits"])
def test_a_stack_is_worked_a_page_at_a_time(tmp_path, suffix):
    pages, source = np.tile(stored(4095, "uint16"), (40, 8, 8)), tmp_path / f"in{suffix}"
    tifffile.imwrite(source, pages, imagej=True) if suffix == ".tif" else fits.writeto(
        source, pages
    )
    ac.process(source, tmp_path / f"first{suffix}")  # which loads the libraries
    tracemalloc.start()
    assert ac.process(source, tmp_path / f"out{suffix}").frames == 40
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < pages.nbytes / 3


@pytest.mark.parametrize(
    ("suffix", "encoder", "pixel_format"),
    [
        *[(".jxl", "libjxl -distance 0", each) for each in ("rgb24", "rgba", "gray16le")],
        *[(".jp2", "libopenjpeg", each) for each in ("rgb24", "rgba", "rgb48le")],
        (".j2k", "libopenjpeg -format j2k", "gray"),
        *[(".tga", "targa", each) for each in ("bgr24", "bgra", "gray")],
    ],
)
def test_formats_that_ffmpeg_writes_and_reads_too(tmp_path, suffix, encoder, pixel_format):
    channels = 1 if "gray" in pixel_format else 4 if "a" in pixel_format else 3
    pixels = texture((48, 64, channels), np.uint16 if "le" in pixel_format else np.uint8) | 1
    source, result = tmp_path / f"in{suffix}", tmp_path / f"out{suffix}"
    raw = "-f", "rawvideo", "-pix_fmt", pixel_format
    ffmpeg.ffmpeg(
        *raw, "-s", "64x48", "-i", "-", "-c:v", *encoder.split(), source, input=pixels.tobytes()
    )
    assert ac.process(source, result).warnings == ()
    expected = ac.sharpen(pixels, channels="all" if pixel_format == "rgb48le" else "luma")
    assert ffmpeg.ffmpeg("-i", result, *raw, "-") == expected.tobytes()
    source.write_bytes(source.read_bytes()[: source.stat().st_size // 2])
    with pytest.raises(ac.FileError, match="cannot read"):
        ac.process(source, result, overwrite=True)


@pytest.mark.parametrize("suffix", [".jxl", ".jp2"])
def test_tags_go_into_jpeg_xl_and_2000_and_out_again(tmp_path, suffix):
    exif = Image.Exif()
    exif[315] = "Someone"
    Image.fromarray(PICTURE).save(tmp_path / "in.png", exif=exif)
    assert ac.process(tmp_path / "in.png", middle := tmp_path / f"a{suffix}").warnings == ()
    [warning] = ac.process(middle, tmp_path / "out.jpg").warnings
    assert "compressed with loss" in warning
    assert [tags["Artist"] for tags in exiftool(middle, tmp_path / "out.jpg")] == ["Someone"] * 2


def test_a_jpeg_xls_own_colours_go_along_or_are_named(tmp_path):
    tags = "-vf", "setparams=color_primaries=bt2020:color_trc=smpte2084", "-pix_fmt", "rgb48le"
    ffmpeg.ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48", "-frames", 1, *tags, tmp_path / "in.jxl")
    assert ac.process(tmp_path / "in.jxl", tmp_path / "a.png").warnings == ()
    assert b"cICP\x09\x10" in (tmp_path / "a.png").read_bytes()
    assert ac.process(tmp_path / "in.jxl", tmp_path / "a.jxl").warnings == ()
    assert "HDR highlights" in ac.process(tmp_path / "in.jxl", tmp_path / "a.jp2").warnings[0]
    through(tmp_path, stored(65535, "uint16"), ".jxl")
    for name, colours in (("a", ["bt2020", "smpte2084"]), ("out", ["bt709", "iec61966-2-1"])):
        [frame] = ffmpeg.probe(tmp_path / f"{name}.jxl", "-show_frames")["frames"]
        assert [frame.get("color_primaries", "bt709"), frame["color_transfer"]] == colours


def test_openexr(tmp_path):
    colour, depth = texture((48, 64, 3), np.float32), texture((48, 64), np.float32) * 90
    colour[5, 5] = 40
    header = {"compression": OpenEXR.PIZ_COMPRESSION, "owner": "someone"}
    source, result = tmp_path / "in.exr", tmp_path / "out.exr"
    OpenEXR.File(header, {"RGB": colour, "Z": depth, "mask": depth.astype("f2")}).write(str(source))
    assert ac.process(source, result).warnings == ()
    written = OpenEXR.File(str(result))
    assert np.array_equal(written.channels()["RGB"].pixels, ac.sharpen(colour))
    assert np.array_equal(written.channels()["Z"].pixels, depth)
    assert written.channels()["mask"].pixels.dtype == np.float16
    assert (written.header()["compression"], written.header()["owner"]) == (
        OpenEXR.PIZ_COMPRESSION,
        "someone",
    )

    del written  # it holds the file open
    assert "'Z', 'mask'" in ac.process(source, result, scale=2, overwrite=True).warnings[0]
    assert OpenEXR.File(str(result)).channels()["RGB"].pixels.shape == (96, 128, 3)
    assert "attributes 'owner'" in ac.process(source, tmp_path / "out.tif").warnings[0]
    Image.fromarray(PICTURE).save(tmp_path / "in.png")
    ac.process(tmp_path / "in.png", result, NOTHING, overwrite=True)
    light = OpenEXR.File(str(result)).channels()["Y"].pixels
    assert srgb_of(light) * 255 == pytest.approx(PICTURE, abs=1e-3)
    source.write_bytes(source.read_bytes()[:-999])
    with pytest.raises(ac.FileError, match="cannot read"):
        ac.process(source, result, overwrite=True)


def test_fits(tmp_path):
    sky = WCS(naxis=2)
    sky.wcs.ctype, sky.wcs.crpix = ["RA---TAN", "DEC--TAN"], [10, 20]
    sky.wcs.crval, sky.wcs.pc = [83, -5], [[-0.001, 0], [0, 0.001]]
    counts, flux = stored(4095, "uint16"), stored(1, "float32")
    units = [
        fits.PrimaryHDU(counts, sky.to_header()),
        fits.BinTableHDU.from_columns([fits.Column("mag", "E", array=[1.5, 2])], name="STARS"),
        fits.ImageHDU(np.stack([flux] * 3), name="FLUX"),
        fits.CompImageHDU(counts, name="CCD2"),
        fits.ImageHDU(flux * 90_000, name="SCI"),
        fits.ImageHDU(PICTURE & 5, name="DQ"),
    ]
    del units[0].header["CDELT*"]
    fits.HDUList(units).writeto(source := tmp_path / "in.fits")
    assert ac.process(source, tmp_path / "out.fits") == ac.Summary(6)
    with fits.open(tmp_path / "out.fits") as result:
        result.verify("exception")
        for name in (0, "CCD2"):
            assert np.array_equal(result[name].data, ac.sharpen(counts, bits=12))
        assert np.array_equal(result["FLUX"].data[2], ac.sharpen(flux))
        assert np.array_equal(result["DQ"].data, PICTURE & 5)
        assert result["STARS"].data["mag"].tolist() == [1.5, 2]

    ac.process(source, tmp_path / "large.fits", scale=2)
    large = WCS(fits.getheader(tmp_path / "large.fits"))
    assert np.allclose(
        large.pixel_to_world_values(60.5, 0.5), sky.pixel_to_world_values(30, 0), 1e-9
    )
    source.write_bytes(source.read_bytes()[:6000])
    with pytest.raises(ac.FileError, match="cut short"):
        ac.process(source, tmp_path / "cut.fits")


def test_a_fits_card_that_breaks_the_rules(tmp_path):
    fits.writeto(source := tmp_path / "in.fits", PICTURE, fits.Header({"TELESCOP": "my own  "}))
    source.write_bytes(source.read_bytes().replace(b"'my own  '", b" my own   "))
    assert ac.process(source, tmp_path / "out.fits") == ac.Summary(1)
    assert fits.getheader(tmp_path / "out.fits")["TELESCOP"] == "my own"


def test_fits_is_shown_from_the_bottom_up_and_says_so_when_it_is_not(tmp_path):
    fits.writeto(tmp_path / "in.fits", PICTURE, fits.Header({"OBJECT": "M42"}))
    assert "'OBJECT'" in ac.process(tmp_path / "in.fits", tmp_path / "a.bmp", NOTHING).warnings[0]
    with Image.open(tmp_path / "a.bmp") as result:
        assert np.array_equal(result, PICTURE[::-1])
    output, _ = through(tmp_path, stack()[0, 0], ".fits", NOTHING)
    assert np.array_equal(fits.getdata(output), stack()[0, 0])
    assert fits.getheader(output)["ROWORDER"] == "TOP-DOWN"
