"""Estimates for AArch64, with no such hardware: QEMU counts the instructions that run, and llvm-mca
models that very sequence. The model has no caches, and takes every branch as foreseen.

It needs the build of `make test-aarch64`, and fails if a count misses its target. `--auto` adds
Auto, which takes some minutes.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np

from acutance._pixels import Pixels
from bench._measuring import Row, print_table, verdict
from bench._pictures import FULL_HD, grey, photos

PROGRAM = Path("build/aarch64/run_frame")

# Each with the most instructions that it may take for a pixel.
_FILTERS = {"laplacian": 1.6, "rational": 4, "gaussian": 4, "matched:blur=1,noise=2": None}
_CORES = {"cortex-a53": 1.4e9, "cortex-a72": 1.5e9}  # as in a Raspberry Pi 3 B+ and a Pi 4
_WIDTH = FULL_HD[0]
_RIM = 8  # rows that a longer run has in common with a shorter, at each end
_AFTER_THE_ROWS = 2000  # instructions, at most


@cache
def _instructions() -> dict[int, str]:
    command = "llvm-objdump", "--disassemble", "--no-show-raw-insn", str(PROGRAM)
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = {}
    for address, text in re.findall(r"^ *([0-9a-f]+):\s+(.*)$", listing, re.MULTILINE):
        # Targets mean nothing in a straight line, and the model takes a call for 100 cycles.
        text = re.sub(r"0x[0-9a-f]+ <.*", "start", text)
        found[int(address, 16)] = re.sub(r"^bl(r?)\b", r"b\1", text)
    return found


def _blocks(
    filter: str, frames: Pixels, *, simd: bool = True, bands: int = 1, cpu: str = "cortex-a53"
) -> Iterator[list[int]]:
    """The addresses of each block of instructions that ran."""
    with tempfile.NamedTemporaryFile("r") as log:
        qemu = "qemu-aarch64", "-cpu", cpu, "-d", "in_asm,exec,nochain", "-D", log.name
        arguments = map(str, (filter, int(simd), _WIDTH, f"{frames.shape[-2]:04}", f"{bands:04}"))
        subprocess.run([*qemu, PROGRAM, *arguments], input=frames.tobytes(), check=True)
        translated: dict[int, list[int]] = {}
        block: list[int] = []
        for line in log:
            if line.startswith("Trace"):
                yield translated[int(line.split("/")[1], 16)]
            elif line.startswith("IN:"):
                block = []
            elif line.startswith("0x"):
                block.append(int(line.partition(":")[0], 16))
                translated[block[0]] = block


def trace(filter: str, picture: Pixels, *, simd: bool = True, bands: int = 1) -> list[int]:
    """The address of each instruction that ran."""
    return list(chain.from_iterable(_blocks(filter, picture, simd=simd, bands=bands)))


def steady(filter: str, rows: Pixels, *, simd: bool = True) -> tuple[float, list[int]]:
    """The instructions for each pixel of `rows`, and a stretch of that length from mid-run."""
    rim = np.repeat(rows[:1], _RIM if simd else 1, axis=0)
    short, long = (
        trace(filter, np.vstack([rim, *extra, rim]), simd=simd) for extra in ([], [rows])
    )
    start = next(
        (i for i, (a, b) in enumerate(zip(short[::-1], long[::-1], strict=False)) if a != b)
    )
    count = len(long) - len(short)
    end = len(long) - max(start, count * len(rim) // len(rows))
    return count / rows.size, long[end - count : end]


def cycles(addresses: list[int], core: str) -> int:
    code = "\n".join(["start:", *(_instructions()[each] for each in addresses)])
    command = "llvm-mca", "-mtriple=aarch64", f"-mcpu={core}", "-iterations=1", "-all-views=false"
    report = subprocess.run(
        [*command, "-summary-view"], input=code, capture_output=True, text=True, check=True
    )
    return int(report.stdout.partition("Total Cycles:")[2].split()[0])


def speeds(cycles_a_pixel: Iterable[float]) -> Iterator[str]:
    for spent, hertz in zip(cycles_a_pixel, _CORES.values(), strict=True):
        yield f"{spent:.2f}, {hertz / spent / np.prod(FULL_HD):.1f} fps"


def auto_rows() -> Iterator[Row]:
    """A still: a band's rows, and the analysis. That of `low` is the same for any large frame."""
    photo = grey(next(iter(photos().values())))
    for filter, picture in ("auto:effort=low", photo), ("auto", photo[:128]):
        analysed = np.prod(FULL_HD) if picture is photo else picture.size
        planned, short, long = (
            trace(filter, picture, bands=len(picture) // n if n else 0) for n in (0, 2, 4)
        )
        stretch = long[len(short) - len(long) - _AFTER_THE_ROWS : -_AFTER_THE_ROWS]
        analysis = short[len(planned) : _first_row_at(short)]
        parts = (stretch, 2 * _WIDTH), (analysis, analysed)
        count = sum(len(part) / pixels for part, pixels in parts)
        each = (
            sum(_cycles_each(part, core) * len(part) / pixels for part, pixels in parts)
            for core in _CORES
        )
        yield filter, f"{count:.2f}", "", "", *speeds(each), ""


def whole_frame_rows() -> Iterator[Row]:
    """A video's frames share the analysis, which a still needs whole."""
    photo = grey(next(iter(photos().values())))[:512]
    noise = np.random.default_rng(0).normal(0, 4, (3, *photo.shape))
    frames = (photo + noise).clip(0, 255).astype(np.uint8)
    for name, filter, count in (
        ("A still", "auto", 1),
        ("Video", "auto:temporal=0", 2),
        ("Noisy video, with earlier frames", "auto:temporal=1", 3),
    ):
        cells: list[str] = []
        for cpu, most in ("cortex-a53", 175), ("cortex-a76", 87):
            before, after = (
                sum(map(len, _blocks(filter, frames[:n], cpu=cpu))) for n in (count - 1, count)
            )
            each = (after - before) / photo.size
            cells += f"{each:.0f}", verdict(each <= most)
        yield name, *cells


def _first_row_at(addresses: list[int]) -> int:
    symbols = subprocess.run(
        ["llvm-nm", PROGRAM], capture_output=True, text=True, check=True
    ).stdout
    [address] = re.findall(r"(\w+) . acutance_run_observed$", symbols, re.MULTILINE)
    return addresses.index(int(address, 16))


def _cycles_each(addresses: list[int], core: str) -> float:
    """From evenly spaced pieces, since the model is slow."""
    starts = np.linspace(0, len(addresses) - 1000, 100, dtype=int)
    pieces = [each for start in starts for each in addresses[start : start + 1000]]
    return cycles(pieces, core) / len(pieces)


def rows(missed: list[str]) -> Iterator[Row]:
    # Rows from all over each photo, since Rational's work grows with the contrast.
    pictures = [grey(each) for each in photos().values()]
    sample = np.vstack([each[top : top + 4] for each in pictures for top in (250, 550, 850)])
    noise = np.random.default_rng(0).integers(256, size=(4, _WIDTH), dtype=np.uint8)
    for name, most in _FILTERS.items():
        count, stretch = steady(name, sample)
        fewer = steady(name, sample[:1], simd=False)[0] / count
        is_met = fewer >= 4 and (most is None or count <= most)
        missed += [] if is_met else [name]
        each = (cycles(stretch, core) / sample.size for core in _CORES)
        worst = steady(name, noise)[0]
        yield name, f"{count:.2f}", f"{worst:.2f}", f"{fewer:.0f}x", *speeds(each), verdict(is_met)


if __name__ == "__main__":
    misses: list[str] = []
    print_table(
        "Estimates for each pixel of 8-bit grey, and for 1080p on one core",
        ("Filter", "Instructions", "On noise", "Fewer than scalar", "A53 cycles", "A72 cycles", ""),
        chain(rows(misses), auto_rows() if "--auto" in sys.argv else ()),
    )
    if "--auto" in sys.argv:
        print_table(
            "Auto's instructions for each pixel of whole grey frames",
            ("", "NEON", "", "With dot products", ""),
            whole_frame_rows(),
        )
    sys.exit(bool(misses))
