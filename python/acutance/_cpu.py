"""What the processor offers this process: an instruction set, and cores."""

import os
from functools import cache

from acutance import _core
from acutance._arguments import one_of

# A cap goes by vector width, so one setting serves a mix of x86 and ARM machines.
_BITS = {"scalar": 0, "sse4": 128, "neon": 128, "avx2": 256, "avx512": 512}
_AVAILABLE = [name for name, available in _core.tiers().items() if available]


def simd() -> str:
    """The instruction set in use: "scalar", "sse4", "avx2", "avx512" or "neon".

    It is the best that the CPU has, unless the variable `ACUTANCE_SIMD` names a narrower one.

    Returns:
        One of those five names.

    Raises:
        ValueError: `ACUTANCE_SIMD` is set to something else.
    """
    return _base_of(tier())


def tier() -> str:
    """The core's name for it, which tells apart two kinds each of AVX-512 and of NEON."""
    cap = os.environ.get("ACUTANCE_SIMD", "").strip().lower() or "avx512"
    widest = _BITS[one_of("ACUTANCE_SIMD value", cap, _BITS)]
    return next(name for name in reversed(_AVAILABLE) if _BITS[_base_of(name)] <= widest)


def instruction_sets() -> list[str]:
    """Those that the CPU has, by the names that `simd` gives."""
    return list(dict.fromkeys(map(_base_of, _AVAILABLE)))


def _base_of(tier: str) -> str:
    return tier.removesuffix("vbmi").removesuffix("dot")


def plane_kernels() -> _core.PlaneKernels:
    return _kernels_for(tier())


_kernels_for = cache(_core.PlaneKernels)


def cores() -> int:
    """Those that it may run on, or fewer under a container's quota."""
    return _core.usable_cores()


def cpu_quota() -> int | None:
    """In cores, if it is lower than what libraries count for themselves."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0
    return cores() if cores() < allowed else None
