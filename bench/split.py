"""One video split over processes, against the same command in one piece."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir

from PIL import Image

from acutance._cpu import cores
from bench._measuring import Row, machine, print_table
from bench._pictures import photos
from bench.files import ACUTANCE, FFMPEG, cost_of

FRAMES = 3000
JOBS = {
    "`-f auto`": "-f auto",
    "`-f auto:effort=high`": "-f auto:effort=high",
    "Rational": "-f rational",
}


def make_clip() -> None:
    """A pan over a photo, with a sensor's noise, sound, and a key frame each second."""
    Image.fromarray(next(iter(photos((1280, 720)).values()))[..., ::-1]).save("photo.bmp")
    pan = "format=yuv420p,loop=-1:1,crop=640:360:n/5:n/10,noise=c0s=6:c0f=t"
    inputs = f"-r 30 -i photo.bmp -f lavfi -i sine -vf {pan} -t {FRAMES / 30}"
    cost_of(f"{FFMPEG} {inputs} -preset veryfast -crf 20 -g 30 clip.mp4")


def rows() -> Iterator[Row]:
    """One process already uses every core. So one that is held to one core shows what each
    further machine of a cluster adds."""
    one_core = f"taskset -c {min(os.sched_getaffinity(0))}"
    for name, options in JOBS.items():
        command = f"{ACUTANCE} clip.mp4 -o out.mp4 --crf 20 --preset veryfast {options}"
        commands = f"{one_core} {command}", command, f"{command} --jobs {cores()}"
        alone, whole, split = (cost_of(each).seconds for each in commands)
        yield name, f"{split:.1f}", f"{alone / split:.2f}x", f"{whole / split:.2f}x"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        make_clip()
        header = "Filter", "Split, s", "Against one core", "Against one process on all"
        print_table(f"{FRAMES} frames of 640x360 ({machine()}, {cores()} cores)", header, rows())
