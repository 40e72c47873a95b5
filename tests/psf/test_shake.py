"""Finding a free-form kernel, judged by what restoring with it gains."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, signal

import acutance as ac
from acutance import psf
from acutance.psf._shake._judge import Judge
from acutance.psf._shake._pyramid import Pyramid
from acutance.restore import deblur
from support import blurring
from support.blurring import aligned_psnr, blurred, gain, hook, scene
from support.pictures import degraded, leaves

slow = pytest.mark.slow


def printed(size, ink, paper):
    page, random = Image.new("L", (400, 300), paper), np.random.default_rng(0)
    for top in range(10, 290, int(1.6 * size)):
        line = "".join(random.choice(list("etaoinshrdlu7  "), 60))
        ImageDraw.Draw(page).text((10, top), line, ink, ImageFont.load_default(size))
    return np.asarray(page)


def at_night(kernel):
    """Dim, with lamps far above white, and blurred in linear light."""
    random, lamps = np.random.default_rng(0), np.zeros((300, 300))
    lamps[tuple(random.integers(300, size=(2, 14)))] = np.geomspace(10, 300, 14)
    light = (scene(300) / 255) ** 2.2 / 4 + ndimage.gaussian_filter(lamps, 1)
    radius = len(kernel) // 2
    pair = signal.fftconvolve(light, kernel, "valid"), light[radius:-radius, radius:-radius]
    shaken, sharp = (255 * each.clip(0, 1) ** (1 / 2.2) for each in pair)
    return degraded(shaken, noise=2), sharp


@pytest.mark.parametrize(
    ("side", "kernel", "noise", "jpeg"),
    [
        (200, hook(12), 2, None),
        pytest.param(400, blurring.arc(30, 200), 5, 70, marks=slow),
        pytest.param(700, hook(95), 2, None, marks=slow),
    ],
)
def test_it_comes_near_the_true_kernel(side, kernel, noise, jpeg):
    picture, sharp = blurred(scene(side), kernel, noise, jpeg)
    found = psf.estimate(picture)
    assert (found.kind, found.fits, found.kernels, found.length) == ("shake", True, None, None)
    assert found.confidence > 0.7
    assert found.kernel.min() >= 0
    middle = np.array(found.kernel.shape) // 2
    assert ndimage.center_of_mass(found.kernel) == pytest.approx(middle, abs=0.51)
    blind, known = (gain(deblur(picture, each), picture, sharp) for each in (found, kernel))
    assert blind > max(known - 3, 2)


def test_the_lights_of_a_night_scene_draw_the_kernel():
    picture, sharp = at_night(hook(20))
    found = psf.estimate(picture)
    assert found.kind == "shake"
    assert gain(deblur(picture, found), picture, sharp) > 2


@slow
@pytest.mark.parametrize(
    ("kernel", "kind"), [(hook(18), "shake"), (blurring.line(30, 10), "motion")]
)
def test_print(kernel, kind):
    picture, sharp = blurred(printed(24, 30, 220), kernel)
    found = psf.estimate(picture)
    assert found.kind == kind
    # The line's true kernel gains only 3.6 dB.
    assert gain(deblur(picture, found), picture, sharp) > (4 if kind == "shake" else 3.5)


@slow
@pytest.mark.parametrize("name", ["letters that glow", "stripes", "lamps", "bricks"])
def test_a_sharp_pattern_is_not_taken_for_shake(name):
    y, x = np.indices((200, 300))
    picture = {
        "letters that glow": printed(26, 240, 20),
        "stripes": degraded((y + x) // 10 % 2 * 200 + 20.0, 0.6, 2),
        "lamps": degraded(np.where(np.hypot(y % 20 - 10, x % 20 - 10) < 4, 230.0, 30), 0.7, 2),
        "bricks": blurring.bricks(),
    }[name]
    assert psf.estimate(picture).kind == "none"


@slow
def test_asking_for_shake():
    picture, sharp = blurred(scene(), blurring.line(14, 30))
    found = psf.estimate(picture, kind="shake")
    assert found.kind == "shake"
    assert gain(deblur(picture, found), picture, sharp) > 4
    assert psf.estimate(np.uint8(scene()), kind="shake").kind == "none"


@slow
@pytest.mark.parametrize("shape", [(64, 64), (70, 3000)])
def test_odd_pictures(shape):
    picture = np.tile(blurred(scene(), hook(10))[0] / 255, (1, 13))[: shape[0], : shape[1]]
    picture[30:40, 30:40] = np.nan
    for each in picture, np.full(shape, 0.5):
        assert psf.estimate(each, kind="shake").kernel.sum() == pytest.approx(1)


@slow
def test_shake_that_differs_across_the_frame(tmp_path):
    sharp = np.hstack([leaves(300, 1), leaves(300, 2)])
    turned = ndimage.rotate(hook(20), 50, reshape=False, order=1)
    left, right = (ndimage.convolve(sharp, each / each.sum()) for each in (hook(20), turned))
    share = np.interp(np.arange(600), (200, 400), (0, 1))
    picture = degraded(left + share * (right - left), noise=2)
    found = psf.estimate(picture)
    assert found.kernels.shape[:2] == (1, 3)
    assert "3x1 regions" in found.note
    result = deblur(picture, found)
    for end in np.s_[:, :180], np.s_[:, -180:]:
        assert gain(result[end], picture[end], sharp[end]) > 3

    ac.save_kernel(tmp_path / "k.npy", found)
    np.testing.assert_allclose(np.load(tmp_path / "k.npy"), found.kernel)
    np.testing.assert_allclose(ac.load_kernel(tmp_path / "k.npy"), found.kernel)
    np.testing.assert_allclose(ac.load_kernel(tmp_path / "k.npy", regions=True), found.kernels)


@slow
def test_an_object_on_a_sharp_background():
    outline = np.zeros((340, 400))
    outline[80:260, 80:320] = 1
    thing, ground = leaves(400, 1)[:340], leaves(400, 2)[:340]
    moved, cover = (ndimage.convolve(each, hook(15)) for each in (thing * outline, outline))
    picture = degraded(moved + ground * (1 - cover), noise=2)
    result = deblur(picture, region=(50, 50, 300, 240))
    inner = np.s_[80:260, 80:320]
    assert gain(result[inner], picture[inner], thing[inner]) > 4
    assert (result[:50] == picture[:50]).all()


@slow
def test_real_shake(samples):
    def read(name):
        with Image.open(samples / "blur" / name) as photo:
            return np.asarray(photo)

    restored = deblur(read("levin/blurred/im1_kernel6.png"))
    assert aligned_psnr(restored, read("levin/sharp/im1.png")) > 30
    for name in "shake/lai_car2.jpg", "shake/roma.png":
        assert psf.estimate(read(name)).kind == "shake"
    assert psf.estimate(read("shake/real_blur_img3.png")).kind == "motion"  # it is all but a line


@slow
def test_regions_whose_own_search_fails_take_up_their_neighbours_trail(samples):
    with Image.open(samples / "blur/shake/7_patch_use.png") as photo:
        kernels = psf.estimate(np.asarray(photo.convert("RGB"))).kernels
    rows = np.arange(kernels.shape[2])
    for light in kernels.sum(axis=3)[:, :2].reshape(6, -1):  # the last column is bare paper
        assert 10 < np.sqrt(np.cov(rows, aweights=light)) < 20  # the trail is 45 pixels high


@slow
def test_real_motion_on_print_is_named_and_undone(samples):
    with Image.open(samples / "blur/opencv/text_motion.jpg") as photo:
        found = psf.estimate(np.asarray(photo))
    assert (found.kind, found.length) == ("motion", pytest.approx(31, abs=1.5))


def test_a_motion_that_is_not_quite_a_line_keeps_its_name_and_gets_its_own_kernel():
    kernel = blurring.line(24, 30, np.linspace(0.5, 1.5, 2000))
    picture, sharp = blurred(scene(), kernel)
    found = psf.estimate(picture)
    assert (found.kind, found.length) == ("motion", pytest.approx(24, abs=2))
    line = psf.motion(found.length, found.angle)
    refined, plain = (gain(deblur(picture, each), picture, sharp) for each in (found, line))
    assert refined > plain + 0.5


def test_the_judge_puts_right_nearly_right_and_wrong_kernels_in_order():
    judge = Judge(Pyramid(blurred(scene(), hook(18))[0].astype(np.float32)))
    right, near, wrong = map(judge.score, (hook(18), hook(21), hook(18).T))
    assert right.gain > near.gain > wrong.gain
    assert right.chance > 0.9 > 0.5 > wrong.chance
