"""Filter text and kernels that were stored by a release keep their meaning.

The files beside this were made by those releases. Never record them again with later code.
"""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import acutance as ac

HERE = Path(__file__).parent
OPTIONS = {"rgb": {}, "nv12": {"layout": "nv12", "bits": 10}, "grey": {}}
STORED = [json.loads(line) for line in (HERE / "filters.jsonl").read_text().splitlines()]
# Auto promises the best picture, and no particular bytes. Linear light promises them only within a
# code, which the later filters of a chain may enlarge.
PROMISED = {
    each["forms"][0]: index
    for index, each in enumerate(STORED)
    if all(step["name"] != "auto" for step in each["settings"])
    and all(step["light"] != "linear" for step in each["settings"][:-1])
}
KERNELS = [f"{name}.{kind}" for name in ("disc", "lopsided") for kind in ("npy", "png", "tif")]


def settings_of(filter):
    steps = filter.filters if isinstance(filter, ac.Chain) else [filter]
    return [{"name": step.text.partition(":")[0], **dataclasses.asdict(step)} for step in steps]


def recorded(name):
    with np.load(HERE / name) as arrays:
        return dict(arrays)


FILTERED, RESTORED = recorded("filters.npz"), recorded("kernels.npz")


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["forms"][0])
def test_text_and_printed_forms_give_the_same_settings(stored):
    for form in stored["forms"]:
        steps = settings_of(ac.parse_filter(form))
        for step, released in zip(steps, stored["settings"], strict=True):
            assert {name: step[name] for name in released} == released  # it may gain settings


@pytest.mark.parametrize("text", PROMISED)
def test_text_gives_its_recorded_result(text):
    for name, options in OPTIONS.items():
        result = ac.sharpen(FILTERED[name], text, **options)
        expected = FILTERED[f"{name} results"][PROMISED[text]]
        assert result.dtype == expected.dtype
        one_code = 1 / 1023 if result.dtype.kind == "f" else 1
        np.testing.assert_allclose(result.astype(float), expected, rtol=0, atol=one_code)


@pytest.mark.parametrize("name", KERNELS)
def test_a_kernel_gives_its_recorded_result(name):
    kernel = ac.load_kernel(HERE / "kernels" / name)
    np.testing.assert_allclose(kernel, RESTORED[name], rtol=0, atol=1e-12)
    result = ac.restore.deblur(RESTORED["picture"], kernel, method="wiener", noise=2)
    np.testing.assert_allclose(result.astype(float), RESTORED[f"{name} result"], rtol=0, atol=1)


def test_a_grid_of_kernels_opens_whole():
    one = np.pad(RESTORED["lopsided.npy"], [(1, 1), (0, 0)])
    grid = [[one, one.T, one[::-1]], [one[:, ::-1], one[::-1, ::-1], one.T[::-1]]]
    stored = HERE / "kernels/regions.npy"
    np.testing.assert_allclose(ac.load_kernel(stored, regions=True), grid, rtol=0, atol=1e-12)
    np.testing.assert_allclose(np.load(stored), RESTORED["lopsided.npy"], rtol=0, atol=1e-12)
