"""The compiled loops that formulas and total variation use, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy import ndimage

import acutance as ac
from acutance import _core
from acutance._cpu import instruction_sets
from support.pictures import texture

TIERS = [name for name, available in _core.tiers().items() if available]
KERNELS = _core.PlaneKernels(TIERS[-1])


def made(kernel, x, *arguments):
    kernel(x, *arguments, out := np.empty_like(x))
    return out


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_powers(dtype):
    x, unit = np.geomspace(1e-6, 1e6, 10_001).astype(dtype), np.finfo(dtype).eps
    exact = x.astype(np.longdouble)
    logarithms = made(KERNELS.log, x)
    np.testing.assert_allclose(logarithms, np.log(exact), rtol=2 * unit, atol=unit)
    wanted = np.exp(logarithms.astype(np.longdouble))
    np.testing.assert_allclose(made(KERNELS.exp, logarithms), wanted, rtol=16 * unit)
    for exponent in -4, -0.375, 0, 2.5:
        np.testing.assert_allclose(
            made(KERNELS.power, x, exponent), exact**exponent, rtol=64 * unit
        )
    assert np.isnan(made(KERNELS.power, np.array([0, -1, np.nan, np.inf], dtype), 0.5)).all()
    least, most = made(KERNELS.exp, np.array([-1e9, 1e9], dtype))
    assert 0 < least < 1e-37 < 1e37 < most < np.inf


def test_arrays_that_do_not_fit_are_refused():
    x = np.ones((4, 6), np.float32)
    frozen = np.ones_like(x)
    frozen.flags.writeable = False
    for source, out in (x[:, ::2], x[:, :3].copy()), (x, x[:2]), (x, x.astype(float)), (x, frozen):
        with pytest.raises(ValueError, match=r"packed|writeable"):
            KERNELS.log(source, out)


def gradient(x):
    return np.array([np.roll(x, -1, axis) - x for axis in (-2, -1)])


def taken(scene, slope, stiffness, exponent, flat):
    """The share of a slope that the penalty takes, by the tensor's own eigenvectors."""
    steps = gradient(scene)
    tensor = np.einsum("achw,bchw->hwab", steps, steps) / len(scene)
    for axis in 0, 1:
        tensor = ndimage.convolve1d(tensor, np.array([1, 4, 6, 4, 1]) / 16, axis, mode="wrap")
    values, vectors = np.linalg.eigh(tensor)
    curvature = stiffness * (values.clip(0) + flat) ** exponent
    shares = curvature / (1 + curvature)
    return np.einsum("hwak,hwk,hwbk,bchw->achw", vectors, shares, vectors, slope)


@pytest.mark.parametrize("shape", [(1, 9, 37), (3, 11, 20), (3, 5, 5)])
def test_the_penalty_s_step(shape):
    solution = _core.Variation(KERNELS, np.zeros(shape, np.float32), 1.7)
    total = dual = np.zeros((2, *shape))
    for seed in range(2):
        scene = np.random.default_rng(seed).normal(0, 3, shape).astype(np.float32)
        solution.find_shrinkage(scene, 7, -0.65, 0.25, 10)
        solution.fit_slopes(scene, pull := np.empty_like(scene))

        exact = scene.astype(float)
        total = total + 1.7 * (gradient(exact) + dual - total)
        brightness = np.broadcast_to(total.mean(axis=1, keepdims=True), total.shape)
        dual = taken(exact, brightness, 7, -0.65, 0.25)
        dual += taken(exact, total - brightness, 70, -0.65, 0.25)
        down, across = total - 2 * dual
        wanted = np.roll(down, 1, -2) - down + np.roll(across, 1, -1) - across
        np.testing.assert_allclose(pull, wanted, atol=1e-3)


def test_every_tier_gives_the_same_bits(monkeypatch):
    picture, results = texture((45, 67, 3), np.float32), set()
    for tier in instruction_sets():
        monkeypatch.setenv("ACUTANCE_SIMD", tier)
        filtered = ac.sharpen(picture, "herschel homomorphic:light=linear order-statistic")
        restored = ac.restore.deblur(picture, ac.psf.disc(2), iterations=5)
        results.add(filtered.tobytes() + restored.tobytes())
    assert len(results) == 1
