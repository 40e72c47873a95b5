"""Small pictures whose large originals are known, as the enlarging benchmark shoots them."""

from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image
from training.camera import Camera, Lens, Sensor, luma_of

from acutance._pixels import Pixels
from bench._cameras import Pair, frames_of
from bench._pictures import samples

# A lens's sigma is in the small picture's pixels.
KINDS = {
    "clean": Camera(gamma=1),
    "JPEG": Camera(gamma=1, codec="jpeg", quality=75),
    "webcam": Camera(Lens(0.55), Sensor(2500, mosaic="bilinear"), codec="jpeg", quality=85),
    "dim": Camera(Lens(0.5), Sensor(250), denoiser="blur", codec="libx264", quality=24),
    "H.264": Camera(Lens(0.6), Sensor(3000), codec="libx264", quality=28),
    "sharpened": Camera(
        Lens(0.6), Sensor(2000), denoiser="bilateral", sharpening=1.1, halo=1.3,
        codec="libx264", quality=26,
    ),
}  # fmt: skip


def scenes() -> list[Pixels]:
    """The Kodak photos, and a frame of each clean clip."""
    found = [np.asarray(Image.open(path)) for path in samples("photos/kodak/*")]
    found += [next(frames_of(path, "rgb24")) for path in samples("cameras/clean/*")]
    return [whole_blocks(each).astype(np.float32) / 255 for each in found]


def whole_blocks(picture: Pixels, side: int = 8) -> Pixels:
    return picture[: len(picture) // side * side, : picture.shape[1] // side * side]


def resized(picture: Pixels, scale: float, how: Image.Resampling) -> Pixels:
    if picture.ndim == 3:
        return np.dstack([resized(each, scale, how) for each in np.moveaxis(picture, 2, 0)])
    size = round(scale * picture.shape[1]), round(scale * len(picture))
    return np.asarray(Image.fromarray(picture).resize(size, how))


def lanczos(picture: Pixels, scale: float = 2) -> Pixels:
    return resized(picture, scale, Image.Resampling.LANCZOS)


def reduced(scene: Pixels, camera: Camera, scale: int = 2) -> Pixels:
    """A sensor's pixels sum the light. With no sensor, a program has reduced the picture."""
    if camera.sensor is None:
        return resized(scene, 1 / scale, Image.Resampling.BICUBIC).clip(0, 1)
    light = resized(cv2.pow(scene, camera.gamma), 1 / scale, Image.Resampling.BOX)
    return cv2.pow(light, 1 / camera.gamma)


def through(camera: Camera, originals: list[Pixels], scale: int = 2) -> list[Pair]:
    random = np.random.default_rng(0)
    return [
        (camera.shoot([reduced(each, camera, scale)], random)[0], 255 * luma_of(each))
        for each in originals
    ]


def clean_pairs(pattern: str) -> Iterator[Pair]:
    """As papers on enlarging have them: BT.601 luma from 16 to 235, reduced bicubically."""
    for path in samples(pattern):
        with Image.open(path) as photo:
            colours = whole_blocks(np.asarray(photo.convert("RGB"), np.float32), 2)
        luma = np.rint(16 + 219 / 255 * luma_of(colours)).astype(np.uint8)
        yield resized(luma, 0.5, Image.Resampling.BICUBIC), luma
