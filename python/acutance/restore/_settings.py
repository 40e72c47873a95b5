"""How a picture is to be restored."""

from dataclasses import dataclass

from acutance._arguments import number, one_of, whole_number
from acutance._errors import ArgumentError
from acutance.filters import LIGHTS, Flag

# Each method, and the settings that only it takes.
METHODS = {
    "tv": ("iterations",),
    "wiener": (),
    "lucy": ("iterations",),
    "capped": ("cutoff", "width", "gamma", "cap"),
}
# The least, whether a value must be above it, and the most.
_RANGES = {
    "noise": (0, False, 1e9),
    "strength": (0, False, 10),
    "cutoff": (0, True, 0.499),
    "width": (1e-4, False, 1),
    "gamma": (0, True, 1e4),
    "cap": (1, False, 1e4),
}
_MOST_ITERATIONS = 10_000


@dataclass(frozen=True)
class Settings:
    """What is None is chosen from the kernel and the picture."""

    method: str = "tv"
    noise: float | None = None
    strength: float = 1.0
    light: str = "encoded"
    sparkle: bool = True
    iterations: int | None = None
    cutoff: float | None = None
    width: float | None = None
    gamma: float | None = None
    cap: float | None = None

    def __post_init__(self) -> None:
        one_of("method", self.method, METHODS)
        one_of("light", self.light, LIGHTS)
        Flag().check("sparkle", self.sparkle)
        for name, (least, above, most) in _RANGES.items():
            if (value := getattr(self, name)) is not None or name == "strength":
                object.__setattr__(self, name, number(name, value, least, most, above=above))
        if self.iterations is not None:
            whole_number("iterations", self.iterations, 1, _MOST_ITERATIONS)
        for name in (*METHODS["lucy"], *METHODS["capped"]):
            if getattr(self, name) is not None and name not in METHODS[self.method]:
                users = " and ".join(each for each, own in METHODS.items() if name in own)
                raise ArgumentError(f"{name} is a setting of {users}, not of {self.method}")
