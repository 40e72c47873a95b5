"""Pictures and kernels as people have them."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import acutance as ac
from acutance.restore import deblur
from support import blurring
from support.blurring import blurred, scene
from support.pictures import noise, psnr
from support.system import python

KERNEL = blurring.disc(3)
METHODS = "tv", "wiener", "lucy", "capped"
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_colour_alpha_and_depth_are_kept(method):
    picture, sharp = blurred(scene(128, colour=True), KERNEL)
    restored = deblur(picture, KERNEL, method=method)
    assert restored.dtype == np.uint8
    assert psnr(restored, sharp) > psnr(picture, sharp) + 1.5

    deep = np.dstack([picture * np.uint16(257), noise(picture.shape[:2], np.uint16)]).astype(">u2")
    deep.flags.writeable = False
    result = deblur(deep, KERNEL, method=method)
    assert result.dtype == deep.dtype
    assert (result[..., 3] == deep[..., 3]).all()
    assert (result[..., :3] % 257).any()
    assert psnr(result[..., :3] / 257, restored) > 50

    ten = deblur(np.uint16(np.rint(picture * (1023 / 255))), KERNEL, method=method, bits=10)
    assert psnr(ten * (255 / 1023), restored) > 42
    turned = np.asfortranarray(picture[::-1] / 255)[::-1]
    assert psnr(255 * deblur(turned, KERNEL, method=method), restored) > 50


@every_method
def test_a_bright_square_on_black(method):
    frame = np.zeros((64, 64), np.float32)
    frame[20:40, 20:40] = 1
    restored = deblur(frame, KERNEL, method=method)
    assert np.isfinite(restored).all()
    assert deblur(frame, 40 * KERNEL, method=method) == pytest.approx(restored, abs=1e-3)


@every_method
@pytest.mark.parametrize("shape", [(1, 1), (1, 17), (3, 3, 3), (33, 65, 1), (16, 16)])
@pytest.mark.parametrize("level", [0, 100, 255])
def test_a_constant_stays(method, shape, level):
    assert (deblur(np.full(shape, level, np.uint8), KERNEL, method=method) == level).all()


@every_method
def test_floats_are_not_clipped_and_a_nan_does_not_spread(method):
    picture = (blurred(scene(128), KERNEL)[0] / 20).astype(np.float32)
    wanted = deblur(picture, KERNEL, method=method)
    assert wanted.max() > 9
    picture[50, 60], picture[0, 0] = np.nan, np.inf
    restored = deblur(picture, KERNEL, method=method)
    assert np.argwhere(~np.isfinite(restored)).tolist() == [[0, 0], [50, 60]]
    assert restored[80:] == pytest.approx(wanted[80:], abs=0.1)


@settings(max_examples=60)
@given(
    shape=st.tuples(st.integers(1, 70), st.integers(1, 70), st.sampled_from([1, 3, 4])),
    kernel=st.tuples(st.integers(1, 40), st.integers(1, 40)),
    method=st.sampled_from(METHODS),
    scale=st.sampled_from([0, 1e-9, 1, 1e6, 1e30]),
    light=st.sampled_from(["encoded", "linear"]),
)
def test_any_picture_and_kernel_give_a_finite_result(shape, kernel, method, scale, light):
    picture = scale * (noise(shape, np.float32) - 0.2)
    restored = deblur(picture, noise(kernel, float) ** 8, method=method, light=light)
    assert restored.shape == shape
    assert np.isfinite(restored).all()


def test_a_kernel_as_text_or_lists():
    picture = noise((30, 30))
    wanted = deblur(picture, ac.psf.motion(2, 0))
    assert (deblur(picture, "Motion: length=2, angle=0") == wanted).all()
    assert (deblur(picture, [[1, 2, 1]]) == wanted).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kernel": np.zeros((5, 5))}, "all zero"),
        ({"kernel": [[1, -1]]}, "not a blur"),
        ({"kernel": [[1, np.nan]]}, "not finite"),
        ({"kernel": [1, 2, 1]}, "not HxW"),
        ({"kernel": [[1], [2, 1]]}, "same length"),
        ({"kernel": ac.Rational()}, "array of numbers"),
        ({"kernel": "moton:length=3"}, "did you mean 'motion'"),
        ({"kernel": "motion:length=3"}, "motion needs angle"),
        ({"kernel": "disc:radius=2,5"}, "a point for decimals"),
        ({"method": "weiner"}, "did you mean 'wiener'"),
        ({"iteration": 3}, "did you mean 'iterations'"),
        ({"method": "wiener", "cap": 3}, "cap is a setting of capped"),
        ({"method": "lucy", "iterations": 0}, "at least 1"),
        ({"noise": -1}, "noise must be at least 0"),
        ({"strength": None}, "strength must be a number"),
        ({"region": (20, 0, 20, 20)}, "outside the picture"),
        ({"image": None}, "cv2.imread"),
        ({"image": np.zeros((3, 30, 30))}, "channels-first"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause) as error:
        deblur(**{"image": noise((30, 30)), "kernel": KERNEL} | arguments)
    assert isinstance(error.value, ac.AcutanceError)


@pytest.mark.slow
@pytest.mark.linux
def test_24_megapixels_finish_under_a_memory_cap():
    script = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
import numpy as np
from acutance import psf, restore
picture = np.random.default_rng(0).integers(100, 110, (4000, 6000, 3), np.uint8)
print(restore.deblur(picture, psf.disc(8), iterations=2, threads=2).std() < picture.std())
"""
    assert python(script, env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}) == "True"
