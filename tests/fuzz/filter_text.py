"""A filter's text is refused clearly, or gives a filter that reads back and runs."""

import numpy as np

import acutance as ac
from acutance._errors import ArgumentError
from acutance.filters._catalogue import catalogue

KINDS = {entry.name: entry.kind for entry in catalogue()}
TEXTS = [entry.example for entry in catalogue()]
EXTREMES = "1e308", "1000", "99", "1e-9", "1e-40", "1e-200", "5e-324", "-0", "nan"
SEEDS = [
    *(text.encode() for text in (*TEXTS, repr(ac.parse_filter(" ".join(TEXTS[-6::2]))))),
    *(
        f"{name}:{setting}={value}".encode()
        for name, kind in KINDS.items()
        for setting in kind._rules()
        for value in EXTREMES
    ),
]
WORDS = [
    *(*KINDS, *EXTREMES, "none", "true", "linear", "multiplicative"),
    *sorted({f",{name}=" for kind in KINDS.values() for name in kind._rules()}),
]
PICTURE = np.arange(90, dtype=np.uint8).reshape(5, 6, 3) * 37


def check(data):
    try:
        filter = ac.parse_filter(data.decode(errors="surrogateescape"))
    except ArgumentError:
        return
    assert ac.parse_filter(filter.text) == filter
    assert ac.parse_filter(repr(filter)) == filter
    if filter.text.count(" ") < 3:
        assert ac.sharpen(PICTURE, filter).shape == PICTURE.shape
