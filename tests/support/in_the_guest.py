"""Runs on a kernel with the `vivid` driver, whose video0 is a webcam and video1 an output."""

import contextlib
import fcntl
import io
import logging.handlers
import struct
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

import acutance as ac
from acutance import _core
from acutance._system import memory_bytes
from acutance.cli import main
from acutance.live.sources import _v4l2
from support.contract import check_source

SLOW = {"timeout": 60}


def command(*arguments):
    sys.argv = ["acutance", *arguments]
    with contextlib.redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit) as exit:
        main()
    assert not exit.value.code
    return printed.getvalue()


listing = command("cameras")
print(listing)
assert listing.startswith("0: vivid (/dev/video0, vivid)\n  YUYV")
assert "640x360 at" in listing
assert listing.count("/dev/video") == 1

for node in (1, 2, 3):
    with pytest.raises(ac.SourceError, match=r"not a camera.*are: 0 \(vivid\)"):
        ac.stream(node)
with pytest.raises(ac.SourceError, match=r"no camera 9.*are: 0 \(vivid\)"):
    ac.stream(9)

small = {"size": (320, 180), "fps": 30, **SLOW}
assert check_source(0, live=True, **small) == ac.Mode(320, 180, 30, "YUYV")
Path("/dev/by-name").symlink_to("/dev/video0")
check_source("/dev/by-name", live=True, **small)

warnings = logging.handlers.BufferingHandler(100)
logging.getLogger("acutance").addHandler(warnings)
with ac.stream(0, size=(600, 350), fps=500, **SLOW) as frames:
    ours = next(frames)
    assert _v4l2.current_format(Path("/dev/video0")).row_bytes == 2 * 640
    with pytest.raises(ac.SourceError, match=r"using it|in use"):
        ac.stream(0, **SLOW)
assert ours._capture.layout == "yuyv"
assert "600x350 at 500 fps, but gives 640x360 YUYV" in warnings.buffer[0].getMessage()

capture = cv2.VideoCapture(0)
capture.set(cv2.CAP_PROP_FRAME_WIDTH, 640)
capture.set(cv2.CAP_PROP_FRAME_HEIGHT, 360)
below_the_clock = np.s_[-40:]
theirs = capture.read()[1]
assert abs(ours.original[below_the_clock].astype(int) - theirs[below_the_clock]).mean() < 2
check_source(capture, live=True, **small)
capture.release()

[camera] = ac.cameras()
assert ac.Mode(640, 360, 30, "YUYV") in camera.modes
assert "    gain=auto  (0 to 255, auto)" in listing
wanted = {"gain": 77, "brightness": 999, "test_pattern": "100_white"}
with ac.stream(0, controls=wanted, **small) as frames:
    assert frames.controls == wanted | {"brightness": 255}
    assert next(frames).original[below_the_clock].mean() > 200
assert any("brightness=999, but gives 255" in each.getMessage() for each in warnings.buffer)
assert {each.name: each.value for each in ac.cameras()[0].controls}["gain_automatic"] == 0

back = {"gain": "auto", "brightness": 128, "test_pattern": "gray_ramp"}
with ac.stream(0, controls=back, camera_format="Y16", **small) as frames:
    assert (frames.controls, frames.mode.format) == (back, "Y16")
    ramp = next(frames).full_depth[-1]
assert ramp.dtype == np.uint16
assert ramp[20] < 10_000 < 55_000 < ramp[-20]


# As a capture card: its colour bars are the same in whatever way it says that they are coded.
def colour_bars(**coding):
    controls = {"test_pattern": "75_colorbar", **coding}
    with ac.stream(0, controls=controls, camera_format="YUYV", **small) as frames:
        return next(frames).original[-1, 20::40].astype(int)


as_bt601 = colour_bars(y_cbcr_encoding="itu_r_601", quantization="limited_range")
assert np.ptp(as_bt601, axis=1).max() > 150
for encoding, levels in ("rec_709", "limited_range"), ("itu_r_601", "full_range"):
    assert abs(colour_bars(y_cbcr_encoding=encoding, quantization=levels) - as_bt601).max() <= 3

options = "--no-window --frames 10 --size 320x180 --timeout 60 --record camera.mkv"
command("live", "0", *options.split())

with _v4l2.opened(Path("/dev/video0")) as descriptor:
    fcntl.ioctl(
        descriptor, 0xC0045627, struct.pack("i", 2)
    )  # to its S-Video input, which has fields
command("live", "0", "--no-window", "--frames", "2", "--timeout", "60", "--record", "tape.mkv")

# This kernel's control groups are ours to set, too.
subprocess.run(["/boot/busybox", "mount", "-t", "cgroup2", "none", "/sys/fs/cgroup"], check=True)
Path("/sys/fs/cgroup/cgroup.subtree_control").write_text("+cpu +memory")
(group := Path("/sys/fs/cgroup/service/job")).mkdir(parents=True)
(group.parent / "cpu.max").write_text("100000 100000")
(group.parent / "memory.max").write_text(str(1 << 30))
assert _core.usable_cores() == 2
(group / "cgroup.procs").write_text("0")
assert memory_bytes() == 1 << 30
ask = "from acutance import _core; print(_core.usable_cores())"
assert subprocess.check_output([sys.executable, "-c", ask]) == b"1\n"
print("all checks passed")
