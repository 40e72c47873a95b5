"""How many QR codes, ArUco markers and barcodes detectors read, with and without a filter.

Drawn codes go through a disc, noise and JPEG 75. The disc, or the noise, is widened until only
about 40 % are read with no filter.
"""

import time
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
import zxingcpp
from training.camera import Camera, Lens

import acutance as ac
from acutance import psf, restore
from acutance._pixels import Pixels
from bench._measuring import Row, print_table

COUNT = 30
FILTERS = "gaussian:sigma=2,amount=2", "auto:effort=low", "auto", "auto:effort=high"
_MARKERS = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_100)
_FINE = 4  # samples to a pixel


def _drawn(format: zxingcpp.BarcodeFormat, text: str) -> Pixels:
    return np.array(zxingcpp.create_barcode(text, format).to_image(add_quiet_zones=False))


def _by_zxing(picture: Pixels) -> list[str]:
    return [each.text for each in zxingcpp.read_barcodes(picture)]


def _by_aruco(picture: Pixels) -> list[str]:
    found = cv2.aruco.ArucoDetector(_MARKERS).detectMarkers(picture)[1]
    return [] if found is None else [f"PART {each}" for each in np.ravel(found)]


class Detector(NamedTuple):
    draw: Callable[[int], Pixels]  # with one pixel to a module
    read: Callable[[Pixels], list[str]]
    module: float  # in pixels


def _qr(number: int) -> Pixels:
    return _drawn(zxingcpp.BarcodeFormat.QRCode, f"PART {number}")


DETECTORS = {
    "QR, OpenCV": Detector(_qr, lambda each: [cv2.QRCodeDetector().detectAndDecode(each)[0]], 4),
    "QR, ZXing": Detector(_qr, _by_zxing, 4),
    "ArUco": Detector(lambda number: _MARKERS.generateImageMarker(number, 7), _by_aruco, 5),
    "Code 128": Detector(
        lambda number: _drawn(zxingcpp.BarcodeFormat.Code128, f"PART {number}"), _by_zxing, 2.5
    ),
}


@cache
def scene(detector: Detector, number: int) -> Pixels:
    """Turned a little, on grey paper."""
    random = np.random.default_rng(number)
    modules = np.where(detector.draw(number) > 127, 0.8, 0.16).astype(np.float32)
    scale = detector.module * random.uniform(0.9, 1.1)
    size = np.array(modules.shape[::-1])
    canvas = (size * scale + 100).astype(int)
    turn = cv2.getRotationMatrix2D(size / 2, random.uniform(-8, 8), _FINE * scale)
    turn[:, 2] += (_FINE * canvas - size) / 2
    fine = cv2.warpAffine(modules, turn, _FINE * canvas, flags=cv2.INTER_NEAREST, borderValue=0.8)
    return np.dstack([cv2.resize(fine, canvas, interpolation=cv2.INTER_AREA)] * 3)


def reads(detector: Detector, disc: float, noise: float, filter: str | None = None) -> int:
    camera, count = Camera(Lens(disc=disc), gamma=1, grain=noise, codec="jpeg", quality=75), 0
    for number in range(COUNT):
        [shot] = camera.shoot([scene(detector, number)], np.random.default_rng(number))
        count += f"PART {number}" in detector.read(ac.sharpen(shot, filter) if filter else shot)
    return count


def hard_enough(detector: Detector, *, is_soft: bool) -> tuple[float, float]:
    """The disc's radius, and the noise."""
    levels = ((1.5 * 1.04**n, 2) if is_soft else (1, 8 * 1.08**n) for n in range(60))
    return next(each for each in levels if reads(detector, *each) <= 0.45 * COUNT)


def rows() -> Iterator[Row]:
    for is_soft in True, False:
        totals = np.zeros(1 + len(FILTERS), int)
        for name, detector in DETECTORS.items():
            disc, noise = hard_enough(detector, is_soft=is_soft)
            counts = [reads(detector, disc, noise, each) for each in (None, *FILTERS)]
            totals += counts
            yield name, f"{disc:.1f}, {noise:.0f}", *counts
        yield "All soft" if is_soft else "All noisy", "", *totals


def with_a_fixed_camera() -> Iterator[Row]:
    """It is too far out of focus for sharpening. Its blur is found once, in the first frame."""
    for name, detector in DETECTORS.items():
        camera = Camera(
            Lens(disc=1.1 * detector.module + 1), gamma=1, grain=2, codec="jpeg", quality=90
        )
        shots = []
        for number in range(COUNT):
            view, code = (
                np.full((480, 640, 3), 0.8, np.float32),
                scene(detector, number)[:480, :640],
            )
            view[: len(code), : code.shape[1]] = code
            shots += camera.shoot([view], np.random.default_rng(number))
        undo = restore.Deblurrer(psf.estimate(shots[0]), method="wiener", threads=1)
        started = time.perf_counter()
        restored = list(map(undo, shots))
        milliseconds = 1000 * (time.perf_counter() - started) / COUNT
        counts = (
            sum(f"PART {n}" in detector.read(each) for n, each in enumerate(frames))
            for frames in (shots, map(ac.sharpen, shots), restored)
        )
        yield name, *counts, f"{milliseconds:.1f}"


if __name__ == "__main__":
    header = "Detector", "Disc, noise", "No filter", *(f"`{each}`" for each in FILTERS)
    print_table(f"Exact reads, of {COUNT} each", header, rows())
    header = "Detector", "No filter", "`auto`", "Restored", "ms for 640x480"
    print_table(f"A fixed camera's reads, of {COUNT}", header, with_a_fixed_camera())
