"""How well camera shake is undone with nothing told, and how long finding it takes."""

import time
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image

from acutance import psf
from acutance._pixels import Pixels
from acutance.restore import deblur
from bench._degrading import jpeg, through
from bench._measuring import Row, machine, print_table, verdict
from bench._pictures import grey_samples, held_out, samples
from bench._shaking import aligned_psnr, at_night, hand_path, turned

_WORSE, _CLEAR_GAIN = -0.5, 1  # dB


class Case(NamedTuple):
    shaken: Pixels
    sharp: Pixels
    kernel: Pixels | None  # where one describes it


class Trial(NamedTuple):
    found: psf.Estimate
    before: float
    after: float
    known: float
    seconds: float


def tried(case: Case) -> Trial:
    started = time.perf_counter()
    found = psf.estimate(case.shaken)
    seconds = time.perf_counter() - started
    known = deblur(case.shaken, found.kernel if case.kernel is None else case.kernel)
    results = case.shaken, deblur(case.shaken, found), known
    before, after, best = (aligned_psnr(each, case.sharp) for each in results)
    return Trial(found, before, after, best, seconds)


def levin() -> Iterator[Case]:
    for path in samples("blur/levin/blurred/*"):
        scene, kernel = path.stem.split("_")
        [shaken], [sharp] = map(
            grey_samples, (f"blur/levin/*/{path.name}", f"blur/levin/*/{scene}.*")
        )
        yield Case(
            shaken, sharp, np.load(samples(f"blur/levin/kernels/{kernel}.npy")[0])[::-1, ::-1]
        )


def made_up(noise: float = 2, quality: int | None = None, side: int = 768) -> Iterator[Case]:
    for seed, photo in enumerate(held_out(cropped=False), side + int(noise)):
        kernel = hand_path(seed)
        top, left = (max((each - side) // 2, 0) for each in photo.shape)
        shaken, sharp = through(photo[top : top + side, left : left + side], kernel, noise, seed)
        yield Case(jpeg(shaken, quality) if quality else shaken, sharp, kernel)


def groups() -> dict[str, Iterator[Case]]:
    photos = list(enumerate(held_out(cropped=False)))
    return {
        "Levin's real shakes": levin(),
        "Made-up shakes, noise 2": made_up(),
        "Noise 6, and JPEG 70": made_up(6, 70),
        "Crops of 256 pixels": made_up(side=256),
        "At night, with clipped lights": (Case(*at_night(photo, seed)) for seed, photo in photos),
        "The hand also turns; the last is with one kernel": (
            Case(*turned(photo, seed), None) for seed, photo in photos
        ),
    }


def quality(trials: dict[str, list[Trial]]) -> Iterator[Row]:
    for name, cases in groups().items():
        trials[name] = each = list(map(tried, cases))
        means = (f"{np.mean(column):.1f}" for column in np.array([one[1:4] for one in each]).T)
        shakes = sum(one.found.kind != "none" for one in each)
        worst = min(one.after - one.before for one in each)
        yield name, *means, f"{worst:+.1f}", f"{shakes} of {len(each)}"


def confidence(trials: Sequence[Trial]) -> Iterator[Row]:
    shakes = [each for each in trials if each.found.kind == "shake"]
    for low, high in pairwise((0, 0.9, 0.97, 1)):
        gains = [each.after - each.before for each in shakes if low < each.found.confidence <= high]
        clear, worse = sum(g > _CLEAR_GAIN for g in gains), sum(g < _WORSE for g in gains)
        yield f"{low} to {high}", len(gains), clear, worse


def real_photos() -> Iterator[Row]:
    for path in samples("blur/shake/*.*") + samples("blur/opencv/*"):
        with Image.open(path) as photo:
            picture = np.asarray(photo.convert("RGB"))
        started = time.process_time()
        found = psf.estimate(picture)
        yield path.name, found.note, found.confidence, f"{time.process_time() - started:.1f}"


def large() -> Trial:
    with Image.open(samples("photos/large/*4032*")[0]) as photo:
        kernel = hand_path(0, 60)
        return tried(Case(*through(np.asarray(photo.convert("L")), kernel), kernel))


def targets(trials: dict[str, list[Trial]]) -> Iterator[Row]:
    real, usual, *_ = trials.values()
    mean = float(np.mean([each.after for each in real]))
    loss = float(np.mean([each.known - each.after for each in usual]))
    worst = min(each.after - each.before for group in trials.values() for each in group)
    times, big = [each.seconds for each in usual], large()
    yield "Levin's set, 32 dB", f"{mean:.1f}", verdict(mean >= 32)
    yield "Within 3 dB of the known kernel", f"{loss:.1f}", verdict(loss <= 3)
    yield "None is made worse by 0.5 dB", f"{worst:+.1f}", verdict(worst > _WORSE)
    usually = float(np.median(times))
    yield "768x512 in 3 s", f"{usually:.1f} s, at most {max(times):.1f}", verdict(usually <= 3)
    gains = f"{big.after - big.before:+.1f} dB; known {big.known - big.before:+.1f}"
    yield "12 megapixels in 15 s", f"{big.seconds:.1f} s ({gains})", verdict(big.seconds <= 15)


if __name__ == "__main__":
    every: dict[str, list[Trial]] = {}
    print_table(
        f"Mean PSNR in dB after the best alignment; {machine()}",
        ("", "Shaken", "Told nothing", "True kernel", "Least gain", "Restored"),
        quality(every),
    )
    print_table(
        "What the confidence in shake means",
        ("Confidence", "Estimates", "Gain over 1 dB", "Lose over 0.5 dB"),
        confidence([trial for each in every.values() for trial in each]),
    )
    print_table("Real photos", ("", "Found", "Confidence", "CPU, s"), real_photos())
    print_table("Targets", ("", "Measured", ""), targets(every))
