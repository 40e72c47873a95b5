"""The window on a virtual screen, under a real window manager, driven by xdotool."""

import os
import re
import signal
import subprocess
import sys
import time

import cv2
import numpy as np
import pytest
from PIL import Image, ImageGrab

import acutance as ac
from support import ffmpeg
from support.pictures import psnr
from support.system import ACUTANCE, PATIENCE, Running, acutance, eventually, program, run

PANEL = 94  # its height, in a wide window and with the settings folded away


@pytest.fixture(scope="module")
def screen():
    program("xdotool", "xdotool")
    if re.search(r"GUI: +NONE", cv2.getBuildInformation()):
        pytest.skip("needs the system packages libgl1 libglib2.0-0, and then opencv-python")
    command = program("Xvfb", "xvfb"), "-displayfd", "1", "-screen", "0", "1366x768x24"
    with Running(*command, "-nolisten", "tcp", "-noreset", stdout=subprocess.PIPE) as server:
        display = f":{int(server.process.stdout.readline())}"
        with Running(program("openbox", "openbox"), env=os.environ | {"DISPLAY": display}):
            yield display
        server.stop(signal.SIGTERM)


class Desktop:
    def __init__(self, display):
        self.display = display

    def do(self, *arguments):
        return run("xdotool", *arguments).stdout.strip()

    def find_window(self):
        """Once it has its size, which is never under 640 wide."""

        def has_opened():
            self.window = self.do("search", "--onlyvisible", "--name", "^Acutance$")
            return self.window and self.size[0] >= 640

        eventually(has_opened)
        self.do("windowactivate", "--sync", self.window)

    @property
    def size(self):
        found = re.search(r"Geometry: (\d+)x(\d+)", self.do("getwindowgeometry", self.window))
        return (int(found[1]), int(found[2])) if found else (0, 0)

    def picture(self):
        """The window's pixels, as BGR."""
        where = self.do("mousemove", "--window", self.window, 0, 0, "getmouselocation")
        left, top = (int(field[2:]) for field in where.split()[:2])
        width, height = self.size
        box = left, top, left + width, top + height
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display))[..., ::-1]

    def drag(self, start, end):
        move = "mousemove", "--window", self.window
        self.do(
            *move, *start, "mousedown", 1, "sleep", 0.1, *move, *end, "sleep", 0.1, "mouseup", 1
        )


@pytest.fixture
def desktop(screen, monkeypatch):
    monkeypatch.setenv("DISPLAY", screen)
    return Desktop(screen)


@pytest.fixture(scope="module")
def still(tmp_path_factory):
    """A clip larger than the window, whose frames are all the same, and that frame."""
    path = tmp_path_factory.mktemp("still") / "still.mkv"
    same = "-vf", "trim=end_frame=1,loop=600:1,setpts=N/5/TB", "-qp", "0", "-preset", "ultrafast"
    rgb = "-c:v", "libx264rgb", "-pix_fmt", "bgr24"  # which is sharpened as `ac.sharpen` does it
    ffmpeg.make_clip(path, *same, *rgb, size="1600x900", rate=5, sound=False)
    with ac.stream(path) as frames:
        return path, next(frames).original


