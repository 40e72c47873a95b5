"""acutance measure"""

import json
import re

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from acutance.measure import targets
from support import blurring, ffmpeg
from support.pictures import degraded, grey_photos, leaves, psnr, with_clumps
from support.system import acutance


def figures(*arguments):
    result = acutance("measure", *arguments, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture
def chart(tmp_path):
    path = tmp_path / "chart.png"
    Image.fromarray(degraded(255 * targets.slanted_edge((200, 120), blur=1.5), noise=2)).save(path)
    return path


def test_the_advice_can_be_pasted(tmp_path):
    sharp, path = leaves(), tmp_path / "soft.png"
    Image.fromarray(soft := degraded(sharp, 1.3, 4)).save(path)
    words = acutance("measure", path).stdout
    assert re.search(r"Blur +1\.\d\d px +soft", words)
    assert re.search(r"Noise +[34]\.\d of 255 +visible", words)
    result = ac.sharpen(soft, re.search(r"-f (matched\S+)", words)[1])
    assert "Use  auto" in words
    assert psnr(result, sharp) > psnr(soft, sharp) + 1


def test_noise_in_clumps_is_named_and_left_to_auto(samples, tmp_path):
    photo = grey_photos(samples / "photos/kodak")[1]  # with a calm sky
    Image.fromarray(with_clumps(degraded(photo, 0.6), 4)).save(path := tmp_path / "dim.png")
    assert re.search(r"Noise +[34]\.\d of 255 +in clumps", acutance("measure", path).stdout)
    assert figures(path)["filter"] == "auto"


def test_json_and_a_plot(chart, tmp_path):
    found = figures(chart, "--edge", "60,10,80,100", "--plot", tmp_path / "plot.PNG")
    assert (found["blur"], found["noise"]) == pytest.approx((1.5, 2), rel=0.1)
    assert found["edge"]["box"] == [60, 10, 80, 100]
    assert found["edge"]["mtf50"] == pytest.approx(0.125, rel=0.03)
    with Image.open(tmp_path / "plot.PNG") as plot:
        assert np.asarray(plot.convert("L")).std() > 10


def test_the_box_is_on_the_picture_as_it_is_shown(chart, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    with Image.open(chart) as picture:
        picture.save(tmp_path / "turned.png", exif=exif)
    found = figures(tmp_path / "turned.png", "--edge", "0,60,120,80")
    assert (found["width"], found["edge"]["angle"]) == pytest.approx((120, 5), abs=0.3)


@pytest.mark.parametrize("pixels", ["yuv420p", "yuv422p10le", "bgr0"])
def test_a_video_that_opens_in_black(chart, tmp_path, pixels):
    clip = tmp_path / "clip.mkv"
    black = "drawbox=t=fill:enable='lt(t,0.7)'"
    ffmpeg.ffmpeg(
        "-loop", 1, "-i", chart, "-t", 2, "-vf", black, "-c:v", "ffv1", "-pix_fmt", pixels, clip
    )
    found = figures(clip)
    assert found["frames"] > 2
    assert found["blur"] == pytest.approx(1.5, abs=0.15)


@pytest.mark.slow
def test_a_live_source():
    found = figures("demo")
    assert found["frames"] == 7
    assert found["filter"].startswith("matched:")


@pytest.mark.slow
def test_a_flat_picture(tmp_path):
    Image.new("RGB", (50, 40), "grey").save(path := tmp_path / "flat.bmp")
    assert [figures(path)[key] for key in ("blur", "filter", "edge")] == [None] * 3
    result = acutance("measure", path, "--plot", tmp_path / "plot.svg")
    assert (result.returncode, "no edge to plot" in result.stderr) == (1, True)
    assert "too little detail" in result.stdout
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        (["--edge", "1,2,3"], 2, "X,Y,W,H"),
        (["--edge", "0,0,40,40"], 1, "no usable edge"),
        (["--edge", "190,0,40,40"], 1, "outside"),
        (["--plot", "plot.txt"], 2, "must end in"),
        (["--plot", "chart.png", "--overwrite"], 1, "it is the input"),
    ],
)
def test_mistakes(chart, options, status, cause):
    result = acutance("measure", chart, *options, cwd=chart.parent)
    assert (result.returncode, result.stdout) == (status, "")
    assert cause in result.stderr


def test_heavy_blur_is_sent_to_restore_and_a_clip_to_fuse(chart, tmp_path):
    shaken = blurring.blurred(blurring.scene(), blurring.hook(16))[0]
    Image.fromarray(shaken).save(path := tmp_path / "shaken.png")
    words = acutance("measure", path).stdout
    assert re.search(r"Blur +heavy +camera shake.*acutance restore", words, re.DOTALL)
    assert "auto" not in words
    assert (figures(chart)["heavy_blur"], "fuse" in words) == (None, False)
    assert "acutance fuse" in acutance("measure", ffmpeg.make_clip(tmp_path / "a.mp4")).stdout
