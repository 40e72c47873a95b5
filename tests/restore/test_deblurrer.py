"""One blur, undone in frame after frame."""

import numpy as np
import pytest
from scipy import fft

from acutance.restore import Deblurrer, deblur
from support.blurring import blurred, disc, gain, scene

KERNEL = disc(4)
FRAME, SHARP = blurred(scene(120, colour=True), KERNEL)


@pytest.mark.parametrize("method", ["tv", "wiener", "lucy", "capped"])
def test_each_frame_gets_what_deblur_gives(method):
    undo = Deblurrer(KERNEL, method=method)
    for frame in FRAME, FRAME, FRAME[:60, :, 0], FRAME / 255, FRAME:
        assert np.array_equal(undo(frame), deblur(frame, KERNEL, method=method))


def test_a_later_frame_takes_only_its_own_transforms(monkeypatch):
    undo, calls = Deblurrer(KERNEL, method="wiener"), []
    undo(FRAME[..., 0])
    for name in "rfft2", "ifft":  # measuring takes more of the one, and planning of the other
        own = getattr(fft, name)
        monkeypatch.setattr(fft, name, lambda *a, own=own, **k: calls.append(own) or own(*a, **k))
    undo(FRAME[::-1, :, 0])
    assert len(calls) == len(set(calls)) == 2


def test_a_black_first_frame_does_not_spoil_the_others():
    undo = Deblurrer(KERNEL, method="wiener")
    undo(0 * FRAME[..., 0])
    assert gain(undo(FRAME[..., 0]), FRAME[..., 0], SHARP[..., 0]) > 2


@pytest.mark.parametrize(("kernel", "options"), [(None, {}), (KERNEL, {"metod": "tv"})])
def test_a_mistake_is_named_before_the_first_frame(kernel, options):
    with pytest.raises((TypeError, ValueError), match=r"kernel|method"):
        Deblurrer(kernel, **options)
