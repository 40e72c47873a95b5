"""The lines of docs/plugins.md, with a test source for each camera and nothing on the screen."""

import re
import shlex
import socket
from pathlib import Path

import pytest

from support import ffmpeg, melt
from support.system import must, program

pytestmark = pytest.mark.plugins

PAGE = (Path(__file__).parents[2] / "docs/plugins.md").read_text("utf-8")
PACKAGES = {"gst-launch-1.0": "gstreamer1.0-tools", "ffmpeg": "ffmpeg", "melt": "melt"}


def lines_for(host):
    program(host, PACKAGES[host])
    lines = re.findall(rf"^{host} .*", PAGE, re.MULTILINE)
    assert lines
    return lines


@pytest.mark.usefixtures("element")
def test_gstreamer():
    with socket.socket(type=socket.SOCK_DGRAM) as viewer:
        viewer.bind(("127.0.0.1", 0))
        viewer.setblocking(False)
        address = "host={} port={}".format(*viewer.getsockname())
        for line in lines_for("gst-launch-1.0"):
            line = re.sub("v4l2src|libcamerasrc", "videotestsrc num-buffers=5", line)
            line = line.replace("autovideosink", "fakesink")
            must("bash", "-c", re.sub(r"host=VIEWER port=\d+", address, line))
        assert viewer.recv(2000)[0] >> 6 == 2  # RTP's version


@pytest.mark.usefixtures("frei0r")
@pytest.mark.parametrize("host", ["ffmpeg", "melt"])
def test_frei0r(host, tmp_path):
    ffmpeg.make_clip(tmp_path / "clip.mp4", size="64x48", seconds=1, rate=5)
    for line in lines_for(host):
        output = tmp_path / re.split("[ :]", line)[-1]
        if host == "melt":
            said = melt.render(output, *shlex.split(line)[1:])
            assert ffmpeg.frame_times(output)
        else:
            said = must("bash", "-c", f"{line} 2>&1", cwd=tmp_path)
        assert "acutance: " not in said  # how the plug-in reports a bad setting
        assert output.stat().st_size
