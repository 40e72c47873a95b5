"""Draws cameras at random, from a range that is wider than any one maker's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import cv2
import numpy as np

from training.camera import BT601, Camera, Lens, Random, Sensor

_LUMAS = BT601, (0.2126, 0.7152, 0.0722), (0.25, 0.5, 0.25)


def between(random: Random, low: float, high: float) -> float:
    """Evenly in the logarithm."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def one_of(random: Random, shares: Mapping[Any, float]) -> Any:
    weights = np.array(list(shares.values()))
    return list(shares)[random.choice(len(shares), p=weights / weights.sum())]


def any_camera(random: Random) -> Camera:
    kinds = {
        _perfect: 6, _encoder_alone: 15, _enlarger: 4, _instrument: 18, _deep: 3, _grainy: 14,
        _consumer: 46,
    }  # fmt: skip
    camera: Camera = one_of(random, kinds)(random)
    return replace(camera, weights=_LUMAS[random.integers(len(_LUMAS))])


def small_camera(random: Random) -> Camera:
    """For enlarging. Few pixels are often a larger sensor's, reduced, and so hide a lens's blur."""
    if (draw := random.random()) < 0.2:
        return _perfect(random)
    if draw < 0.36:
        return _compressed(_perfect(random), random, share=1, coarse=0.3)
    camera = any_camera(random) if draw < 0.7 else _consumer(random)
    if random.random() < 0.65:
        lens, share = camera.lens, random.uniform(0.4, 0.8)
        camera = replace(
            camera, lens=replace(lens, sigma=share * lens.sigma, disc=share * lens.disc)
        )
    return camera


def code_reader(module: float, random: Random) -> Camera:
    """Out of focus or short of light, for a code whose modules are so many pixels wide."""
    is_soft = random.random() < 0.75
    radius = module * (random.uniform(0.5, 1.25) if is_soft else random.uniform(0.1, 0.6))
    camera = Camera(
        Lens(disc=radius) if random.random() < 0.7 else Lens(radius / 2),
        gamma=one_of(random, {1: 3, 2.2: 1}),
        grain=between(random, 1, 6) if is_soft else between(random, 8, 60),
    )
    return _compressed(camera, random, share=0.75, coarse=0.05)


def telescope(sigma: float, random: Random) -> Camera:
    """Or a fluorescence microscope. It adds a blur of about this sigma."""
    is_deep = random.random() < 0.7
    noise = between(random, 0.05 if is_deep else 0.7, 6)
    camera = Camera(Lens(sigma), gamma=1, grain=noise, is_deep=is_deep)
    if random.random() < 0.4:
        camera = replace(camera, sensor=Sensor(between(random, 1, 30) * 2000 / noise**2, 1, "none"))
    return camera


def _perfect(random: Random) -> Camera:
    return Camera(gamma=1)


def _encoder_alone(random: Random) -> Camera:
    """A screen recording, or crisp footage that was saved again."""
    return _compressed(Camera(gamma=1), random, share=1, coarse=0.75)


def _enlarger(random: Random) -> Camera:
    """A crisp picture that was reduced and enlarged again."""
    camera = Camera(
        gamma=1, resolution=1 / between(random, 1.3, 2.6), interpolation=_interpolation(random)
    )
    return _compressed(camera, random, share=0.4)


def _deep(random: Random) -> Camera:
    """An instrument whose noise is far below one code."""
    blur = between(random, 0.55, 2) if random.random() < 0.6 else 0
    return Camera(Lens(blur), gamma=1, grain=between(random, 0.04, 1), is_deep=True)


def _instrument(random: Random) -> Camera:
    """Monochrome, with white noise: industrial cameras and microscopes."""
    blur = between(random, 0.55, 2.6) if random.random() < 0.88 else 0
    camera = Camera(Lens(blur) if random.random() < 0.85 else Lens(disc=2 * blur), gamma=1)
    if random.random() < 0.15:
        camera = replace(camera, sensor=Sensor(between(random, 30, 5000), mosaic="none"))
    elif random.random() < 0.93:
        camera = replace(camera, grain=between(random, 0.6, 8 if random.random() < 0.75 else 30))
    return _compressed(camera, random, share=0.12)


