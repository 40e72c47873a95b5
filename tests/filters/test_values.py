"""Filters as values, and their text form."""

import dataclasses
import pickle

import numpy as np
import pytest

import acutance as ac


def test_defaults():
    every = {"light": "encoded"}
    assert vars(ac.Rational()) == every | {"amount": 1.2, "g0": 400, "axes": "xy"}
    assert vars(ac.Laplacian()) == every | {"amount": 0.5, "neighbours": 4, "passes": 1}
    assert vars(ac.Gaussian()) == every | {"sigma": 1, "amount": 1, "threshold": 0, "limit": None}


def test_frozen_comparable_and_picklable():
    chain = ac.Chain(ac.Gaussian(np.float32(2)), ac.Chain(ac.Rational(axes="x")))
    assert {chain} == {ac.Chain(ac.Gaussian(sigma=2), ac.Rational(axes="x"))}
    assert ac.Gaussian(2) != ac.Gaussian(3)
    assert pickle.loads(pickle.dumps(chain)) == chain
    with pytest.raises(dataclasses.FrozenInstanceError):
        ac.Rational().amount = 2


def test_printed_as_written():
    chain = ac.Chain(ac.Gaussian(sigma=2, amount=0.8), ac.Rational(axes="x"))
    assert repr(chain) == "Chain(Gaussian(sigma=2, amount=0.8), Rational(axes='x'))"
    assert chain.text == "gaussian:sigma=2,amount=0.8 rational:axes=x"


@pytest.mark.parametrize(
    "text",
    [
        "gaussian:sigma=2,limit=10",
        " Gaussian : sigma = 2.0 , limit = 1e1 \r\n",
        "gaussian:limit=10,sigma=2,",
        "Gaussian(sigma=2, limit=10)",
    ],
)
def test_text_as_people_type_it(text):
    assert ac.parse_filter(text) == ac.Gaussian(sigma=2, limit=10)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("gausian", "did you mean 'gaussian'"),
        ("blur", "`acutance filters` lists them"),
        ("laplacian:neighbors=8", "did you mean 'neighbours'"),
        ("laplacian:neighbours=6", "4 or 8"),
        ("laplacian:passes=1.5", "whole number"),
        ("gaussian:sigma=1,5", "point for decimals"),
        ("gaussian:2", "key=value"),
        ("gaussian sigma=2", "colon"),
        ("gaussian:sigma=1,sigma=2", "twice"),
        ("gaussian:sigma=0", "above 0"),
        ("gaussian:sigma=1e9", "at most 1000"),
        ("rational:amount=nan", "amount must be finite, not NaN"),
        ("rational:g0=-1", "g0"),
        ("rational:axes=z", "axes"),
        ("rational " * 5000, "at most"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_text_names_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        ac.parse_filter(text)
    assert isinstance(caught.value, ac.AcutanceError)


@pytest.mark.parametrize("amount", [float("nan"), float("inf"), 10**400, -1, "2", None, True, 1j])
def test_bad_amounts(amount):
    with pytest.raises(ac.AcutanceError, match="amount"):
        ac.Rational(amount)
