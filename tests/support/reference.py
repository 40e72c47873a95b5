"""The filters in float64, straight from their formulas. Results are not rounded or clipped.

`scale` is the size of one 8-bit code value in the picture's own units.
"""

import math
import re
from pathlib import Path

import numpy as np


def shifted(x, dy, dx):
    rows = np.clip(np.arange(x.shape[0]) + dy, 0, x.shape[0] - 1)
    columns = np.clip(np.arange(x.shape[1]) + dx, 0, x.shape[1] - 1)
    return x[rows] if dx == 0 else x[rows][:, columns]


def rational(x, scale=1, amount=1.2, g0=400, axes="xy"):
    g0 = g0 * scale**2
    y = x.copy()
    for axis in axes:
        dy, dx = (0, 1) if axis == "x" else (1, 0)
        a, b = shifted(x, -dy, -dx), shifted(x, dy, dx)
        g = (a - b) ** 2
        y += amount * (2 * x - a - b) * 2 * g0 * g / (g**2 + g0**2)
    return y


def laplacian(x, scale=1, amount=0.5, neighbours=4, passes=1):
    for _ in range(passes):
        sides = sum(shifted(x, dy, dx) for dy, dx in ((0, 1), (0, -1), (1, 0), (-1, 0)))
        if neighbours == 4:
            x = x + amount * (4 * x - sides)
        else:
            corners = sum(shifted(x, dy, dx) for dy in (-1, 1) for dx in (-1, 1))
            x = x + amount * (x - (sides + corners) / 8)
    return x


def separable(x, across, down):
    x = sum(w * shifted(x, i - len(down) // 2, 0) for i, w in enumerate(down)).T
    return sum(w * shifted(x, i - len(across) // 2, 0) for i, w in enumerate(across)).T


def gaussian(x, scale=1, sigma=1.0, amount=1.0, threshold=0, limit=None):
    radius = math.ceil(3 * sigma)
    kernel = np.exp(-(np.arange(-radius, radius + 1) ** 2) / (2 * sigma**2))
    kernel /= kernel.sum()
    d = x - separable(x, kernel, kernel)
    correction = amount * np.sign(d) * np.maximum(abs(d) - threshold * scale, 0)
    if limit is not None:
        correction = np.clip(correction, -limit * scale, limit * scale)
    return x + correction


def matched_constants(blur, noise):
    """The fitted table is data: one line for each blur and noise, interpolated linearly."""
    text = (Path(__file__).parents[2] / "cpp/core/matched_table.h").read_text()
    lines = [line for line in text.splitlines() if line.startswith("    {{")]
    table = np.array([re.findall(r"-?[\d.]+", line) for line in lines], float)
    blurs, noises = np.unique(table[:, -2]), np.unique(table[:, -1])
    grids = table[:, :-2].T.reshape(-1, len(blurs), len(noises))
    return [
        np.interp(blur, blurs, [np.interp(noise, noises, row) for row in grid]) for grid in grids
    ]


def matched(x, scale, blur, noise, strength=1):
    *taps, outer, calm, busy, level = matched_constants(blur, noise)
    kernel = [*taps[::-1], 1 - 2 * sum(taps), *taps]
    change = (p := separable(x, kernel, kernel)) - x
    for dy, dx in ((0, 1), (1, 0)):
        d1, d2 = (
            p - (shifted(p, k * dy, k * dx) + shifted(p, -k * dy, -k * dx)) / 2 for k in (1, 2)
        )
        b = d1 + outer * d2
        a = abs(b) / (level * scale)
        weights = {
            (i, j): {1: 2, 5: 1}.get(i * i + j * j) for i in range(-2, 3) for j in range(-2, 3)
        }
        e = sum(w * shifted(np.minimum(a, 1), *at) for at, w in weights.items() if w) / 16
        change = change + b * (calm + (busy - calm) * np.minimum(np.maximum(2 * e - 0.4, a / 6), 1))
    return x + strength * change


FORMULAS = {"Matched": matched, "Rational": rational, "Laplacian": laplacian, "Gaussian": gaussian}


def bicubic(x, shape, sites=(0.5, 0.5)):
    """Keys' cubic with a = -1/2, along the first two axes. `sites` are down and across."""
    for axis, (size, site) in enumerate(zip(shape, sites, strict=True)):
        taps = np.arange(-3, x.shape[axis] + 3)
        t = abs((np.arange(size)[:, None] + site) * x.shape[axis] / size - site - taps)
        near, far = 1.5 * t**3 - 2.5 * t**2 + 1, -0.5 * t**3 + 2.5 * t**2 - 4 * t + 2
        weights = np.select([t < 1, t < 2], [near, far])
        x = np.moveaxis(np.tensordot(weights, x.take(taps, axis, mode="clip"), (1, axis)), 0, axis)
    return x


def lanczos(x, shape, sites=(0.5, 0.5)):
    """With three lobes, and weights that sum to 1."""
    for axis, (size, site) in enumerate(zip(shape, sites, strict=True)):
        taps = np.arange(-4, x.shape[axis] + 4)
        t = (np.arange(size)[:, None] + site) * x.shape[axis] / size - site - taps
        weights = np.sinc(t) * np.sinc(t / 3) * (abs(t) < 3)
        weights /= weights.sum(axis=1, keepdims=True)
        x = np.moveaxis(np.tensordot(weights, x.take(taps, axis, mode="clip"), (1, axis)), 0, axis)
    return x


def peak_of(image, bits=None):
    return 1.0 if image.dtype.kind == "f" else 2 ** (bits or 8 * image.itemsize) - 1


def exact(image, filter, *, bits=None, channels="luma"):
    """For grey, three and four channels; integers are clipped to their range."""
    peak = peak_of(image, bits)

    def plane(x):
        return FORMULAS[type(filter).__name__](x, peak / 255, **settings_of(filter))

    y = np.atleast_3d(image).astype(np.float64)
    if y.shape[2] == 1 or channels == "all":
        for c in range(min(y.shape[2], 3)):
            y[..., c] = plane(y[..., c])
    else:
        total = y[..., 0] + 2 * y[..., 1] + y[..., 2]
        luma = total / 4 if image.dtype.kind == "f" else (total + 2) // 4
        y[..., :3] += (plane(luma) - luma)[..., None]
    y = y.reshape(image.shape)
    return y if image.dtype.kind == "f" else np.clip(y, 0, peak)


def codes_off(result, unrounded):
    """The distance from the rounded result, where either side of an exact tie is right."""
    return np.ceil(abs(result.astype(np.float64) - unrounded) - 0.5 - 1e-7).clip(0)


def settings_of(filter):
    return {name: value for name, value in vars(filter).items() if name != "light"}
