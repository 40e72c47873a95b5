"""A model with its sizes, and its text form, such as `motion:length=12,angle=30`."""

import inspect
import re
from collections.abc import Callable
from typing import NamedTuple, Self

from acutance._arguments import unknown
from acutance._errors import ArgumentError
from acutance._settings_text import number_in, settings_in, spelt, tidied
from acutance.psf._kernel import Kernel
from acutance.psf._models import disc, gaussian, motion

_MODELS: dict[str, Callable[..., Kernel]] = {"disc": disc, "motion": motion, "gaussian": gaussian}
_OTHER_NAMES = {"defocus": "disc", "disk": "disc"}
_EXAMPLES = {"disc": "radius=5", "motion": "length=12,angle=30", "gaussian": "sigma=2"}


class Model(NamedTuple):
    name: str
    sizes: dict[str, float]

    @classmethod
    def measured(cls, name: str, **sizes: float) -> Self:
        """Rounded, so that its text gives the very same kernel."""
        rounded = {key: round(float(size), 2) for key, size in sizes.items()}
        if "angle" in rounded:
            rounded["angle"] = round(round(float(sizes["angle"]), 1) % 180, 1)
        return cls(name, rounded)

    @classmethod
    def parse(cls, text: str) -> Self:
        word = tidied(text)
        name, _, settings = word.partition(":")
        name = _OTHER_NAMES.get(name, name)
        if name not in _MODELS:
            raise ArgumentError(unknown("kind of blur", name, _MODELS))
        known = inspect.signature(_MODELS[name]).parameters
        example = f"{name}:{_EXAMPLES[name]}"
        given = settings_in(word, settings.split(","), known, example)
        needed = (key for key, each in known.items() if each.default is each.empty)
        if missing := [key for key in needed if key not in given]:
            raise ArgumentError(f"{name} needs {' and '.join(missing)}: write it like {example}")
        return cls(name, {key: number_in(key, value) for key, value in given.items()})

    @property
    def text(self) -> str:
        return f"{self.name}:" + ",".join(f"{key}={spelt(v)}" for key, v in self.sizes.items())

    def kernel(self) -> Kernel:
        return _MODELS[self.name](**self.sizes)

    def in_words(self) -> str:
        sizes = self.sizes
        if self.name == "motion":
            return f"motion of {sizes['length']:.1f} px at {sizes['angle']:.0f} degrees"
        if self.name == "gaussian":
            return f"Gaussian blur with a sigma of {sizes['sigma']:.1f} px"
        fringe = f" and a fringe of {sizes['fringe']:.1f} px" if sizes.get("fringe") else ""
        return f"defocus with a radius of {sizes['radius']:.1f} px{fringe}"


def looks_like_spec(text: str) -> bool:
    """As against the name of a file."""
    return re.fullmatch(r"\s*[A-Za-z]{2,}\s*(:[^/\\]*)?", text) is not None
