"""What each method makes of a blurred picture."""

import numpy as np
import pytest
from scipy import ndimage

from acutance.restore import _restorer, deblur
from support import blurring
from support.blurring import blurred, scene
from support.pictures import grey_photos, psnr

METHODS = "tv", "wiener", "lucy", "capped"
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
@pytest.mark.parametrize(
    "kernel", [blurring.disc(5), blurring.line(20, 110), blurring.arc(18, 170)]
)
def test_a_cut_from_a_larger_picture_is_restored_up_to_its_borders(method, kernel):
    picture, sharp = blurred(scene(), kernel)
    restored = deblur(picture, kernel, method=method)
    assert psnr(restored, sharp) > psnr(picture, sharp) + (4 if method == "tv" else 1.5)
    rim = np.pad(np.zeros(np.subtract(picture.shape, 16), bool), 8, constant_values=True)
    assert psnr(restored[rim], sharp[rim]) > psnr(picture[rim], sharp[rim])


@every_method
def test_opposite_borders_do_not_ring(method):
    ramp = np.add.outer(np.linspace(20, 120, 140), np.linspace(0, 110, 160))
    picture, sharp = blurred(ramp, blurring.line(15, 30), noise=0)
    restored = deblur(picture, blurring.line(15, 30), method=method, noise=1)
    # Richardson-Lucy is the one method with no prior. Its worst pixel is 8 codes off.
    assert abs(restored - sharp).max() < (9 if method == "lucy" else 6)


