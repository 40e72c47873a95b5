"""Matched against its formula, and against what it is for."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import acutance as ac
from support import reference
from support.pictures import degraded, grey_photos, leaves, noise, psnr, texture

SHAPE = 70, 150
SHARP = leaves()


def hard_pictures(seed=0):
    random = np.random.default_rng(seed)
    return [
        texture(SHAPE, seed=seed),
        noise(SHAPE, seed=seed),
        noise(SHAPE, np.uint8, 1, seed) * 255,
        np.uint8(255) * (random.random(SHAPE) < 0.01),
        np.uint8(255) * noise((24, 50), np.uint8, 1, seed).repeat(3, 0).repeat(3, 1),
    ]


def is_fixed_point(filter):
    sharpener = ac.Sharpener(filter)
    sharpener(np.zeros((1, 1), np.uint8))
    [[plan]] = (each.passes for each in sharpener._pipelines.values())
    return plan.fixed_point


@given(st.floats(0, 4), st.floats(0, 40), st.floats(0, 2) | st.just(1), st.integers(0, 999))
def test_bytes_are_within_two_codes_of_the_formula(blur, noise, strength, seed):
    filter, image = ac.Matched(blur, noise, strength), hard_pictures(seed)[seed % 5]
    assert reference.codes_off(ac.sharpen(image, filter), reference.exact(image, filter)).max() <= 2


@pytest.mark.parametrize("blur", [0.3, 0.8, 1.2, 2, 3, 4])
@pytest.mark.parametrize("noise", [0, 2, 12])
def test_the_worst_pictures_do_not_overflow_fixed_point(blur, noise):
    filter = ac.Matched(blur, noise)
    assert is_fixed_point(filter)
    # White wherever the response to an impulse is positive, and the reverse.
    impulse = np.pad([[1.0]], 12)
    signs = np.uint8(255) * (reference.exact(impulse, filter) > 0)
    for image in (*hard_pictures(), signs, 255 - signs):
        off = reference.codes_off(ac.sharpen(image, filter), reference.exact(image, filter))
        assert off.max() <= 2


@pytest.mark.parametrize("channels", ["luma", "all"])
@pytest.mark.parametrize("shape", [(1, 1), (2, 40), (30, 3), (23, 70, 3), (23, 70, 4)])
@pytest.mark.parametrize(
    ("dtype", "bits", "tolerance"),
    [(np.uint8, None, 2.5), (np.uint16, 10, 1), (np.uint16, 16, 2), (np.float32, None, 5e-5)],
)
def test_every_depth_and_shape(channels, shape, dtype, bits, tolerance):
    image, filter = texture(shape, dtype, bits), ac.Matched(1.3, 3)
    result = ac.sharpen(image, filter, bits=bits, channels=channels)
    expected = reference.exact(image, filter, bits=bits, channels=channels)
    np.testing.assert_allclose(result, expected, 0, tolerance)


@pytest.mark.parametrize("filter", [ac.Matched(0, 0), ac.Matched(2, 3, strength=0)], ids=repr)
def test_nothing_to_do_changes_nothing(filter):
    for image in hard_pictures():
        assert np.array_equal(ac.sharpen(image, filter), image)


@given(st.floats(0, 4), st.floats(0, 40), st.floats(0, 10), st.integers(0, 255))
def test_a_flat_picture_stays_as_it_is(blur, noise, strength, level):
    image = np.full((3, 5), level, np.uint8)
    assert np.array_equal(ac.sharpen(image, ac.Matched(blur, noise, strength)), image)


@pytest.mark.parametrize(("blur", "noise"), [(0.7, 1), (1.1, 3), (1.75, 7), (2.7, 2), (1, 15)])
def test_between_the_fitted_settings_it_restores_detail(blur, noise):
    given = degraded(SHARP, blur, noise)
    assert psnr(ac.sharpen(given, ac.Matched(blur, noise)), SHARP) > psnr(given, SHARP) + 1


def test_flat_areas_get_calmer_but_keep_some_grain():
    grain = degraded(np.full((200, 200), 128), noise=5)
    assert 0.2 < ac.sharpen(grain, ac.Matched(1.2, 5)).std() / grain.std() < 0.6


def test_on_photos_it_beats_the_best_tuned_mask(samples):
    photos = [each[64:448, 64:448] for each in grey_photos(samples / "photos/kodak")]
    pairs = [(degraded(each, 1.2, 2), each) for each in photos]

    def mean_psnr(filter):
        return np.mean([psnr(ac.sharpen(given, filter), sharp) for given, sharp in pairs])

    masks = [ac.Gaussian(s, a, t) for s in (1, 1.4, 2) for a in (1, 2, 3) for t in (1, 2, 3)]
    best = max(map(mean_psnr, masks))
    assert mean_psnr(ac.Matched(1.2, 2)) > best + 0.8
    assert mean_psnr(ac.Auto()) > best + 0.4


def test_as_a_value():
    chain = ac.Chain(ac.Matched(1.2, 2), ac.Auto(0.5))
    assert repr(chain) == "Chain(Matched(blur=1.2, noise=2), Auto(strength=0.5))"
    assert ac.parse_filter("matched:noise=2,blur=1.2 auto:strength=0.5") == chain
    assert pickle.loads(pickle.dumps(chain)) == chain


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("matched", "needs blur and noise"),
        ("matched:blur=2", "needs noise: write it like matched:blur=2,noise=1"),
        ("matched:blur=5,noise=1", "at most 4"),
        ("auto:strength=nan", "finite"),
    ],
)
def test_mistakes(text, cause):
    with pytest.raises(ValueError, match=cause):
        ac.parse_filter(text)
