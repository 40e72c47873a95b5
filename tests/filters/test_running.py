"""Instruction sets, threads, processes and imports."""

import pickle
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import acutance as ac
from acutance import _cpu
from support.pictures import noise, texture
from support.system import PATIENCE, python


def test_the_cap_chooses_the_tier_that_runs(monkeypatch):
    for tier in _cpu.instruction_sets():
        monkeypatch.setenv("ACUTANCE_SIMD", tier)
        sharpener = ac.Sharpener("rational")
        sharpener(np.zeros((4, 4), np.uint8))
        [[plan]] = (each.passes for each in sharpener._pipelines.values())
        assert (ac.simd(), plan.tier.removesuffix("vbmi"), plan.fixed_point) == (tier, tier, True)


@pytest.mark.linux
def test_the_best_tier_is_the_one_that_linux_reports(monkeypatch):
    monkeypatch.delenv("ACUTANCE_SIMD", raising=False)
    flags = Path("/proc/cpuinfo").read_text().split()
    tiers = {"avx512bw": "avx512", "avx2": "avx2", "sse4_1": "sse4", "asimd": "neon"}
    assert ac.simd() == next((tier for flag, tier in tiers.items() if flag in flags), "scalar")
    assert (_cpu.tier() == "avx512vbmi") == ("avx512vbmi" in flags)


def test_a_misspelt_cap_is_an_error(monkeypatch):
    monkeypatch.setenv("ACUTANCE_SIMD", "avx3")
    with pytest.raises(ac.AcutanceError, match="ACUTANCE_SIMD"):
        ac.simd()


def test_threads_share_a_sharpener():
    sharpener = ac.Sharpener("gaussian rational", threads=2)
    images = [texture((90, 130 + seed % 2), seed=seed) for seed in range(8)]
    expected = [ac.sharpen(image, "gaussian rational") for image in images]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(sharpener, images * 20))
    assert all(map(np.array_equal, results, expected * 20))


def test_the_gil_is_released():
    """With no switch due, this thread can run during the call only if that lets go."""
    image, sharpener = (
        np.ones((1500, 1500), np.float32),
        ac.Sharpener("matched:blur=1,noise=2", threads=1),
    )
    sharpener(image, out := np.zeros_like(image))
    has_run, interval = threading.Event(), sys.getswitchinterval()

    def filter_until_it_has():
        deadline = time.monotonic() + PATIENCE
        while not has_run.is_set() and time.monotonic() < deadline:
            sharpener(image, out)

    sys.setswitchinterval(2 * PATIENCE)
    try:
        (worker := threading.Thread(target=filter_until_it_has)).start()
        assert worker.is_alive()
    finally:
        has_run.set()
        sys.setswitchinterval(interval)
        worker.join()


@pytest.mark.posix
def test_a_forked_child_works_while_the_parent_was_filtering():
    script = """
import os, signal, threading, numpy as np, acutance as ac
image = np.random.default_rng(0).integers(256, size=(600, 800), dtype=np.uint8)
sharpener = ac.Sharpener(threads=3)
expected = sharpener(image)
done = threading.Event()
def churn():
    while not done.is_set():
        sharpener(image)
threading.Thread(target=churn).start()
statuses = set()
for _ in range(20):
    if (child := os.fork()) == 0:
        signal.alarm(20)
        os._exit(not np.array_equal(sharpener(image), expected))
    statuses.add(os.waitpid(child, 0)[1])
done.set()
print(statuses)
"""
    assert python(script) == "{0}"


def test_a_used_sharpener_pickles():
    image, sharpener = texture((9, 9, 3)), ac.Sharpener("gaussian", channels="all")
    expected = sharpener(image)
    assert np.array_equal(pickle.loads(pickle.dumps(sharpener))(image), expected)


def test_a_region_in_place_is_not_copied():
    region = noise((500, 600, 3))[10:-10, 20:-20]
    sharpener = ac.Sharpener()
    sharpener(region, out=region)
    tracemalloc.start()
    sharpener(region, out=region)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < region[0].nbytes


def test_arrays_need_only_numpy():
    script = """
import sys, numpy as np
before = set(sys.modules)
import acutance as ac
ac.sharpen(np.zeros((3, 3), np.uint8))
names = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*names - sys.stdlib_module_names - {"numpy"})
"""
    assert python(script) == "acutance"


def test_the_commands_load_without_numpy():
    script = """
import sys
from acutance.cli import main
try:
    main()
finally:
    print("numpy" in sys.modules)
"""
    assert python(script, "--help").endswith("False")
