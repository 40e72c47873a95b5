"""Only what is known to be a picture is filtered, and only with what belongs to it."""

import os

import numpy as np
import OpenEXR
import pytest
import tifffile
from astropy.io import fits
from astropy.wcs import WCS, Sip

import acutance as ac
from support import ffmpeg
from support.pictures import texture
from support.system import acutance

SCENE = texture((32, 48), np.float32)
COLOUR = np.dstack([SCENE] * 3)


def exr(path, parts):
    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}
    parts = [OpenEXR.Part(dict(header), dict(channels), name) for name, channels in parts.items()]
    OpenEXR.File(parts).write(str(path))
    return path


def test_openexr(tmp_path):
    def layer(prefix, names):
        return {prefix + name: SCENE for name in names}

    parts = {
        "depth": layer("", "Z"),
        "colour": layer("", "RGB") | layer("CryptoObject00.", "RGBA"),
        "id": {"id": (SCENE * 99).astype("u4")},
        "worldNormal": layer("", "RGB"),
        "Pref": layer("", "RGB"),
        "passes": layer("Vector.", "XY") | layer("uv.", "RGB"),
    }
    assert ac.process(exr(tmp_path / "in.exr", parts), result := tmp_path / "a.exr") == ac.Summary(
        1
    )
    written = OpenEXR.File(str(result), separate_channels=True).parts
    assert [part.name() for part in written] == list(parts)
    changed = [
        (part.name(), name)
        for part in written
        for name, pixels in parts[part.name()].items()
        if not np.array_equal(part.channels[name].pixels, pixels)
    ]
    assert changed == [("colour", name) for name in "RGB"]
    assert "'id'" in str(ac.process(tmp_path / "in.exr", tmp_path / "a.png").warnings)
    with pytest.raises(ac.FileError, match="no colours"):
        ac.process(exr(tmp_path / "z.exr", {"depth": parts["depth"]}), tmp_path / "b.exr")


def test_each_view_of_a_stereo_openexr_is_a_picture(tmp_path):
    names = *"RGBZ", "right.R", "right.G", "right.B", "right.Z"
    header = {"type": OpenEXR.scanlineimage, "multiView": ["left", "right"]}
    OpenEXR.File(header, dict.fromkeys(names, SCENE)).write(str(tmp_path / "in.exr"))
    assert ac.process(tmp_path / "in.exr", tmp_path / "a.exr").warnings == ()
    [part] = OpenEXR.File(str(tmp_path / "a.exr"), separate_channels=True).parts
    kept = [name for name in names if np.array_equal(part.channels[name].pixels, SCENE)]
    assert kept == ["Z", "right.Z"]


def test_a_chips_maps_are_no_pictures_though_they_have_its_cards(tmp_path):
    chips = {"S29": 1, "MSK": 1, "NEWS_TO_US": 1, "FLAT29": 1, "N4": 2}
    units = [fits.ImageHDU(SCENE, fits.Header({"CCDNUM": n}), name) for name, n in chips.items()]
    fits.HDUList([fits.PrimaryHDU(), *units]).writeto(tmp_path / "in.fits")
    ac.process(tmp_path / "in.fits", tmp_path / "a.fits")
    with fits.open(tmp_path / "a.fits") as result:
        changed = [name for name in chips if not np.array_equal(result[name].data, SCENE)]
    assert changed == ["S29", "N4"]


def test_fits(tmp_path):
    limits = fits.Header({"DATAMIN": float(SCENE.min()), "DATAMAX": float(SCENE.max())})
    tables = "WCSDVARR", "D2IMARR", "TIME", "NEWS_TO_US"
    units = [fits.PrimaryHDU(), *(fits.ImageHDU(SCENE, limits, name) for name in ("SCI", *tables))]
    fits.HDUList(units).writeto(tmp_path / "in.fits")
    assert ac.process(tmp_path / "in.fits", tmp_path / "a.fits", "gaussian:sigma=2") == ac.Summary(
        1
    )
    with fits.open(tmp_path / "a.fits") as result:
        result.verify("exception")
        sharp, header = result["SCI"].data, result["SCI"].header
        assert sharp.max() > SCENE.max()
        assert (header["DATAMIN"], header["DATAMAX"]) == pytest.approx((sharp.min(), sharp.max()))
        assert "gaussian:sigma=2" in str(header["HISTORY"])
        for name in tables:
            assert np.array_equal(result[name].data, SCENE)
            assert "HISTORY" not in result[name].header


