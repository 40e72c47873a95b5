import numpy as np
import pytest
from PIL import Image

from acutance import psf
from support import blurring
from support.blurring import blurred, light_misplaced, scene
from support.pictures import degraded, grey_photos


@pytest.mark.parametrize(("radius", "jpeg"), [(3, None), (6.4, 90), (14, 90)])
def test_defocus(radius, jpeg):
    found = psf.estimate(blurred(scene(400), blurring.disc(radius), jpeg=jpeg)[0])
    assert (found.kind, found.length) == ("defocus", None)
    assert found.radius == pytest.approx(radius, abs=0.3)
    assert found.confidence > 0.7
    assert light_misplaced(found.kernel, blurring.disc(radius)) < 0.04


# 8 and 16 along the grid are where JPEG's blocks would be taken for zeros, or hide them.
@pytest.mark.parametrize(("length", "angle"), [(8, 0), (16, 90), (12, 30), (39, 125)])
def test_motion_after_jpeg(length, angle):
    found = psf.estimate(blurred(scene(400), blurring.line(length, angle), jpeg=90)[0])
    assert found.kind == "motion"
    assert found.length == pytest.approx(length, abs=0.7)
    assert abs((found.angle - angle + 90) % 180 - 90) < 2
    assert 0 <= found.angle < 180


@pytest.mark.slow
def test_a_blur_past_the_largest_kernel_is_named_and_does_not_raise():
    found = psf.estimate(blurred(np.kron(scene(700), np.ones((5, 5))), blurring.line(600, 0), 1)[0])
    assert not found.fits
    assert "too wide to undo" in found.note


def test_a_blur_too_long_for_one_tile():
    large = np.kron(scene(400), np.ones((3, 3)))
    found = psf.estimate(blurred(large, blurring.line(140, 20))[0])
    assert (found.length, found.angle) == pytest.approx((140, 20), abs=2)


@pytest.mark.parametrize("sigma", [1.5, pytest.param(4, marks=pytest.mark.slow)])
def test_gaussian(sigma):
    found = psf.estimate(blurred(scene(400), blurring.gaussian(sigma))[0])
    assert found.kind == "gaussian"
    assert found.sigma == pytest.approx(sigma, rel=0.15)


@pytest.mark.parametrize("jpeg", [None, 40])
def test_a_sharp_picture(jpeg):
    found = psf.estimate(blurred(scene(400), np.ones((1, 1)), jpeg=jpeg)[0])
    assert (found.kind, found.fits, found.kernel.tolist()) == ("none", True, [[1]])


@pytest.mark.parametrize(
    ("kind", "kernel"),
    [
        ("defocus", blurring.disc(5)),
        ("motion", blurring.line(12, 30)),
        ("gaussian", blurring.gaussian(2)),
    ],
)
def test_looking_for_one_kind(kind, kernel):
    found = psf.estimate(blurred(scene(), kernel)[0], kind=kind)
    assert found.kind == kind
    assert light_misplaced(found.kernel, kernel) < 0.12
    other = psf.estimate(
        blurred(scene(), kernel)[0], kind="defocus" if kind == "motion" else "motion"
    )
    assert other.kind != kind
    assert other.confidence < 0.5
    assert psf.estimate(np.uint8(scene()), kind=kind).kind == "none"


def test_an_unknown_kind():
    with pytest.raises(ValueError, match="did you mean 'shake'"):
        psf.estimate(np.zeros((40, 40)), kind="shaken")


def test_confidence_falls_with_the_evidence():
    kernel = blurring.disc(5)
    clean, noisy = (psf.estimate(blurred(scene(), kernel, noise)[0]) for noise in (1, 25))
    assert clean.confidence > 0.9
    assert noisy.confidence < 0.8


def test_any_depth_and_colour():
    picture = blurred(scene(colour=True), blurring.disc(5))[0]
    holed = (picture / 255).astype(np.float32)
    holed[3, 3] = np.nan
    for found in psf.estimate(picture.astype(">u2") * 4, bits=10), psf.estimate(holed):
        assert found.radius == pytest.approx(5, abs=0.2)


@pytest.mark.parametrize(
    "picture",
    [
        np.zeros((1, 1), np.uint8),
        np.full((200, 300, 3), 100, np.uint8),
        np.full((64, 64), np.nan),
        degraded(np.full((33, 500), 128.0), noise=10),
    ],
)
def test_nothing_to_go_by(picture):
    assert psf.estimate(picture).kind == "none"


def test_real_blur(samples):
    def found(name):
        with Image.open(samples / "blur" / name) as photo:
            return psf.estimate(np.asarray(photo))

    plate = found("opencv/licenseplate_motion.jpg")
    assert (plate.length, plate.angle) == pytest.approx((22, 45), abs=1)
    assert found("opencv/text_defocus.jpg").radius == pytest.approx(9.5, abs=0.5)


@pytest.mark.slow
def test_every_second_sharp_photo(samples):
    for folder in "photos/kodak", "photos/set12", "photos/large":
        for photo in list(grey_photos(samples / folder))[::2]:
            assert psf.estimate(photo).kind == "none"
