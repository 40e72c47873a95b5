"""Fast sharpening for live video, video files and stills."""

from importlib import import_module
from typing import TYPE_CHECKING

from acutance._cpu import simd
from acutance._errors import AcutanceError, FileError, SourceError
from acutance.filters._base import Filter
from acutance.filters._chain import Chain
from acutance.filters._matched import Auto, Matched
from acutance.filters._parse import parse_filter
from acutance.filters._stencils import Gaussian, Laplacian, Rational

# A program pays for importing only those that it uses, and `--help` not even for NumPy.
_ON_FIRST_USE = {
    "files._job": "Summary",
    "files._kernels": "load_kernel save_kernel",
    "files._process": "process",
    "files.batch._process_batch": "BatchSummary process_batch",
    "filters._comparators": "Cubic OrderStatistic RationalTeager RationalVariance Teager",
    "filters._designed": "IdealMask LensMask",
    "filters._drawings": "BalancedMask PseudoRelief Relief ToneLine",
    "filters._processes": "ClosedLoopDodge DualSpot FluoroDodge Herschel Homomorphic LinearMask "
    "MultiplicativeMask PhotographicMask Transparencies VelocityDodge",
    "filters._history": "Measured",
    "filters._sharpener": "Sharpener sharpen",
    "live._frame": "Frame",
    "live._stats": "Stats",
    "live._stream": "Stream stream",
    "live.sources._base": "Mode",
}

if TYPE_CHECKING:
    from acutance import design, measure, psf, restore
    from acutance.files._job import Summary
    from acutance.files._kernels import load_kernel, save_kernel
    from acutance.files._process import process
    from acutance.files.batch._process_batch import BatchSummary, process_batch
    from acutance.filters._comparators import (
        Cubic,
        OrderStatistic,
        RationalTeager,
        RationalVariance,
        Teager,
    )
    from acutance.filters._designed import IdealMask, LensMask
    from acutance.filters._drawings import BalancedMask, PseudoRelief, Relief, ToneLine
    from acutance.filters._history import Measured
    from acutance.filters._processes import (
        ClosedLoopDodge,
        DualSpot,
        FluoroDodge,
        Herschel,
        Homomorphic,
        LinearMask,
        MultiplicativeMask,
        PhotographicMask,
        Transparencies,
        VelocityDodge,
    )
    from acutance.filters._sharpener import Sharpener, sharpen
    from acutance.live._frame import Frame
    from acutance.live._stats import Stats
    from acutance.live._stream import Stream, stream
    from acutance.live.sources._base import Mode

    __version__: str
else:

    def __getattr__(name):
        if name == "__version__":
            return import_module("importlib.metadata").version("acutance")
        if name in ("design", "measure", "psf", "restore"):
            return import_module(f"acutance.{name}")
        for module, names in _ON_FIRST_USE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"acutance.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'acutance' has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "AcutanceError",
    "Auto",
    "BalancedMask",
    "BatchSummary",
    "Chain",
    "ClosedLoopDodge",
    "Cubic",
    "DualSpot",
    "FileError",
    "Filter",
    "FluoroDodge",
    "Frame",
    "Gaussian",
    "Herschel",
    "Homomorphic",
    "IdealMask",
    "Laplacian",
    "LensMask",
    "LinearMask",
    "Matched",
    "Measured",
    "Mode",
    "MultiplicativeMask",
    "OrderStatistic",
    "PhotographicMask",
    "PseudoRelief",
    "Rational",
    "RationalTeager",
    "RationalVariance",
    "Relief",
    "Sharpener",
    "SourceError",
    "Stats",
    "Stream",
    "Summary",
    "Teager",
    "ToneLine",
    "Transparencies",
    "VelocityDodge",
    "design",
    "load_kernel",
    "measure",
    "parse_filter",
    "process",
    "process_batch",
    "psf",
    "restore",
    "save_kernel",
    "sharpen",
    "simd",
    "stream",
]