def test_an_enlarged_fits_keeps_nothing_that_is_in_the_old_pixels(tmp_path):
    sky = WCS(naxis=2)
    sky.wcs.ctype, sky.wcs.crpix = ["RA---TAN-SIP", "DEC--TAN-SIP"], [10, 20]
    sky.wcs.crval, sky.wcs.cdelt = [83, -5], [-0.001, 0.001]
    terms = np.array([[0, 0, 2e-3], [0, 1e-3, 0], [3e-3, 0, 0]])
    sky.sip = Sip(terms, -terms, None, None, sky.wcs.crpix)
    units = [fits.PrimaryHDU(SCENE, sky.to_header(relax=True)), fits.ImageHDU(SCENE, name="ERR")]
    fits.HDUList(units).writeto(tmp_path / "in.fits")
    assert "ERR" in ac.process(tmp_path / "in.fits", tmp_path / "a.fits", scale=2).warnings[0]
    large = WCS(fits.getheader(tmp_path / "a.fits"))
    assert large.all_pix2world([[80.5, 0.5]], 0) == pytest.approx(
        sky.all_pix2world([[40, 0]], 0), abs=1e-9
    )


def test_a_tiffs_mask_and_depth_map(tmp_path):
    photo, mask, depth = texture((32, 48, 3)), SCENE > 0.5, texture((32, 48), np.uint16)
    with tifffile.TiffWriter(source := tmp_path / "in.tif") as tiff:
        tiff.write(photo, metadata=None)
        tiff.write(mask, photometric="mask", subfiletype=4, metadata=None)
        tiff.write(depth, subfiletype=8, metadata=None)
    assert ac.process(source, tmp_path / "a.tif").warnings == ()
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert tiff.pages[1].is_mask
        for page, expected in zip(tiff.pages, (ac.sharpen(photo), mask, depth), strict=True):
            assert np.array_equal(page.asarray(), expected)
    ac.process(source, tmp_path / "large.tif", scale=2)
    assert np.array_equal(tifffile.imread(tmp_path / "large.tif", key=1)[::2, ::2], mask)
    assert "mask" in str(ac.process(source, tmp_path / "a.png").warnings)


def test_a_tiff_that_ends_within_its_directory_was_cut_short(tmp_path):
    tifffile.imwrite(source := tmp_path / "in.tif", texture((16, 16)))
    os.truncate(source, 50)
    with pytest.raises(ac.FileError, match="cut short"):
        ac.process(source, tmp_path / "out.tif")


@pytest.mark.parametrize("missing", [100, 700])
def test_a_tiff_that_lacks_only_its_description_was_cut_short(tmp_path, missing):
    stack = texture((16, 16, 6), np.uint16).reshape(2, 3, 16, 16)
    source = tmp_path / "in.ome.tif"
    tifffile.imwrite(source, stack, photometric="minisblack", metadata={"axes": "CZYX"})
    os.truncate(source, source.stat().st_size - missing)
    with pytest.raises(ac.FileError, match="cut short"):
        ac.process(source, tmp_path / "out.ome.tif")


@pytest.mark.parametrize("filter", ["rational", "auto"])
def test_channels_that_may_be_measurements_are_filtered_apart(tmp_path, filter):
    flat = np.full(SCENE.shape, 100)
    stains = np.dstack([flat, SCENE * 4000, flat]).astype(np.uint16)
    tifffile.imwrite(tmp_path / "1.tif", stains)
    assert "apart" in str(ac.process(tmp_path / "1.tif", tmp_path / "a.tif", filter).notes)
    result = tifffile.imread(tmp_path / "a.tif")
    assert (result != stains).any(axis=(0, 1)).tolist() == [False, True, False]

    ac.process(tmp_path / "%d.tif", tmp_path / "a.mkv", filter)
    frame = np.frombuffer(ffmpeg.raw_frames(tmp_path / "a.mkv", "-pix_fmt", "rgb48le"), "<u2")
    assert set(frame[::3]) == {100}

    ac.process(tmp_path / "1.tif", tmp_path / "b.tif", filter, channels="luma")
    assert np.ptp(tifffile.imread(tmp_path / "b.tif")[..., 0]) > 0
    tifffile.imwrite(tmp_path / "8.tif", (stains >> 4).astype(np.uint8))
    ac.process(tmp_path / "8.tif", tmp_path / "c.tif", filter, channels="all")
    assert np.ptp(tifffile.imread(tmp_path / "c.tif")[..., 0]) == 0


def test_such_channels_are_restored_apart_too(tmp_path):
    flat = np.full(SCENE.shape, 100)
    tifffile.imwrite(tmp_path / "in.tif", np.dstack([flat, SCENE * 4000, flat]).astype(np.uint16))
    acutance("restore", tmp_path / "in.tif", "-o", tmp_path / "a.tif", "--psf", "disc:radius=1")
    assert (np.ptp(tifffile.imread(tmp_path / "a.tif"), axis=(0, 1)) > 0).tolist() == [0, 1, 0]
