"""Fits the table of Matched's settings: python tools/fit_matched.py PHOTO...

The table in the project was fitted on `photos/set12` and `photos/large` of the sample folder,
in about two minutes. `photos/kodak` is kept for the quality benchmark.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage, optimize

Array = NDArray[Any]

TABLE = Path(__file__).parents[1] / "cpp/core/matched_table.h"
BLURS = 0, 0.4, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4
NOISES = 0, 1, 2, 5, 10, 20, 40
SIDE, MARGIN = 128, 8

# Fidelity alone gives a filter that rings when the blur is a little unlike the one it was told,
# draws halos, and turns skin to wax. These four trade some of it away.
BLUR_SPREAD = 0.12
HIDDEN_NOISE = 0.7  # compression leaves errors that do not measure as noise
GRAIN_KEPT = 0.25
HALO_WEIGHT = 2.0

# Noise that opens the gate now and then is good for the figures, and crawls in a video.
GATE_MARGIN = 1.55

THREE_TAPS_UP_TO = 1.5  # of blur; there the fourth gains nothing, and costs a tenth of the time
STIFFNESS = 0.02  # keeps neighbouring entries alike, so that those between them work too

# Four taps, outer, calm, busy, and the logarithm of the level. Larger gains outgrow fixed point.
START = np.array([0.34, -0.13, -0.1, 0.03, -0.24, -1.4, 6.4, 0.5])
SCALES = np.array([0.1, 0.1, 0.1, 0.1, 0.2, 2, 4, 1])
BOUNDS = [-0.3, -0.3, -0.3, -0.3, -0.35, -4, -1, -1], [0.5, 0.3, 0.3, 0.3, 1, 1, 9, 5]

AROUND = np.array(
    [[0, 1, 0, 1, 0], [1, 0, 2, 0, 1], [0, 2, 0, 2, 0], [1, 0, 2, 0, 1], [0, 1, 0, 1, 0]]
)


def convolved(x: Array, kernel: Array) -> Array:
    return cv2.filter2D(x, -1, kernel.astype(np.float32), borderType=cv2.BORDER_REPLICATE)


def matched(x: Array, settings: Array) -> Array:
    *taps, outer, calm, busy, log_level = settings.tolist()
    kernel = np.array([[*taps[::-1], 1 - 2 * sum(taps), *taps]])
    taps = np.array([[-outer / 2, -0.5, 1 + outer, -0.5, -outer / 2]])
    y = p = convolved(convolved(x, kernel), kernel.T)
    for b in (convolved(p, taps), convolved(p, taps.T)):
        a = abs(b) * float(np.exp(-log_level))
        e = convolved(np.minimum(a, 1), AROUND / 16)
        y = y + b * (calm + (busy - calm) * np.minimum(np.maximum(2 * e - 0.4, a / 6), 1))
    return y


def crops(paths: list[str]) -> Iterator[Array]:
    for path in paths:
        with Image.open(path) as file:
            photo = file.convert("L")
        photo.thumbnail((800, 800), Image.Resampling.LANCZOS)  # a large one is soft at full size
        count = 1 + min(photo.size) // 200
        for share in (np.arange(count) + 0.5) / count:
            left, top = (round(share * (side - SIDE)) for side in photo.size)
            yield np.asarray(photo, np.float32)[top : top + SIDE, left : left + SIDE]


def softened(sharp: Array, blur: float, index: int) -> Array:
    """Every third is blurred by a disc and a Gaussian together, as by a lens out of focus."""
    blur *= 1 + BLUR_SPREAD * np.cos(2.4 * index)
    if index % 3 == 0 and blur >= 0.7:
        fine = np.hypot(*np.ogrid[-60:61, -60:61]) <= 11 * 1.6 * blur
        disc = fine.reshape(11, 11, 11, 11).mean(axis=(1, 3))
        sharp, blur = convolved(sharp, disc / disc.sum()), 0.6 * blur
    return np.asarray(ndimage.gaussian_filter(sharp, blur, mode="nearest"))


def fit(sharp: Array, blur: float, noise: float, neighbour: Array) -> Array:
    grain = np.random.default_rng(0).standard_normal(sharp.shape, np.float32)
    grain *= np.hypot(noise, HIDDEN_NOISE * min(blur, 1))
    given = np.rint([softened(each, blur, i) for i, each in enumerate(sharp)] + grain).clip(0, 255)
    wanted = sharp + GRAIN_KEPT * grain

    def inner(pictures: Array) -> Array:
        return pictures.reshape(sharp.shape)[:, MARGIN:-MARGIN:3, MARGIN:-MARGIN]

    low = inner(ndimage.minimum_filter(wanted, (1, 5, 5)))
    high = inner(ndimage.maximum_filter(wanted, (1, 5, 5)))
    near_edge = inner(ndimage.morphological_gradient(sharp, (1, 9, 9))) > 60
    # Each crop counts by its gain in decibels, not by its contrast.
    weight = (inner(given - sharp) ** 2 + 4).mean(axis=(1, 2), keepdims=True) ** -0.5
    weight /= np.sqrt(low.size)

    def residuals(settings: Array) -> Array:
        y = inner(matched(given.reshape(-1, SIDE), settings))
        halo = HALO_WEIGHT * weight * (y - y.clip(low, high))
        drift = STIFFNESS * (settings - neighbour) / SCALES
        return np.concatenate([(weight * (y - inner(wanted))).ravel(), halo[near_edge], drift])

    def slopes(settings: Array) -> Array:
        here, steps = residuals(settings), np.diag(0.01 * SCALES)
        return np.array([(residuals(settings + step) - here) / step.sum() for step in steps]).T

    low_bounds, high_bounds = np.array(BOUNDS)
    if blur <= THREE_TAPS_UP_TO:
        low_bounds[3], high_bounds[3] = 0, 1e-6
    start = neighbour.clip(low_bounds, high_bounds)
    found = optimize.least_squares(
        residuals, start, slopes, (low_bounds, high_bounds), x_scale=SCALES, ftol=2e-4, max_nfev=15
    )
    return np.asarray(found.x)


def fit_all(sharp: Array) -> dict[tuple[int, int], Array]:
    """From the middle outward, each entry starting from those already fitted beside it."""
    middle = BLURS.index(1.2), NOISES.index(2)
    table: dict[tuple[int, int], Array] = {}
    for i, j in sorted(
        np.ndindex(len(BLURS), len(NOISES)), key=lambda at: abs(np.subtract(at, middle)).sum()
    ):
        beside = [
            table[at] for at in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)) if at in table
        ]
        table[i, j] = fit(sharp, BLURS[i], NOISES[j], np.mean(beside or [START], axis=0))
        print(BLURS[i], NOISES[j], table[i, j].round(3), flush=True)
    table[0, 0][[0, 1, 2, 3, 5, 6]] = 0  # a perfect picture stays exactly as it is
    return table


def source_of(table: dict[tuple[int, int], Array]) -> str:
    def entry(i: int, j: int) -> str:
        *settings, log_level = table[i, j]
        taps, rest = (
            ", ".join(f"{value:.4f}" for value in part)
            for part in (settings[:4], [*settings[4:], GATE_MARGIN * np.exp(log_level)])
        )
        return f"    {{{{{taps}}}, {rest}}},  // {BLURS[i]}, {NOISES[j]}\n"

    return (
        "// Written by tools/fit_matched.py.\n#pragma once\n\n"
        '#include "core/matched_form.h"\n\nnamespace acutance::matched_table {\n\n'
        f"inline constexpr double kBlurs[] = {{{', '.join(map(str, BLURS))}}};\n"
        f"inline constexpr double kNoises[] = {{{', '.join(map(str, NOISES))}}};\n\n"
        "// clang-format off\ninline constexpr MatchedForm kForms[] = {\n"
        + "".join(entry(*at) for at in sorted(table))
        + "};\n// clang-format on\n\n}  // namespace acutance::matched_table\n"
    )


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    TABLE.write_text(source_of(fit_all(np.array(list(crops(sys.argv[1:]))))))
