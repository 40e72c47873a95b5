"""Auto's speed and steadiness, and how well blur and noise are measured."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import cv2
import numpy as np

import acutance as ac
from acutance import measure
from acutance._pixels import Pixels
from acutance.filters import Layout
from bench import _peers
from bench._degrading import Condition
from bench._measuring import Row, interleaved, machine, print_table, verdict
from bench._onnx import normal_network
from bench._pictures import grey, held_out, photos
from bench._video import video

BLURS = 0.7, 1.2, 2, 3
FPS = 30


def estimates(originals: list[Pixels]) -> Iterator[Row]:
    for noise in (2, 5, 10, 20):
        cells, noise_errors = [], []
        for blur in BLURS:
            pictures = [
                Condition(blur, noise).applied(each, seed) for seed, each in enumerate(originals)
            ]
            errors = np.array([measure.blur(each) - blur for each in pictures])
            noise_errors += [abs(measure.noise(each) / noise - 1) for each in pictures]
            cells.append(f"{abs(errors).max():.2f} ({np.sum(abs(errors) <= 0.25)})")
        yield noise, f"{100 * max(noise_errors):.0f} %", *cells


def gains(scenes: list[tuple[Pixels, Condition]], frames: int) -> Pixels:
    """By scene and frame: what Auto adds of the scene's own detail, seen from outside."""
    sharpener = ac.Sharpener(ac.Auto())
    found = np.zeros((len(scenes), frames))
    for index, (photo, condition) in enumerate(scenes):
        clean = condition._replace(noise=0).applied(photo)
        detail = (ac.sharpen(clean / 255, ac.Gaussian(condition.blur)) * 255 - clean).ravel()
        for frame in range(frames):
            noisy = Condition(0, condition.noise).applied(clean, frame)
            found[index, frame] = (sharpener(noisy).astype(float) - noisy).ravel() @ detail
    return found


def in_a_stream(originals: list[Pixels]) -> Iterator[Row]:
    conditions = Condition(0.9, 3), Condition(2, 5)
    # Each cut changes the blur, and every second one the photo too.
    found = gains(list(product(originals, conditions)), 5 * FPS)
    settled = np.median(found[:, FPS // 2 :], axis=1, keepdims=True)
    flicker = 100 * (found[:, FPS // 2 :] / settled).std(axis=1).max()
    late = int(np.argmax(abs(found / settled - 1) < 0.1, axis=1).max())
    yield (
        "Gain's deviation on a steady scene, at worst",
        f"{flicker:.1f} %",
        f"2 %, {verdict(flicker < 2)}",
    )
    yield (
        "Frames after a cut until it is within a tenth",
        late,
        f"{FPS // 2}, {verdict(late <= FPS // 2)}",
    )


def noisy_pan() -> dict[str, list[Any]]:
    """With noisy colour too."""
    photo = cv2.GaussianBlur(next(iter(photos((2000, 1080)).values())), (0, 0), 1.2)
    random = np.random.default_rng(0)
    colour = [
        np.uint8((photo[:, x : x + 1920] + random.normal(0, 3, (1080, 1920, 3))).clip(0, 255))
        for x in (0, 4, 8, 12, 8, 4)
    ]
    greys: list[Pixels] = [grey(each) for each in colour]  # type: ignore[arg-type]
    planar = [cv2.cvtColor(each, cv2.COLOR_BGR2YUV_I420) for each in colour]  # type: ignore[call-overload]
    return {"Grey": greys, "I420": planar, "BGR": colour}


def in_video(frames: dict[str, list[Any]]) -> Iterator[Row]:
    """With earlier frames, as files and streams have."""
    cases = {"unsharp": _peers.ffmpeg(frames["Grey"][0], "unsharp", "5:5:1")}
    for name, threads in product(frames, (1, 2)):
        layout: Layout | None = "i420" if name == "I420" else None
        cases[f"{name} {threads}"] = video("auto:temporal=1", frames[name], layout, threads)
    ms = interleaved(cases, 15)
    for name, wanted in zip(frames, (1.1, 0.9, 0.7), strict=True):
        cells: list[str] = []
        for threads, target in (1, wanted), (2, 1.6 * wanted):
            ratio = ms["unsharp"] / (own := ms[f"{name} {threads}"])
            cells += f"{own:.1f}", f"{ratio:.2f}x ({target:.2f}x, {verdict(ratio >= target)})"
        yield name, *cells


def speeds(greys: list[Pixels]) -> Iterator[Row]:
    cases = {effort: video(f"auto:effort={effort}", greys) for effort in ("low", "normal", "high")}
    cases["Matched"] = video("matched:blur=1.2,noise=2", greys)
    cases["`unsharp`"] = _peers.ffmpeg(greys[0], "unsharp", "5:5:1")
    cases["ONNX Runtime"] = normal_network(greys[0])
    ms = interleaved(cases, 15)
    slow = interleaved(
        {"high": cases["high"], "peer": _peers.ffmpeg(greys[0], "nlmeans", "s=1")}, 0
    )
    ms["`nlmeans`"] = ms["high"] * slow["peer"] / slow["high"]

    for name, peer, wanted in (
        ("Matched", "`unsharp`", 5),
        ("low", "`unsharp`", 4),
        ("normal", "`unsharp`", 1),
        ("normal", "ONNX Runtime", 1),
        ("high", "`nlmeans`", 10),
    ):
        ratio = ms[peer] / ms[name]
        target = f"{wanted}x, {verdict(ratio >= wanted)}"
        yield name, f"{ms[name]:.1f}", peer, f"{ms[peer]:.1f}", f"{ratio:.2f}x", target


if __name__ == "__main__":
    header = "Effort", "ms", "Peer", "ms", "Times as fast", "Target"
    pan = noisy_pan()
    print_table(f"Grey 1080p on one thread ({machine()})", header, speeds(pan["Grey"]))
    print_table(
        "1080p with earlier frames, and times as fast as `unsharp`",
        ("Frames", "One thread, ms", "", "Two threads, ms", ""),
        in_video(pan),
    )
    whole = held_out(cropped=False)
    print_table("Auto in a stream", ("Figure", "Measured", "Target"), in_a_stream(whole[::3]))
    print_table(
        f"Worst errors over {len(whole)} photos; in brackets, those with the blur within 0.25",
        ("Noise", "Its error", *(f"Blur {blur}" for blur in BLURS)),
        estimates(whole),
    )
