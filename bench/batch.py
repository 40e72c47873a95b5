"""`acutance sharpen FOLDER` against `mogrify -unsharp`, on 1,000 to 10,000 JPEGs."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, suppress
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import psutil
from PIL import Image

from acutance._cpu import cores
from bench._measuring import Row, machine, print_table
from bench._pictures import photos

COUNTS = 1_000, 3_000, 10_000
SIZE = 320, 240  # small, so that the cost of each file shows
# With the look of the peer's command, so that the encoder has the same work.
SAME_LOOK = "-f", "imagemagick:0x1+1+0.05"
ACUTANCE = sys.executable, "-m", "acutance", "sharpen", "in", "-o", "out", *SAME_LOOK
MOGRIFY = "mogrify -path out -unsharp 0x1+1+0.05"
AGAIN = "Acutance again, which skips all"


def cost_of(*command: str) -> tuple[float, float]:
    """Seconds, and the peak of all its processes' proportional memory in MB."""
    peak, started = 0, time.perf_counter()
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as run:
        while True:
            with suppress(psutil.Error):
                family = [run, *run.children(recursive=True)]
                peak = max(peak, sum(each.memory_full_info().pss for each in family))
            with suppress(psutil.TimeoutExpired):
                if run.wait(0.25):
                    sys.exit(f"{command} failed")
                return time.perf_counter() - started, peak / 1e6


def fill(folder: Path, count: int) -> None:
    """One flat folder, which is the worst case for memory."""
    folder.mkdir(exist_ok=True)
    for number, photo in enumerate(islice(cycle(photos(SIZE).values()), count)):
        if not (path := folder / f"{number}.jpg").exists():
            Image.fromarray(np.roll(photo[..., ::-1], number, 1)).save(path, quality=90)


def rows() -> Iterator[Row]:
    each_core = f"ls in/* | MAGICK_THREAD_LIMIT=1 xargs -P {cores()} -n 100 {MOGRIFY}"
    commands = {
        "`mogrify`": ("sh", "-c", f"exec {MOGRIFY} in/*"),
        "`mogrify` on each core, by `xargs`": ("sh", "-c", each_core),
        "Acutance, `--jobs 1`": (*ACUTANCE, "--jobs", "1"),
        "Acutance": ACUTANCE,
        AGAIN: ACUTANCE,
    }
    for count in COUNTS:
        fill(Path("in"), count)
        peer = None
        for name, command in commands.items():
            if name != AGAIN:
                shutil.rmtree("out", ignore_errors=True)
                Path("out").mkdir()
            seconds, megabytes = cost_of(*command)
            if sum(1 for _ in Path("out").glob("*.jpg")) != count:
                sys.exit(f"{name} did not write every file")
            peer = peer or seconds
            each = f"{1000 * seconds / count:.2f}"
            yield f"{count:,}", name, each, f"{peer / seconds:.1f}x", f"{megabytes:.0f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        header = "Stills", "Command", "ms a still", "Against `mogrify`", "Peak MB"
        print_table(f"{SIZE[0]}x{SIZE[1]} JPEGs ({machine()}, {cores()} cores)", header, rows())
