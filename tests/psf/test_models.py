import numpy as np
import pytest
from PIL import Image

import acutance as ac
from acutance import psf
from support import blurring
from support.blurring import light_misplaced


@pytest.mark.parametrize(
    ("made", "wanted"),
    [
        *((psf.disc(r), blurring.disc(r)) for r in (0.3, 1.2, 3, 4.5, 7.3)),
        (psf.disc(4, fringe=2), blurring.disc(4, 2)),
        *(
            (psf.motion(*each), blurring.line(*each))
            for each in ((1, 0), (12, 30), (30.5, 110), (9, -90))
        ),
        *((psf.gaussian(sigma), blurring.gaussian(sigma)) for sigma in (1.5, 4)),
    ],
)
def test_models_match_their_definitions(made, wanted):
    assert all(side % 2 for side in made.shape)
    assert made.min() >= 0
    assert made.sum() == pytest.approx(1)
    assert light_misplaced(made, wanted) < 0.004


def test_discs_of_any_radius():
    for radius in np.random.default_rng(0).uniform(1, 20, 3000):
        assert psf.disc(radius).max() == pytest.approx(1 / (np.pi * radius**2))


def test_an_angle_is_anticlockwise_as_seen():
    kernel = psf.motion(10, 45)
    assert kernel[1, -2] > 0 == kernel[1, 1]


@pytest.mark.parametrize("sigma", [0.1, 0.4, 1, 3])
def test_a_gaussian_has_its_sigma_however_small(sigma):
    profile = psf.gaussian(sigma).sum(axis=0)
    assert profile @ (np.arange(len(profile)) - len(profile) // 2) ** 2 == pytest.approx(sigma**2)


@pytest.mark.parametrize(
    ("kernel", "zero"), [(psf.disc(6.3), 0.61 / 6.3), (psf.motion(11.4, 0), 1 / 11.4)]
)
def test_the_first_zero(kernel, zero):
    response = abs(np.fft.rfft(kernel.sum(axis=0), 8192))
    assert np.argmax(np.diff(response) > 0) / 8192 == pytest.approx(zero, rel=0.005)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: psf.disc(0), "radius must be above 0"),
        (lambda: psf.disc(1e9), "at most 256"),
        (lambda: psf.disc(3, -1), "fringe"),
        (lambda: psf.motion(5, np.nan), "angle must be finite"),
        (lambda: psf.gaussian("2"), "sigma must be a number"),
    ],
)
def test_bad_sizes(make, cause):
    with pytest.raises(ac.AcutanceError, match=cause):
        make()


@pytest.mark.parametrize(("suffix", "error"), [("npy", 1e-15), ("tif", 1e-7), ("PNG", 1e-4)])
def test_kernels_in_files(tmp_path, suffix, error):
    kernel, path = blurring.arc(15, 150), tmp_path / f"kernel.{suffix}"
    ac.save_kernel(path, 7 * kernel)
    assert light_misplaced(ac.load_kernel(path), kernel) < error
    with pytest.raises(ac.FileError, match="exists"):
        ac.save_kernel(path, kernel)
    ac.save_kernel(path, [[1]], overwrite=True)
    assert ac.load_kernel(path).tolist() == [[1]]


def test_a_drawn_kernel_keeps_its_centre_and_honours_transparency(tmp_path):
    drawing = np.full((4, 6, 4), (255, 255, 255, 0), np.uint8)
    drawing[2, 3:5, 3] = 255
    Image.fromarray(drawing).save(tmp_path / "drawn.png")
    assert ac.load_kernel(tmp_path / "drawn.png").tolist() == [[0, 0.5, 0.5]]


def test_files_that_hold_no_kernel(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}]))
    np.save(tmp_path / "zero.npy", np.zeros((3, 3)))
    np.save(tmp_path / "cube.npy", np.ones((3, 3, 3)))
    np.save(tmp_path / "wide.npy", np.ones((3, 600)))
    (tmp_path / "cut.npy").write_bytes((tmp_path / "wide.npy").read_bytes()[:200])
    Image.fromarray(np.uint8(255 - 255 * np.pad(np.eye(5), 2))).save(tmp_path / "ink.png")
    causes = {
        "objects.npy": "nor a .npy file of numbers",
        "cut.npy": "nor a .npy file of numbers",
        "zero.npy": "all zero",
        "cube.npy": "not HxW",
        "wide.npy": "513 at most",
        "ink.png": "dark on light",
        "missing.npy": "No such file",
    }
    for name, cause in causes.items():
        with pytest.raises(ac.FileError, match=f"{name}.*{cause}"):
            ac.load_kernel(tmp_path / name)


def test_a_photographed_point_loses_its_ground(tmp_path):
    kernel = np.pad(blurring.disc(4), 26)
    grain = np.random.default_rng(0).normal(6, 1, kernel.shape)
    Image.fromarray(np.uint8(np.rint(240 * kernel / kernel.max() + grain))).save(tmp_path / "k.png")
    assert light_misplaced(ac.load_kernel(tmp_path / "k.png"), kernel) < 0.02
