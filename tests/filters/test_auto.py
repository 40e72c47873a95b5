"""Auto on single pictures, in streams and on files."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.pictures import degraded, detail, grey_photos, leaves, noise, psnr
from support.system import python

SHARP, OTHER = leaves(), leaves(seed=1)
SOFT = degraded(SHARP, 1.3, 3)


def followed(frames):
    """The blur and the noise that each frame was sharpened for."""
    with ac.stream(frames, "auto") as stream:
        return np.array([(stream.measured.blur, stream.measured.noise) for _ in stream])


def alone(frame):
    return followed([frame])[0]


def test_it_reads_the_blur_and_the_noise_of_photos(samples):
    photos = grey_photos(samples / "photos/kodak")[::3]
    for truth in (0.8, 2), (1.2, 5), (2, 2):
        found = np.median([alone(degraded(photo, *truth)) for photo in photos], axis=0)
        np.testing.assert_allclose(found, truth, rtol=0.25)


def test_it_does_about_as_well_as_being_told():
    told = psnr(ac.sharpen(SOFT, ac.Matched(1.3, 3)), SHARP)
    assert psnr(ac.sharpen(SOFT, ac.Auto()), SHARP) > told - 0.3 > psnr(SOFT, SHARP) + 1


def test_strength_scales_the_change():
    whole, half = (ac.sharpen(SOFT / 255, ac.Auto(s)) - SOFT / 255 for s in (1, 0.5))
    np.testing.assert_allclose(half, whole / 2, atol=1e-9)


@pytest.mark.parametrize("folder", ["kodak", "set12"])
def test_sharp_photos_come_to_no_harm(samples, folder):
    for photo in grey_photos(samples / "photos" / folder):
        assert psnr(ac.sharpen(photo, "auto"), photo) > 40


def test_crisp_drawings_and_stripes_are_left_alone():
    y, x = np.mgrid[:200, :200]
    page = np.where((x % 9 < 2) & (y % 14 < 9), 20, 240)
    for image in map(degraded, (SHARP, page, 255 * ((x // 8 + y // 8) % 2))):
        assert psnr(ac.sharpen(image, "auto"), image) > 60
    stripes = degraded(128 + 80 * np.sin(1.8 * x + 0.5 * y))
    assert psnr(ac.sharpen(stripes, "auto"), stripes) > 45


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (7, 9, 3), (16, 17), (90, 130, 4)])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32, np.float64])
def test_flat_black_and_tiny_frames(shape, dtype):
    sharpener = ac.Sharpener("auto")
    for level in (0, 1, 0):
        flat = np.full(shape, level, dtype)
        assert np.array_equal(sharpener(flat), flat)
    assert np.isfinite(sharpener(noise(shape, dtype))).all()


@pytest.mark.parametrize("poison", [np.nan, np.inf, 1e30])
def test_a_bad_sample_spoils_only_its_neighbourhood(poison):
    image = (SOFT / 255).astype(np.float32)
    expected = ac.sharpen(image, "auto")
    image[16, 100] = poison
    sharpener = ac.Sharpener("auto")
    for _ in range(2):
        assert psnr(sharpener(image)[30:], expected[30:], 1) > 45
    assert np.isnan(sharpener(np.full_like(image, np.nan))).all()


def test_every_layout_and_depth_measures_the_same_luma():
    expected, chroma = ac.sharpen(SOFT, "auto"), noise(SOFT.shape)
    for layout, frame, luma in (
        (None, np.dstack([SOFT] * 3), np.s_[..., 1]),
        (None, np.asfortranarray(SOFT), np.s_[:]),
        ("yuyv", np.dstack([SOFT, chroma]), np.s_[..., 0]),
        ("uyvy", np.dstack([chroma, SOFT]), np.s_[..., 1]),
        ("nv12", np.vstack([SOFT, chroma[:160]]), np.s_[:320]),
    ):
        assert np.array_equal(ac.sharpen(frame, "auto", layout=layout)[luma], expected)
    deep = np.rint(SOFT * (1023 / 255)).astype(">u2")
    assert psnr(ac.sharpen(deep, "auto", bits=10) * (255 / 1023), expected) > 48


def test_it_is_the_default():
    assert ac.Sharpener().filter == ac.stream([SOFT]).filter == ac.Auto()
    assert np.array_equal(ac.sharpen(SOFT), ac.sharpen(SOFT, "auto"))


def test_all_channels_are_three_grey_pictures():
    stains = SOFT, np.full_like(SOFT, 90), degraded(OTHER, 0.8, 6)
    result = ac.sharpen(np.dstack([*stains, SOFT]), channels="all")
    assert np.array_equal(result, np.dstack([*map(ac.sharpen, stains), SOFT]))


def test_in_a_chain_it_measures_what_comes_to_it():
    softening = ac.Gaussian(1.5, -1)
    image = degraded(SHARP)
    expected = ac.sharpen(ac.sharpen(image, softening), "auto")
    assert np.array_equal(ac.sharpen(image, ac.Chain(softening, ac.Auto())), expected)


def test_a_steady_noisy_scene_keeps_its_settings():
    soft = degraded(SHARP, 1.3)
    figures = followed(degraded(soft, noise=5, seed=seed) for seed in range(130))
    assert (figures == figures[0]).all()


@pytest.mark.parametrize("after", [OTHER, SHARP], ids=["another scene", "the same, refocused"])
def test_a_cut_is_followed_at_once(after):
    first, second = degraded(SHARP, 0.8, 2), degraded(after, 2, 6)
    figures = followed([first] * 5 + [second] * 2)
    assert np.array_equal(figures[4:6], [alone(first), alone(second)])
    assert (figures[5] > 2 * figures[4]).all()


def test_a_pan_is_no_cut_and_a_focus_pull_is_followed_smoothly():
    blurs = np.r_[np.linspace(0.9, 1.8, 60), np.full(130, 1.8)]
    softened = {blur: degraded(SHARP, blur) for blur in set(blurs)}
    frames = (
        degraded(np.roll(softened[b], 3 * i, 1), noise=2, seed=i) for i, b in enumerate(blurs)
    )
    found = followed(frames)[:, 0]
    assert abs(np.diff(found)).max() < 0.02
    assert found[-1] == pytest.approx(alone(degraded(SHARP, 1.8, 2))[0], abs=0.25)


def test_one_sharpener_serves_unrelated_pictures_threads_and_pickles():
    sharpener, pictures = ac.Sharpener("auto"), [SOFT, degraded(OTHER, 0.8, 1)]
    expected = [ac.sharpen(each, "auto") for each in pictures]
    with ThreadPoolExecutor(3) as pool:
        assert all(map(np.array_equal, pool.map(sharpener, pictures * 10), expected * 10))
    assert np.array_equal(pickle.loads(pickle.dumps(sharpener))(SOFT), expected[0])


def test_a_file_gives_the_same_result_on_every_run(tmp_path):
    source = tmp_path / "soft.mkv"
    ffmpeg.make_clip(
        source, "-vf", "gblur=sigma=1.3,noise=c0s=4:c0f=t", "-c:v", "ffv1", sound=False
    )
    for name in ("a.mkv", "b.mkv"):
        ac.process(source, tmp_path / name, "auto", lossless=True)
    first, second = (ffmpeg.planes(tmp_path / name) for name in ("a.mkv", "b.mkv"))
    assert np.array_equal(first, second)
    assert detail(first[0]) > 1.3 * detail(ffmpeg.planes(source)[0])


def test_it_needs_only_numpy():
    script = """
import sys, numpy as np
before = set(sys.modules)
import acutance as ac
ac.sharpen(ac.measure.targets.slanted_edge(blur=1), ac.Auto())
names = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*names - sys.stdlib_module_names - {"numpy"})
"""
    assert python(script) == "acutance"
