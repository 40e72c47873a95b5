"""Noise, blur and detail variance."""

import io

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from acutance import measure
from support.pictures import degraded, grey_photos, leaves, real_noise, with_clumps

SHARP = leaves()


@pytest.mark.parametrize("blur", [0.7, 1.2, 2, 3])
@pytest.mark.parametrize("noise", [2, 8])
def test_a_known_blur_and_noise(blur, noise):
    image = degraded(SHARP, blur, noise)
    assert measure.blur(image) == pytest.approx(blur, abs=0.25)
    assert measure.noise(image) == pytest.approx(noise, rel=0.1)


@pytest.mark.parametrize("blur", [0.8, 1.5, 3])
def test_charts(blur):
    for target in (measure.targets.step(blur=blur), measure.targets.slanted_edge(blur=blur)):
        assert measure.blur(degraded(255 * target, noise=2)) == pytest.approx(blur, abs=0.15)


@pytest.mark.parametrize(("blur", "noise"), [(0.7, 2), (1.2, 5), (2, 2), (1.2, 20)])
def test_photos(samples, blur, noise):
    for photo in grey_photos(samples / "photos/kodak"):
        image = degraded(photo, blur, noise)
        assert measure.noise(image) == pytest.approx(noise, rel=0.15)
        if noise < 10:
            assert measure.blur(image) == pytest.approx(blur, abs=0.25)


@pytest.mark.parametrize("level", [1, 2, 4, 6])
def test_noise_in_clumps(samples, level):
    photos = grey_photos(samples / "photos/kodak")
    found = [measure.noise(with_clumps(degraded(each, 1), level)) / level for each in photos]
    assert 0.85 < np.median(found) < 1.15


@pytest.mark.parametrize(("level", "least"), [(1, 0.75), (6, 0.4)])
def test_noise_in_clumps_on_a_busy_picture(level, least):
    """They pass in part for the scene's texture."""
    assert least < measure.noise(with_clumps(degraded(SHARP, 1), level)) / level < 1.25


def test_real_noise(samples):
    shots = real_noise(samples / "cameras/noise")
    assert (
        np.median([abs(measure.noise(shot) / noise_in(shot) - 1) for shot, noise_in in shots]) < 0.3
    )


def test_jpeg_blocks_do_not_pass_for_detail():
    file = io.BytesIO()
    Image.fromarray(degraded(SHARP, 2, 2)).save(file, "JPEG", quality=70)
    assert measure.blur(np.asarray(Image.open(file))) == pytest.approx(2, abs=0.3)


@pytest.mark.parametrize("level", [0, 16, 255])
def test_bars_and_blown_areas_do_not_hide_the_noise(level):
    image = np.pad(degraded(SHARP, 1.2, 4), ((100, 100), (0, 0)), constant_values=level)
    assert measure.noise(image) == pytest.approx(4, rel=0.1)


def test_figures_mean_the_same_at_every_depth():
    image = degraded(SHARP, 1.5, 4)
    for picture, bits in (
        (image / 255, None),
        (image.astype(np.uint16) * 257, None),
        (image.astype(np.uint16) * 4, 10),
        (np.dstack([image] * 4), None),
    ):
        for figure in (measure.noise, measure.blur):
            assert figure(picture, bits=bits) == pytest.approx(figure(image), rel=0.01)


@pytest.mark.parametrize("shape", [(1, 1), (5, 400), (100, 100)])
def test_nothing_to_measure_gives_zero(shape):
    flat = np.full(shape, 90, np.uint8)
    assert (measure.noise(flat), measure.blur(flat)) == pytest.approx((0, 0), abs=1e-3)
    assert measure.blur(degraded(flat, noise=5)) == 0


@pytest.mark.parametrize("figure", [measure.noise, measure.blur, measure.edge])
def test_what_is_no_picture_is_refused(figure):
    for image, cause in (
        (None, "imread"),
        (np.zeros((9, 9), int), "dtype"),
        (np.zeros(9), "shape"),
    ):
        with pytest.raises(ac.AcutanceError, match=cause):
            figure(image)


def test_detail_variance_by_its_definition():
    original = degraded(SHARP, 1, 2)
    image = ac.sharpen(original)

    def variances(picture):
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(picture, 1, "edge"), (3, 3))
        return windows.var(axis=(2, 3))

    is_detail = variances(original) > 50 + 1e-9
    expected = variances(image)[is_detail].mean(), variances(image)[~is_detail].mean()
    assert measure.detail_variance(image, original) == pytest.approx(expected)
    with pytest.raises(ValueError, match="shape"):
        measure.detail_variance(image[1:], original)
