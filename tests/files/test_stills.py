"""Stills, checked with ImageMagick and ExifTool wherever those can read them."""

import json

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, ImageSequence, JpegImagePlugin

import acutance as ac
from support import reference
from support.pictures import detail, psnr, texture
from support.reference import bicubic
from support.system import program, run

NOTHING = ac.Gaussian(amount=0)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = (
    b'<x:xmpmeta xmlns:x="adobe:ns:meta/">'
    b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
    b'<rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Rating="4"/>'
    b"</rdf:RDF></x:xmpmeta>"
)


def magick(*paths):
    """The stored samples of every page, as 16-bit RGBA."""
    command = program("convert", "imagemagick"), *paths, "-depth", 16, "-endian", "LSB", "rgba:-"
    result = run(*command, text=False)
    assert result.stdout, result.stderr
    return np.frombuffer(result.stdout, "<u2").reshape(-1, 4)


def exiftool(*paths):
    result = run(program("exiftool", "libimage-exiftool-perl"), "-json", "-n", "-G", *paths)
    return json.loads(result.stdout)


def frames(path):
    with Image.open(path) as image:
        return [
            (np.asarray(f.convert("RGBA")), f.info.get("duration", 0))
            for f in ImageSequence.Iterator(image)
        ]


def visible(rgba):
    return rgba * (rgba[..., 3:] > 0)


def processed(source, folder, suffix=None, filter=NOTHING, **options):
    ac.process(
        source, result := folder / f"out-{source.stem}{suffix or source.suffix}", filter, **options
    )
    return result


def test_every_kind_of_png_comes_back_the_same(samples, tmp_path):
    sources = sorted([*samples.glob("formats/png*/*.png"), *samples.glob("formats/icc/*.png")])
    results = [processed(source, tmp_path) for source in sources]
    assert len(sources) > 100
    assert np.array_equal(magick(*results), magick(*sources))
    for before, after in zip(exiftool(*sources), exiftool(*results), strict=True):
        assert after["PNG:BitDepth"] == max(before["PNG:BitDepth"], 8)
        stored = (
            "File",
            "SourceFile",
            "ExifTool",
            "PNG:BitDepth",
            "PNG:ColorType",
            "PNG:Interlace",
        )
        stored += ("PNG:Palette", "PNG:Transparency", "PNG:Background", "PNG:Significant")
        assert {
            k: v for k, v in before.items() if not k.startswith(stored)
        }.items() <= after.items()


def test_sample_tiffs_bmps_and_pnms_come_back_the_same(samples, tmp_path):
    for source in (
        path for kind in ("tiff", "bmp", "pgm") for path in samples.glob(f"formats/{kind}/*")
    ):
        result = processed(source, tmp_path)
        if source.name != "10ct_32bit_128.tiff":  # which ImageMagick cannot read
            off = abs(magick(result).astype(int) - magick(source)).max()
            assert off <= (3 * 257 if "565" in source.name else 0), source.name
        if source.parent.name == "tiff" and source.name != "multipage.tiff":
            before, after = tifffile.imread(source), tifffile.imread(result)
            assert (after.dtype, after.tobytes()) == (before.dtype, before.tobytes())


@pytest.mark.slow
def test_sample_photos_keep_their_look_and_tags(samples, tmp_path):
    folders = "exif", "jpeg", "icc", "webp", "avif"
    sources = sorted(path for folder in folders for path in samples.glob(f"formats/{folder}/*"))
    results = [processed(source, tmp_path) for source in sources]
    for source, result, before, after in zip(
        sources, results, exiftool(*sources), exiftool(*results), strict=True
    ):
        kept = {
            k: v for k, v in before.items() if k.startswith(("EXIF", "XMP", "ICC", "IPTC", "Maker"))
        }
        kept = {k: v for k, v in kept.items() if not k.endswith(("Offset", "Start"))}
        assert kept.items() <= after.items(), source.name
        with Image.open(source) as old, Image.open(result) as new:
            assert new.mode == old.mode
            if old.format == "JPEG":
                assert new.quantization == old.quantization
                assert JpegImagePlugin.get_sampling(new) == JpegImagePlugin.get_sampling(old)
                assert new.info.get("progressive") == old.info.get("progressive")
                assert new.info.get("dpi") == old.info.get("dpi")
            if old.format != "PNG":
                shown = [
                    np.asarray(ImageOps.exif_transpose(each).convert("RGBA")) for each in (old, new)
                ]
                assert psnr(*map(visible, shown)) > 36, source.name


