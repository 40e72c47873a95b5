"""Small frames of a scene whose large original is known."""

import struct

import numpy as np
from PIL import Image
from scipy import ndimage

from support.pictures import leaves, psnr

SCENE = leaves(256)
_SIDE, _RIM = 128, 64  # of the original, and around it


def views(count=13, tremble=1.5, scene=SCENE, turn=0, zoom=0):
    """At the large size. The middle one is not moved; `turn` and `zoom` are for each step."""
    random, found = np.random.default_rng(0), []
    for step in range(-(count // 2), count - count // 2):
        cos, sin = np.cos(step * turn), np.sin(step * turn)
        matrix = np.array([[cos, -sin], [sin, cos]]) * (1 + zoom) ** step
        shift = random.normal(0, tremble, 2) * (step != 0)
        offset = _RIM + _SIDE / 2 + shift - matrix @ (_SIDE / 2, _SIDE / 2)
        found.append(ndimage.affine_transform(scene, matrix, offset, (_SIDE, _SIDE)))
    return found


def shot(pictures, noise=3):
    """Through a lens, onto a sensor of half the size."""
    random = np.random.default_rng(1)
    soft = ndimage.gaussian_filter(np.array(pictures), (0, 1.2, 1.2))
    small = soft.reshape(len(soft), _SIDE // 2, 2, _SIDE // 2, 2).mean(axis=(2, 4))
    return list(np.rint(random.normal(small, noise)).clip(0, 255).astype(np.uint8))


def lanczos(frame):
    return np.asarray(
        Image.fromarray(frame).resize(2 * np.array(frame.shape[1::-1]), Image.LANCZOS)
    )


ORIGINAL = views(1)[0]
FRAMES = shot(views())
MIDDLE = len(FRAMES) // 2


def gain(still, frame=FRAMES[MIDDLE], where=np.s_[8:-8, 8:-8]):
    """In dB over that frame's plain enlargement."""
    return psnr(still[where], ORIGINAL[where]) - psnr(lanczos(frame)[where], ORIGINAL[where])


def write_ser(path, frames):
    """As 12 bits in 16."""
    header = struct.pack("<14s7i120x16x", b"LUCAM-RECORDER", 0, 0, 0, 64, 64, 16, len(frames))
    path.write_bytes(header + np.rint(np.array(frames) * (4095 / 255)).astype("<u2").tobytes())
    return path
