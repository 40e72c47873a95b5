"""Random scenes under random blurs, with their originals, to fit restoration's judge on."""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from bench._degrading import jpeg
from bench._shaking import hand_path
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, signal
from training.camera import Random, gaussian

from acutance import psf
from acutance._pixels import Pixels

# Their shares: usually, and among harsh cases.
SCENES = {
    "photo": (0.6, 0.42),
    "night": (0.15, 0.34),
    "print": (0.13, 0.06),
    "pattern": (0.12, 0.18),
}
BLURS = {
    "shake": (0.58, 0.75),
    "motion": (0.14, 0.07),
    "defocus": (0.08, 0.04),
    "soft": (0.04, 0),
    "none": (0.16, 0.14),
}


class Case(NamedTuple):
    scene: str
    blur: str
    picture: Pixels
    sharp: Pixels
    kernel: Pixels


def case_of(photo: Path, random: Random, *, is_harsh: bool = False) -> Case:
    """A harsh one is as real photos are: unevenly blurred, with large lights, and sharpened."""
    scene, blur = (
        str(random.choice(list(each), p=[shares[is_harsh] for shares in each.values()]))
        for each in (SCENES, BLURS)
    )
    blur = "none" if scene == "pattern" and random.random() < 0.6 else blur
    side = int(random.choice([290, 380, 480, 600]))
    codes = _crop_of(photo, side, random)
    if scene in ("print", "pattern"):
        drawn = (_print if scene == "print" else _pattern)(side, random)
        codes = drawn + random.uniform(0, 0.3) * (scene == "pattern") * (codes - codes.mean())
    gamma = 2.2 if scene == "night" else random.choice([1, 1.6, 2.2], p=[0.5, 0.25, 0.25])
    light = codes.clip(0, 1) ** gamma
    if scene == "night":
        lamps, count = np.zeros_like(light), random.integers(3, 40)
        lamps[tuple(random.integers(side, size=(2, count)))] = np.exp(random.uniform(1, 6, count))
        light = light / random.uniform(2, 8) + gaussian(lamps, random.uniform(0.7, 1.6 + is_harsh))
        if is_harsh and random.random() < 0.6:  # signs and windows
            light += random.uniform(1, 5) * (codes > np.quantile(codes, random.uniform(0.88, 0.99)))
    kernel = _kernel_for(blur, side, random)
    top, left = np.array(kernel.shape) // 2
    soft = signal.fftconvolve(light, kernel, "valid")
    if is_harsh and random.random() < 0.7:
        turned = ndimage.rotate(kernel, random.normal(0, 15), reshape=False, order=1)
        share = np.linspace(0, 1, soft.shape[1])
        soft += share * (signal.fftconvolve(light, turned / turned.sum(), "valid") - soft)
    sharp = light[top : top + len(soft), left : left + soft.shape[1]]
    soft, sharp = (255 * each.clip(0, 1) ** (1 / gamma) for each in (soft, sharp))
    picture = np.rint(random.normal(soft, random.choice([0.7, 1.2, 2, 2, 3.5, 6]))).clip(0, 255)
    if is_harsh:
        picture += random.uniform(0, 0.8) * (gaussian(picture, 0.6) - gaussian(picture, 1.5))
        picture = np.rint(gaussian(picture, random.uniform(0.2, 0.7))).clip(0, 255)
    picture = picture.astype(np.uint8)
    if random.random() < 0.4:
        picture = jpeg(picture, int(random.uniform(65, 96)))
    return Case(scene, blur, picture, sharp.astype(np.float32), kernel)


def _crop_of(photo: Path, side: int, random: Random) -> Pixels:
    whole = np.asarray(Image.open(photo).convert("L"), np.float32) / 255
    scale = max(random.choice([1, 0.7, 0.5]), (side + 2) / min(whole.shape))
    small = cv2.resize(whole, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    corners = random.integers(0, np.array(small.shape) - side, (2, 2))
    return np.asarray(max((small[y : y + side, x : x + side] for y, x in corners), key=_detail))


def _detail(picture: Pixels) -> float:
    return float(cv2.Laplacian(picture, -1).std())


def _print(side: int, random: Random) -> Pixels:
    size, tones = int(random.uniform(12, 56)), [random.integers(10, 80), random.integers(150, 250)]
    ink, paper = map(int, tones[:: -1 if random.random() < 0.25 else 1])
    page, font = Image.new("L", (2 * side, 2 * side), paper), ImageFont.load_default(2 * size)
    for top in range(10, 2 * side, int(random.uniform(2.6, 4) * size)):
        line = "".join(random.choice(list("etaoinshrdlucmpgyAERTB37    "), 2 * side // size))
        ImageDraw.Draw(page).text((random.uniform(0, size), top), line, ink, font)
    turned = page.rotate(random.normal(0, 4), Image.Resampling.BICUBIC, fillcolor=paper)
    return np.asarray(turned.reduce(2), np.float32) / 255


def _pattern(side: int, random: Random) -> Pixels:
    """Stripes, a grid, bricks or dots."""
    turn, (y, x) = random.choice([0, random.uniform(0, np.pi)]), np.indices((2 * side,) * 2) / 2
    across, down = random.uniform(8, 40, 2)
    u, v = (
        (x * np.cos(turn) + y * np.sin(turn)) / across,
        (y * np.cos(turn) - x * np.sin(turn)) / down,
    )
    width = random.uniform(0.1, 0.4)
    marks = (
        u % 1 < width,
        (u % 1 < width) | (v % 1 < width),
        ((u + v // 1 / 2) % 1 < width / 2) | (v % 1 < width / 2),
        np.hypot((u % 1 - 0.5) * across, (v % 1 - 0.5) * down) < width * min(across, down),
    )[random.integers(4)]
    tones = np.where(
        marks, *random.permutation([random.uniform(0.1, 0.4), random.uniform(0.6, 0.9)])
    )
    return gaussian(cv2.resize(tones.astype(np.float32), (side, side)), random.uniform(0.3, 0.9))


def _kernel_for(blur: str, side: int, random: Random) -> Pixels:
    extent = float(np.exp(random.uniform(np.log(9), np.log(side / 9))))
    match blur:
        case "shake":
            kernel = hand_path(int(random.integers(10_000, 1 << 30)), extent)
        case "motion":  # whose speed changes, and which is never quite straight
            kernel = psf.motion(extent, random.uniform(0, 180))
            kernel *= (
                1 + np.tensordot(random.normal(0, 0.4, 2), np.indices(kernel.shape), 1) / extent
            )
            bend = hand_path(int(random.integers(10_000, 1 << 30)), random.uniform(0.5, 3))
            kernel = signal.convolve2d(kernel.clip(0), bend)
        case "defocus":
            kernel = psf.disc(extent / 4, random.uniform(0, 2))
        case "soft":
            kernel = psf.gaussian(random.uniform(1, 3))
        case _:
            kernel = psf.gaussian(random.uniform(0.2, 0.6))
    if blur == "shake" and random.random() < 0.5:  # a lens's own
        kernel = signal.convolve2d(kernel, psf.gaussian(random.uniform(0.4, 0.9)))
    return np.asarray(kernel / kernel.sum())