def test_a_deep_avif_stays_deep_and_hdr(samples, tmp_path):
    source = samples / "formats/avif/seine_hdr_rec2020.avif"
    result = processed(source, tmp_path, lossless=True)
    before, after = (imagecodecs.avif_decode(path.read_bytes()) for path in (source, result))
    assert before.max() > 255
    assert np.array_equal(after, before)
    keys = [
        f"QuickTime:{key}"
        for key in ("ColorPrimaries", "TransferCharacteristics", "ImagePixelDepth")
    ]
    before, after = exiftool(source, result)
    assert [after[key] for key in keys] == [before[key] for key in keys]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["RGBA_10__29x100.heif", "sample_still_photo.heic", "arrow.heic"])
def test_heic(samples, tmp_path, name):
    source = samples / "formats/heic" / name
    if name == "arrow.heic":  # encoding twelve megapixels takes too long for a test
        with Image.open(processed(source, tmp_path, ".jpg")) as result:
            assert ImageOps.exif_transpose(result).size == pillow_heif.open_heif(source).size
            assert result.getexif()[271] == "Apple"
        return
    before, after = (
        pillow_heif.open_heif(path, convert_hdr_to_8bit=False)
        for path in (source, processed(source, tmp_path))
    )
    assert (after.mode, after.size, after.info["bit_depth"]) == (
        before.mode,
        before.size,
        before.info["bit_depth"],
    )
    peak = np.iinfo(np.asarray(before).dtype).max
    assert psnr(np.asarray(after), np.asarray(before), peak) > 38


@pytest.mark.parametrize(
    ("name", "suffix", "least"),
    [
        ("formats/animated/delay.png", ".png", 99),
        ("formats/animated/iss634.apng", ".apng", 99),
        ("formats/animated/iss634.webp", ".webp", 99),
        ("formats/animated/star.avifs", ".avifs", 35),
        ("formats/animated/star.avifs", ".png", 99),
        ("video/newtonscradle.gif", ".gif", 45),
        ("video/newtonscradle.gif", ".webp", 99),
    ],
)
def test_animations_keep_their_frames_and_delays(samples, tmp_path, name, suffix, least):
    before, after = frames(samples / name), frames(processed(samples / name, tmp_path, suffix))
    assert [delay for _, delay in after] == pytest.approx([delay for _, delay in before])
    for (old, _), (new, _) in zip(before, after, strict=True):
        assert psnr(visible(new), visible(old)) > least


@pytest.mark.parametrize("suffix", [".png", ".gif", ".webp"])
@pytest.mark.parametrize("loop", [0, 3])
def test_an_animation_is_sharpened_and_loops_as_often(tmp_path, suffix, loop):
    first, *rest = (Image.fromarray(texture((30, 40), seed=seed)) for seed in range(3))
    first.save(
        source := tmp_path / f"in{suffix}",
        save_all=True,
        append_images=rest,
        loop=loop,
        duration=70,
    )
    with Image.open(result := processed(source, tmp_path, filter="laplacian")) as image:
        assert image.info["loop"] == loop
    for (old, _), (new, _) in zip(frames(source), frames(result), strict=True):
        assert detail(new[..., 1]) > 2 * detail(old[..., 1])


