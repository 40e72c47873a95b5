from collections.abc import Sequence
from typing import Literal

from acutance._pixels import Pixels

MAX_AMOUNT: float
MIN_G0: float
MAX_G0: float
MAX_PASSES: int
MAX_SIGMA: float
MAX_BLUR: float
MAX_NOISE: float
MAX_STRENGTH: float
MAX_CRISPNESS: float
MAX_SIDE: int
MAX_THREADS: int

def tiers() -> dict[str, bool]:
    """Each instruction set, and whether it can run here."""

def usable_cores() -> int: ...
def memory_quota() -> int:
    """In bytes, or 0 if there is none."""

class Filter:
    @property
    def settings(self) -> dict[str, float | str]: ...
    def in_linear_light(self) -> Filter: ...

def filters_in(text: str) -> list[Filter]:
    """As the C library reads it. Raises ValueError for a fault."""

def mask(
    across: Sequence[float],
    down: Sequence[float],
    *,
    amount: float = 1.0,
    threshold: float = 0.0,
    kind: Literal["soft", "hard", "hard_on_rounded"] = "soft",
    limit: float | None = None,
    blur_only: bool = False,
    spacing: int = 1,
) -> Filter:
    """An unsharp mask. Each axis has half of a symmetric kernel, from its centre outward."""

def bicubic(width: int, height: int, site_across: float, site_down: float, /) -> Filter:
    """Enlarges to that size. See cpp/core/filters.h."""

def enlarging_auto(
    filter: Filter, width: int, height: int, site_across: float, site_down: float, /
) -> Filter:
    """The same by Auto, which `filter` is."""

def gaussian_taps(sigma: float) -> list[float]: ...
def spaced_gaussian_taps(sigma: float) -> tuple[list[float], int]:
    """`down` and `spacing` for a mask whose cost does not grow with a large sigma."""

class History:
    """For one thread at a time. It starts anew when a plan of another format runs with it."""

    def reset(self) -> None: ...
    @property
    def measured(self) -> tuple[float, float] | None:
        """The blur and the noise."""

    @property
    def found_pixel_art(self) -> bool:
        """Whether the last frame was enlarged by repeating its pixels."""

class Plan:
    def __init__(
        self,
        filters: Sequence[Filter],
        *,
        width: int,
        height: int,
        layout: str,
        channels: str,
        sample: str,
        bits: int,
        range: str = "full",
        tier: str,
        threads: int,
    ) -> None: ...
    def run(self, source: object, target: object, history: History = ..., /) -> bool:
        """False, with nothing done, if the arrays' memory cannot be used as it is."""

    def run_planes(
        self, sources: Sequence[object], targets: Sequence[object], history: History | None = None
    ) -> bool: ...
    @property
    def tier(self) -> str: ...
    @property
    def fixed_point(self) -> bool: ...

class PlaneKernels:
    """See cpp/planes/kernels.h. Arrays are packed, and all float32 or all float64."""

    def __init__(self, tier: str, /) -> None: ...
    def splat(self, places: Pixels, weights: Pixels, values: Pixels, sums: Pixels, /) -> None: ...
    def strong_slopes(self, scene: Pixels, least: float, out: Pixels, /) -> None: ...
    def fit_kernel(
        self, overlaps: Pixels, target: Pixels, rate: float, steps: int, kernel: Pixels, /
    ) -> None: ...
    def mix(self, a: float, x: Pixels, b: float, y: Pixels, c: float, out: Pixels, /) -> None: ...
    def shade(self, x: Pixels, a: float, b: float, y: Pixels, limit: float, /) -> None: ...
    def lift(self, x: Pixels, floor: float, out: Pixels, /) -> float: ...
    def unlift(self, x: Pixels, floor: float, scale: float, out: Pixels, /) -> None: ...
    def power(self, x: Pixels, exponent: float, out: Pixels, /) -> None: ...
    def log(self, x: Pixels, out: Pixels, /) -> None: ...
    def exp(self, x: Pixels, out: Pixels, /) -> None: ...
    def median(self, padded: Pixels, out: Pixels, /) -> None: ...

class Converter:
    """Between packed samples and floats from 0 to 1. The two do not overlap."""

    def __init__(
        self, kernels: PlaneKernels, sample: str, bits: int, range: str, is_curved: bool, /
    ) -> None: ...
    def to_light(self, samples: Pixels, light: Pixels, /) -> None: ...
    def to_samples(self, light: Pixels, samples: Pixels, /) -> None: ...
    def luma(self, pixels: Pixels, out: Pixels, /) -> None:
        """This and the next pass over the curve."""

    def relight(
        self, pixels: Pixels, before: Pixels, after: Pixels, colour: str, darkest: float, /
    ) -> None: ...

class Variation:
    """See cpp/planes/kernels.h. For one thread at a time."""

    def __init__(self, kernels: PlaneKernels, seen: Pixels, relaxation: float, /) -> None: ...
    def solve(
        self,
        blurred: Pixels,
        pull: Pixels,
        from_data: Pixels,
        from_gradient: Pixels,
        transfer: Pixels,
        /,
    ) -> None: ...
    def fit_data(
        self, blurred: Pixels, trust: Pixels, clipped: Pixels | None, largest_residual: float, /
    ) -> None: ...
    def find_shrinkage(
        self, scene: Pixels, stiffness: float, exponent: float, flat: float, chroma: float, /
    ) -> None: ...
    def fit_slopes(self, scene: Pixels, pull: Pixels, /) -> None: ...
