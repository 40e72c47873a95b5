import os
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import acutance as ac
from acutance import _core
from acutance._cpu import instruction_sets
from support import reference
from support.pictures import noise, texture

amounts = st.floats(0, 4)
stencils = st.one_of(
    st.builds(ac.Rational, amounts, st.floats(1, 1e5), st.sampled_from(["xy", "x", "y"])),
    st.builds(ac.Laplacian, amounts, st.sampled_from([4, 8]), st.integers(1, 3)),
    st.builds(
        ac.Gaussian,
        st.floats(0.1, 4),
        st.floats(-4, 4),
        st.just(0) | st.floats(0, 30),
        st.none() | st.floats(0, 300),
    ),
)


@st.composite
def pictures(draw):
    shape = draw(st.integers(1, 40)), draw(st.integers(1, 140)), draw(st.sampled_from([1, 3, 4]))
    bits = draw(st.sampled_from([8, 8, 9, 10, 12, 16]))
    make = draw(st.sampled_from([noise, texture]))
    return make(shape, np.uint8 if bits == 8 else np.uint16, bits, draw(st.integers(0, 999))), bits


@given(pictures(), stencils, st.sampled_from(["luma", "all"]))
def test_close_to_the_formula(picture, filter, channels):
    image, bits = picture
    result = ac.sharpen(image, filter, bits=bits, channels=channels)
    expected = reference.exact(image, filter, bits=bits, channels=channels)
    assert reference.codes_off(result, expected).max() <= (4 if bits == 16 else 1)


@given(pictures(), stencils, st.integers(1, 7), st.integers(0, 9))
def test_the_same_bytes_on_every_tier_thread_count_and_stride(picture, filter, threads, padding):
    image, bits = picture
    with mock.patch.dict(os.environ, ACUTANCE_SIMD="scalar"):
        expected = ac.sharpen(image, filter, bits=bits, threads=1)
    for tier in instruction_sets():
        padded = np.pad(image, [(0, 0), (0, padding), (0, 0)])[:, : image.shape[1]]
        with mock.patch.dict(os.environ, ACUTANCE_SIMD=tier):
            ac.sharpen(padded, filter, out=padded, bits=bits, threads=threads)
        assert np.array_equal(padded, expected), tier


@given(pictures(), stencils)
def test_no_direction_is_favoured(picture, filter):
    image, bits = picture
    turned = ac.sharpen(image[::-1, ::-1], filter, bits=bits)[::-1, ::-1]
    assert abs(turned.astype(int) - ac.sharpen(image, filter, bits=bits)).max() <= 1


@given(st.lists(stencils, min_size=1, max_size=3))
def test_text_reads_back(filters):
    filter = filters[0] if len(filters) == 1 else ac.Chain(*filters)
    assert ac.parse_filter(filter.text) == filter
    assert ac.parse_filter(repr(filter)) == filter


pieces = ["gaussian", "rational", "chain", "sigma", "amount", *":=,() -.e19\0é"]


@given(st.lists(st.sampled_from(pieces)).map("".join))
def test_any_text_is_a_filter_or_a_clear_error(text):
    try:
        filter = ac.parse_filter(text)
    except ac.AcutanceError:
        return
    assert ac.sharpen(np.zeros((2, 2), np.uint8), filter).tolist() == [[0, 0], [0, 0]]


anything = st.one_of(
    st.none(), st.floats(), st.integers(), st.text(max_size=3), st.just(np.zeros((3, 5), np.uint8))
)


@given(
    st.sampled_from(["width", "height", "layout", "sample", "bits", "tier", "threads"]), anything
)
def test_the_extension_checks_its_own_arguments(name, value):
    usual = {"width": 5, "height": 3, "layout": "grey", "sample": "uint8", "bits": 16}
    arguments = usual | {"channels": "luma", "tier": "scalar", "threads": 1, name: value}
    try:
        plan = _core.Plan(_core.filters_in("laplacian"), **arguments)
    except (ValueError, TypeError):
        return
    image = np.zeros((3, 5), np.uint8)
    assert plan.run(image, image) == ((arguments["width"], arguments["height"]) == (5, 3))
    assert not plan.run(image[:2], image[:2])
    assert not plan.run(image, b"x" * 15)