def tagged_jpeg(path, orientation=6):
    exif = Image.Exif()
    exif.update(
        {271: "Maker", 274: orientation, 34665: {33434: 0.01, 36867: "2020:02:03 04:05:06"}}
    )
    exif[34853] = {1: "N", 2: (54.0, 11.0, 3.5)}
    image = Image.fromarray(texture((48, 64, 1)).repeat(3, axis=2))
    image.save(path, quality=95, exif=exif, icc_profile=PROFILE, xmp=XMP, dpi=(300, 300))
    return path


@pytest.mark.parametrize("suffix", [".png", ".tif", ".webp", ".avif", ".heic"])
def test_tags_go_to_another_format_and_back(tmp_path, suffix):
    source = tagged_jpeg(tmp_path / "in.jpg")
    there = processed(processed(source, tmp_path, suffix), tmp_path)
    back = processed(there, tmp_path, ".jpg")
    keys = [
        "EXIF:Make",
        "EXIF:ExposureTime",
        "EXIF:DateTimeOriginal",
        "EXIF:GPSLatitude",
        "XMP:Rating",
    ]
    keys += ["ICC_Profile:ProfileDescription"]
    before, *others = exiftool(source, there, back)
    for after in others:
        assert [after.get(key) for key in keys] == [before[key] for key in keys]
    with Image.open(source) as old, Image.open(back) as new:
        assert psnr(*(np.asarray(ImageOps.exif_transpose(each)) for each in (old, new))) > 35
        assert new.info["icc_profile"] == PROFILE
        assert suffix not in (".png", ".tif") or new.info["dpi"] == (300, 300)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_each_orientation(tmp_path, orientation):
    def shown(path):
        with Image.open(path) as image:
            return np.asarray(ImageOps.exif_transpose(image))

    source = tagged_jpeg(tmp_path / "in.jpg", orientation)
    assert "EXIF" in str(ac.process(source, tmp_path / "out.bmp", NOTHING).warnings)
    assert np.array_equal(shown(tmp_path / "out.bmp"), shown(source))
    assert np.array_equal(shown(processed(source, tmp_path, ".avif", lossless=True)), shown(source))
    left, right = np.hsplit(
        shown(processed(source, tmp_path, ".png", "laplacian", compare=True)), 2
    )
    assert np.array_equal(left, shown(source))
    assert detail(right) > 2 * detail(left)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".ppm"])
@pytest.mark.parametrize("order", "<>")
def test_16_bit_colour_follows_the_formula(tmp_path, suffix, order):
    image = texture((20, 30, 3), np.uint16)
    tifffile.imwrite(source := tmp_path / "in.tif", image, byteorder=order)
    result = processed(
        processed(source, tmp_path, suffix), tmp_path, filter="rational", channels="luma"
    )
    after = magick(result)[:, :3].reshape(image.shape)
    assert reference.codes_off(after, reference.exact(image, ac.Rational())).max() <= 1


