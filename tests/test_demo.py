"""`make demo`, where there is no display."""

import sys
from pathlib import Path

import numpy as np
import pytest

from support import ffmpeg
from support.system import must


@pytest.mark.slow
@pytest.mark.linux
def test_it_writes_a_plain_enlargement_beside_a_crisper_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    said = must(sys.executable, Path(__file__).parents[1] / "tools/demo.py", "demo")
    assert "from 480x270 to 1280x720" in said
    ffmpeg.ffmpeg("-i", "build/demo.mp4", "-frames:v", 1, "first.png")
    [frame] = ffmpeg.bgr_frames(tmp_path / "first.png")
    assert frame.shape == (720, 2560, 3)
    plain, crisp = (abs(np.diff(half[..., 1] / 1)) for half in np.hsplit(frame, 2))
    assert np.quantile(crisp, 0.99) > 1.3 * np.quantile(plain, 0.99)
