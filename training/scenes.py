"""Sharp scenes to put before the camera: mostly photos, and some print, codes and stars."""

import string
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from training.camera import Camera, Floats, Random, gaussian
from training.compression import Codes
from training.random_cameras import (
    any_camera,
    between,
    code_reader,
    one_of,
    small_camera,
    telescope,
)

_LETTERS = list(
    3 * string.ascii_lowercase + string.ascii_uppercase + string.digits + 16 * " " + ".,"
)

_MOST_CROP = 540  # a larger scene is filled up with mirror images


class Scene(NamedTuple):
    picture: Floats
    camera: Camera  # of a kind that might be pointed at it
    is_printed: bool = False
    softness: float = 0  # the sigma of blur that is to remain


class Scenes:
    """They have `scale` times the pixels of the cameras that come with them, each way."""

    def __init__(self, folder: Path, scale: int) -> None:
        self._scale, self._photos = scale, []
        for path in sorted(folder.iterdir()):
            with Image.open(path) as photo:
                self._photos.append(np.asarray(photo.convert("RGB")))

    def draw(self, side: int, random: Random) -> Scene:
        scale, draw = self._scale, random.random()
        if draw < 0.04 / scale:
            sigma = between(random, 0.7, 1.8)
            stars = self._star_field(side, scale * sigma, random)
            return Scene(stars, telescope(0.6 * sigma, random))
        if draw < 0.11 / scale:
            has_bars = random.random() < 0.55
            module = between(random, 2, 3.6 if has_bars else 6)
            codes = _codes(side, scale * module, random, has_bars=has_bars)
            camera = code_reader(module, random)
            # Readers mind ripples in a bar far more than soft edges.
            softness = min(0.65 * (camera.lens.sigma + camera.lens.disc / 2), 1)
            return Scene(codes, camera, is_printed=True, softness=scale * softness)

        kinds = {self._photo: 87, self._screen: 4, _shapes: 4, self._print: 4}
        kind = one_of(random, kinds if scale == 1 else kinds | {self._photo: 80, self._facades: 9})
        scene = kind(side, random).astype(np.float32) / 255
        camera = any_camera(random) if scale == 1 else small_camera(random)
        if random.random() < 0.5:  # dim, hazy, or so bright that it clips
            lift = random.uniform(0, 0.2) if random.random() < 0.4 else 0
            scene = lift + between(random, 0.45, 1.4) * cv2.pow(scene, between(random, 0.7, 1.4))
        if camera.is_deep and camera.codec == "none":  # its few bright parts may lie elsewhere
            scene = 0.1 + (scene - 0.1) * between(random, 0.05, 1)
        if camera.codec != "none" and camera.sensor is None and not camera.grain:
            # Footage that is taken for crisp is seldom as crisp as a reduced photo.
            scene = gaussian(scene, random.uniform(0, 0.7))
        return Scene(np.asarray(scene.clip(0, 1), np.float32), camera, kind == self._print)

    def _star_field(self, side: int, sigma: float, random: Random) -> Floats:
        """A point has no sharper truth to come near, so the stars have this sigma already."""
        points, count = np.zeros((side, side), np.float32), int(between(random, 30, 2000))
        heights = between(random, 0.005, 0.1) * random.random(count) ** -0.9
        points[tuple(random.integers(side, size=(2, count)))] = 2 * np.pi * sigma**2 * heights
        sky = gaussian(points, sigma) + random.uniform(0.01, 0.25)
        if random.random() < 0.5:  # a nebula, or cells
            cloud = self._crop(side, random)[..., 1].astype(np.float32) / 255
            sky += between(random, 0.02, 0.5) * gaussian(cloud**2, sigma)
        return np.dstack([sky.clip(0, 1)] * 3).astype(np.float32)

    def _photo(self, side: int, random: Random) -> Codes:
        """Soft originals would teach a network that softness is no fault."""
        return max((self._crop(side, random) for _ in range(random.integers(1, 4))), key=_crispness)

    def _crop(self, side: int, random: Random) -> Codes:
        photo = self._photos[random.integers(len(self._photos))]
        most = min(photo.shape[:2])
        own = min(side, most, _MOST_CROP)
        cut = own if random.random() < 0.45 else int(random.uniform(own, most))
        top, left = (random.integers(size - cut + 1) for size in photo.shape[:2])
        crop = Image.fromarray(photo[top : top + cut, left : left + cut])
        scene = np.asarray(crop.resize((own, own), Image.Resampling.LANCZOS))
        scene = cv2.copyMakeBorder(scene, 0, side - own, 0, side - own, cv2.BORDER_REFLECT)
        scene = np.rot90(scene, one_of(random, {0: 5, 1: 2, 2: 1, 3: 2}))
        return np.ascontiguousarray(scene[:, :: one_of(random, {1: 1, -1: 1})])

    def _screen(self, side: int, random: Random) -> Codes:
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
        line, size = 0.0, between(random, 9, 30) * self._scale**0.6
        while line < side:
            text = "".join(random.choice(_LETTERS, random.integers(70)))
            ink = _colour(random) if random.random() < 0.2 else (255 * (paper < 128),) * 3
            pen.text((random.uniform(-20, 60), line), text, ink, ImageFont.load_default(size))
            line += size * random.uniform(1.1, 2.2)
        return np.asarray(page)

    def _print(self, side: int, random: Random) -> Codes:
        """Small print that fills the picture."""
        paper, ink = random.integers(170, 250), random.integers(10, 90)
        page = Image.new("L", (2 * side, 2 * side), int(paper))
        size = between(random, 13, 32) * self._scale
        font = ImageFont.load_default(size)
        for line in np.arange(0, 2 * side, size * random.uniform(1.05, 1.5)):
            text = "".join(random.choice(_LETTERS, int(5 * side / size)))
            ImageDraw.Draw(page).text((random.uniform(-size, 0), line), text, int(ink), font)
        return np.asarray(page.reduce(2).convert("RGB"))

    def _facades(self, side: int, random: Random) -> Codes:
        """Windows and railings in perspective, whose fine lines are the first to alias."""
        canvas = np.zeros((2 * side, 2 * side, 3), np.uint8)
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]], np.float32)
        for reach in 2.4, 0.9, 0.8, 0.7, 0.6, 0.5:
            period = random.integers(3, 24, 2) if random.random() < 0.6 else (1, 12)
            tile = np.full((*period, 3), _colour(random), np.uint8)
            for _ in range(random.integers(1, 4)):
                (top, left), (height, width) = random.integers(period), random.integers(period) + 1
                tile[top : top + height, left : left + width] = _colour(random)
            count = reach * side / self._scale / between(random, 3, 24)
            wall = np.tile(tile, (int(count * random.uniform(0.3, 1)) + 1, int(count) + 1, 1))
            angle = (
                np.pi / 2 * random.integers(2) + one_of(random, {0.05: 1, 0.5: 1}) * random.normal()
            )
            turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            middle = random.uniform(0.2, 1.8, 2) if reach < 1 else 1
            place = side * (middle + reach * (corners + random.normal(0, 0.15, (4, 2))) @ turn)
            own = (corners + 1) / 2 * np.array(wall.shape[1::-1], np.float32)
            warp = cv2.getPerspectiveTransform(own, place.astype(np.float32))
            cv2.warpPerspective(
                wall, warp, canvas.shape[:2], canvas, cv2.INTER_NEAREST, cv2.BORDER_TRANSPARENT
            )
        walls = cv2.resize(gaussian(canvas, 0.8), (side, side), interpolation=cv2.INTER_AREA)
        share = random.uniform(0.05, 0.4)
        return np.asarray(cv2.addWeighted(walls, 1 - share, self._crop(side, random), share, 0))


