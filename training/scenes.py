"""Sharp scenes to put before the camera: mostly photos, and some text and drawings."""

import string
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from training.camera import Floats, Random, gaussian
from training.chance import between, one_of
from training.compression import Bytes

_LETTERS = list(
    3 * string.ascii_lowercase + string.ascii_uppercase + string.digits + 16 * " " + ".,"
)


class Scenes:
    def __init__(self, folder: Path) -> None:
        self._photos = []
        for path in sorted(folder.iterdir()):
            with Image.open(path) as photo:
                self._photos.append(np.asarray(photo.convert("RGB")))

    def draw(self, side: int, random: Random) -> Floats:
        kind = one_of(random, {self._photo: 89, self._screen: 6, _shapes: 5})
        scene = kind(side, random).astype(np.float32) / 255
        if random.random() < 0.5:  # dim, hazy, or so bright that it clips
            lift = random.uniform(0, 0.2) if random.random() < 0.4 else 0
            scene = lift + between(random, 0.45, 1.4) * cv2.pow(scene, between(random, 0.7, 1.4))
        return np.asarray(scene.clip(0, 1), np.float32)

    def _photo(self, side: int, random: Random) -> Bytes:
        """Soft originals would teach a network that softness is no fault."""
        return max((self._crop(side, random) for _ in range(random.integers(1, 4))), key=_crispness)

    def _crop(self, side: int, random: Random) -> Bytes:
        photo = self._photos[random.integers(len(self._photos))]
        most = min(photo.shape[:2])
        cut = min(side, most) if random.random() < 0.45 else int(random.uniform(side, most))
        top, left = (random.integers(size - cut + 1) for size in photo.shape[:2])
        crop = Image.fromarray(photo[top : top + cut, left : left + cut])
        scene = np.asarray(crop.resize((side, side), Image.Resampling.LANCZOS))
        scene = np.rot90(scene, one_of(random, {0: 5, 1: 2, 2: 1, 3: 2}))
        return np.ascontiguousarray(scene[:, :: one_of(random, {1: 1, -1: 1})])

    def _screen(self, side: int, random: Random) -> Bytes:
        paper = int(one_of(random, {255: 4, 240: 2, 200: 1, 30: 2, 0: 1}))
        page = Image.new("RGB", (side, side), (paper,) * 3)
        if random.random() < 0.3:
            page.paste(Image.fromarray(self._photo(side, random)), _place(side, random))
        pen = ImageDraw.Draw(page)
        pen.fontmode = "1" if random.random() < 0.15 else "L"
        for _ in range(random.integers(8)):
            (left, top), (width, height) = _place(side, random), _place(side // 2, random)
            fill = _colour(random) if random.random() < 0.5 else None
            pen.rectangle((left, top, left + width, top + height), fill, _colour(random))
        line, size = 0.0, between(random, 9, 30)
        while line < side:
            text = "".join(random.choice(_LETTERS, random.integers(70)))
            ink = _colour(random) if random.random() < 0.2 else (255 * (paper < 128),) * 3
            pen.text((random.uniform(-20, 60), line), text, ink, ImageFont.load_default(size))
            line += size * random.uniform(1.1, 2.2)
        return np.asarray(page)


def _crispness(scene: Bytes) -> float:
    green = scene[..., 1].astype(np.float32)
    fine, coarse = (np.square(green - gaussian(green, sigma)).mean() for sigma in (0.6, 2))
    return float(fine / (coarse + 2))


def _shapes(side: int, random: Random) -> Bytes:
    """Discs and bars of all sizes, on top of one another."""
    canvas = np.full((2 * side, 2 * side, 3), 128, np.uint8)
    count = int(between(random, 15, 900))
    for radius in sorted(10 / np.sqrt(random.uniform(0.003, 1, count)), reverse=True):
        place = _place(2 * side, random)
        if random.random() < 0.7:
            cv2.circle(canvas, place, int(radius), _colour(random), cv2.FILLED)
        else:
            end = np.add(place, random.normal(0, 4 * radius, 2)).astype(int).tolist()
            cv2.line(canvas, place, end, _colour(random), int(random.integers(1, radius)))
    return np.asarray(cv2.resize(canvas, (side, side), interpolation=cv2.INTER_AREA), np.uint8)


def _place(side: int, random: Random) -> tuple[int, int]:
    return int(random.integers(side)), int(random.integers(side))


def _colour(random: Random) -> tuple[int, ...]:
    return tuple(
        (random.uniform(20, 235) + random.normal(0, 20, 3)).clip(0, 255).astype(int).tolist()
    )
