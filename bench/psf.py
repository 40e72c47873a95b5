"""How well a blur is found: from the spectrum of whole photos, and from an edge."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from acutance import psf
from acutance._pixels import Pixels
from acutance.measure import targets
from acutance.restore import deblur
from bench._degrading import jpeg, psnr, through
from bench._measuring import Row, print_table, verdict
from bench._pictures import grey_samples, held_out


class Trial(NamedTuple):
    found: psf.Estimate
    is_right: bool
    loss: float = 0  # of restoring with it, against the true kernel, in dB


def trial(photo: Pixels, kind: str, seed: int, noise: float, quality: int | None) -> Trial:
    random = np.random.default_rng(seed)
    radius, length, angle = random.uniform((3, 8, 0), (15, 40, 180))
    kernel = psf.disc(radius) if kind == "defocus" else psf.motion(length, angle)
    soft, sharp = through(photo, kernel, noise, seed)
    soft = jpeg(soft, quality) if quality else soft
    found = psf.estimate(soft)
    if kind == "defocus":
        is_right = found.radius is not None and abs(found.radius - radius) <= 0.5
    else:
        is_right = found.length is not None and abs(found.length - length) <= 1.5
        is_right &= abs(((found.angle or 0) - angle + 90) % 180 - 90) <= 3
    if noise != 2 or min(photo.shape) < 500:
        return Trial(found, is_right)
    known, blind = (psnr(deblur(soft, each), sharp) for each in (kernel, found))
    return Trial(found, is_right, known - blind)


def accuracy(all_trials: list[Trial]) -> Iterator[Row]:
    for kind, quality in product(("defocus", "motion"), (None, 90)):
        photos = enumerate(3 * held_out(cropped=False), 1000)
        trials = [trial(photo, kind, seed, 2, quality) for seed, photo in photos]
        all_trials += trials
        right, losses = sum(each.is_right for each in trials), [each.loss for each in trials]
        is_met = right >= 0.9 * len(trials) and np.mean(losses) <= 1
        yield (
            kind + ", JPEG 90" * bool(quality),
            f"{right} of {len(trials)}",
            f"{np.mean(losses):.2f} dB",
            f"{max(losses):.2f} dB",
            verdict(bool(is_met)),
        )


def without_a_model() -> Iterator[Row]:
    groups = {
        "sharp photos": grey_samples("photos/*/*"),
        "real cameras' photos": grey_samples("cameras/*/*.png") + grey_samples("cameras/*/*.JPG"),
    }
    for name, pictures in groups.items():
        found = list(map(psf.estimate, pictures))
        claims = [each for each in found if each.kind not in ("none", "shake")]
        shakes = sum(each.kind == "shake" for each in found)
        misfits = sum(not each.fits for each in found)
        yield name, len(found) - misfits - len(claims) - shakes, misfits, len(claims), shakes


def calibration(all_trials: list[Trial]) -> Iterator[Row]:
    """With trials that are hard enough to fail: small crops, heavy noise and heavy compression."""
    hardships = product((128, 200, 384), ((6, None), (15, None), (3, 40)), ("defocus", "motion"))
    for index, (side, (noise, quality), kind) in enumerate(hardships):
        for seed, photo in enumerate(held_out(), 12 * index):
            all_trials.append(trial(photo[:side, :side], kind, seed, noise, quality))
    claims = [each for each in all_trials if each.found.kind not in ("none", "shake")]
    for low, high in pairwise((0, 0.5, 0.7, 0.9, 1)):
        rights = [each.is_right for each in claims if low < each.found.confidence <= high]
        yield f"{low} to {high}", len(rights), f"{100 * np.mean(rights):.0f} %"


def edges() -> Iterator[Row]:
    trials: list[tuple[Pixels, dict[str, Any], dict[str, float]]] = [
        (psf.gaussian(1), {"kind": "gaussian"}, {"sigma": 1}),
        (psf.disc(4, 2), {}, {"radius": 4, "fringe": 2}),
        (psf.motion(12, 30), {"kind": "motion", "angle": 30}, {"length": 12}),
        (psf.motion(30, 160), {"kind": "motion", "angle": 160}, {"length": 30}),
    ]
    for kernel, options, sizes in trials:
        found = [
            psf.from_edge(
                through(255 * targets.slanted_edge(angle=angle), kernel, seed=angle)[0],
                (60, 60, 110, 110),
                **options,
            )
            for angle in (0, 3, 8, 15, 25)
        ]
        for name, size in sizes.items():
            measured = [getattr(each, name) for each in found]
            is_met = all(abs(each - size) <= (0.1 if name == "sigma" else 0.5) for each in measured)
            yield f"{name} {size}", f"{min(measured)} to {max(measured)}", verdict(is_met)


if __name__ == "__main__":
    every: list[Trial] = []
    print_table(
        "`estimate` on whole photos with noise 2, and what restoring with it loses",
        ("Blur", "Right", "Mean loss", "Worst loss", "90 %, and 1 dB"),
        accuracy(every),
    )
    print_table(
        "Pictures that are not meant to be blurred",
        ("", "No blur", "Does not fit", "A model", "Shake"),
        without_a_model(),
    )
    print_table(
        "What confidence in a model means", ("Confidence", "Estimates", "Right"), calibration(every)
    )
    print_table(
        "`from_edge`, at noise 2", ("True", "Measured", "Within 0.5, or 0.1 for sigma"), edges()
    )
