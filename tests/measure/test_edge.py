"""The slanted-edge method, and the targets."""

import math

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from acutance import measure
from acutance.measure import targets
from support.pictures import degraded, leaves, noise

Y, X = np.mgrid[:80, :80]


def gaussian_edge(sigma, angle, size=128):
    y, x = np.mgrid[:size, :size] - size / 2 + 0.2
    distance = x * math.sin(math.radians(angle)) + y * math.cos(math.radians(angle))
    return 128 + 70 * np.vectorize(math.erf)(distance / sigma / math.sqrt(2))


@pytest.mark.parametrize("angle", [0, 3, 26.57, 45, 60, 85, 90, 135, 190, 275])
@pytest.mark.parametrize("sigma", [0.8, 1.5, 4])
def test_gaussian_edges_at_any_angle(angle, sigma):
    found = measure.edge(degraded(gaussian_edge(sigma, angle), noise=1))
    assert found.mtf50 == pytest.approx(math.sqrt(math.log(2) / 2) / math.pi / sigma, rel=0.03)
    low = found.frequencies < 0.3
    expected = np.exp(-2 * (math.pi * sigma * found.frequencies[low]) ** 2)
    np.testing.assert_allclose(found.mtf[low], expected, atol=0.05)
    assert abs((found.angle - angle + 90) % 180 - 90) < 0.5
    assert found.overshoot < 0.02


def test_the_published_edge(samples):
    with Image.open(samples / "edges/h_edge.tif") as picture:
        found = measure.edge(np.asarray(picture))
    assert found.mtf50 == pytest.approx(0.198, rel=0.03)
    assert np.interp(0.25, found.frequencies, found.mtf) == pytest.approx(0.301, abs=0.02)


def test_overshoot_is_the_halo_over_the_height():
    sharpened = ac.sharpen(gaussian_edge(1, 5) / 255, ac.Gaussian(2, 1.5))
    assert measure.edge(sharpened).overshoot == pytest.approx(
        (255 * sharpened[20:-20, 20:-20].max() - 198) / 140, abs=0.01
    )


def test_an_edge_is_found_in_clutter_and_a_box_chooses():
    picture = np.tile(degraded(noise((100, 100)), 1), (7, 8))
    picture[300:460, 500:660] = degraded(gaussian_edge(1.2, 80, 160))
    picture[40:104, 30:94] = degraded(gaussian_edge(2.4, 20, 64))
    assert measure.edge(picture).mtf50 == pytest.approx(0.1874 / 1.2, rel=0.03)
    assert measure.edge(picture, (30, 40, 64, 64)).mtf50 == pytest.approx(0.1874 / 2.4, rel=0.03)
    with pytest.raises(ValueError, match="no clean, straight edge"):
        measure.edge(picture[200:, :400])


@pytest.mark.parametrize(
    ("picture", "reason"),
    [
        (np.full((80, 80), 0.5), "too little contrast"),
        (abs(X - 40 - Y / 20) < 2, "a line"),
        (np.hypot(X, Y - 40) < 45, "not straight"),
        ((X > 40) & (Y > 40), "other detail"),
        (X > 77, "even area on each side"),
        (0.4 * (X > 25) + 0.4 * (X > 55), "needs one edge"),
        (np.where(X > 40, np.nan, 0), "not finite"),
        (noise((80, 80), np.float32), "no usable edge"),
        (leaves(80) / 255, "no usable edge"),
    ],
)
def test_a_box_with_no_usable_edge_is_refused_with_the_reason(picture, reason):
    with pytest.raises(ValueError, match=reason):
        measure.edge(picture.astype(float), (0, 0, 80, 80))


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ((0, 0, 300, 20), "outside"),
        ((-1, 0, 20, 20), "x"),
        ((0, 0, 5, 50), "width"),
        ((1, 2), "box"),
    ],
)
def test_a_wrong_box(box, cause):
    with pytest.raises(ValueError, match=cause):
        measure.edge(targets.slanted_edge(), box)


def test_targets():
    assert targets.three_bars((14, 1), width=2).tolist() == [
        [0.25] * 2 + [0.75, 0.75, 0.25, 0.25] * 3
    ]
    np.testing.assert_allclose(
        targets.step((10, 2), blur=1.5)[1],
        [0.5 + 0.25 * math.erf((x - 4.5) / 1.5 / math.sqrt(2)) for x in range(10)],
        atol=1e-6,
    )
    assert measure.edge(targets.slanted_edge(angle=20, blur=1)).angle == pytest.approx(110, abs=0.1)
    # A mean frequency of a quarter gives half as many crossings as pixels.
    assert np.count_nonzero(np.diff(targets.chirp((400, 1))[0] > 0.5)) == pytest.approx(200, abs=2)
