"""Filters that take another tool's own settings, and give its look."""

import math
import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from acutance import _core
from acutance._errors import ArgumentError
from acutance._settings_text import spelt
from acutance.filters._base import Stencil, Step
from acutance.filters._settings import Number, Travel, Whole, setting
from acutance.filters._stencils import Laplacian

_SIGMAS = Travel(0.3, 6, 0.1)
_MATRIX_SIZE = Whole(range(3, 24, 2), travel=Travel(3, 13, 2))
_FFMPEG_AMOUNT = Number(-2, 5, travel=Travel(-2, 5, 0.05))
_FFMPEG_SHORT_NAMES = {
    "lx": "luma_msize_x",
    "ly": "luma_msize_y",
    "la": "luma_amount",
    "cx": "chroma_msize_x",
    "cy": "chroma_msize_y",
    "ca": "chroma_amount",
}


@dataclass(frozen=True, repr=False)
class Borrowed(Stencil):
    """These have no public classes: their text is their interface."""

    _purpose = "Compare"
    _each_colour = True

    def __repr__(self) -> str:
        return f"parse_filter({self.text!r})"

    @property
    def text(self) -> str:
        own = self._arguments([spelt(getattr(self, name)) for name in self._own()])
        light = ",light=linear" if self.light == "linear" else ""
        return f"{self._name()}:{own}{light}"

    @classmethod
    def _pairs_in(cls, settings: str) -> list[str]:
        """The one setting that is not the tool's own comes last."""
        own, *light = re.split("(?:^|[,:])(?=light=)", settings)
        return [*cls._pairs(own), *light]

    @classmethod
    def _own(cls) -> list[str]:
        return [name for name in cls._rules() if name != "light"]

    @abstractmethod
    def _arguments(self, values: list[str]) -> str:
        """The settings as the tool writes them."""

    @classmethod
    def _pairs(cls, arguments: str) -> list[str]:
        """The tool's own text as `name=value`s."""
        return cls._named(arguments.split(","))

    @classmethod
    def _named(cls, parts: Sequence[str]) -> list[str]:
        names = cls._own()
        if len(list(filter(None, parts))) > len(names) or any(parts[len(names) :]):
            raise ArgumentError(f"{cls._name()} takes at most these settings: {', '.join(names)}")
        pairs = zip(names, parts, strict=False)
        return [part if "=" in part else f"{name}={part}" for name, part in pairs if part]


@dataclass(frozen=True, repr=False)
class FFmpeg(Borrowed):
    """FFmpeg's `unsharp`: a binomial mask, with settings of its own for chroma."""

    _example = "5:5:1.0"
    _each_colour = False

    luma_msize_x: int = setting(5, _MATRIX_SIZE)
    luma_msize_y: int = setting(5, _MATRIX_SIZE)
    luma_amount: float = setting(1.0, _FFMPEG_AMOUNT)
    chroma_msize_x: int = setting(5, _MATRIX_SIZE)
    chroma_msize_y: int = setting(5, _MATRIX_SIZE)
    chroma_amount: float = setting(0.0, _FFMPEG_AMOUNT)

    def _arguments(self, values: list[str]) -> str:
        return ":".join(values[:3] if values[3:] == ["5", "5", "0"] else values)

    @classmethod
    def _pairs(cls, arguments: str) -> list[str]:
        parts = (part.rpartition("=") for part in re.sub("^unsharp=?|,$", "", arguments).split(":"))
        return cls._named([_FFMPEG_SHORT_NAMES.get(key, key) + is_ + v for key, is_, v in parts])

    def _in_core(self) -> _core.Filter:
        across, down = _binomial(self.luma_msize_x), _binomial(self.luma_msize_y)
        # FFmpeg rounds the blur, and then the correction down. Doing without the first is three
        # times as fast, and is chosen where the result is still sure to be within one code.
        amount = math.trunc(65536 * self.luma_amount) / 65536
        rounded_away = max(amount * detail % 1 for detail in range(-255, 256))
        fixed_point_error = 0.02 + abs(amount) * (len(across) + len(down) + 10) / 256
        close = abs(amount) / 2 + rounded_away + 0.5 + fixed_point_error < 2
        return _core.mask(across, down, amount=amount, kind="soft" if close else "hard_on_rounded")

    def _is_linear(self) -> bool:
        return True

    def _for_chroma(self) -> Step | None:
        if self.chroma_amount == 0:
            return None
        return FFmpeg(self.chroma_msize_x, self.chroma_msize_y, self.chroma_amount)


