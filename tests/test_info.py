import re

import numpy as np

import acutance as ac
from support.system import acutance


def test_info_and_speeds():
    said = acutance("info", "--speed", "--size", "64x48").stdout
    assert f"Instruction set: {ac.simd()} (of scalar" in said
    assert re.search(rf"numpy +{np.__version__} ", said)
    assert re.search(r"picamera2 +not found", said)
    for name in "auto", "matched", "rational", "herschel", "pillow":
        assert re.search(rf"^{name}( +[1-9]\d*){{3}}$", said, re.MULTILINE)
