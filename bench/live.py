"""The stream with a 1080p source at 60 frames a second: delay, lag, and leaks."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import cv2
import numpy as np
import psutil

import acutance as ac
from acutance._pixels import Pixels
from bench._camera import FPS, age_of, camera
from bench._measuring import Row, machine, print_table, verdict
from bench._peers import LAPLACIAN
from bench._pictures import FULL_HD, photos

SLOW_CONSUMER = 0.2


def paced(picture: Pixels, given_at: list[float], frames: int) -> Iterator[Pixels]:
    started = time.monotonic()
    for index in range(frames):
        time.sleep(max(started + (index + 1) / FPS - time.monotonic(), 0))
        given_at.append(time.monotonic())
        yield picture


def added_delay(name: str, picture: Pixels) -> Iterator[Row]:
    count = 30 * FPS
    given_at: list[float] = []
    with ac.stream(paced(picture, given_at, count), "rational", live=True) as frames:
        ours = [time.monotonic() - given_at[frame.index] for frame in frames]
    plain = []
    for image in paced(picture, given_at, count // 3):
        cv2.filter2D(image, -1, LAPLACIAN)
        plain.append(time.monotonic() - given_at[-1])

    median, p99 = 1000 * np.percentile(ours, [50, 99])
    plain_median, plain_p99 = 1000 * np.percentile(plain, [50, 99])
    dropped = frames.stats.dropped
    yield (
        *(name, dropped, f"{median:.2f}", f"{p99:.2f}", f"{plain_median:.2f}", f"{plain_p99:.2f}"),
        *(f"{plain_p99 / p99:.1f}x", verdict(p99 < 3 and dropped == 0)),
    )


def lag(picture: Pixels) -> Iterator[Row]:
    def row(name: str, ages: Iterable[float], *, ours: bool = True) -> Row:
        periods = []
        for age in islice(ages, 42):
            periods.append(age * FPS)
            time.sleep(SLOW_CONSUMER + 0.0013)  # not a whole number of periods
        median, worst = np.percentile(periods[2:], [50, 100])  # the first hold the opening
        return name, f"{median:.1f}", f"{worst:.1f}", verdict(worst < 2) if ours else ""

    given_at: list[float] = []
    with ac.stream(paced(picture, given_at, 10**6), "rational", live=True) as frames:
        yield row("arrays", (time.monotonic() - given_at[frame.index] for frame in frames))
    with camera(picture) as url:
        with ac.stream(url, "rational") as frames:
            yield row("MJPEG over HTTP", (age_of(frame.image) for frame in frames))
        capture = cv2.VideoCapture(url)
        ages = (age_of(cv2.filter2D(capture.read()[1], -1, LAPLACIAN)) for _ in range(99))
        yield row("the same, in a plain OpenCV loop", ages, ours=False)
        capture.release()


def usage_over(frames: ac.Stream, total: int, progress: Callable[[ac.Stats], int]) -> Iterator[Row]:
    process, step = psutil.Process(), total // 5
    due = step
    for _ in frames:
        if progress(frames.stats) >= due:
            megabytes = process.memory_info().rss / 1e6
            yield f"{due:,}", f"{megabytes:.0f}", process.num_threads(), process.num_fds()
            due += step
            if due > total:
                return


def main(parts: list[str]) -> None:
    logging.getLogger("acutance").setLevel(logging.ERROR)
    pictures = photos()
    picture = next(iter(pictures.values()))
    usage = "MB", "Threads", "Descriptors"
    if "delay" in parts:
        print_table(
            f"Milliseconds from the source to the caller, BGR, Rational ({machine()})",
            ("Photo", "Dropped", "Median", "99 %", "`filter2D` loop", "99 %", "Ratio", "Under 3"),
            (row for name, photo in pictures.items() for row in added_delay(name, photo)),
        )
    if "lag" in parts:
        print_table(
            "A frame's age in periods, for 8 s with a consumer that takes 200 ms",
            ("Source", "Median", "Worst", "Under 2"),
            lag(picture),
        )
    if "leaks" in parts:
        with ac.stream("demo", "rational", size=FULL_HD, fps=FPS, live=False) as frames:
            rows = usage_over(frames, 100_000, lambda stats: stats.delivered)
            print_table("Frames, as fast as they go", ("Frames", *usage), rows)
        with camera(picture, frames_a_connection=6) as url, ac.stream(url, "rational") as frames:
            rows = usage_over(frames, 100, lambda stats: stats.reconnections)
            print_table("A camera that keeps hanging up", ("Reconnections", *usage), rows)


if __name__ == "__main__":
    main(sys.argv[1:] or ["delay", "lag", "leaks"])
