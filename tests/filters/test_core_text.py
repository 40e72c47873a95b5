"""The C library reads filters' text as Python does."""

import math
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import acutance as ac
from acutance import _core
from acutance.filters import catalogue, steps_of
from acutance.filters._base import Stencil
from support.pictures import texture

OWN = [
    entry.kind
    for entry in catalogue()
    if issubclass(entry.kind, Stencil) and entry.kind._in_core is Stencil._in_core
]

numbers = st.one_of(
    st.floats(-2, 50).map(repr),
    st.floats(allow_nan=False).map(repr),
    st.integers(-1, 41).map(str),
    st.sampled_from(["1e3", "1000.0000000000001", "1E-6", "+.5", "4.", "1e12", "-1000", "-0"]),
)
words = st.sampled_from(["x", "y", "XY", "none", "low", "normal", "high", "encoded", "nan", ""])
spaces = st.sampled_from(["", "", "", " ", "\t "])


@st.composite
def texts(draw):
    kind = draw(st.sampled_from(OWN))
    names = draw(st.lists(st.sampled_from([*kind._rules(), "sigma"]), max_size=3))
    pairs = [
        f"{name}{draw(spaces)}={draw(spaces)}{draw(st.one_of(numbers, numbers, words))}"
        for name in names
    ]
    name = draw(st.sampled_from([str.lower, str.title]))(kind._name())
    return f"{name}{draw(spaces)}:" + f"{draw(spaces)},".join(pairs) if pairs else name


def by_python(text):
    try:
        steps = steps_of(ac.parse_filter(text))
    except ValueError:
        return None
    unset = {"limit": math.inf, "effort": "normal", "temporal": math.inf}
    return [
        {
            each.name: unset[each.name] if (value := getattr(step, each.name)) is None else value
            for each in fields(step)
            if each.name != "light"
        }
        for step in steps
    ]


def by_the_core(text):
    try:
        return [each.settings for each in _core.filters_in(text)]
    except ValueError:
        return None


@given(st.lists(texts(), min_size=1, max_size=2).map(" ".join))
def test_both_take_the_same_texts_and_mean_the_same(text):
    assert by_the_core(text) == by_python(text)


@pytest.mark.parametrize("kind", OWN)
def test_both_have_the_same_settings_defaults_and_bounds(kind):
    needed = "blur=1,noise=2," if kind is ac.Matched else ""
    assert by_the_core(f"{kind._name()}:{needed}") == by_python(f"{kind._name()}:{needed}") != None  # noqa: E711
    edges = [0, 1, 2, 4, 8, 10, 32, 40, 1000, -1000, 1e-6, 1e12, 5e-324, 1e300]
    values = [*edges, *(np.nextafter(e, to).item() for e in edges for to in (-np.inf, np.inf))]
    for name in kind._rules():
        others = ",".join(each for each in needed.split(",") if not each.startswith(name))
        for value in [*values, 3, 33, "none", "inf"]:
            text = f"{kind._name()}:{others},{name}={value}"
            assert by_the_core(text) == by_python(text), text


def test_a_chain_is_one_plan_and_rounds_after_each_filter():
    texts = "gaussian:sigma=5", "rational", "matched:blur=1,noise=2", "laplacian"
    expected = image = texture((60, 70, 3))
    for text in texts:
        expected = ac.sharpen(expected, text)
    sharpener = ac.Sharpener(" ".join(texts))
    assert np.array_equal(sharpener(image), expected)
    [pipeline] = sharpener._pipelines.values()
    assert len(pipeline.passes) == 1
