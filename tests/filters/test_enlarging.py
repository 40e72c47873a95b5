"""Enlarging arrays: the sizes, what Auto gains, and what it must keep as it is."""

import pickle
from functools import partial

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support.pictures import degraded, grey_photos, leaves, noise, psnr, still_scene
from support.reference import bicubic, lanczos

EFFORTS = "low", "normal", "high"
SHARP = leaves(384)


def halved(picture):
    return picture.reshape(len(picture) // 2, 2, -1, 2).mean(axis=(1, 3))


SOFT = degraded(halved(SHARP), 0.7, 2)


def blob(shape, y, x, sigma):
    rows, columns = np.indices(shape)
    return np.exp(-((rows - y) ** 2 + (columns - x) ** 2) / 2 / sigma**2)


def centre_of(plane):
    return np.array([np.average(each, weights=plane) for each in np.indices(plane.shape)])


@pytest.mark.parametrize(
    ("shape", "options", "expected"),
    [
        ((30, 41), {"scale": 1}, (30, 41)),
        ((30, 41, 1), {"scale": 1.5}, (45, 62, 1)),
        ((3, 5, 3), {"scale": 16}, (48, 80, 3)),
        ((1, 1, 4), {"scale": 2}, (2, 2, 4)),
        ((45, 42), {"scale": 1.5, "layout": "i420"}, (66, 64)),
        ((30, 42, 2), {"scale": 1.5, "layout": "yuyv"}, (44, 64, 2)),
        ((36, 48), {"fit": "720p"}, (720, 960)),
        ((48, 18), {"fit": "720P"}, (1280, 480)),
        ((30, 100), {"fit": "200x200"}, (60, 200)),
        ((30, 300), {"fit": "200x200"}, (30, 300)),
    ],
)
@pytest.mark.parametrize("filter", ["auto", "rational"])
def test_sizes(shape, options, expected, filter):
    result = ac.sharpen(noise(shape), filter, **options)
    assert (result.shape, result.dtype) == (expected, np.uint8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale": 0.9}, "at least 1 and at most 16"),
        ({"scale": 16.5}, "at least 1 and at most 16"),
        ({"scale": "2"}, "must be a number"),
        ({"fit": "8k"}, "'1080p'"),
        ({"fit": "0x100"}, "like 1440x1080"),
        ({"fit": (640, 480)}, "like 1440x1080"),
        ({"fit": "720p", "scale": 2}, "give one of them"),
        ({"scale": 2, "out": SOFT.copy()}, r"the result has \(384, 384\)"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ac.sharpen(SOFT, **options)


@pytest.mark.parametrize("filter", ["auto", "gaussian auto", "teager"])
def test_any_memory_gives_the_same_result_and_the_input_stays(filter):
    image = np.dstack([SOFT, SOFT.T, SOFT[::-1]])[:70, :90].astype(np.uint16) * 257
    kept, expected = image.copy(), ac.sharpen(image, filter, scale=2.5)
    assert np.array_equal(image, kept)
    swapped = np.asfortranarray(image.astype(">u2"))
    assert np.array_equal(ac.sharpen(swapped, filter, scale=2.5), expected)
    out = np.zeros_like(expected)
    out[:70, :90] = image
    assert ac.sharpen(out[:70, :90], filter, scale=2.5, out=out) is out
    assert np.array_equal(out, expected)
    copy = pickle.loads(pickle.dumps(ac.Sharpener(filter, scale=2.5)))
    assert np.array_equal(copy(image), expected)


@pytest.mark.parametrize("filter", ["rational", "auto laplacian", "auto:light=linear"])
def test_any_other_last_filter_is_followed_by_the_cubic(filter):
    expected = bicubic(ac.sharpen(SOFT, filter), (288, 288)).clip(0, 255)
    assert abs(ac.sharpen(SOFT, filter, scale=1.5) - expected).max() < 0.51


def test_filters_before_auto_run_at_the_small_size():
    expected = ac.sharpen(ac.sharpen(SOFT, "laplacian"), scale=2)
    assert np.array_equal(ac.sharpen(SOFT, "laplacian auto", scale=2), expected)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("scale", [2, 3])
def test_the_strength_counts_from_lanczos(effort, scale):
    plain, half, whole = (
        ac.sharpen(SOFT / 255, ac.Auto(strength, effort=effort), scale=scale) * 255
        for strength in (0, 0.5, 1)
    )
    np.testing.assert_allclose(plain, lanczos(SOFT, plain.shape), atol=1e-6)
    assert np.std(half - plain) / np.std(whole - plain) == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(("effort", "least"), [("low", 0.3), ("normal", 1.5), ("high", 1.5)])
@pytest.mark.parametrize("small", [degraded(halved(SHARP)), SOFT], ids=["crisp", "soft"])
def test_it_is_ahead_of_lanczos(effort, least, small):
    gain = psnr(ac.sharpen(small, ac.Auto(effort=effort), scale=2), SHARP)
    assert gain - psnr(lanczos(small, SHARP.shape), SHARP) > least


@pytest.mark.parametrize(("effort", "least"), [("low", 0), ("normal", 0.5), ("high", 0.7)])
@pytest.mark.parametrize("scale", [1.5, 2, 3])
def test_photos_gain_at_any_factor(samples, effort, least, scale):
    gains = []
    for photo in grey_photos(samples / "photos/kodak")[::3]:
        large = photo[:384, :384]
        small = np.asarray(Image.fromarray(large).resize((round(384 / scale),) * 2))
        result = ac.sharpen(small, ac.Auto(effort=effort), scale=scale)
        gains.append(psnr(result, large) - psnr(lanczos(small, large.shape).clip(0, 255), large))
    assert np.mean(gains) > (least if scale == 2 else least / 2)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("scale", [2, 1.7])
def test_every_layout_and_depth_has_the_same_luma(effort, scale):
    enlarged = partial(ac.sharpen, filter=ac.Auto(effort=effort), scale=scale)
    expected, grey = enlarged(SOFT).astype(int), np.full_like(SOFT, 128)
    assert np.array_equal(enlarged(np.dstack([SOFT, grey]), layout="yuyv")[..., 0], expected)
    stacked = np.vstack([SOFT, grey[:96]])
    for layout in "nv12", "i420":
        assert np.array_equal(enlarged(stacked, layout=layout)[: len(expected)], expected)
    others = (
        enlarged(np.dstack([SOFT] * 3))[..., 1],
        enlarged(SOFT.astype(np.uint16) * 257) / 257,
        enlarged(SOFT / np.float32(255)).clip(0, 1) * 255,
    )
    for other in others:
        assert abs(other - expected).mean() < 0.55


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("scale", [1.25, 2, 3.5])
def test_nothing_shifts(effort, scale):
    """These pictures are the same upside down. A network is only nearly so, picture by picture."""
    shifts = []
    for part in np.split(degraded(halved(SHARP)[:64], 0.8), 3, axis=1):
        picture = np.block([[part, part[:, ::-1]], [part[::-1], part[::-1, ::-1]]]) / 255
        result = ac.sharpen(picture, ac.Auto(effort=effort), scale=scale)
        change = result - result[::-1, ::-1]
        shifts.append([np.sum(change * each) / np.sum(2 * each**2) for each in np.gradient(result)])
    assert abs(np.mean(shifts, axis=0)).max() < 0.02 * scale


@pytest.mark.parametrize("layout", ["yuyv", "i420"])
@pytest.mark.parametrize("filter", ["auto", "laplacian"])
def test_chroma_keeps_its_site(layout, filter):
    down, luma = 2 if layout == "i420" else 1, SOFT[:64, :64]
    spot = 0.5 + 0.4 * blob((64 // down, 32), 30 / down, 14, 3)
    if layout == "yuyv":
        result = ac.sharpen(
            np.dstack([luma / 255, spot.repeat(2, 1)]), filter, layout=layout, scale=3
        )
        larger = result[:, ::2, 1]
    else:
        stacked = np.vstack([luma / 255, *[spot.reshape(-1, 64)] * 2])
        larger = ac.sharpen(stacked, filter, layout=layout, scale=3)[192:240].reshape(96, 96)
    site = np.array([0.5, 0.25])
    expected = 3 * (np.array([30 / down, 14]) + site) - site
    np.testing.assert_allclose(centre_of(larger - 0.5), expected, atol=0.03)


@pytest.mark.parametrize("channels", ["luma", "all"])
def test_alpha_is_enlarged_in_place_and_not_sharpened(channels):
    alpha = blob(SOFT.shape, 80, 100, 4)
    result = ac.sharpen(np.dstack([*[SOFT / 255] * 3, alpha]), scale=2.5, channels=channels)
    assert abs(result[..., 3] - lanczos(alpha, result.shape[:2])).max() < 0.006


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("colour", [[10, 11, 10], [250, 3, 77], [40001, 40002, 513]])
def test_a_flat_area_stays_exactly_flat(effort, colour):
    sample = np.min_scalar_type(max(colour))
    image = np.dstack([SOFT] * 3).astype(sample) * sample.type(np.iinfo(sample).max // 255)
    image[40:150, 40:150] = colour
    result = ac.sharpen(image, ac.Auto(3, effort=effort), scale=2.5)
    assert (result[160:315, 160:315] == colour).all()


def sprite(size):
    palette = np.random.default_rng(1).integers(0, 256, (12, 3), np.uint8)
    indices = leaves(4 * size)[::4, ::4].astype(int) % 12
    indices[::5, ::7] = 3
    return palette[indices]


DRAWN = {
    "sprite": sprite(48),
    "icon": sprite(48)[:8, :10],
    "labels": (np.add.outer(np.arange(90) // 9, np.arange(120) // 10 * 10)).astype(np.uint16),
    "mask": (blob((70, 90), 30, 40, 15) > 0.5).astype(np.float32),
    "transparent": np.dstack([sprite(48), np.uint8(255) * (sprite(48)[..., 0] > 99)]),
}


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("name", DRAWN)
@pytest.mark.parametrize("scale", [2, 3])
def test_pixel_art_and_masks_have_their_pixels_repeated(effort, name, scale):
    result = ac.sharpen(DRAWN[name], ac.Auto(effort=effort), scale=scale)
    assert np.array_equal(result, DRAWN[name].repeat(scale, 0).repeat(scale, 1))


@pytest.mark.parametrize(
    "picture",
    [
        degraded(np.tile(np.where(np.arange(96) < 48, 50.0, 200.0), (96, 1)), 1.2),
        degraded(SOFT / 24.0),
        np.dstack([*[DRAWN["mask"]] * 3, blob((70, 90), 30, 40, 9).astype(np.float32)]),
    ],
    ids=["a blurred edge", "a dark photo", "smooth alpha"],
)
def test_few_values_alone_do_not_make_pixel_art(picture):
    assert not np.array_equal(ac.sharpen(picture, scale=3), picture.repeat(3, 0).repeat(3, 1))


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_soft_slanted_edge_is_steeper_with_no_halo_and_no_steps(effort):
    rows, columns = np.indices((384, 384))
    scene = np.where(columns - 0.2 * rows < 150, 60.0, 190.0)
    scene[:, 290:] = SHARP[:, 290:]
    small = degraded(halved(scene), 0.8, 0.7)
    results = ac.sharpen(small, ac.Auto(effort=effort), scale=4), lanczos(small, (768, 768))
    result, plain = (each[40:-40, 250:500].astype(float) for each in results)
    assert np.diff(result).max(axis=1).mean() > 1.35 * np.diff(plain).max(axis=1).mean()
    assert 57 < result.min(axis=1).mean() < result.max(axis=1).mean() < 193
    places = (190 - result).sum(axis=1) / 130
    line = np.polyval(np.polyfit(np.arange(len(places)), places, 1), np.arange(len(places)))
    assert np.std(places - line) < 0.35


@pytest.mark.parametrize("effort", EFFORTS)
def test_earlier_frames_calm_a_still_scene(effort):
    def flicker(temporal):
        sharpener = ac.Sharpener(ac.Auto(effort=effort, temporal=temporal), scale=2)
        *_, last_but_one, last = (sharpener(degraded(SOFT, 0, 4, seed)) for seed in range(8))
        return np.std(last.astype(int) - last_but_one)

    assert flicker(1) < 0.7 * flicker(0)


def test_the_filter_changes_while_it_enlarges():
    sharpener = ac.Sharpener(scale=2)
    for frame, filter in zip(
        still_scene((64, 80), 3), ["auto", "rational", "auto:effort=low"], strict=True
    ):
        sharpener.filter = filter
        assert sharpener(frame).shape == (128, 160)
        assert (sharpener.measured is None) == (filter == "rational")