@dataclass(frozen=True, repr=False)
class Pillow(Borrowed):
    """Pillow's `ImageFilter.UnsharpMask(radius, percent, threshold)`."""

    _example = "2,150,3"

    radius: float = setting(2.0, Number(0, _core.MAX_SIGMA - 2, travel=_SIGMAS))
    percent: float = setting(150.0, Number(0, 100 * _core.MAX_AMOUNT, travel=Travel(0, 400, 5)))
    threshold: int = setting(3, Whole(range(256), travel=Travel(0, 20, 1)))

    def _arguments(self, values: list[str]) -> str:
        return ",".join(values)

    def _in_core(self) -> _core.Filter:
        taps = _three_boxes(self.radius)
        # Its detail is a whole number, so the switch lies half-way to the next one.
        threshold = self.threshold + 0.5
        return _core.mask(taps, taps, amount=self.percent / 100, threshold=threshold, kind="hard")


@dataclass(frozen=True, repr=False)
class ImageMagick(Borrowed):
    """ImageMagick's `-unsharp RADIUSxSIGMA+GAIN+THRESHOLD`."""

    _example = "0x1+1+0.05"

    radius: float = setting(0.0, Number(0, 3 * _core.MAX_SIGMA, travel=Travel(0, 12, 1)))
    sigma: float = setting(1.0, Number(0, _core.MAX_SIGMA * 0.7, above=True, travel=_SIGMAS))
    gain: float = setting(1.0, Number(0, _core.MAX_AMOUNT, travel=Travel(0, 4, 0.05)))
    threshold: float = setting(0.05, Number(0, 1, travel=Travel(0, 0.2, 0.005)))

    def _arguments(self, values: list[str]) -> str:
        return "{}x{}+{}+{}".format(*values)

    def _is_linear(self) -> bool:
        return self.threshold == 0

    @classmethod
    def _name(cls) -> str:
        return "imagemagick"

    @classmethod
    def _pairs(cls, arguments: str) -> list[str]:
        geometry, *rest = arguments.split("+")
        radius, _, sigma = geometry.partition("x")
        return cls._named([radius, sigma, *rest])

    def _in_core(self) -> _core.Filter:
        import numpy as np

        radius = max(int(self.radius), 1) if self.radius else math.ceil(4.2 * self.sigma)
        # Each tap is the sum of three samples of the curve, a third of a pixel apart.
        offsets = np.arange(radius + 1)[:, None] + np.array([-1, 0, 1]) / 3
        weights = np.exp(-0.5 * (offsets / max(self.sigma, 1e-3)) ** 2).sum(axis=1)
        taps = (weights / (2 * weights.sum() - weights[0])).tolist()
        threshold = 255 * self.threshold / 2
        return _core.mask(taps, taps, amount=self.gain, threshold=threshold, kind="hard")


@dataclass(frozen=True, repr=False)
class GimpSharpen(Borrowed):
    """The Sharpen dialog of GIMP 2.8."""

    _example = "40"

    sharpness: int = setting(10, Whole(range(100), travel=Travel(0, 99, 1)))

    def _arguments(self, values: list[str]) -> str:
        return values[0]

    def _is_linear(self) -> bool:
        return True

    def _in_core(self) -> _core.Filter:
        return Laplacian(self.sharpness / (100 - self.sharpness), 8)._in_core()


def _binomial(size: int) -> list[float]:
    return [math.comb(size - 1, k) / 2 ** (size - 1) for k in range(size // 2, size)]


def _three_boxes(sigma: float) -> list[float]:
    """Three passes of a box with partial end taps, each with a third of the variance."""
    import numpy as np

    variance = sigma**2 / 3
    whole = int((math.sqrt(12 * variance + 1) - 1) / 2)
    end = (2 * whole + 1) * (variance - whole * (whole + 1) / 3) / 2 / ((whole + 1) ** 2 - variance)
    box = np.array([end, *[1] * (2 * whole + 1), end]) / (2 * whole + 1 + 2 * end)
    kernel = np.convolve(np.convolve(box, box), box)
    taps: list[float] = kernel[len(kernel) // 2 :].tolist()
    return taps
