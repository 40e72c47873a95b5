"""Blurs from their definitions, by brute force."""

import io
import itertools
from functools import cache

import numpy as np
from PIL import Image
from scipy import ndimage, signal

from support.pictures import leaves, psnr


def round_kernel(brightness, radius, fine=25):
    """`brightness` is a function of the distance from the centre."""
    side = 2 * radius + 1
    along = (np.arange(side * fine) + 0.5) / fine - side / 2
    kernel = brightness(np.hypot(along[:, None], along)).reshape(side, fine, side, fine).sum((1, 3))
    return kernel / kernel.sum()


def disc(radius, fringe=0):
    def brightness(r):
        return np.clip((radius + fringe - r) / max(fringe, 1e-9), 0, 1)

    return round_kernel(brightness, int(radius + fringe + 1))


def gaussian(sigma):
    along = np.exp(-0.5 * (np.arange(-int(4 * sigma), int(4 * sigma) + 1) / sigma) ** 2)
    return np.outer(along, along) / along.sum() ** 2


def path(x, y, weights=1):
    """The trail of a square pixel through points whose y is upward."""
    x, y = (each - np.average(each, weights=weights + 0 * x) for each in (x, y))
    radius = int(max(abs(x).max(), abs(y).max())) + 2
    cells = np.arange(-radius, radius + 1)[:, None]
    kernel = ((1 - abs(cells + y)).clip(0) * weights) @ (1 - abs(cells - x)).clip(0).T
    return kernel / kernel.sum()


def line(length, angle, weights=1):
    along = length * ((np.arange(2000) + 0.5) / 2000 - 0.5)
    return path(along * np.cos(np.radians(angle)), along * np.sin(np.radians(angle)), weights)


def arc(length, degrees):
    turn = np.radians(degrees) * np.linspace(0, 1, 500)
    return path(np.cumsum(np.cos(turn)) * length / 500, np.cumsum(np.sin(turn)) * length / 500)


def hook(size):
    """A hand's path that is not the same turned by half, and slows at one end."""
    time = np.linspace(0, 1, 600)
    return path(size * time**1.5, 0.55 * size * np.sin(4 * time) * time)


def blurred(sharp, kernel, noise=2, jpeg=None):
    """With light from outside the frame; also gives the part of `sharp` that it shows."""
    each_channel = kernel if sharp.ndim == 2 else kernel[..., None]
    soft = signal.fftconvolve(sharp.astype(float), each_channel, "valid", axes=(0, 1))
    soft += np.random.default_rng(0).normal(0, noise, soft.shape)
    picture = np.rint(soft).clip(0, 255).astype(np.uint8)
    if jpeg:
        Image.fromarray(picture).save(file := io.BytesIO(), "JPEG", quality=jpeg)
        picture = np.asarray(Image.open(file))
    top, left = ((side - 1) - side // 2 for side in kernel.shape)
    return picture, sharp[top : top + len(soft), left : left + soft.shape[1]]


@cache
def scene(size=256, colour=False):
    grey = leaves(size)
    picture = (
        np.dstack([grey, 0.6 * grey + 0.3 * leaves(size, 1), 230 - 0.7 * grey]) if colour else grey
    )
    picture.flags.writeable = False
    return picture


def edge_scene(normal, *, is_line=False, size=200):
    """A step that rises toward `normal` degrees, or a light line a pixel wide."""
    down, x = (np.indices((6 * size, 6 * size)) + 0.5) / 6 - size / 2
    distance = x * np.cos(np.radians(normal)) - down * np.sin(np.radians(normal))
    fine = np.where(abs(distance) < 0.5, 250, 30) if is_line else np.where(distance > 0, 190, 60)
    return fine.reshape(size, 6, size, 6).mean(axis=(1, 3))


def aligned_psnr(picture, sharp, margin=20):
    """After the best shift, since a kernel that was found may lie anywhere."""
    inner = sharp[margin:-margin, margin:-margin]
    overlap = signal.correlate(picture - picture.mean(), inner - inner.mean(), "valid")
    top, left = np.unravel_index(overlap.argmax(), overlap.shape)
    nearby = itertools.product((-0.5, -0.25, 0, 0.25, 0.5), repeat=2)
    spectrum = np.fft.fft2(picture)
    moved = (np.fft.ifft2(ndimage.fourier_shift(spectrum, by)).real for by in nearby)
    return max(psnr(each[top:, left:][: len(inner), : inner.shape[1]], inner) for each in moved)


def gain(restored, picture, sharp):
    return aligned_psnr(restored, sharp) - aligned_psnr(picture, sharp)


def bricks():
    """Sharp, but with a spectrum that no model fits, and so no kernel that would help."""
    y, x = np.indices((150, 200))
    wall = np.where((y % 14 < 2) | ((x + y // 14 * 15) % 30 < 2), 200, 70)
    return blurred(wall + 0.2 * scene()[:150, :200], gaussian(0.8))[0]


def light_misplaced(one, other):
    """The share of the light in which two centred kernels differ."""
    side = max(*one.shape, *other.shape)
    one, other = (np.pad(k, [((side - s) // 2,) * 2 for s in k.shape]) for k in (one, other))
    return abs(one - other).sum() / 2
