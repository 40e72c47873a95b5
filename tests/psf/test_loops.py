"""The compiled loops of the search, against their formulas."""

import numpy as np
import pytest
from scipy import optimize, signal

from acutance._cpu import plane_kernels


@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (7, 33)])
def test_strong_slopes(shape):
    scene = np.random.default_rng(0).random(shape, np.float32)
    slopes = np.array([np.roll(scene, -1, axis) - scene for axis in (0, 1)])
    slopes *= np.square(slopes).sum(axis=0) > 0.2
    expected = sum(np.roll(slopes[axis], 1, axis) - slopes[axis] for axis in (0, 1))
    plane_kernels().strong_slopes(scene, 0.2, found := np.empty_like(scene))
    assert np.allclose(found, expected, atol=1e-6)


def test_fitting_a_kernel_is_non_negative_least_squares():
    random = np.random.default_rng(0)
    scene, shape = random.normal(size=(12, 14)), (3, 5)
    matrix = np.array(
        [signal.convolve2d(scene, tap.reshape(shape)).ravel() for tap in np.eye(15)]
    ).T
    seen = matrix @ random.normal(size=15)
    overlaps = signal.correlate2d(scene, scene)[9:14, 9:18].astype(np.float32)
    target, kernel = np.float32(matrix.T @ seen).reshape(shape), np.zeros(shape, np.float32)
    plane_kernels().fit_kernel(overlaps, target, 1 / abs(overlaps).sum(), 300, kernel)
    assert np.allclose(kernel.ravel(), optimize.nnls(matrix, seen)[0], atol=1e-3)
