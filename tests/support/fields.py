"""Clips of a pan, whose every moment is known: as they are, interlaced, or telecined."""

import numpy as np

from support.ffmpeg import ffmpeg
from support.pictures import degraded, leaves

_SCENE = degraded(leaves(448), 1)


def moments(count, height=96, width=128):
    """Each is two pixels on from the one before."""
    return np.array([_SCENE[:height, 2 * n : 2 * n + width] for n in range(count)])


def woven(pictures, first="top"):
    frames = pictures[::2].copy()
    second = np.s_[:, 1::2] if first == "top" else np.s_[:, ::2]
    frames[second] = pictures[1::2][second]
    return frames


def telecined(pictures, first="top"):
    return woven(pictures.repeat(np.resize([2, 3], len(pictures)), axis=0), first)


def write_clip(path, frames, *options, rate=25, mark="prog"):
    """Lossless 4:2:0, unless the options say otherwise."""
    raw, (_, height, width) = path.with_suffix(".raw"), frames.shape
    chroma = np.full((len(frames), height // 2, width), 128, np.uint8)
    np.hstack([frames, chroma]).tofile(raw)
    source = "-f", "rawvideo", "-s", f"{width}x{height}", "-r", rate, "-i", raw
    order = {"tff": "tt", "bff": "bb", "prog": "progressive"}[mark]
    marks = "-vf", f"setfield={mark}", "-field_order", order
    ffmpeg(*source, *marks, *(options or ("-c:v", "ffv1")), path)
    return path
