"""Windows' and macOS's ways that can be imitated anywhere. Their cameras are stand-ins."""

import sys
import threading
import time

import cv2
import numpy as np
import pytest

import acutance as ac
from acutance._system import command_line
from acutance.live.sources._base import Source


@pytest.fixture
def openings(monkeypatch):
    """The threads that opened the camera, which takes half a second."""
    threads = []

    class SlowCamera:
        def __init__(self, *_):
            threads.append(threading.current_thread())
            time.sleep(0.5)

        def isOpened(self):  # noqa: N802
            return True

        def get(self, _):
            return 0

        def read(self):
            time.sleep(0.01)
            return True, np.zeros((48, 64, 3), np.uint8)

        def release(self):
            pass

    list(ac.stream([np.zeros((2, 2), np.uint8)]))  # imports go by the real system
    monkeypatch.setattr(cv2, "VideoCapture", SlowCamera)
    return threads


def test_macos_is_asked_for_a_camera_on_the_main_thread(openings, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with ac.stream(0) as frames:
        assert next(frames).image.shape == (48, 64, 3)
    assert openings[0] is threading.main_thread()


def test_windows_gives_a_camera_longer_to_open(openings, monkeypatch):
    monkeypatch.setattr(Source, "default_timeout", 0.1)
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(ac.SourceError, match="gave no frame"):
        ac.stream(0)
    monkeypatch.setattr(sys, "platform", "win32")
    with ac.stream(0) as frames:
        assert next(frames).image.shape == (48, 64, 3)


def test_commands_are_quoted_for_windows_shells(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    words = r"C:\a\é.png", "disc:radius=2", "1,2", "it's a & b.png", "$(calc)'s.png"
    quoted = r"""C:\a\é.png disc:radius=2 "1,2" "it's a & b.png" '$(calc)''s.png'"""
    assert command_line(words) == quoted