@pytest.mark.parametrize(
    ("shape", "dtype", "options"),
    [
        ((40, 50, 3), np.uint8, {"tile": (16, 32), "compression": "lzw", "predictor": True}),
        ((3, 40, 50), np.uint16, {"planarconfig": "separate", "photometric": "rgb"}),
        ((40, 50, 3), np.float32, {"photometric": "rgb", "compression": "zlib", "predictor": True}),
        (
            (40, 50),
            np.float64,
            {"bigtiff": True, "byteorder": ">", "resolution": (7, 7), "resolutionunit": 3},
        ),
        ((40, 50), np.float16, {}),
        ((40, 50), np.int16, {}),
        ((40, 50), np.uint32, {}),
        ((40, 50), np.uint16, {"bitspersample": 12}),
        ((40, 50), np.uint8, {"photometric": "miniswhite"}),
        ((5, 40, 50), np.uint16, {"imagej": True}),
        ((6, 40, 50), np.uint8, {"ome": True, "photometric": "minisblack"}),
        ((40, 50, 6), np.uint16, {"photometric": "minisblack", "planarconfig": "contig"}),
    ],
)
def test_a_tiff_keeps_its_form(tmp_path, shape, dtype, options):
    channels_first = len(shape) == 3 and shape[1] == 40
    real = texture((40, 50, shape[0]) if channels_first else shape, np.float64)
    peak = (
        1
        if np.dtype(dtype).kind == "f"
        else 4095
        if "bitspersample" in options
        else np.iinfo(dtype).max
    )
    image = (peak * (np.moveaxis(real, 2, 0) if channels_first else real)).astype(dtype)
    private = [(65000, "s", 0, "mine", False), (33550, "d", 3, (1.5, 2.5, 0), False)]
    tifffile.imwrite(source := tmp_path / "in.tif", image, extratags=private, **options)
    result = processed(source, tmp_path, filter="gaussian", channels="luma")

    with tifffile.TiffFile(source) as old, tifffile.TiffFile(result) as new:
        traits = "shape dtype photometric planarconfig compression predictor tile bitspersample"
        for trait in (*traits.split(), "description", "resolution", "resolutionunit"):
            assert getattr(new.pages[0], trait) == getattr(old.pages[0], trait), trait
        assert [new.pages[0].tags[code].value for code in (65000, 33550)] == ["mine", (1.5, 2.5, 0)]
        assert bool(new.series[0].dataoffset) == bool(old.series[0].dataoffset) or "ome" in options
        after = new.asarray() / peak
    if channels_first:
        after = np.moveaxis(after, 0, 2)
    planes = (
        [np.s_[...]]
        if real.shape[2:] in ((), (3,))
        else [np.s_[..., c] for c in range(real.shape[2])]
    )
    for plane in planes:
        expected = reference.exact(real[plane], ac.Gaussian()).clip(0, 1)
        np.testing.assert_allclose(
            after[plane].clip(0, 1), expected, atol=0.015 if peak == 255 else 0.002
        )


@pytest.mark.parametrize("suffix", [".png", ".tif", ".webp", ".bmp", ".avif"])
def test_what_lies_under_transparency_does_not_show(tmp_path, suffix):
    inside = np.hypot(*np.ogrid[-16:16, -16:16]) < 10
    for hidden in (0, 255):
        disc = np.dstack([np.where(inside, 128, hidden)] * 3 + [255 * inside]).astype(np.uint8)
        Image.fromarray(disc).save(source := tmp_path / f"{hidden}.png")
        with Image.open(
            processed(source, tmp_path, suffix, "gaussian:sigma=2", lossless=True)
        ) as image:
            assert np.array_equal(visible(np.asarray(image)), visible(disc))


