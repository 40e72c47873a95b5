"""The core against the formulas."""

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support import reference
from support.pictures import noise, texture

DEFAULTS = [ac.Rational(), ac.Laplacian(), ac.Gaussian()]
FILTERS = [
    *DEFAULTS,
    ac.Rational(4),
    ac.Rational(0.5, 1000, "x"),
    ac.Rational(3, 4, "y"),
    ac.Rational(2, 40_000),
    ac.Laplacian(4),
    ac.Laplacian(0.37, neighbours=8),
    ac.Laplacian(0.3, passes=3),
    ac.Laplacian(4, neighbours=8, passes=2),
    ac.Gaussian(0.3, 4),
    ac.Gaussian(0.45, 4),
    ac.Gaussian(2, 0.8, threshold=3.5),
    ac.Gaussian(1.5, 4, threshold=1, limit=12),
    ac.Gaussian(4, 4),
    ac.Gaussian(1.2, -1),
]
DEPTHS = [(np.uint8, None, 1), (np.uint16, 10, 1), (np.uint16, 12, 1), (np.uint16, 16, 4)]


def extremes(shape, dtype, bits):
    return (noise(shape, np.uint8, 1).astype(np.uint32) * (2 ** (bits or 8) - 1)).astype(dtype)


@pytest.mark.parametrize("filter", FILTERS, ids=repr)
@pytest.mark.parametrize(("dtype", "bits", "tolerance"), DEPTHS)
def test_integers(filter, dtype, bits, tolerance):
    for draw in (texture, noise, extremes):
        image = draw((61, 149), dtype, bits)
        result = ac.sharpen(image, filter, bits=bits)
        assert (
            reference.codes_off(result, reference.exact(image, filter, bits=bits)).max()
            <= tolerance
        )


@pytest.mark.parametrize("filter", FILTERS, ids=repr)
@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 3e-5), (np.float64, 1e-11)])
def test_floats(filter, dtype, tolerance):
    image = texture((61, 149), dtype)
    np.testing.assert_allclose(
        ac.sharpen(image, filter), reference.exact(image, filter), 0, tolerance
    )


@pytest.mark.parametrize(
    "filter",
    [ac.Rational(50), ac.Laplacian(100), ac.Laplacian(1, passes=8), ac.Gaussian(2, 300)],
    ids=repr,
)
def test_extreme_amounts_do_not_overflow(filter):
    for image in (texture((40, 90)), extremes((40, 90), np.uint8, 8)):
        assert (
            reference.codes_off(ac.sharpen(image, filter), reference.exact(image, filter)).max()
            <= 1
        )


@pytest.mark.parametrize("g0", [1, 30, 150, 400, 1000, 3000, 60_000])
@pytest.mark.parametrize("amount", [0.4, 1.2, 1.7, 2.5, 4])
def test_rational_at_every_entry_of_its_table(amount, g0):
    # Crosses whose arms lie as far as they can from the centre, so that an error in c counts most.
    distance, centre = np.mgrid[:256, :128]
    dark = np.zeros((3 * 256, 3 * 128), np.uint8)
    dark[1::3, 1::3] = 255 - centre
    dark[2::3, 1::3] = dark[1::3, 2::3] = distance
    image, filter = np.hstack([dark, 255 - dark]), ac.Rational(amount, g0)
    assert reference.codes_off(ac.sharpen(image, filter), reference.exact(image, filter)).max() <= 1


