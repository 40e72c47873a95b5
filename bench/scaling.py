"""How the cost goes with the radius, the size, the rows' alignment and threads; and fixed costs."""

import compileall
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench import _peers
from bench._measuring import Case, Row, interleaved, machine, print_table, verdict
from bench._ours import ours
from bench._pictures import grey, photos

FILTERS = {
    "Laplacian": ac.Laplacian(),
    "Rational": ac.Rational(),
    "Gaussian": ac.Gaussian(),
    "Gaussian 20": ac.Gaussian(20),
}


def tiled(photo: Pixels, width: int, height: int) -> Pixels:
    return photo.take(np.arange(height), 0, mode="wrap").take(np.arange(width), 1, mode="wrap")


def repeated(case: Case, times: int) -> Case:
    """For calls too short for the clock."""
    return lambda: [case() for _ in range(times)]


def by_size(photo: Pixels) -> Iterator[Row]:
    for width, height in ((1920, 1080), (3840, 2160), (7680, 4320), (12240, 8160)):
        image = tiled(photo, width, height)
        cases = {name: ours(filter, image) for name, filter in FILTERS.items()}
        ms = interleaved({"copy": _peers.copy(image)} | cases)
        yield f"{image.size / 1e6:.0f}", *(f"{1e6 * each / image.size:.2f}" for each in ms.values())


def by_alignment(photo: Pixels) -> Iterator[Row]:
    images = {
        "1920": photo,
        "1919 wide": tiled(photo, 1919, 1080),
        "1921 wide": tiled(photo, 1921, 1080),
        "A region at an odd address": tiled(photo, 1927, 1080)[:, 3:1923],
    }
    columns = [
        interleaved({name: ours(filter, image) for name, image in images.items()})
        for filter in FILTERS.values()
    ]
    for name in list(images)[1:]:
        yield name, *(f"{ms[name] / ms['1920']:.2f}" for ms in columns)


def by_threads(photo: Pixels) -> Iterator[Row]:
    sizes = (
        (160, 120),
        (320, 240),
        (640, 480),
        (1280, 720),
        (1920, 1080),
        (3840, 2160),
        (7680, 4320),
    )
    for width, height in sizes:
        images = {"grey": tiled(grey(photo), width, height), "BGR": tiled(photo, width, height)}
        cases = {
            (name, kind, threads): ours(filter, image, threads=threads)
            for name, filter in FILTERS.items()
            for kind, image in images.items()
            for threads in (1, None)
        }
        ms = interleaved(cases, 10)
        gains = ([ms[name, kind, 1] / ms[name, kind, None] for kind in images] for name in FILTERS)
        yield f"{width}x{height}", *(f"{on_grey:.2f} / {on_bgr:.2f}" for on_grey, on_bgr in gains)


def python(*arguments: str) -> bytes:
    return subprocess.check_output([sys.executable, *arguments])


def import_time(statement: str) -> float:
    script = f"import numpy; from time import time; t = time(); {statement}; print(time() - t)"
    return 1000 * float(python("-c", script))


def fixed_costs(photo: Pixels) -> Iterator[Row]:
    def row(name: str, value: float, limit: float, unit: str, peer: str) -> Row:
        return name, f"{value:.3g}{unit}", peer, f"{limit:g}{unit}, {verdict(value <= limit)}"

    wide = interleaved({sigma: ours(ac.Gaussian(sigma), photo) for sigma in (20, 50)})
    yield row("Sigma 50 over sigma 20", wide[50] / wide[20], 1.3, "x", "")

    pixel = photo[:1, :1].copy()
    calls = {"ours": ours(ac.Rational(), pixel), "peer": _peers.filter2d(pixel)}
    us = interleaved({name: repeated(case, 1000) for name, case in calls.items()})
    yield row("A call on one pixel", us["ours"], 3, " µs", f"`filter2D`: {us['peer']:.3g} µs")

    compileall.compile_dir(Path(ac.__file__).parent, quiet=1)  # as an installed package is
    imports = "from acutance import sharpen", "import cv2"
    rounds = [list(map(import_time, imports)) for _ in range(30)]
    own, cv2 = np.median(rounds, axis=0)
    yield row("`import acutance`, after NumPy", own, 30, " ms", f"`import cv2`: {cv2:.0f} ms")
    commands = {"help": ("-m", "acutance", "--help"), "numpy": ("-c", "import numpy")}
    ms = interleaved({name: partial(python, *each) for name, each in commands.items()}, 20)
    yield row("`acutance --help`", ms["help"], 300, " ms", f"`import numpy`: {ms['numpy']:.0f} ms")


def main(parts: list[str]) -> None:
    photo = next(iter(photos().values()))
    print(f"\n{machine()}")
    if "size" in parts:
        header = "Megapixels", "A copy", *FILTERS
        print_table("Nanoseconds a pixel, grey", header, by_size(grey(photo)))
    if "alignment" in parts:
        print_table("Time over that of 1920 wide", ("Rows", *FILTERS), by_alignment(grey(photo)))
    if "threads" in parts:
        title = "Default threading, times as fast as one thread, grey / BGR"
        print_table(title, ("Size", *FILTERS), by_threads(photo))
    if "fixed" in parts:
        print_table("Fixed costs", ("Cost", "Ours", "Beside", "Target"), fixed_costs(grey(photo)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["size", "alignment", "threads", "fixed"])
