"""Saves what the window shows."""

import time
from itertools import count
from pathlib import Path

from acutance._pixels import Pixels
from acutance.live._opencv import opencv
from acutance.media.drafts import whole_or_nothing
from acutance.media.paths import failure


def save_snapshot(image: Pixels) -> Path:
    """In the current folder."""
    stem = time.strftime("acutance-%Y%m%d-%H%M%S")
    names = (Path(f"{stem}.png" if n == 1 else f"{stem}-{n}.png") for n in count(1))
    path = next(name for name in names if not name.exists())
    with whole_or_nothing(path, overwrite=False) as draft:
        try:
            draft.write_bytes(opencv().imencode(".png", image)[1])
        except OSError as error:
            raise failure("write", path, error) from error
    return path