@every_method
@pytest.mark.parametrize("size", [(45, 45), (44, 46)])
@pytest.mark.parametrize("side", [4, 5])
def test_a_dot_does_not_shift(method, size, side):
    kernel = np.random.default_rng(side).uniform(0.1, 1, (side, side))
    picture = np.full(size, 0.1)
    picture[13 - side // 2 :, 29 - side // 2 :][:side, :side] += 0.8 * kernel / kernel.sum()
    restored = deblur(picture, kernel, method=method, noise=0.1)
    assert restored.shape == size
    assert np.unravel_index(restored.argmax(), size) == (13, 29)


def test_the_capped_filter_is_the_reports_formula():
    kernel, cutoff, gamma, cap = blurring.disc(3), 0.22, 1.5, 4
    x = np.arange(400)
    for f in 0.03, 0.12, 0.19, 0.25, 0.4:
        passed = kernel.sum(axis=0) @ np.cos(2 * np.pi * f * (np.arange(9) - 4))
        share = 1 / (1 + np.exp(-(f - cutoff) / ((0.5 - cutoff) / 4)))
        gain = np.clip(1 / (passed * (1 - share) + gamma * share), -cap, cap)
        wave = np.tile(0.02 * np.cos(2 * np.pi * f * x), (64, 1))
        restored = deblur(0.5 + wave, kernel, method="capped", cutoff=cutoff, gamma=gamma, cap=cap)
        assert restored[32, 150:250] == pytest.approx(0.5 + gain * wave[0, 150:250], abs=0.002)


def test_lucy_is_the_formula_away_from_the_borders():
    kernel = blurring.arc(6, 150)
    picture = blurred(scene(128), kernel)[0] / 255
    lift = 10 * 2 / 255
    seen, wanted = picture + lift, np.full(picture.shape, 0.5)
    for _ in range(4):
        wanted = wanted * ndimage.correlate(seen / ndimage.convolve(wanted, kernel), kernel)
    restored = deblur(picture, kernel, method="lucy", iterations=4, noise=2, sparkle=False)
    assert restored[35:-35, 35:-35] == pytest.approx(wanted[35:-35, 35:-35] - lift, abs=1e-4)


@every_method
def test_settings_follow_the_noise(method):
    kernel = blurring.disc(4)
    for noise, jpeg in (0, None), (10, None), (2, 75):
        picture, sharp = blurred(scene(), kernel, noise, jpeg)
        assert psnr(deblur(picture, kernel, method=method), sharp) > psnr(picture, sharp) + 0.5


@every_method
def test_strength(method):
    picture = blurred(scene(128), blurring.disc(3))[0]
    changes = [
        np.std(deblur(picture, blurring.disc(3), method=method, strength=each) - 1.0 * picture)
        for each in (0, 0.25, 0.5, 1, 3)
    ]
    assert changes[0] == 0
    assert (np.diff(changes) > 0).all()


def test_blind():
    kernel = blurring.line(17, 60)
    picture, sharp = blurred(scene(), kernel)
    assert psnr(deblur(picture), sharp) > psnr(deblur(picture, kernel), sharp) - 1
    crisp = np.uint8(scene())
    assert (deblur(crisp) == crisp).all()
    wall = blurring.bricks()
    with pytest.warns(UserWarning, match="does not fit"):
        assert (deblur(wall) == wall).all()


def test_linear_light():
    kernel, sharp = blurring.disc(4), np.clip(2.2 * scene() - 160, 10, 245)
    light = ((sharp / 255 + 0.055) / 1.055) ** 2.4
    picture = np.rint(255 * (1.055 * ndimage.convolve(light, kernel) ** (1 / 2.4) - 0.055))
    linear, encoded = (
        psnr(deblur(np.uint8(picture), kernel, light=each), sharp) for each in ("linear", "encoded")
    )
    assert linear > encoded + 3


@pytest.mark.parametrize("method", ["wiener", "capped", "lucy"])
def test_specks(method):
    kernel = blurring.disc(5)
    picture, sharp = blurred(scene(), kernel)
    specked, random = picture.copy(), np.random.default_rng(1)
    hit = random.random(picture.shape) < 0.003
    specked[hit] = random.choice([0, 255], hit.sum())
    clean = psnr(deblur(picture, kernel, method=method), sharp)
    assert psnr(deblur(specked, kernel, method=method), sharp) > clean - 0.2
    assert psnr(deblur(specked, kernel, method=method, sparkle=False), sharp) < clean - 0.5


def test_stars_are_not_specks():
    sky = np.full((80, 80), 10.0)
    sky[40, 40] = 700
    for kernel in blurring.gaussian(0.8), blurring.line(6, 0):
        picture = blurred(sky, kernel, noise=0.5)[0]
        assert (deblur(picture, kernel) == deblur(picture, kernel, sparkle=False)).all()


@pytest.mark.parametrize("frequency", [(0.11, 0.13), (0, 0.2), (0.25, 0)])
def test_a_spike_in_the_spectrum(frequency):
    kernel = blurring.disc(5)
    picture, sharp = blurred(scene(), kernel)
    ripple = 6 * np.cos(2 * np.pi * np.tensordot(frequency, np.indices(picture.shape), 1))
    rippled = np.uint8(np.rint(picture + ripple))
    clean = psnr(deblur(picture, kernel, method="wiener"), sharp)
    assert psnr(deblur(rippled, kernel, method="wiener"), sharp) > clean - 0.3
    assert psnr(deblur(rippled, kernel, method="wiener", sparkle=False), sharp) < clean - 1


@every_method
@pytest.mark.parametrize("kernel", [blurring.disc(5), blurring.line(20, 30)], ids=["disc", "line"])
def test_clipped_lights_do_not_ring_across_the_picture(method, kernel):
    dim = 0.2 * scene() + 20
    lit = dim.copy()
    lit[80:85, 80:85] = lit[170:175, 150:155] = 8000
    (picture, sharp), (unlit, _) = blurred(lit, kernel), blurred(dim, kernel)
    far = ~ndimage.maximum_filter(sharp > 255, 61)
    with_lights, without = (deblur(each, kernel, method=method) for each in (picture, unlit))
    assert psnr(with_lights[far], sharp[far]) > psnr(without[far], sharp[far]) - 2


def test_a_region_is_blended_in():
    kernel, sharp = blurring.line(14, 0), scene(400)
    picture = np.uint8(np.rint(sharp))
    box = np.s_[100:300, 80:340]
    picture[box] = np.rint(ndimage.convolve(sharp, kernel))[box]
    restored = deblur(picture, region=(80, 100, 260, 200))
    assert psnr(restored[box], sharp[box]) > psnr(picture[box], sharp[box]) + 3
    change = abs(restored - 1.0 * picture)
    assert change[[100, 299], 80:340].max() <= 3
    change[box] = 0
    assert not change.any()


@every_method
def test_tiles_leave_no_seams(method, monkeypatch):
    kernel = blurring.line(6, 40)
    picture, sharp = blurred(np.tile(scene(), (2, 2)), kernel)
    whole = deblur(picture, kernel, method=method)
    monkeypatch.setattr(_restorer, "_IN_ONE_PIECE", 0)
    tiling = {linear: (120, radius) for linear, (_, radius) in _restorer._TILING.items()}
    monkeypatch.setattr(_restorer, "_TILING", tiling)
    steps = []
    tiled = deblur(picture, kernel, method=method, progress=lambda *each: steps.append(each))
    assert len(steps) >= 4
    assert steps == [(done + 1, len(steps)) for done in range(len(steps))]
    assert (tiled == deblur(picture, kernel, method=method, threads=1)).all()
    assert psnr(tiled, sharp) > psnr(whole, sharp) - 0.05
    for axis in (0, 1):
        assert abs(tiled - 1.0 * whole).mean(axis).max() < 2


@pytest.mark.slow
def test_photos_with_the_true_kernel(samples):
    crops = [each[64:448, 64:448] for each in grey_photos(samples / "photos/kodak")[::2]]
    shake = np.load(samples / "blur/levin/kernels/kernel4.npy")
    kernels = blurring.disc(5), blurring.line(12, 30), blurring.line(30, 110), shake
    means = []
    for kernel, tuned_peer in zip(kernels, (25.7, 26.2, 22.4, 24.4), strict=True):
        cases = [blurred(each, kernel) for each in crops]
        means.append(np.mean([psnr(deblur(soft, kernel), sharp) for soft, sharp in cases]))
        assert means[-1] > tuned_peer
        for method in METHODS[1:]:
            for soft, sharp in cases:
                assert psnr(deblur(soft, kernel, method=method), sharp) > psnr(soft, sharp)
    assert np.mean(means) >= 27.2


def test_a_pattern_that_is_the_subject_is_no_sparkle():
    y, x = np.indices((384, 384))
    for pattern in (x % 16 < 2) | (y % 16 < 2), x % 24 < 12, (x // 16 + y // 16) % 2:
        picture = blurred(220 - 180 * pattern, blurring.disc(3), noise=1)[0]
        spared = deblur(picture, blurring.disc(3), method="wiener", sparkle=False)
        assert (deblur(picture, blurring.disc(3), method="wiener") == spared).all()


@pytest.mark.parametrize("bars", [((0, 0), (90, 70)), ((40, 40), (0, 0))])
def test_a_letterbox_is_not_part_of_the_picture(bars):
    picture = blurred(scene(), blurring.line(15, 30))[0]
    boxed = np.pad(picture, bars, constant_values=16)
    assert (deblur(boxed) == np.pad(deblur(picture), bars, constant_values=16)).all()


@every_method
def test_a_slight_blur_under_heavy_noise_gets_no_worse(method):
    for kernel in blurring.gaussian(1), blurring.disc(1):
        picture, sharp = blurred(scene(), kernel, noise=10)
        assert psnr(deblur(picture, kernel, method=method), sharp) > psnr(picture, sharp)
