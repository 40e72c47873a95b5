"""The separable mask beneath Gaussian."""

import numpy as np
import pytest

import acutance as ac
from acutance import _core
from support import reference
from support.pictures import texture

ACROSS = [-0.05, 0.1, 0.2, 0.5, 0.2, 0.1, -0.05]
DOWN = [0.25, 0.5, 0.25]


def masked(image, across=ACROSS, down=DOWN, **settings):
    stencil = _core.mask(across[len(across) // 2 :], down[len(down) // 2 :], **settings)
    plan = _core.Plan(
        [stencil],
        width=image.shape[1],
        height=image.shape[0],
        layout="grey",
        channels="luma",
        sample=image.dtype.name,
        bits=16,
        tier=ac.simd(),
        threads=1,
    )
    out = np.empty_like(image)
    assert plan.run(image, out)
    return out


@pytest.fixture
def image():
    return texture((31, 97))


@pytest.mark.parametrize(("across", "down"), [(ACROSS, DOWN), (DOWN, [1]), ([1], ACROSS)])
def test_blur_only_with_its_own_taps_on_each_axis(image, across, down):
    expected = reference.separable(image.astype(float), across, down).clip(0, 255)
    assert reference.codes_off(masked(image, across, down, blur_only=True), expected).max() <= 1


@pytest.mark.parametrize("amount", [-1.5, -0.4, 2])
def test_amounts_of_either_sign(image, amount):
    x = image.astype(float)
    expected = (x + amount * (x - reference.separable(x, ACROSS, DOWN))).clip(0, 255)
    assert reference.codes_off(masked(image, amount=amount), expected).max() <= 1


def test_a_hard_threshold_switches_the_whole_detail(image):
    x = image.astype(float)
    d = x - reference.separable(x, ACROSS, DOWN)
    expected = (x + 2 * np.where(abs(d) > 6, d, 0)).clip(0, 255)
    off = reference.codes_off(masked(image, amount=2, threshold=6, kind="hard"), expected)
    assert off[abs(abs(d) - 6) > 0.1].max() <= 1


@pytest.mark.parametrize("taps", [[], [float("nan")], [1e300, 1e300], [0.1] * 100_000])
def test_unusable_taps_are_refused(image, taps):
    with pytest.raises(ValueError, match=r"out of range|too many taps"):
        masked(image, across=taps + taps)
