"""How large an output is beside its input, and how much of the sharpening is left in it."""

import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import av
import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench._measuring import Row, print_table
from bench._pictures import samples

CLIPS = "cameras/footage/[cdtw]*", "video/natural_*", "video/interlaced_*"
USUAL_CRF = 17


def luma_of(path: Path) -> Pixels:
    """Of every fifth frame."""
    with av.open(path) as file:
        frames = islice(file.decode(video=0), 0, None, 5)
        return np.array([each.to_ndarray()[: each.height] for each in frames], np.float32)


def rows(folder: Path) -> Iterator[Row]:
    for source in (each for pattern in CLIPS for each in samples(pattern)):
        ac.process(source, exact := folder / "exact.y4m", "rational", overwrite=True)
        before = luma_of(source)
        added, cells = luma_of(exact) - before, []
        for crf in (USUAL_CRF, None):
            ac.process(source, result := folder / "out.mp4", "rational", crf=crf, overwrite=True)
            # The filter's change that is found again in the output, by least squares.
            kept = np.sum(added * (luma_of(result) - before), dtype=float) / np.sum(
                added**2, dtype=float
            )
            cells.append(f"{result.stat().st_size / source.stat().st_size:.1f}x, {kept:.0%}")
        yield source.name, *cells


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = "Input", f"`--crf {USUAL_CRF}`", "Sized to the input"
        print_table("Size, and the sharpening that is left", header, rows(Path(scratch)))
