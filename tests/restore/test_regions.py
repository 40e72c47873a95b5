"""Restoring with a kernel for each region, and keeping such kernels in a file."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import acutance as ac
from acutance.restore import deblur
from support import blurring
from support.blurring import blurred, scene
from support.pictures import degraded, psnr
from support.system import acutance

ONE = blurring.hook(10)
GRID = np.array([[ONE, ONE.T]])


def kernel_file(path, *arrays):
    with path.open("wb") as stream:
        for each in arrays:
            np.save(stream, each)
    return path


def test_each_region_gets_its_kernel_from_a_file(tmp_path):
    sharp = scene()[:120]
    left, right = (ndimage.convolve(sharp, each) for each in GRID[0])
    picture = degraded(np.hstack([left[:, :128], right[:, 128:]]), noise=2)
    Image.fromarray(picture).save(tmp_path / "in.png")
    kernel_file(tmp_path / "k.npy", ONE, GRID)
    more = "--save-psf", "k.png", "--report", "r.html"
    said = acutance("restore", "in.png", "-o", "out.png", "--psf", "k.npy", *more, cwd=tmp_path)
    assert "a .npy file would keep each region's" in said.stderr
    assert "each region" in (tmp_path / "r.html").read_text()
    with Image.open(tmp_path / "out.png") as image:
        result = np.asarray(image)
    assert (result == deblur(picture, GRID)).all()
    for end in np.s_[:, :100], np.s_[:, -100:]:
        assert psnr(result[end], sharp[end]) > psnr(picture[end], sharp[end]) + 4


def test_regions_leave_no_seams():
    picture = blurred(scene(160), ONE)[0]
    whole, by_regions = (
        deblur(picture, each, noise=2) for each in (ONE, np.tile(ONE, (2, 2, 1, 1)))
    )
    assert psnr(by_regions, whole) > 38


def test_more_regions_than_pixels():
    picture = np.full((2, 3), 90, np.uint8)
    assert abs(deblur(picture, np.tile(ONE, (4, 4, 1, 1))) - 90.0).max() <= 1


def test_what_else_follows_a_kernel(tmp_path):
    path = kernel_file(tmp_path / "k.npy", ONE, np.arange(3))
    assert ac.load_kernel(path, regions=True).ndim == 2
    path.write_bytes(kernel_file(path, ONE, GRID).read_bytes()[:-100])
    assert ac.load_kernel(path).ndim == 2
    with pytest.raises(ac.FileError, match="regions are damaged"):
        ac.load_kernel(path, regions=True)


def test_a_wrong_kernel_around_a_light_does_not_ring_far():
    """The lamp's streak has gone through the camera's curve, and so is not the kernel's."""
    kernel, lamp = blurring.hook(16), np.zeros((160, 160))
    lamp[80, 80] = 12
    streak = 200 * ndimage.convolve(ndimage.gaussian_filter(lamp, 1), kernel).clip(0, 1) ** 0.45
    restored = deblur(degraded(40 + streak, noise=1), kernel, noise=1)
    far = np.hypot(*(np.indices(lamp.shape) - 80)) > 20
    # The spread, since a wrong kernel always leaves a few pixels far off beside the streak.
    assert restored[far].std() < 1.4  # 1.6 if every pixel is trusted alike


def test_a_part_that_is_sharp_keeps_its_detail():
    picture = blurred(scene(160), ONE)[0]
    y, x = np.indices((40, 40))
    picture[50:90, 50:90] = mesh = 90 + 80 * ((y + x) % 2)
    inner = deblur(picture, ONE)[55:85, 55:85]
    assert inner.std() > mesh.std() / 2


def test_a_kernel_that_is_nearly_right_leaves_a_wall_smooth():
    sharp = np.full((200, 260), 150.0)
    sharp[40:160, 40:70] = 30
    picture = blurred(sharp, blurring.line(21, 0), noise=1)[0]
    wall = deblur(picture, blurring.line(23, 0))[60:140, 85:200]
    assert wall.mean(axis=0).std() < 0.35


def test_a_clipped_light_leaves_no_specks_of_another_colour():
    lamps = np.zeros((120, 120))
    lamps[30::30, 30::30] = 3e4
    sharp = 30 + ndimage.gaussian_filter(lamps, 1.5)[..., None] * (1, 0.6, 0.2)
    picture = blurred(sharp, blurring.hook(12), jpeg=95)[0]
    red, green, blue = np.moveaxis(deblur(picture, blurring.hook(13)).astype(int), 2, 0)
    assert np.count_nonzero(np.maximum(green, blue) - red > 15) < 140


def test_ink_on_white_paper_keeps_its_colour():
    sharp = np.full((100, 100, 3), 255.0)
    sharp[20:80, 48:52] = 200, 20, 20
    result = deblur(blurred(sharp, blurring.disc(4))[0], blurring.disc(4))
    red, green, _ = result[30:60].mean(axis=0)[result[45, :, 1].argmin()]
    assert red - green > 130