def _grainy(random: Random) -> Camera:
    """A still camera at a high sensitivity, whose noise is left in clumps."""
    camera = Camera(
        _lens(random) if random.random() < 0.6 else Lens(random.uniform(0, 0.6)),
        gamma=one_of(random, {1: 1, 2.2: 1}),
        grain=between(random, 1, 7),
        clumping=between(random, 0.5, 2),
    )
    if random.random() < 0.4:
        camera = replace(camera, sensor=Sensor(between(random, 800, 20000), mosaic="none"))
    if random.random() < 0.5:
        camera = replace(camera, codec="jpeg", quality=int(random.integers(80, 99)))
    return camera


def _consumer(random: Random) -> Camera:
    """Webcams, phones, and surveillance and dashboard cameras."""
    mosaic = one_of(random, {"none": 1, "bilinear": 3, "edges": 2.5, "gradients": 3.5})
    electrons = between(random, 130, 25000) if random.random() < 0.95 else between(random, 30, 130)
    camera = Camera(
        _lens(random),
        Sensor(electrons, random.uniform(0.5, 3), mosaic),
        gamma=random.uniform(1.8, 2.4),
        denoiser=one_of(
            random, {"none": 4, "blur": 1.5, "bilateral": 2, "median": 0.7, "coring": 2}
        ),
        denoising=random.uniform(0.4, 1),
    )
    if random.random() < 0.3:
        camera = replace(camera, sharpening=between(random, 0.3, 1.8), halo=between(random, 0.7, 2))
    if (draw := random.random()) < 0.16:
        camera = replace(
            camera,
            lens=Lens(random.uniform(0, 0.9)),
            resolution=1 / between(random, 1.2, 3),
            sharpening=between(random, 0.4, 2.5) if random.random() < 0.55 else 0,
            halo=between(random, 0.7, 1.6),
            interpolation=_interpolation(random),
        )
    elif draw < 0.24:
        camera = replace(camera, resolution=random.uniform(1.2, 1.6))
    return _compressed(camera, random, share=0.72, coarse=0.15)


def _lens(random: Random) -> Lens:
    kind = one_of(random, {"gaussian": 62, "wide": 8, "disc": 16, "streak": 4, "corners": 10})
    lens = Lens(random.uniform(0.3, 1.4))
    if kind == "wide":
        lens = Lens(random.uniform(1.4, 2.6))
    elif kind == "disc":
        lens = Lens(random.uniform(0, 0.7), disc=random.uniform(1.2, 4))
    elif kind == "streak":
        lens = Lens(random.uniform(0.3, 0.9), streak=(random.normal(0, 2.2), random.normal(0, 1.5)))
    elif kind == "corners":
        lens = Lens(random.uniform(0.3, 0.9), corners=random.uniform(0.8, 2.2))
    return replace(lens, skirt=random.uniform(0, 0.2)) if random.random() < 0.25 else lens


def _interpolation(random: Random) -> int:
    return int(one_of(random, {cv2.INTER_LINEAR: 2, cv2.INTER_CUBIC: 3, cv2.INTER_LANCZOS4: 2}))


def _compressed(camera: Camera, random: Random, share: float, coarse: float = 0) -> Camera:
    if random.random() >= share:
        return camera
    if random.random() < coarse:
        codec = one_of(random, {"jpeg": 12, "mjpeg": 18, "libx264": 55, "mpeg4": 25})
        ranges = {"jpeg": (15, 55), "mjpeg": (6, 22), "libx264": (31, 42), "mpeg4": (7, 20)}
    else:
        codec = one_of(random, {"jpeg": 45, "libx264": 47, "mpeg4": 8})
        ranges = {"jpeg": (55, 97), "libx264": (17, 33), "mpeg4": (2, 8)}
    quality = int(random.integers(*ranges[codec]))
    if codec == "libx264" and random.random() < (0.75 if quality > 30 else 0.25):
        return replace(camera, codec=codec, quality=quality - 3, is_crf=True)
    if codec == "libx264" and random.random() < 0.1:
        return replace(camera, codec=codec, quality=quality + 12, is_deep=True)  # the same step
    return replace(camera, codec=codec, quality=quality)
