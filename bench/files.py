"""`acutance sharpen` against `ffmpeg -vf unsharp`, as whole commands on 1080p video."""

import contextlib
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image

from bench._measuring import Row, machine, print_table, verdict
from bench._pictures import photos

FFMPEG = "ffmpeg -v error -y"
ACUTANCE = f"{shlex.quote(sys.executable)} -m acutance sharpen --overwrite"
ROUNDS = 3


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: str) -> Cost:
    started = time.perf_counter()
    with subprocess.Popen(["bash", "-o", "pipefail", "-c", command], stderr=subprocess.PIPE) as run:
        assert run.stderr
        said = run.stderr.read()
        _, status, usage = os.wait4(run.pid, 0)
        run.returncode = status
    if status:
        sys.exit(f"{command} failed: {said.decode()}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6)


def median_seconds(*commands: str) -> list[float]:
    rounds = [[cost_of(command).seconds for command in commands] for _ in range(ROUNDS)]
    return [statistics.median(each) for each in zip(*rounds, strict=True)]


def make_clips() -> None:
    """A pan over a photo, with a sensor's noise: 240 frames with sound, and 120 uncompressed."""
    Image.fromarray(next(iter(photos((2400, 1350)).values()))[..., ::-1]).save("photo.bmp")
    pan = "format=yuv420p,loop=-1:1,crop=1920:1080:2*n:n,noise=c0s=3:c0f=t"
    inputs = f"-r 30 -i photo.bmp -f lavfi -i sine -vf {pan} -t 8"
    cost_of(f"{FFMPEG} {inputs} -preset veryfast -crf 20 clip.mp4")
    cost_of(f"{FFMPEG} -i clip.mp4 -frames:v 120 clip.y4m")
    cost_of(f"{FFMPEG} -stream_loop 9 -i clip.mp4 -c copy long.mp4")


def against_ffmpeg() -> Iterator[Row]:
    # Five times over, with one header.
    feed = "{ head -1 clip.y4m; for _ in 1 2 3 4 5; do tail -n +2 clip.y4m; done; }"
    y4m = "-f yuv4mpegpipe"
    jobs = [
        (
            "YUV4MPEG2 pipe, 600 frames",
            f"{feed} | {ACUTANCE} - -o - -f FILTER | cat >/dev/null",
            f"{feed} | {FFMPEG} {y4m} -i - -vf unsharp {y4m} - | cat >/dev/null",
            2,
        ),
        *(
            (
                f"MP4 to MP4, 240 frames, x264 {preset}",
                f"{ACUTANCE} clip.mp4 -o out.mp4 -f FILTER --crf 20 --preset {preset}",
                f"{FFMPEG} -i clip.mp4 -vf unsharp -c:a copy -crf 20 -preset {preset} out.mp4",
                1,
            )
            for preset in ("veryfast", "medium")
        ),
    ]
    for name, ours, theirs, target in jobs:
        # The second has FFmpeg's own look, and so gives the encoder the same work.
        commands = *(ours.replace("FILTER", text) for text in ("rational", "ffmpeg:5:5:1")), theirs
        default, alike, peer = median_seconds(*commands)
        yield (
            *(name, f"{peer:.1f}", f"{peer / default:.2f}x", f"{peer / alike:.2f}x"),
            f"{target}x, {verdict(peer / max(default, alike) >= target)}",
        )


def against_no_filter() -> Iterator[Row]:
    """With an amount of 0 we do all of our work, but give the encoder no more than FFmpeg does."""
    for name, frames, preset in (
        ("clip", 240, "veryfast"),
        ("clip", 240, "medium"),
        ("long", 2400, "veryfast"),
    ):
        ours = f"{ACUTANCE} {name}.mp4 -o out.mp4 --crf 20 --preset {preset} -f"
        theirs = f"{FFMPEG} -i {name}.mp4 -c:a copy -crf 20 -preset {preset} out.mp4"
        commands = f"{ours} rational", f"{ours} rational:amount=0", theirs
        default, alike, peer = median_seconds(*commands)
        yield (
            *(f"{frames} frames, x264 {preset}", f"{peer:.1f}"),
            *(f"{default / peer:.2f}x", f"{alike / peer:.2f}x", verdict(default <= 1.05 * peer)),
        )


def at_ten_times_the_length() -> Iterator[Row]:
    for name, frames in (("clip", 240), ("long", 2400)):
        cost = cost_of(f"{ACUTANCE} {name}.mp4 -o out.mp4 -f rational --preset veryfast")
        yield frames, f"{1000 * cost.seconds / frames:.1f}", f"{cost.megabytes:.0f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        make_clips()
        header = "Job", "FFmpeg, s", "`-f rational`", "`-f ffmpeg:5:5:1`", "Target"
        print_table(f"Times as fast as FFmpeg ({machine()})", header, against_ffmpeg())
        header = "MP4 to MP4", "FFmpeg, s", "Rational", "`rational:amount=0`", "Within 5 %"
        print_table("Time over FFmpeg's with no filter", header, against_no_filter())
        print_table("MP4 to MP4", ("Frames", "ms a frame", "Peak MB"), at_ten_times_the_length())
