"""Short clips whose large originals are known, as the fusing benchmark shoots them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from training.camera import Camera, Lens, Random, Sensor, gaussian, luma_of

from acutance._pixels import Pixels
from bench._cameras import frames_of
from bench._halving import reduced, whole_blocks

COUNT = 21
MIDDLE = COUNT // 2
# A lens's sigma is in the small picture's pixels.
HAND_HELD = {
    "bright": Camera(Lens(0.5), Sensor(5000, mosaic="bilinear")),
    "dim": Camera(Lens(0.5), Sensor(250, mosaic="bilinear")),
    "MJPEG": Camera(Lens(0.5), Sensor(2500, mosaic="bilinear"), codec="jpeg", quality=75),
    "H.264": Camera(Lens(0.5), Sensor(2500), codec="libx264", quality=20, is_crf=True),
    "sharpened": Camera(
        Lens(0.6), Sensor(2000), sharpening=1.1, halo=1.3, codec="libx264", quality=20, is_crf=True
    ),
}
FILMING = Camera(Lens(0.5), Sensor(2500, mosaic="bilinear"))
_RIM = 24  # of a scene, which the middle frame does not show


class Burst(NamedTuple):
    frames: list[Pixels]
    original: Pixels  # of the middle one


def trembling(scene: Pixels, camera: Camera, random: Random, scale: int = 2) -> Burst:
    """The view wanders by about a pixel and a tenth of a degree from frame to frame."""
    height, width = ((side - 2 * _RIM) // (4 * scale) * (4 * scale) for side in scene.shape[:2])
    path = np.cumsum(random.normal(0, (0.7 * scale, 0.7 * scale, 0.1), (COUNT, 3)), axis=0)
    views = []
    for across, down, degrees in path - path[MIDDLE]:
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
        turn[:, 2] += across - _RIM, down - _RIM
        moved = cv2.warpAffine(
            scene, turn, (width, height), flags=cv2.INTER_LANCZOS4, borderMode=cv2.BORDER_REFLECT
        )
        views.append(moved.clip(0, 1))
    return shot(views, camera, random, scale)


def shimmering(scene: Pixels, camera: Camera, random: Random) -> Burst:
    """Air bends each frame by about a pixel, and blurs each of its parts by up to two."""

    def field(sigma: float) -> Pixels:
        values = gaussian(random.standard_normal(scene.shape[:2], np.float32), sigma)
        return np.asarray(values / values.std())

    scene = whole_blocks(scene)
    down, across = np.indices(scene.shape[:2], np.float32)
    sharp, soft, views = gaussian(scene, 1), gaussian(scene, 4), []
    for _ in range(COUNT):
        share = (0.5 + 0.4 * field(40)).clip(0, 1)
        places = across + 1.5 * field(20), down + 1.5 * field(20)
        blurred = cv2.blendLinear(sharp, soft, 1 - share, share)
        views.append(cv2.remap(blurred, *places, cv2.INTER_LINEAR, None, cv2.BORDER_REFLECT))
    return Burst(shot(views, camera, random).frames, 255 * luma_of(scene))


def shot(views: list[Pixels], camera: Camera, random: Random, scale: int = 2) -> Burst:
    frames = camera.shoot([reduced(each, camera, scale) for each in views], random)
    return Burst(frames, 255 * luma_of(views[MIDDLE]))


def hand_held(scenes: list[Pixels], camera: Camera) -> list[Burst]:
    random = np.random.default_rng(0)
    return [trembling(each, camera, random) for each in scenes]


def filmed(clips: list[Path]) -> Iterator[Burst]:
    random = np.random.default_rng(0)
    for path in clips:
        frames = zip(range(COUNT), frames_of(path, "rgb24"), strict=False)
        yield shot([whole_blocks(each) / np.float32(255) for _, each in frames], FILMING, random)
