"""The inside of a process that we start, and talk to through its standard input and output."""

import os
from typing import BinaryIO


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """The orders and the answers, moved to where no library can disturb them.

    Codecs and toolkits print. And on Windows a library that loads looks at standard input, and
    waits for as long as another thread is reading that.
    """
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    return orders, answers
