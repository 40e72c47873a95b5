"""The blur that a restoration undoes, and how a file's samples come to one."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acutance.files._kernels import write_kernels
from acutance.files._sample import Sample
from acutance.measure._internal import Box
from acutance.media.paths import quoted
from acutance.media.sequences import files_of
from acutance.psf import Estimate
from acutance.psf._internal import UNSURE, Kernel, Model, Wanted, estimate_in, model_in, model_of

_MOST_TRIES = 3  # frames that are searched for shake, before a video is refused


@dataclass(frozen=True)
class Finding:
    """The kernel that a recipe comes to, and where it is from."""

    kernel: Kernel
    in_words: str
    model: Model | None = None  # the kernel's, or else the nearest to what was found
    estimate: Estimate | None = None  # if it was measured
    kernels: Kernel | None = None  # by regions, which are then used in place of `kernel`
    changes: bool = False  # from frame to frame, so that `kernel` is only one frame's

    @classmethod
    def of(cls, estimate: Estimate, *, changes: bool = False) -> "Finding":
        model = model_of(estimate)
        return cls(estimate.kernel, estimate.note, model, estimate, estimate.kernels, changes)

    @property
    def fits(self) -> bool:
        return self.estimate is None or self.estimate.fits

    @property
    def is_blurred(self) -> bool:
        """Whether there is something to undo."""
        return self.estimate is None or self.estimate.kind != "none"

    @property
    def psf(self) -> str | None:
        """The text that gives the same kernel, if one does."""
        model = None if self.changes or not self.fits else self.model
        return model.text if model and np.array_equal(model.kernel(), self.applied) else None

    @property
    def is_shake(self) -> bool:
        return self.estimate is not None and self.estimate.kind == "shake"

    @property
    def applied(self) -> Kernel:
        return self.kernel if self.kernels is None else self.kernels

    @property
    def sentence(self) -> str:
        if (estimate := self.estimate) is None:
            return f"Using {self.in_words}."
        confidence = f" (confidence {estimate.confidence:.2f})" if estimate.confidence else ""
        each = " Shake changes from frame to frame, so each frame's own is found and undone."
        return f"Found {self.in_words}{confidence}.{each * self.changes}"

    def save(self, path: Path, *, overwrite: bool, input: Path | None) -> list[str]:
        """Returns warnings about what the file does not hold."""
        write_kernels(path, self.kernel, self.kernels, overwrite, files_of(input) if input else [])
        if self.changes:
            return [f"{quoted(path)} holds one frame's kernel, which does not suit the others"]
        if self.kernels is not None and path.suffix.lower() != ".npy":
            return [f"{quoted(path)} holds one kernel; a .npy file would keep each region's"]
        return []


def finding_in(samples: Sequence[Sample], region: Box | None, kind: Wanted | None) -> Finding:
    """A model holds for all the frames of a video, and the clearest one decides. Shake does not."""
    if len(samples) == 1:
        found = estimate_of(samples[0], region, kind)
        return Finding.of(found, changes=found.kind == "shake" and samples[0].has_others)
    estimates = [model_in(each.one_moment(), region, each.bits, kind) for each in samples]
    best = max(estimates, key=lambda each: (each.kind != "none", each.confidence, not each.fits))
    ranked = sorted(zip(estimates, samples, strict=True), key=lambda each: _calm(each[0]))
    if kind == "shake" or (kind is None and _is_unsteady(estimates, best)):
        tries = [sample for each, sample in ranked if kind or _calm(each) < 2][:_MOST_TRIES]
        for sample in tries:
            found = estimate_of(sample, region, kind)
            if found.kind in ("shake", "motion"):
                return Finding.of(found, changes=True)
            best = found if kind == "shake" else best
    return Finding.of(best)


def estimate_of(sample: Sample, region: Box | None, kind: Wanted | None) -> Estimate:
    return estimate_in(sample.one_moment(), region, sample.bits, kind)


def own_kernel(sample: Sample, region: Box | None, kind: Wanted | None) -> Kernel:
    """For one frame among others. If its shake is in doubt, it is better left as it is."""
    found = estimate_of(sample, region, kind)
    is_clear = found.kind != "gaussian" and found.confidence >= UNSURE
    return Finding.of(found).applied if is_clear else np.ones((1, 1))


def _calm(estimate: Estimate) -> int:
    """0 for a blur that no model fits, 1 for straight motion, and 2 for the rest."""
    return 0 if not estimate.fits else 1 if estimate.kind == "motion" else 2


def _is_unsteady(estimates: Sequence[Estimate], best: Estimate) -> bool:
    """Whether more frames show some other movement than agree with the best."""
    agreeing = [each for each in estimates if best.kind != "none" and _agree(each, best)]
    moving = [each for each in estimates if _calm(each) < 2 and each not in agreeing]
    return len(moving) > len(agreeing)


def _agree(one: Estimate, other: Estimate) -> bool:
    if one.kind != "motion" or other.kind != "motion":
        return one.kind == other.kind
    # Doubled angles make a line and its reverse the same number.
    a, b = ((each.length or 0) * np.exp(2j * np.radians(each.angle or 0)) for each in (one, other))
    return bool(abs(a - b) < 0.25 * abs(b))
