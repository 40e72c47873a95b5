"""python -m training PHOTOS: fits Auto's weights, and writes them into the core's source."""

import argparse
from pathlib import Path

from training.examples import examples_in
from training.export import source_of
from training.fitting import fit
from training.settling import fit_settling
from training.steepening import fit_steepening

PROJECT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("photos", type=Path, help="a folder of sharp photos, 400 pixels or more")
    parser.add_argument("--work", type=Path, default=PROJECT / "build/training")
    parser.add_argument("--output", type=Path, default=PROJECT / "cpp/core/auto_weights.cpp")
    parser.add_argument("--examples", type=int, default=13_000)
    parser.add_argument("--steps", type=int, default=45_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-compile", action="store_true", help="for a run of a few steps")
    given = parser.parse_args()

    given.work.mkdir(parents=True, exist_ok=True)
    examples = examples_in(given.work, given.photos, given.examples, given.seed)
    checkpoint = given.work / f"fit-{given.examples}-{given.steps}-{given.seed}.pt"
    model = fit(examples, checkpoint, given.steps, given.seed, compiled=not given.no_compile)
    steepening = fit_steepening(model, examples, given.steps // 28, given.seed)
    averaged = examples_in(given.work, given.photos, given.examples // 5, given.seed, averaged=True)
    settling = fit_settling(model, steepening, averaged, given.steps // 15, given.seed)
    given.output.write_text(source_of(model, steepening, settling))
    print(f"Wrote {given.output}")


if __name__ == "__main__":
    main()
