"""The pictures to time on."""

import os
import sys
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

import acutance as ac
from acutance._pixels import Pixels

FULL_HD = (1920, 1080)

_SAMPLES = (
    Path(os.environ["ACUTANCE_SHARED"]).resolve() if "ACUTANCE_SHARED" in os.environ else None
)


def photos(size: tuple[int, int] = FULL_HD) -> dict[str, Pixels]:
    """BGR photos by name; without the sample files, the demo scene."""
    if _SAMPLES is None:
        with ac.stream("demo", size=size) as frames:
            return {"demo scene": next(frames).original}
    found = {}
    for path in sorted(_SAMPLES.glob("data/photos/large/*")):
        with Image.open(path) as photo:
            fitted = ImageOps.fit(photo.convert("RGB"), size, Image.Resampling.LANCZOS)
        found[path.stem.partition("_")[0]] = np.asarray(fitted)[..., ::-1].copy()
    return found


def grey(photo: Pixels) -> Pixels:
    return cv2.cvtColor(photo, cv2.COLOR_BGR2GRAY)


def samples(pattern: str) -> list[Path]:
    if _SAMPLES is None:
        sys.exit("This benchmark needs the sample photos: set ACUTANCE_SHARED.")
    return sorted((_SAMPLES / "data").glob(pattern))


def grey_samples(pattern: str) -> list[Pixels]:
    found = []
    for path in samples(pattern):
        with Image.open(path) as photo:
            found.append(np.asarray(photo.convert("L")))
    return found


def held_out(*, cropped: bool = True) -> list[Pixels]:
    """The Kodak photos in grey, on which Matched was not fitted; rows and columns 64 to 447."""
    found = grey_samples("photos/kodak/*")
    return [each[64:448, 64:448].copy() for each in found] if cropped else found
