"""Colour spaces by the numbers of ITU-T H.273, and the way from each to sRGB's primaries."""

from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from acutance._geometry import strips_of
from acutance._light import from_linear, to_linear
from acutance._pixels import Pixels

UNSPECIFIED = 2  # among primaries, curves and matrices alike
_LINEAR, _PQ, _HLG = 8, 16, 18

# The x and y of red, green, blue and white.
Chromaticities = tuple[float, ...]
_D65, _ILLUMINANT_C = (0.3127, 0.3290), (0.310, 0.316)
_BT709 = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *_D65)
_P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
_PRIMARIES: dict[int, Chromaticities] = {
    **dict.fromkeys((1, UNSPECIFIED), _BT709),
    4: (0.67, 0.33, 0.21, 0.71, 0.14, 0.08, *_ILLUMINANT_C),
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    **dict.fromkeys((6, 7), (0.630, 0.340, 0.310, 0.595, 0.155, 0.070, *_D65)),
    8: (0.681, 0.319, 0.243, 0.692, 0.145, 0.049, *_ILLUMINANT_C),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *_D65),
    22: (0.630, 0.340, 0.295, 0.605, 0.155, 0.077, *_D65),
}
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# In cd/m², by ITU-R BT.2408: HDR's reference white, and the display that HLG is rendered for.
_REFERENCE_WHITE, _HLG_PEAK, _HLG_GAMMA = 203, 1000, 1.2
_KNEE = 0.5  # of white: below it, tone mapping changes nothing


def _pq(signal: Pixels) -> Pixels:
    root = signal.clip(0, 1) ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    return np.asarray(ratio ** (8192 / 1305) * (10_000 / _REFERENCE_WHITE))


def _hlg(signal: Pixels) -> Pixels:
    """The scene's light, from 0 to 1."""
    logarithmic = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    return np.where(signal <= 0.5, signal.clip(0) ** 2 / 3, logarithmic)


# From a signal of 0 to 1 to light, where white is 1. Viewers show video's curves as sRGB's.
_CURVES: dict[int, Callable[[Pixels], Pixels]] = {
    **dict.fromkeys((1, UNSPECIFIED, 6, 7, 11, 13, 14, 15), to_linear),
    4: lambda signal: signal.clip(0) ** 2.2,
    5: lambda signal: signal.clip(0) ** 2.8,
    _LINEAR: lambda signal: signal,
    _PQ: _pq,
    17: lambda signal: signal.clip(0) ** 2.6 * (52.37 / 48),
    _HLG: _hlg,
}


class Cicp(NamedTuple):
    """A colour space, as video and HDR stills state it."""

    primaries: int
    transfer: int
    matrix: int = 0
    full_range: bool = True  # of the decoded samples

    @property
    def is_usual(self) -> bool:
        """sRGB, unstated, or a video's curve that viewers take for sRGB."""
        return self.primaries in (1, UNSPECIFIED) and self.transfer in (1, UNSPECIFIED, 6, 13)

    @property
    def is_wide_or_hdr(self) -> bool:
        """The primaries of older television are near enough to sRGB's."""
        return self.primaries > 7 or self.is_linear or self.is_hdr

    @property
    def is_linear(self) -> bool:
        return self.transfer == _LINEAR

    @property
    def is_hdr(self) -> bool:
        return self.transfer in (_PQ, _HLG)

    @property
    def is_known(self) -> bool:
        return self.primaries in _PRIMARIES and self.transfer in _CURVES

    def light_of(self, signal: Pixels, chromaticities: Chromaticities | None = None) -> Pixels:
        """Linear light in sRGB's primaries, with white at 1 and nothing clipped.

        `signal` is HxWx3 or HxWx1: floats from 0 to 1, or all of uint16's range.
        """
        is_whole = signal.dtype == np.uint16
        light = (
            _table_for(self.transfer).take(signal) if is_whole else _CURVES[self.transfer](signal)
        )
        is_grey, own = light.shape[2] == 1, chromaticities or _PRIMARIES[self.primaries]
        if self.transfer == _HLG:
            luminance = light if is_grey else _times(_to_xyz(own)[1:2], light)
            light = light * (luminance ** (_HLG_GAMMA - 1) * (_HLG_PEAK / _REFERENCE_WHITE))
        return light if is_grey or own == _BT709 else _times(_to_bt709(own), light)


SRGB, LINEAR = Cicp(1, 13), Cicp(1, _LINEAR)


def tone_mapped(light: Pixels) -> Pixels:
    """Rolls highlights off towards white. A pixel's colours are scaled alike, so hues stay."""
    brightest = np.maximum(reduce(np.maximum, np.split(light, light.shape[2], 2)), _KNEE)
    excess = brightest - _KNEE
    return np.asarray(light * ((_KNEE + excess / (1 + excess / (1 - _KNEE))) / brightest))


def for_display(rgb: Pixels, cicp: Cicp) -> Pixels:
    """From all of uint16's range to 8-bit sRGB."""
    result = np.empty(rgb.shape, np.uint8)
    for rows in strips_of(rgb):
        light = cicp.light_of(rgb[rows])
        light = tone_mapped(light) if cicp.is_hdr else light
        result[rows] = _codes().take((light.clip(0, 1) * 0xFFFF).astype(np.uint16))
    return result


def _times(matrix: Pixels, colours: Pixels) -> Pixels:
    """With the planes apart in memory, on which NumPy is several times as fast."""
    planes = matrix.astype(np.float32) @ colours.reshape(-1, 3).T
    return np.moveaxis(planes.reshape(-1, *colours.shape[:2]), 0, 2)


@cache
def _codes() -> Pixels:
    return np.asarray(np.rint(255 * from_linear(np.linspace(0, 1, 1 << 16))), np.uint8)


@cache
def _table_for(transfer: int) -> Pixels:
    return _CURVES[transfer](np.linspace(0, 1, 1 << 16)).astype(np.float32)


@cache
def _to_bt709(source: Chromaticities) -> Pixels:
    """With the source's white adapted to D65."""
    to_xyz, target = _to_xyz(source), _to_xyz(_BT709)
    gains = _BRADFORD @ target.sum(axis=1) / (_BRADFORD @ to_xyz.sum(axis=1))
    adaptation = np.linalg.inv(_BRADFORD) @ np.diag(gains) @ _BRADFORD
    return np.asarray(np.linalg.inv(target) @ adaptation @ to_xyz, np.float32)


def _to_xyz(chromaticities: Chromaticities) -> Pixels:
    x, y = np.reshape(chromaticities, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    return np.asarray(points[:, :3] * np.linalg.solve(points[:, :3], points[:, 3] / y[3]))