@pytest.mark.parametrize("sigma", [4.01, 4.5, 5.99, 6, 9, 20, 50, 300])
@pytest.mark.parametrize(("dtype", "peak"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_wide_gaussians(sigma, dtype, peak):
    image = texture((150, 170), np.float32) / 2
    image[40:100, 50:120] += 0.47
    image[0], image[-1] = 1, 0  # unlike the rows next to them, and replicated far
    for amount, height in ((1, 150), (3, 150), (-1, 7), (1, 1)):
        picture, filter = (image[:height] * peak).astype(dtype), ac.Gaussian(sigma, amount)
        off = abs(ac.sharpen(picture, filter) - reference.exact(picture, filter))
        assert off.max() * 255 / peak <= 2 * abs(amount)


@pytest.mark.parametrize("sigma", [4.01, 4.49, 4.5, 5.99, 6, 7.5, 13, 20, 31])
def test_no_picture_takes_a_wide_gaussian_past_its_bound(sigma):
    # Each column is an impulse. The worst picture is white wherever a weight errs upwards.
    size, filter = int(8 * sigma), ac.Gaussian(sigma, -1)
    impulses = np.eye(size)[..., None]
    errors = np.hstack([ac.sharpen(x, filter) - reference.exact(x, filter) for x in impulses])
    assert 255 * errors.clip(0).sum(axis=1).max() < 1.5  # rounding may add half a code


@pytest.mark.parametrize("filter", DEFAULTS, ids=repr)
def test_photos_are_mostly_exact_and_keep_their_brightness(samples, filter):
    photos = sorted([*samples.glob("photos/kodak/*"), *samples.glob("photos/set12/*")])
    assert photos
    for path in photos:
        with Image.open(path) as photo:
            image = np.asarray(photo.convert("L"))
        result, unrounded = ac.sharpen(image, filter), reference.exact(image, filter)
        assert np.mean(reference.codes_off(result, unrounded) == 0) >= 0.95, path.name
        assert abs(result.mean() - unrounded.mean()) < 0.05, path.name


@pytest.mark.parametrize("filter", DEFAULTS, ids=repr)
@pytest.mark.parametrize("channels", ["luma", "all"])
@pytest.mark.parametrize("count", [1, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_colour(filter, channels, count, dtype):
    image = texture((23, 140, count), dtype)
    result = ac.sharpen(image, filter, channels=channels)
    expected = reference.exact(image, filter, channels=channels)
    np.testing.assert_allclose(result, expected, 0, 1e-5 if dtype == np.float32 else 1.5)
    assert np.array_equal(result[..., 3:], image[..., 3:])


def yuv_planes(layout, frame):
    if layout in ("yuyv", "uyvy"):
        luma = int(layout == "uyvy")
        return frame[..., luma], frame[:, 0::2, 1 - luma], frame[:, 1::2, 1 - luma]
    height, width = frame.shape[0] * 2 // 3, frame.shape[1]
    if layout == "nv12":
        return frame[:height], frame[height:, 0::2], frame[height:, 1::2]
    return frame[:height], *frame[height:].reshape(2, height // 2, width // 2)


@pytest.mark.parametrize("filter", DEFAULTS, ids=repr)
@pytest.mark.parametrize("channels", ["luma", "all"])
@pytest.mark.parametrize("layout", ["yuyv", "uyvy", "nv12", "i420"])
@pytest.mark.parametrize(("width", "height"), [(2, 2), (150, 22), (68, 12)])
def test_yuv(filter, channels, layout, width, height):
    frame = texture((height, width, 2) if layout in ("yuyv", "uyvy") else (height * 3 // 2, width))
    result = ac.sharpen(frame, filter, layout=layout, channels=channels)
    planes = zip(yuv_planes(layout, frame), yuv_planes(layout, result), strict=True)
    for index, (before, after) in enumerate(planes):
        if index == 0 or channels == "all":
            assert reference.codes_off(after, reference.exact(before, filter)).max() <= 1
        else:
            assert np.array_equal(after, before)


def test_a_chain_applies_its_filters_in_order():
    image = texture((30, 50))
    first, second = ac.Gaussian(2), ac.Rational()
    result = ac.sharpen(image, ac.Chain(first, second))
    assert np.array_equal(result, ac.sharpen(ac.sharpen(image, first), second))
    assert not np.array_equal(result, ac.sharpen(image, ac.Chain(second, first)))
