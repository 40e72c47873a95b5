"""Restoration with the true kernel, beside scikit-image: quality, speed and memory."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image
from skimage import restoration

from acutance import psf
from acutance._pixels import Pixels
from acutance.restore import deblur
from bench._degrading import psnr, through
from bench._measuring import Row, interleaved, machine, print_table, verdict
from bench._pictures import grey, held_out, photos, samples

Case = Sequence[tuple[Pixels, Pixels]]

METHODS: tuple[Literal["tv", "wiener", "lucy", "capped"], ...] = "tv", "wiener", "lucy", "capped"
_MEASURED = """
from acutance.cli import main
try:
    main()
finally:
    print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def kernels() -> dict[str, Pixels]:
    [shake] = samples("blur/levin/kernels/kernel4.npy")
    return {
        "disc, radius 5": psf.disc(5),
        "motion 12 at 30°": psf.motion(12, 30),
        "motion 30 at 110°": psf.motion(30, 110),
        "Levin kernel 4": np.load(shake),
    }


def mean_psnr(case: Case, restore: Callable[[Pixels], Pixels]) -> float:
    return float(np.mean([psnr(restore(soft), sharp) for soft, sharp in case]))


def peer(
    method: Callable[..., Pixels], kernel: Pixels, setting: float, margin: int, soft: Pixels
) -> Pixels:
    restored = method(np.pad(soft / 255, margin, "reflect"), kernel, setting)
    return np.asarray(255 * restored[margin:, margin:][: len(soft), : soft.shape[1]].clip(0, 1))


def best_peer(case: Case, kernel: Pixels, margin: int, *, lucy: bool) -> float:
    tries = [(restoration.wiener, each) for each in np.geomspace(0.003, 3, 13)]
    tries += [(restoration.richardson_lucy, each) for each in (5, 10, 20, 30, 50) if lucy]
    return max(mean_psnr(case, partial(peer, how, kernel, each, margin)) for how, each in tries)


def quality() -> None:
    found: dict[str, list[float]] = {}
    for kernel in kernels().values():
        case = [through(each, kernel) for each in held_out()[::2]]
        lucy = partial(peer, restoration.richardson_lucy, kernel, 30, 0)
        scores = {
            "the blurred input": mean_psnr(case, np.asarray),
            "scikit-image Richardson-Lucy, 30 iterations": mean_psnr(case, lucy),
            "scikit-image Wiener, best balance": best_peer(case, kernel, 0, lucy=False),
            "the better of the two, padded and tuned": best_peer(case, kernel, 64, lucy=True),
        }
        for method in METHODS:
            scores[method] = mean_psnr(case, partial(deblur, kernel=kernel, method=method))
        for name, score in scores.items():
            found.setdefault(name, []).append(score)
    rows = ((name, *(f"{s:.1f}" for s in (*each, np.mean(each)))) for name, each in found.items())
    print_table("PSNR in dB, with the true kernel", ("", *kernels(), "mean"), rows)
    blurred, _, _, tuned, ours, *others = map(np.array, found.values())
    print(f"\nA mean of 27.2 dB: {verdict(ours.mean() >= 27.2)} ({ours.mean():.2f})")
    print(f"Ahead of the tuned peer in each case: {verdict(all(ours > tuned))}")
    print(f"The others improve on each input: {verdict(bool(np.all(others > blurred)))}")


def speed() -> Iterator[Row]:
    photo = grey(next(iter(photos((2560, 1440)).values())))
    for width, height in (384, 384), (1024, 1024), (1920, 1080):
        for name, kernel in list(kernels().items())[:3]:
            soft = through(photo, kernel)[0][:height, :width].copy()
            ours = partial(deblur, soft, kernel, threads=1)
            wiener = interleaved(
                {
                    "ours": partial(ours, method="wiener"),
                    "peer": partial(restoration.wiener, soft / 255, kernel, 0.1),
                }
            )
            lucy = partial(restoration.richardson_lucy, soft / 255, kernel, 50)
            default = {"ours": _milliseconds(ours), "peer": _milliseconds(lucy)}
            cells = [
                f"{times['ours']:.0f} ms, {(ratio := times['peer'] / times['ours']):.1f}x "
                f"({verdict(ratio >= target)})"
                for times, target in ((wiener, 2), (default, 1))
            ]
            yield f"{width}x{height}", name, *cells


def memory() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.tif")
        soft = through(next(iter(photos((3010, 2010)).values())), psf.disc(5))[0]
        mirrored = np.pad(soft, [(0, 2000), (0, 3000), (0, 0)], "symmetric")
        Image.fromarray(mirrored).save(source)
        for method in "tv", "wiener":
            arguments = "restore", source, "-o", Path(folder, f"{method}.tif"), "--method", method
            started = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-c", _MEASURED, *arguments], capture_output=True, check=True
            )
            megabytes = int(done.stdout) * 1024 / 1e6
            seconds = time.perf_counter() - started
            yield method, f"{seconds:.0f} s", f"{megabytes:.0f} MB", verdict(megabytes < 1500)


def _milliseconds(case: Callable[[], object]) -> float:
    started = time.perf_counter()
    case()
    return 1000 * (time.perf_counter() - started)


if __name__ == "__main__":
    print(machine())
    quality()
    print_table(
        "Grey, on one thread, and times as fast as scikit-image",
        ("Size", "Kernel", "Wiener, beside its Wiener", "The default, beside 50 of its Lucy"),
        speed(),
    )
    print_table(
        "`acutance restore` with no kernel on 6000x4000 RGB",
        ("Method", "Time", "Peak memory", "Under 1.5 GB"),
        memory(),
    )
