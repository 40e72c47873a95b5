"""The cameras that Auto is judged through, and the scores for pictures with no original."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import av
import cv2
import numpy as np
from PIL import Image
from training.camera import Camera, Lens, Sensor, luma_of

from acutance._pixels import Pixels
from bench._pictures import samples

CAMERAS = {
    "webcam": Camera(Lens(0.9), Sensor(2500, mosaic="bilinear"), codec="jpeg", quality=85),
    "dim": Camera(Lens(0.8), Sensor(250), denoiser="blur", codec="libx264", quality=24),
    "grain": Camera(Lens(0.8), grain=3.4, clumping=0.9),
    "defocus": Camera(Lens(0.4, disc=2.5), Sensor(3000), codec="jpeg", quality=90),
    "sharpened": Camera(
        Lens(0.8), Sensor(2000), denoiser="bilateral", sharpening=1.1, halo=1.3,
        codec="libx264", quality=26,
    ),
    "soft corners": Camera(Lens(0.5, corners=1.6), Sensor(6000), codec="jpeg", quality=92),
    "enlarged": Camera(
        Lens(0.5), Sensor(3000), resolution=1 / 1.8, sharpening=0.5, codec="libx264", quality=23
    ),
}  # fmt: skip

Pair = tuple[Pixels, Pixels]  # a shot, and what it should have been
_AROUND = np.ones((7, 7), np.uint8)


def scenes() -> list[Pixels]:
    """Crops of the Kodak photos, and a frame of each clean clip."""
    found = [np.asarray(Image.open(path))[64:448, 64:448] for path in samples("photos/kodak/*")]
    for path in samples("cameras/clean/*"):
        frame = next(frames_of(path, "rgb24"))
        found.append(frame[: min(len(frame), 384) // 2 * 2, : min(frame.shape[1], 384) // 2 * 2])
    return [np.float32(each) / 255 for each in found]  # type: ignore[misc]


def through(camera: Camera, originals: list[Pixels]) -> list[Pair]:
    random = np.random.default_rng(0)
    return [(camera.shoot([each], random)[0], 255 * luma_of(each)) for each in originals]


def real_pairs(pattern: str, shot: str, original: str) -> list[Pair]:
    paths = samples(pattern.format(shot))
    return [(_grey(p), _grey(p.with_name(p.name.replace(shot, original)))) for p in paths]


def frames_of(path: Path, format: str, skip: int = 0) -> Iterator[Pixels]:
    with av.open(path) as file:
        for frame in islice(file.decode(video=0), skip, None):
            yield frame.to_ndarray(format=format)


def noise_in(shot: Pixels, mean: Pixels) -> float:
    """In the flattest third of the picture, and less what is wider than 8 pixels."""
    slope = cv2.GaussianBlur(
        _slope(cv2.GaussianBlur(mean.astype(np.float32), (0, 0), 1)), (0, 0), 4
    )
    difference = shot.astype(np.float32) - mean
    difference -= cv2.GaussianBlur(difference, (0, 0), 8)
    return float(difference[slope <= np.quantile(slope, 1 / 3)].std())


def steepness_and_halo(before: Pixels, after: Pixels) -> tuple[float, float]:
    """At the clear edges: the median of the slopes' ratio; and how far the result leaves the range
    of the 7x7 pixels around, above plus below, as a share of that range."""

    def extremes(picture: Pixels) -> tuple[Pixels, Pixels]:
        low, high = cv2.erode(picture, _AROUND), cv2.dilate(picture, _AROUND)
        return low.astype(np.float32), high.astype(np.float32)

    (low, high), (lower, higher), slope = extremes(before), extremes(after), _slope(before)
    is_ridge = slope > 0.9 * cv2.dilate(slope, _AROUND[:3, :3])
    edges = (high - low > 30) & is_ridge
    beyond = (higher - high).clip(0) + (low - lower).clip(0)
    steepness = np.median(_slope(after)[edges] / slope[edges])
    return float(steepness), float(np.mean(beyond[edges] / (high - low)[edges]))


def _slope(picture: Pixels) -> Pixels:
    return np.hypot(*(cv2.Sobel(picture, cv2.CV_32F, *order) for order in ((1, 0), (0, 1))))


def _grey(path: Path) -> Pixels:
    with Image.open(path) as picture:
        return np.asarray(picture.convert("L"))
