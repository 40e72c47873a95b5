"""Fast sharpening for live video, video files and stills."""

from importlib import import_module
from typing import TYPE_CHECKING

from acutance._errors import AcutanceError, FileError, SourceError
from acutance._simd import simd
from acutance.filters._base import Filter
from acutance.filters._chain import Chain
from acutance.filters._matched import Auto, Matched
from acutance.filters._parse import parse_filter
from acutance.filters._stencils import Gaussian, Laplacian, Rational

# A program pays for importing only those that it uses, and `--help` not even for NumPy.
_ON_FIRST_USE = {
    "Frame": "live._frame",
    "Mode": "live.sources._base",
    "Sharpener": "filters._sharpener",
    "Stats": "live._stats",
    "Stream": "live._stream",
    "Summary": "files._job",
    "load_kernel": "files._kernels",
    "save_kernel": "files._kernels",
    "process": "files._process",
    "sharpen": "filters._sharpener",
    "stream": "live._stream",
}

if TYPE_CHECKING:
    from acutance import measure, psf, restore
    from acutance.files._job import Summary
    from acutance.files._kernels import load_kernel, save_kernel
    from acutance.files._process import process
    from acutance.filters._sharpener import Sharpener, sharpen
    from acutance.live._frame import Frame
    from acutance.live._stats import Stats
    from acutance.live._stream import Stream, stream
    from acutance.live.sources._base import Mode
else:

    def __getattr__(name):
        if name in ("measure", "psf", "restore"):
            return import_module(f"acutance.{name}")
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'acutance' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"acutance.{_ON_FIRST_USE[name]}"), name)
        return globals()[name]

    def __dir__():
        return __all__


__all__ = [
    "AcutanceError",
    "Auto",
    "Chain",
    "FileError",
    "Filter",
    "Frame",
    "Gaussian",
    "Laplacian",
    "Matched",
    "Mode",
    "Rational",
    "Sharpener",
    "SourceError",
    "Stats",
    "Stream",
    "Summary",
    "load_kernel",
    "measure",
    "parse_filter",
    "process",
    "psf",
    "restore",
    "save_kernel",
    "sharpen",
    "simd",
    "stream",
]
