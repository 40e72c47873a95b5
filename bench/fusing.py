"""Fusing: its gain over one frame, what readers then read, and its time and memory."""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

import av
import cv2
import numpy as np
import psutil
from PIL import Image

import acutance as ac
from acutance._pixels import Pixels
from bench import _legibility
from bench._bursts import COUNT, HAND_HELD, MIDDLE, Burst, filmed, hand_held
from bench._degrading import psnr
from bench._denoisers import tuned_mask
from bench._halving import lanczos
from bench._measuring import Row, machine, print_table, verdict
from bench._pictures import photos, samples

_INNER = np.s_[8:-8, 8:-8]
_FILMED_TARGET = 1.4
_TRIALS = 30
# The largest sizes at which one frame is seldom read; and a tenth less.
_SIZES = {"Plate": (5, 4.5), "QR": (1.2, 1.1)}


def aligned_mean(frames: list[Pixels]) -> Pixels:
    """As a dozen lines of OpenCV make it: each affine ECC fit starts from its neighbour's."""
    size = 2 * frames[0].shape[1], 2 * len(frames[0])
    total = lanczos(frames[MIDDLE].astype(np.float32)).copy()
    to_small = np.array([[0.5, 0, -0.25], [0, 0.5, -0.25], [0, 0, 1]])
    until = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 50, 1e-5
    for way in frames[MIDDLE + 1 :], frames[MIDDLE - 1 :: -1]:
        warp: Pixels = np.eye(2, 3, dtype=np.float32)
        for frame in way:
            warp = cv2.findTransformECC(frames[MIDDLE], frame, warp, cv2.MOTION_AFFINE, until)[1]
            how = cv2.INTER_LANCZOS4 | cv2.WARP_INVERSE_MAP
            total += cv2.warpAffine(
                frame.astype(np.float32), warp @ to_small, size, None, how, cv2.BORDER_REPLICATE
            )
    return np.asarray(np.rint(total / len(frames)).clip(0, 255), np.uint8)


def gain_of(picture: Pixels, burst: Burst) -> float:
    plain, original = lanczos(burst.frames[MIDDLE])[_INNER], burst.original[_INNER]
    return psnr(picture[_INNER], original) - psnr(plain, original)


def gains() -> Iterator[Row]:
    scenes = [np.array(Image.open(each))[64:432, 64:432] for each in samples("photos/kodak/*")]
    lit = [each.astype(np.float32) / 255 for each in scenes]
    sets = {name: hand_held(lit, camera) for name, camera in HAND_HELD.items()}
    sets["filmed"] = list(filmed(samples("cameras/clean/*")))
    enlarge = partial(ac.sharpen, filter="auto:effort=high,crispness=0", scale=2)
    for name, bursts in sets.items():
        one = fmean(gain_of(enlarge(each.frames[MIDDLE]), each) for each in bursts)
        means = [aligned_mean(each.frames) for each in bursts]
        pairs = [(m[_INNER].copy(), b.original[_INNER]) for m, b in zip(means, bursts, strict=True)]
        mean = fmean(map(gain_of, means, bursts)) + tuned_mask(pairs)
        fused = [gain_of(ac.fuse(each.frames, reference=MIDDLE), each) for each in bursts]
        wanted = max(one, mean, _FILMED_TARGET * (name == "filmed"))
        figures = (f"{each:.2f}" for each in (one, mean, fmean(fused), min(fused)))
        yield name, *figures, verdict(fmean(fused) >= wanted and min(fused) >= 0)


def reads() -> Iterator[Row]:
    """A reader gets each picture at four times the frames' size."""
    for name, subject in _legibility.SUBJECTS.items():
        for size in _SIZES[name]:
            random, counts = np.random.default_rng(0), Counter[str]()
            for _ in range(_TRIALS):
                text, (frames, _) = _legibility.filmed(subject, size, random)
                singly = [subject.read(lanczos(each, 4)) for each in frames]
                fused = subject.read(ac.fuse(frames, scale=4))
                counts["one"] += singly[MIDDLE] == text
                counts["one wrong"] += singly[MIDDLE] not in (text, "")
                counts["any"] += text in singly
                counts["fused"] += fused == text
                counts["fused wrong"] += fused not in (text, "")
            yield name, size, *counts.values()


def write_clip(path: Path, size: tuple[int, int], count: int) -> None:
    """A photo in a trembling hand, with noise, as H.264."""
    photo, random = next(iter(photos(size).values())), np.random.default_rng(0)
    grain = random.normal(0, 3, (size[1] + 64, size[0], 1)).astype(np.float32)
    with av.open(path, "w") as file:
        options = {"preset": "veryfast", "crf": "18"}
        track = file.add_stream("libx264", 30, options, width=size[0], height=size[1])
        for _ in range(count):
            turn = cv2.getRotationMatrix2D(np.array(size) / 2, random.normal(0, 0.1), 1.02)
            turn = turn + np.outer(random.normal(0, 1.5, 2), (0, 0, 1))
            view = cv2.warpAffine(photo, turn, size) + grain[random.integers(64) :][: size[1]]
            frame = av.VideoFrame.from_ndarray(view.clip(0, 255).astype(np.uint8), "bgr24")
            file.mux(track.encode(frame))
        file.mux(track.encode(None))


def timed(*arguments: object) -> tuple[float, float]:
    """The command's seconds, and its most megabytes."""
    command = sys.executable, "-m", "acutance", "fuse", *map(str, arguments), "--overwrite"
    started, most = time.perf_counter(), 0
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            most = max(most, process.memory_info().rss)
            time.sleep(0.02)
    assert process.returncode == 0
    return time.perf_counter() - started, most / 1e6


def speeds() -> Iterator[Row]:
    cases = (
        ("200x100 from 30 frames of 1080p", (1920, 1080), 30, ("--region", "800,500,200,100"), 5),
        ("100 frames of 640x480", (640, 480), 100, (), None),
        ("1,000 frames of 640x480", (640, 480), 1000, (), 60),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, size, count, options, most in cases:
            write_clip(clip := Path(folder, "clip.mp4"), size, count)
            seconds, megabytes = timed(clip, "-o", Path(folder, "still.png"), *options)
            target = (
                f"{most} s and 500 MB, {verdict(seconds <= most and megabytes <= 500)}"
                if most
                else ""
            )
            yield name, f"{seconds:.1f}", f"{megabytes:.0f}", target


if __name__ == "__main__":
    print_table(f"The whole command ({machine()})", ("", "s", "MB", "Target"), speeds())
    print_table(
        f"Gain in dB over Lanczos, at 2x from {COUNT} frames",
        ("", "Auto, one frame", "Aligned mean, tuned mask", "Fused", "Its worst case", "Target"),
        gains(),
    )
    print_table(
        f"Reads, of {_TRIALS}",
        ("", "Pixels", "One frame", "wrong", f"Any of {COUNT}", "Fused", "wrong"),
        reads(),
    )
