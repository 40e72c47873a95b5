"""Curves from their standards, for judging a conversion."""

import numpy as np


def srgb_of(light):
    """IEC 61966-2-1."""
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * abs(light) ** (1 / 2.4) - 0.055)


def patches():
    """8-bit sRGB in flat blocks of 16, none of them near white."""
    rows = [
        [(200, 60, 50), (60, 170, 70), (50, 80, 190), (190, 170, 40)],
        [(30, 30, 30), (120, 120, 120), (200, 150, 130), (70, 160, 180)],
    ]
    return np.array(rows, np.uint8).repeat(16, 0).repeat(16, 1)


def codes_between(one, other):
    """In the middles of those blocks."""
    return abs(
        np.asarray(one)[8::16, 8::16, :3].astype(int) - np.asarray(other)[8::16, 8::16, :3]
    ).max()
