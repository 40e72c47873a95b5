"""How much of a blurred, noisy photo comes back: Matched and Auto against tuned peers."""

from collections.abc import Callable
from functools import partial
from statistics import fmean
from typing import NamedTuple

from skimage.metrics import structural_similarity

import acutance as ac
from acutance import measure
from acutance._pixels import Pixels
from bench._degrading import Condition, psnr
from bench._measuring import print_table, verdict
from bench._pictures import held_out
from bench._tuned_peers import PEERS, Sharpen

GAUSSIAN = Condition(0.8, 1), Condition(1.2, 2), Condition(1.2, 5), Condition(2, 2)
OTHERS = Condition(1.2, 2, "disc"), Condition(1.2, 2, "JPEG"), Condition(1.2, 2, "H.264")


class Result(NamedTuple):
    decibels: float
    ssim: float
    overshoot: float


def results_in(condition: Condition, originals: list[Pixels]) -> dict[str, Result]:
    pairs = [(condition.applied(each, seed), each) for seed, each in enumerate(originals)]
    edge = condition.applied(255 * measure.targets.slanted_edge((256, 1024)))

    def mean(metric: Callable[[Pixels, Pixels], float], sharpen: Sharpen) -> float:
        return fmean(metric(sharpen(given), original) for given, original in pairs)

    methods: dict[str, Sharpen] = {"The input": lambda picture: picture}
    methods |= {name: peer.tuned(partial(mean, psnr)) for name, peer in PEERS.items()}
    methods["**Matched**"] = partial(ac.sharpen, filter=ac.Matched(condition.blur, condition.noise))
    methods["**Auto**"] = partial(ac.sharpen, filter=ac.Auto())
    before = mean(psnr, methods["The input"])
    return {
        name: Result(
            mean(psnr, sharpen) - before,
            mean(structural_similarity, sharpen),
            measure.edge(sharpen(edge), (0, 0, 256, 1024)).overshoot,
        )
        for name, sharpen in methods.items()
    }


def main() -> None:
    originals = held_out()
    results = {condition: results_in(condition, originals) for condition in (*GAUSSIAN, *OTHERS)}
    names = list(results[GAUSSIAN[0]])

    def average(name: str) -> Result:
        return Result(*map(fmean, zip(*(results[each][name] for each in GAUSSIAN), strict=True)))

    def gains(name: str, conditions: tuple[Condition, ...]) -> list[str]:
        return [f"{results[each][name].decibels:.2f}" for each in conditions]

    def summed_up(result: Result) -> tuple[str, ...]:
        return f"{result.decibels:.2f}", f"{result.ssim:.3f}", f"{100 * result.overshoot:.0f} %"

    print_table(
        "Gain in dB by blur and noise; then the means of the gain, SSIM and edge overshoot",
        ("Sharpener", *map(str, GAUSSIAN), "Mean", "SSIM", "Overshoot"),
        ((name, *gains(name, GAUSSIAN), *summed_up(average(name))) for name in names),
    )
    print_table(
        "Other input: gain in dB / SSIM / overshoot",
        ("Sharpener", *map(str, OTHERS)),
        (
            (name, *(" / ".join(summed_up(results[each][name])) for each in OTHERS))
            for name in names
        ),
    )
    print()
    for name, wanted in (("**Matched**", 0.8), ("**Auto**", 0.4)):
        leads = [
            results[each][name].decibels - max(results[each][peer].decibels for peer in PEERS)
            for each in GAUSSIAN
        ]
        print(
            f"{name} leads each condition's best peer by {fmean(leads):.2f} dB "
            f"({wanted}, {verdict(fmean(leads) >= wanted)}), and at least by {min(leads):.2f}."
        )


if __name__ == "__main__":
    main()