def test_premultiplied_alpha_gets_no_fringe(tmp_path):
    alpha = np.repeat([[0, 64, 255]], 8, axis=1).repeat(8, axis=0)
    image = np.dstack([alpha // 2] * 3 + [alpha]).astype(np.uint8)
    tifffile.imwrite(source := tmp_path / "in.tif", image, extrasamples=["assocalpha"])
    result = tifffile.imread(processed(source, tmp_path, filter="laplacian"))
    assert abs(result.astype(int) - image).max() <= 1


def test_a_palette_with_transparency_is_expanded(tmp_path):
    image = Image.fromarray(texture((20, 30, 3))).quantize(16)
    image.save(source := tmp_path / "in.png", transparency=3)
    with Image.open(processed(source, tmp_path, filter="laplacian")) as result:
        assert result.mode == "RGBA"
        assert np.array_equal(np.asarray(result)[..., 3] == 0, np.asarray(image) == 3)
        assert result.getcolors(16) is None


def test_cmyk_has_all_four_inks_sharpened(tmp_path):
    Image.frombytes("CMYK", (40, 30), texture((30, 40, 4)).tobytes()).save(
        source := tmp_path / "in.jpg", quality=98
    )
    with (
        Image.open(source) as old,
        Image.open(processed(source, tmp_path, filter="laplacian")) as new,
    ):
        assert new.mode == "CMYK"
        for ink in range(4):
            expected = reference.exact(np.asarray(old)[..., ink], ac.Laplacian())
            assert psnr(np.asarray(new)[..., ink], expected) > 42
    with pytest.raises(ac.FileError, match="CMYK"):
        processed(source, tmp_path, ".png")


@pytest.mark.parametrize("white", [1, 100, 1000, 1023, 65535])
@pytest.mark.parametrize("plain", [False, True])
def test_a_pnm_keeps_its_white(tmp_path, white, plain):
    samples = np.linspace(0, white, 6).astype(np.uint8 if white < 256 else ">u2")
    body = " ".join(map(str, samples)).encode() if plain else samples.tobytes()
    (source := tmp_path / "in.pgm").write_bytes(
        b"P%d\r\n# note\n3 2\n%d\n" % (2 if plain else 5, white) + body
    )
    assert processed(source, tmp_path).read_bytes() == b"P5\n3 2\n%d\n" % white + samples.tobytes()


def test_what_a_format_cannot_hold_is_named(tmp_path):
    (source := tmp_path / "in.png").write_bytes(
        imagecodecs.png_encode(texture((9, 9, 4), np.uint16))
    )
    warnings = str(ac.process(source, tmp_path / "out.jpg").warnings)
    assert "bit depth" in warnings
    assert "transparency" in warnings
    for name, options, cause in [
        ("a.webp", {"lossless": True}, "bit depth"),
        ("a.jpg", {"lossless": True}, "JPEG cannot be lossless"),
        ("a.png", {"crf": 5}, "for video"),
        ("a.mp4", {}, "must end in '.png'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ac.process(source, tmp_path / name, **options)
    tifffile.imwrite(pages := tmp_path / "pages.tif", np.zeros((2, 5, 5), np.uint8))
    with pytest.raises(ac.FileError, match="cannot hold its pages"):
        ac.process(pages, tmp_path / "a.png")


def test_scale(tmp_path):
    Image.fromarray(image := texture((20, 30)) // 2 + 60).save(source := tmp_path / "in.png")
    ac.process(source, tmp_path / "out.png", "rational", scale=3)
    expected = bicubic(ac.sharpen(image, "rational"), (60, 90))
    with Image.open(tmp_path / "out.png") as result:
        assert abs(np.asarray(result) - expected).max() < 0.51


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_function_gets_bgr(tmp_path, dtype):
    image = texture((9, 12, 4), dtype)
    (source := tmp_path / "in.png").write_bytes(imagecodecs.png_encode(image))
    result = processed(source, tmp_path, filter=lambda bgr: bgr * np.array([0, 1, 1], dtype))
    assert np.array_equal(
        imagecodecs.png_decode(result.read_bytes()), image * np.array([1, 1, 0, 1])
    )
    with pytest.raises(KeyError, match="mine"):
        ac.process(source, tmp_path / "a.png", lambda bgr: {}["mine"])


@pytest.mark.parametrize("suffix", [".tif", ".avif"])
def test_exif_text_in_any_alphabet(tmp_path, suffix):
    source = tagged_jpeg(tmp_path / "in.jpg")
    run(
        program("exiftool", "libimage-exiftool-perl"),
        "-Artist=Zoë 日本",
        "-LensModel=Größe",
        source,
    )
    there = processed(source, tmp_path, suffix)
    for tags in exiftool(there, processed(there, tmp_path, ".png")):
        assert (tags["EXIF:Artist"], tags["EXIF:LensModel"]) == ("Zoë 日本", "Größe")


def test_a_gamma_that_cannot_go_along_is_named(samples, tmp_path):
    assert "gamma" in str(
        ac.process(samples / "formats/pngsuite/g10n2c08.png", tmp_path / "a.jpg").warnings
    )