def _crispness(scene: Codes) -> float:
    green = scene[..., 1].astype(np.float32)
    fine, coarse = (np.square(green - gaussian(green, sigma)).mean() for sigma in (0.6, 2))
    return float(fine / (coarse + 2))


def _shapes(side: int, random: Random) -> Codes:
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


def _codes(side: int, module: float, random: Random, *, has_bars: bool) -> Floats:
    """Matrix codes and barcodes, with the quiet zones between them."""
    count = int(1.5 * side / module)
    size, gap = random.integers(8, 60), int(between(random, 3, 40))
    modules = random.random((count, count)) < 0.5
    if has_bars:
        widths = random.choice([1, 2, 3, 4], count, p=[0.42, 0.33, 0.17, 0.08])
        modules[:], size = np.repeat(np.arange(count) % 2, widths)[:count], 2 * size
    is_quiet = np.arange(count) % (size + gap) >= size
    modules[is_quiet] = modules[:, is_quiet] = False
    paper = random.uniform(0.55, 1)
    sheet = np.where(modules, paper * random.uniform(0, 0.45), paper).astype(np.float32)

    angle = 90 * random.integers(4) + one_of(random, {0: 3, 4: 4, 30: 3}) * random.normal()
    turn = cv2.getRotationMatrix2D((count / 2, count / 2), angle, 3 * module)
    turn[:, 2] = turn[:, 2] + (3 * side - count) / 2
    fine = cv2.warpAffine(sheet, turn, (3 * side, 3 * side), flags=cv2.INTER_NEAREST)
    return np.dstack([cv2.resize(fine, (side, side), interpolation=cv2.INTER_AREA)] * 3)


def _place(side: int, random: Random) -> tuple[int, int]:
    return int(random.integers(side)), int(random.integers(side))


def _colour(random: Random) -> tuple[int, ...]:
    return tuple(
        (random.uniform(20, 235) + random.normal(0, 20, 3)).clip(0, 255).astype(int).tolist()
    )
