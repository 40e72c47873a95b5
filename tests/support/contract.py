"""What every kind of source must do."""

import threading
import time
from itertools import islice, pairwise

import numpy as np

import acutance as ac


def our_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("acutance")]


def check_source(source, *, live, **options):
    with ac.stream(source, "laplacian:amount=1", **options) as frames:
        taken, copies = [], []
        for frame in islice(frames, 5):
            taken.append(frame)
            copies.append(frame.image.copy())
            time.sleep(0.15)
        frames.filter = ac.Laplacian(0)
        untouched = next(frames)

    assert frames.live == live
    assert len(taken) == 5
    assert all(map(np.array_equal, (frame.image for frame in taken), copies))
    for frame in taken:
        assert frame.image.shape == (frames.mode.height, frames.mode.width, 3)
        assert frame.image.dtype == np.uint8
        assert not np.array_equal(frame.image, frame.original)
    assert np.array_equal(untouched.image, untouched.original)

    assert all(a.index < b.index and a.time < b.time for a, b in pairwise(taken))
    assert frames.stats.delivered == 6
    assert frames.stats.dropped == untouched.index + 1 - 6
    assert (frames.stats.dropped > 0) == live
    assert live or taken[0].time == 0
    assert list(frames) == []
    for thread in our_threads():
        thread.join(30)
    assert our_threads() == []
    return frames.mode