@pytest.mark.slow
def test_split_zoom_sliders_and_snapshot(desktop, still, tmp_path):
    path, original = still
    with Running(*ACUTANCE, "live", path, "-f", "gaussian:sigma=2", cwd=tmp_path) as live:
        desktop.find_window()

        width, height = desktop.size
        assert height <= 660
        rows = height - PANEL

        def shows(filter, split, up=0, right=0):
            top, left = round((900 - rows) / 2) - up, (1600 - width) // 2 + right
            view = np.s_[top + 40 : top + rows, left : left + width]
            expected = ac.sharpen(original, filter)[view]
            expected[:, :split] = original[view][:, :split]
            wrong = (desktop.picture()[40:rows] != expected).any(axis=(0, 2))
            return np.flatnonzero(wrong).tolist() == ([split] if split else [])

        desktop.do("key", "--delay", 200, "Left", "z")  # the arrow is not taken for a Q
        eventually(lambda: shows("gaussian:sigma=2", width // 2))
        desktop.drag((width // 2, 300), (400, 300))
        eventually(lambda: shows("gaussian:sigma=2", 400))
        desktop.drag((900, 300), (850, 330))
        eventually(lambda: shows("gaussian:sigma=2", 400, up=30, right=50))

        desktop.do("key", "b")
        desktop.drag((500, rows + 18), (width - 2, rows + 18))  # the strength, past its end
        final = "gaussian:sigma=2,amount=4"
        eventually(lambda: shows(final, 0, up=30, right=50))
        desktop.do("key", "f")
        eventually(lambda: shows("laplacian", 0, up=30, right=50))
        desktop.do("key", "--delay", 200, "f", "f")
        eventually(lambda: shows("auto", 0, up=30, right=50))
        desktop.do("key", "f")
        eventually(lambda: shows(final, 0, up=30, right=50))

        desktop.do("key", "s")
        with Image.open(tmp_path / live.says(r"Saved (\S+)")[1]) as snapshot:
            assert np.array_equal(np.asarray(snapshot)[..., ::-1], ac.sharpen(original, final))
        desktop.do("key", "q")
        assert live.wait() == 0
    assert live.log.endswith(f"Final settings: -f {final}\n")


def test_a_size_is_chosen_by_its_button_and_by_a_key(desktop, tmp_path):
    with Running(*ACUTANCE, "live", "demo", "-f", "laplacian", cwd=tmp_path) as live:
        desktop.find_window()
        place = "mousemove", "--window", desktop.window, 190, desktop.size[1] - PANEL + 50
        desktop.do("key", "space", "sleep", 0.2, *place, "click", 1, "sleep", 0.2, "key", "s")
        with Image.open(tmp_path / live.says(r"Saved (\S+)")[1]) as snapshot:
            assert snapshot.size == (1920, 1080)
        desktop.do("key", "--delay", 200, "e", "q")
        assert live.wait() == 0
    assert live.log.endswith("Final settings: -f laplacian --fit 4k\n")


def test_pause_the_wheel_and_full_screen(desktop):
    with Running(*ACUTANCE, "live", "demo") as live:
        desktop.find_window()
        size = desktop.size
        desktop.do("key", "--delay", 200, "b", "space", "sleep", 1)
        picture, controls = np.split(desktop.picture()[:-30], [size[1] - PANEL])
        time.sleep(0.3)
        assert np.array_equal(desktop.picture()[: len(picture)], picture)

        desktop.do("mousemove", "--window", desktop.window, 400, 300, "sleep", 0.2)
        desktop.do("click", "--repeat", 4, "--delay", 100, 4)
        doubled = cv2.resize(picture[250:350, 350:450], None, fx=2, fy=2)
        eventually(lambda: psnr(desktop.picture()[200:400, 300:500], doubled) > 27)
        assert np.array_equal(desktop.picture()[len(picture) : -30], controls)

        desktop.do("key", "Return")
        eventually(lambda: desktop.size == (1366, 768))
        desktop.do("key", "Escape")
        eventually(lambda: desktop.size == size)
        desktop.do("key", "Escape")
        assert live.wait() == 0


@pytest.mark.parametrize("first", ["av", "cv2"])
def test_a_window_with_a_recording_whatever_was_imported_first(desktop, tmp_path, first):
    script = f"import {first}, av, cv2; from acutance.cli import main; main()"
    arguments = "live", "demo", "--size", "640x360", "--record", tmp_path / "a.mp4"
    with Running(sys.executable, "-c", script, *arguments) as live:
        desktop.find_window()
        before = desktop.picture()[:360]
        eventually(lambda: not np.array_equal(desktop.picture()[:360], before))
        desktop.do("key", "alt+F4")
        assert live.wait() == 0
    assert len(ffmpeg.frame_times(tmp_path / "a.mp4")) >= int(live.says(r"(\d+) frames, ")[1]) - 1


def test_a_callers_own_window_opens_beside_pyav(desktop, clip):
    script = """
import sys, acutance as ac
frame = next(ac.stream(sys.argv[1]))
import cv2
cv2.imshow("mine", frame.image)
cv2.waitKey(1)
"""
    assert run(sys.executable, "-c", script, clip, timeout=PATIENCE).returncode == 0


def test_the_window_answers_while_the_source_is_away(desktop, network_camera):
    with Running(*ACUTANCE, "live", network_camera.url) as live:
        desktop.find_window()
        network_camera.kill()
        live.says("reconnecting")
        time.sleep(0.3)
        desktop.do("key", "Escape")
        assert live.wait() == 0


@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_the_window_goes_with_the_program(desktop, how):
    with Running(*ACUTANCE, "live", "demo", "--size", "640x360") as live:
        desktop.find_window()
        live.stop(signal.Signals[how])
    eventually(lambda: not desktop.do("search", "--name", "^Acutance$"))


@pytest.mark.linux
@pytest.mark.parametrize("display", ["", ":4093"])
def test_without_a_display_the_message_offers_serve(display):
    result = acutance("live", "demo", env=os.environ | {"DISPLAY": display})
    assert result.returncode == 1
    assert "--serve" in result.stderr


@pytest.mark.parametrize(
    ("stand_in", "advice"),
    [
        ("raise ImportError('libGL.so.1: cannot open shared object file')", "apt install libgl1"),
        ("def __getattr__(name): raise Exception('The function is not implemented')", "headless"),
    ],
)
def test_an_opencv_that_cannot_show_a_window_is_explained(tmp_path, stand_in, advice):
    (tmp_path / "cv2.py").write_text(stand_in)
    settings = {"DISPLAY": ":4093", "PYTHONPATH": str(tmp_path), "OPENCV_LOG_LEVEL": "ERROR"}
    result = acutance("live", "demo", env=os.environ | settings)
    assert result.returncode == 1
    assert advice in result.stderr
