"""python -m training PHOTOS: fits Auto's models, and writes them where the build finds them."""

import argparse
from functools import cache
from pathlib import Path

import numpy as np

from training.batches import Batches
from training.examples import Examples, examples_in
from training.export import analysis_text, network_text
from training.fitting import fit_analysis, fit_network
from training.network import SHAPES

PROJECT = Path(__file__).parents[1]

_STEPS = {
    "analysis": 64_000,
    "normal": 90_000,
    "high": 56_000,
    "normal_2x": 120_000,
    "high_2x": 88_000,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("photos", type=Path, help="a folder of sharp photos, 400 pixels or more")
    parser.add_argument("--work", type=Path, default=PROJECT / "build/training")
    parser.add_argument("--output", type=Path, default=PROJECT / "cpp/models")
    parser.add_argument("--networks", nargs="*", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--examples", type=int, default=20_000, help="and half as many at 2x")
    parser.add_argument("--length", type=float, default=1, help="scales the number of steps")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-compile", action="store_true", help="for a run of a few steps")
    given = parser.parse_args()

    def run(name: str) -> tuple[Path, int, int]:
        steps = max(round(given.length * _STEPS[name]), 1)
        return given.work / f"{name}-{given.examples}-{steps}-{given.seed}.pt", steps, given.seed

    given.work.mkdir(parents=True, exist_ok=True)

    @cache
    def examples(scale: int) -> Examples:
        return examples_in(given.work, given.photos, given.examples // scale, scale, given.seed)

    analysis = fit_analysis(examples(1), *run("analysis"))
    (given.output / "analysis.txt").write_text(analysis_text(analysis))
    for name in given.networks:
        batches = Batches(examples(SHAPES[name].scale), analysis, np.random.default_rng(given.seed))
        network = fit_network(name, batches, *run(name), compiled=not given.no_compile)
        (given.output / f"{name}.txt").write_text(network_text(network))
    print(f"Wrote the models into {given.output}")


if __name__ == "__main__":
    main()
