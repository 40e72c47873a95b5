"""Fits the model that corrects a fusion's measurements: python -m tools.fit_fusion PHOTO...

The one in the project was fitted on `training` of the sample folder, in about ten minutes.
Each case is a crop, shot by a random camera and solved for a grid of blurs and noises.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from bench import _legibility
from bench._bursts import COUNT, MIDDLE, Burst, shot, trembling
from bench._halving import lanczos
from PIL import Image
from scipy import interpolate, optimize, special
from training.camera import Camera, Lens, Random, Sensor, gaussian

from acutance._pixels import Pixels
from acutance.fusion import _camera, frame_at
from acutance.fusion._analysis import Analysis, analysis_of
from acutance.fusion._arrays import Arrays
from acutance.fusion._deconvolving import deconvolved
from acutance.fusion._fusion import enlarged
from acutance.fusion._planes import resized
from acutance.fusion._stacking import Stacking

MODEL = Path(_camera.__file__).with_name("_model.py")
CASES, SIDE = 660, 288
BLURS, NOISES = np.log([0.45, 0.57, 0.72, 0.9, 1.12]), np.log([0.55, 1.2, 2.6, 6])  # as factors
HARM = 3  # how many times a loss counts, beside a gain
# For each output: its usual value, and how far a feature may be expected to move it.
USUAL, SPREADS = np.array([-0.1, 0, -1, 2]), np.array([0.2, 0.6, 2, 2])
DECAY = 0.008
COARSER = (
    0.3  # dB: Auto's share lacks the finest detail, which matters more to a reader than to PSNR
)


class Case(NamedTuple):
    analysis: Analysis
    # For each blur and noise: the products of the errors of the deconvolution, the mean and Auto,
    # as shares of the square of Lanczos's.
    products: Pixels


def scene_in(photo: Path, random: Random) -> Pixels:
    """Some are the most detailed of a few crops, and some were sharpened, as many photos are."""
    whole = np.asarray(Image.open(photo).convert("RGB"), np.float32) / 255
    scale = max(random.choice([1, 0.7, 0.55, 0.45]), (SIDE + 2) / min(whole.shape[:2]))
    small: Pixels = cv2.resize(whole, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if random.random() < 0.4:
        small += random.uniform(0.2, 0.7) * (small - gaussian(small, random.uniform(1, 2)))
    corners = random.integers(0, np.array(small.shape[:2]) - SIDE, (random.choice([1, 2, 4]), 2))
    crops = (small[y : y + SIDE, x : x + SIDE].clip(0, 1) for y, x in corners)
    return np.asarray(max(crops, key=lambda each: float(cv2.Laplacian(each, -1).std())))


def camera_by(random: Random) -> Camera:
    codec = random.choice(["none", "jpeg", "libx264"], p=[0.4, 0.2, 0.4])
    quality = (
        random.uniform(50, 92) if codec == "jpeg" else random.uniform(17, random.choice([24, 40]))
    )
    mosaic = random.choice(["none", "bilinear", "gradients"])
    return Camera(
        Lens(random.choice([0.2, 0.35, 0.5, 0.5, 0.5, 0.5, 0.65, 0.8, 1.1, 1.6])),
        Sensor(random.choice([250, 1000, 3000, 8000]), mosaic=mosaic),
        gamma=random.choice([1, 2.2], p=[0.25, 0.75]),
        sharpening=random.uniform(0.4, 1.5) * (random.random() < 0.2),
        halo=random.uniform(0.9, 1.5),
        codec=codec,
        quality=int(quality),
        is_crf=True,
    )


def burst_of(photo: Path, random: Random) -> Burst:
    scene, camera = scene_in(photo, random), camera_by(random)
    match random.choice(
        ["hand", "tripod", "frozen", "Plate", "QR"], p=[0.72, 0.12, 0.04, 0.07, 0.05]
    ):
        case "hand":
            return trembling(scene, camera, random)
        case "tripod":
            return shot([scene[:240, :240]] * COUNT, camera, random)
        case "frozen":
            frames, original = trembling(scene, camera, random)
            return Burst([frames[MIDDLE]] * COUNT, original)
        case name:
            size = random.uniform(1, 2) * (4.5 if name == "Plate" else 1.3)
            return _legibility.filmed(_legibility.SUBJECTS[name], size, random, camera)[1]


def case_of(photos: list[Path], number: int) -> Case:
    cv2.setNumThreads(1)
    random = np.random.default_rng(number)
    frames, original = burst_of(photos[number % len(photos)], random)
    count = random.choice([COUNT, 9, 5, 3, 2, 1], p=[0.62, 0.12, 0.1, 0.08, 0.05, 0.03])
    footage = Arrays(frames[MIDDLE - count // 2 :][:count], None)
    frame = frame_at(footage, count // 2)
    stacking = Stacking(footage, count // 2, frame, frame.clipped(None), 1)
    stack = stacking.run(lambda done, total: None)
    analysis = analysis_of(stack, stack.mean()[..., 0])
    others = (
        stack.mean(),
        enlarged(resized(stack.mean(), frame[:2]), "luma"),
        lanczos(frames[MIDDLE])[..., None],
    )
    products = []
    for blur, noise in product(analysis.blur * np.exp(BLURS), analysis.noise * np.exp(NOISES)):
        camera = _camera.Camera(blur, analysis.halo, noise, analysis.weight)
        solved = deconvolved(
            stack, others[0], camera, lambda *_: None, in_light=True, apart=False, threads=1
        )
        results = np.array([solved, *others], float)[..., 0].clip(0, 255)
        errors = (results - original)[:, 8:-8, 8:-8].reshape(len(results), -1)
        products.append(errors[:3] @ errors[:3].T / (errors[-1] @ errors[-1]))
    return Case(analysis, np.reshape(products, (len(BLURS), len(NOISES), 3, 3)))


def gains_of(outputs: Pixels, products: Pixels) -> Pixels:
    """In dB over Lanczos. Leaving the grid costs a little, so that the model stays on it."""
    by_auto, solved = special.expit(outputs[:, 2:].T)
    shares = np.array([(1 - by_auto) * solved, (1 - by_auto) * (1 - solved), by_auto])
    gains = -10 * np.log10(np.einsum("nabij,in,jn->nab", products, shares, shares))
    beyond = np.zeros(len(outputs))
    for grid, wanted in zip((BLURS, NOISES), outputs.T, strict=False):
        within = wanted.clip(grid[0], grid[-1])
        beyond += np.square((wanted - within) / (grid[1] - grid[0]))
        weights = interpolate.CubicSpline(grid, np.eye(len(grid)))(within)
        gains = np.einsum("na...,na->n...", gains, weights)
    return np.asarray(gains - beyond)


def fitted(features: Pixels, products: Pixels) -> Pixels:
    """A row of weights for each standardised feature, and last the biases."""
    inputs = np.column_stack([features, np.ones(len(features))])

    def costs(outputs: Pixels) -> Pixels:
        outputs = USUAL + SPREADS * outputs
        gains = gains_of(outputs, products) - COARSER * special.expit(outputs[:, 2])
        return np.asarray(-2 * np.log1p(gains.clip(0) / 2) - HARM * gains.clip(None, 0))

    def cost_and_slopes(flat: Pixels) -> tuple[float, Pixels]:
        weights = flat.reshape(-1, len(USUAL))
        outputs = inputs @ weights
        here = costs(outputs)
        slopes = [(costs(outputs + step) - here) / 1e-5 for step in 1e-5 * np.eye(len(USUAL))]
        decaying = np.vstack([weights[:-1], 0 * USUAL])
        gradient = inputs.T @ np.transpose(slopes) / len(inputs) + 2 * DECAY * decaying
        return here.mean() + DECAY * np.square(decaying).sum(), gradient.ravel()

    start = np.zeros(inputs.shape[1] * len(USUAL))
    found = optimize.minimize(cost_and_slopes, start, jac=True, method="L-BFGS-B").x
    weights: Pixels = SPREADS * found.reshape(-1, len(USUAL))
    weights[-1] += USUAL
    return weights


def write_model(cases: list[Case], photos: int) -> None:
    names = list(cases[0].analysis.features)
    raw = np.array([list(each.analysis.features.values()) for each in cases])
    means, deviations = raw.mean(axis=0), raw.std(axis=0)
    features = ((raw - means) / deviations).clip(-_camera.MOST_UNUSUAL, _camera.MOST_UNUSUAL)
    products = np.array([each.products for each in cases])
    folds = np.arange(len(cases)) % photos % 3
    for fold in range(3):
        weights, held = fitted(features[folds != fold], products[folds != fold]), folds == fold
        gains = gains_of(features[held] @ weights[:-1] + weights[-1], products[held])
        worse = f"{np.sum(gains < -0.5)} of {len(gains)} lose 0.5 dB"
        print(f"On photos that it has not seen: {gains.mean():.2f} dB, and {worse}")
    weights = fitted(features, products)
    rows = np.column_stack([means, deviations, weights[:-1]]).round(3).tolist()
    lines = "".join(f'    "{name}": {tuple(row)},\n' for name, row in zip(names, rows, strict=True))
    MODEL.write_text(
        '"""Written by tools/fit_fusion.py."""\n\n'
        "# The logarithms of the factors for the blur and the noise, and a blend's two logits.\n"
        f"BIASES = {tuple(weights[-1].round(3).tolist())}\n"
        "# Each one's mean and deviation, and then its weights for those four.\n"
        f"FEATURES = {{\n{lines}}}\n"
    )


if __name__ == "__main__":
    paths = sorted(map(Path, sys.argv[1:]))
    with ProcessPoolExecutor() as pool:
        write_model(list(pool.map(partial(case_of, paths), range(CASES))), len(paths))
