from collections.abc import Sequence
from typing import Literal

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

class Filter:
    @property
    def settings(self) -> dict[str, float | str]: ...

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

def gaussian_taps(sigma: float) -> list[float]: ...
def spaced_gaussian_taps(sigma: float) -> tuple[list[float], int]:
    """`down` and `spacing` for a mask whose cost does not grow with a large sigma."""

class History:
    """For one thread at a time. It starts anew when a plan of another format runs with it."""

    def reset(self) -> None: ...
    @property
    def measured(self) -> tuple[float, float] | None:
        """The blur and the noise."""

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
