"""Timing and reporting, alike for every benchmark."""

import platform
import re
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import acutance as ac

Name = TypeVar("Name")
Case = Callable[[], object]
Row = tuple[object, ...]

_LEAST_ROUNDS = 5


def interleaved(cases: Mapping[Name, Case], seconds: float = 2) -> dict[Name, float]:
    """Each case's median in milliseconds. They take turns, so a noisy machine slows all alike."""
    times: dict[Name, list[float]] = {name: [] for name in cases}
    rounds, deadline = 0, time.perf_counter() + seconds
    while rounds < _LEAST_ROUNDS or time.perf_counter() < deadline:
        rounds += 1
        for name, case in cases.items():
            case()  # so that each is timed with its own data in the caches
            started = time.perf_counter()
            case()
            times[name].append(time.perf_counter() - started)
    return {name: 1000 * statistics.median(each) for name, each in times.items()}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{model[1] if model else platform.machine()}, {ac.simd()}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    print(f"\n{title}\n")
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
