"""Drawn number plates and QR codes, and the programs that read them."""

import io
import subprocess
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np
import zxingcpp
from PIL import Image, ImageDraw, ImageFont
from training.camera import Camera, Lens, Random, Sensor

from acutance._pixels import Pixels
from bench._bursts import Burst, trembling

CAMERA = Camera(Lens(0.55), Sensor(1500), codec="jpeg", quality=85)
_LETTERS, _DIGITS = "ACEFHKLMNPRTUVXY", "2345679"  # without those that look alike at any size
_LENGTH = 7
_SCENE = 256, 176


def _plate(text: str) -> Pixels:
    """Its capitals are 70 pixels high."""
    plate = Image.new("L", (640, 170), 255)
    font = ImageFont.load_default(96)
    for place, sign in enumerate(text):
        ImageDraw.Draw(plate).text((80 + 80 * place, 85), sign, 0, font, "mm", stroke_width=1)
    return np.asarray(plate)


def _code(text: str) -> Pixels:
    """Its modules are 8 pixels wide."""
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode)
    return np.array(code.to_image(scale=8))


def _by_tesseract(picture: Pixels) -> str:
    """Nothing, unless it has the form of a plate."""
    Image.fromarray(picture).save(file := io.BytesIO(), "png")
    signs = f"tessedit_char_whitelist={_LETTERS}{_DIGITS}"
    command = "tesseract", "-", "-", "--psm", "7", "-c", signs
    said = subprocess.run(command, input=file.getvalue(), capture_output=True, check=True).stdout
    text = "".join(said.decode().split())
    return text if len(text) == _LENGTH else ""


def _by_zxing(picture: Pixels) -> str:
    return "".join(each.text for each in zxingcpp.read_barcodes(picture)[:1])


class Subject(NamedTuple):
    draw: Callable[[str], Pixels]
    read: Callable[[Pixels], str]
    unit: int  # the drawing's pixels in that which its size is stated by


SUBJECTS = {"Plate": Subject(_plate, _by_tesseract, 70), "QR": Subject(_code, _by_zxing, 8)}


def filmed(
    subject: Subject, size: float, random: Random, camera: Camera = CAMERA
) -> tuple[str, Burst]:
    """`size` is in the frames' pixels: a capital's height, or a module's width."""
    text = "".join([*random.choice(list(_LETTERS), 3), *random.choice(list(_DIGITS), _LENGTH - 3)])
    drawing = np.interp(subject.draw(text), (0, 255), (0.15, 0.8)).astype(np.float32)
    finer = 4
    centre, canvas = np.array(drawing.shape[::-1]) / 2, finer * np.array(_SCENE)
    turn = cv2.getRotationMatrix2D(centre, random.uniform(-2, 2), 2 * finer * size / subject.unit)
    turn[:, 2] += canvas / 2 - centre + random.uniform(0, 2 * finer, 2)
    fine = cv2.warpAffine(drawing, turn, canvas, borderValue=0.8)
    scene = cv2.resize(fine, _SCENE, interpolation=cv2.INTER_AREA)
    return text, trembling(np.dstack([scene] * 3), camera, random)
