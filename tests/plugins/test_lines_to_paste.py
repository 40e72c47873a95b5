"""The lines of docs/plugins.md, with a test source for each camera and nothing on the screen."""

import re
import shlex
import socket
from pathlib import Path

import pytest
from PIL import Image

from support import ffmpeg, melt
from support.colours import codes_between, patches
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


@pytest.mark.usefixtures("frei0r")
@pytest.mark.parametrize("matrix", ["bt709", "smpte170m"])
def test_ffmpegs_lines_keep_the_colours(matrix, tmp_path):
    Image.fromarray(patches()).save(tmp_path / "patches.png")
    tagged = "-vf", f"scale=out_color_matrix={matrix},format=yuv420p", "-colorspace", matrix
    ffmpeg.ffmpeg("-i", tmp_path / "patches.png", *tagged, "-qp", 0, tmp_path / "clip.mp4")
    for line in lines_for("ffmpeg"):
        must("bash", "-c", line, cwd=tmp_path)
        output = tmp_path / line.split()[-1]
        assert ffmpeg.video(output)["color_space"] == "bt709"
        shown = Image.fromarray(ffmpeg.bgr_frames(output)[0, ..., ::-1]).resize((64, 32))
        assert codes_between(shown, patches()) <= 6
