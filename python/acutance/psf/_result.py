"""What is known of a picture's blur."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from acutance.psf._kernel import Kernel, extent_of
from acutance.psf._spec import Model

Kind = Literal["defocus", "motion", "gaussian", "shake", "none"]

KINDS = "defocus", "gaussian", "motion", "shake"
SURE = 0.9  # a confidence that ends the search
UNSURE = 0.5  # a confidence below it earns a warning
_OF_MODEL: dict[str, Kind] = {"disc": "defocus", "motion": "motion", "gaussian": "gaussian"}


@dataclass(frozen=True, eq=False)
class Estimate:
    """A picture's blur. Sizes are in pixels, and None where the kind has no such size.

    Attributes:
        kind: "shake" is a blur of any shape. "none" if the picture is sharp, shows too little, or
            has a blur that could not be found.
        kernel: For `restore.deblur`. For "none" it is a single point, which changes nothing.
        confidence: From 0 to 1: roughly the chance that the kind and the size are right; for
            shake, that restoring brings a clear gain.
        note: The finding in words.
        fits: False if the picture is blurred, but no kernel was found that would improve it.
        radius: Of a defocus's disc.
        length: Of a motion's streak.
        sigma: A Gaussian's standard deviation.
        fringe: How far beyond `radius` a disc fades out.
        angle: Of the motion, in degrees anticlockwise from the x axis, from 0 up to 180.
        kernels: Where shake differs across the frame: one kernel for each region of an even grid,
            as rows x columns x height x width. `restore.deblur` uses them if it gets the estimate.
    """

    kind: Kind
    kernel: Kernel = field(repr=False)
    confidence: float
    note: str = field(repr=False)
    fits: bool = True
    radius: float | None = None
    fringe: float | None = None
    length: float | None = None
    angle: float | None = None
    sigma: float | None = None
    kernels: Kernel | None = field(default=None, repr=False, kw_only=True)
    # The one that was found; or the nearest, if none fits.
    _model: Model | None = field(default=None, repr=False)


def model_of(estimate: Estimate) -> Model | None:
    return estimate._model


def found(model: Model, confidence: float, kernel: Kernel | None = None) -> Estimate:
    """`kernel` is a measured one, of which the model is only a summary."""
    sizes = {"fringe": 0.0} | model.sizes if model.name == "disc" else model.sizes
    return Estimate(
        _OF_MODEL[model.name],
        model.kernel() if kernel is None else kernel,
        round(float(confidence), 2),
        model.in_words(),
        radius=sizes.get("radius"),
        fringe=sizes.get("fringe"),
        length=sizes.get("length"),
        angle=sizes.get("angle"),
        sigma=sizes.get("sigma"),
        _model=model,
    )


def shaken(kernel: Kernel, confidence: float, kernels: Kernel | None = None) -> Estimate:
    note = f"camera shake over {extent_of(kernel)} px"
    if kernels is not None:
        note += ", which differs across {1}x{0} regions".format(*kernels.shape)
    return Estimate("shake", kernel, round(float(confidence), 2), note, kernels=kernels)


def nothing(note: str, confidence: float = 0) -> Estimate:
    return Estimate("none", np.ones((1, 1)), round(float(confidence), 2), note)


def misfit(nearest: Model | None) -> Estimate:
    note = "a blur that does not fit a disc, a straight line, a Gaussian or any one shake"
    return Estimate("none", np.ones((1, 1)), 0.0, note, fits=False, _model=nearest)
