"""Other tools' settings, against the tools themselves."""

import io
import pickle

import numpy as np
import pytest
from PIL import Image, ImageFilter

import acutance as ac
from support import reference
from support.ffmpeg import ffmpeg
from support.pictures import noise, texture
from support.system import program, run


@pytest.fixture
def photo(samples):
    with Image.open(samples / "photos/kodak/kodim05.png") as image:
        return image.convert("RGB").crop((200, 100, 520, 340))


@pytest.mark.parametrize(
    "arguments",
    [
        "5:5:1.0",
        "3:3:1.5",
        "5:5:0.8:3:3:0.4",
        "7:3:2.5",
        "5:5:5",
        "13:13:4.7",
        "23:3:0.99",
        "9:9:-1.3",
        "luma_msize_x=7:la=1.2:ca=-2",
    ],
)
def test_ffmpeg_within_one_code(arguments):
    frame = np.hstack([texture((96, 128)), noise((96, 64))])
    raw = "-f", "rawvideo", "-pix_fmt", "yuv420p"
    command = *raw, "-s", "192x64", "-i", "-", "-vf", f"unsharp={arguments}", *raw, "-"
    theirs = np.frombuffer(ffmpeg(*command, input=frame.tobytes()), np.uint8).reshape(frame.shape)
    ours = ac.sharpen(frame, f"ffmpeg:{arguments}", layout="i420")
    assert abs(ours.astype(int) - theirs).max() <= 1


def test_ffmpeg_chroma_in_every_layout():
    planes = [texture((16, 24), seed=seed) for seed in range(2)]
    expected = np.dstack([ac.sharpen(plane, "ffmpeg:3:3:1") for plane in planes]).reshape(16, 48)
    chroma, filter = np.dstack(planes).reshape(16, 48), "ffmpeg:5:5:0:3:3:1"
    nv12 = np.vstack([texture((32, 48)), chroma])
    assert np.array_equal(ac.sharpen(nv12, filter, layout="nv12")[32:], expected)
    yuyv = np.dstack([texture((16, 48)), chroma])
    assert np.array_equal(ac.sharpen(yuyv, filter, layout="yuyv")[..., 1], expected)

    colour = texture((16, 24, 3), np.float32)
    each_channel = ac.sharpen(colour, "ffmpeg:3:3:1", channels="all")
    np.testing.assert_allclose(ac.sharpen(colour, "ffmpeg:3:3:1:3:3:1"), each_channel, atol=1e-5)


@pytest.mark.parametrize("settings", [(2, 150, 3), (1, 100, 0), (0.5, 200, 2), (5.5, 60, 0)])
def test_pillow(photo, settings):
    theirs = np.asarray(photo.filter(ImageFilter.UnsharpMask(*settings)))
    ours = ac.sharpen(np.asarray(photo), "pillow:{},{},{}".format(*settings))
    off = abs(ours.astype(int) - theirs)
    assert off.mean() < 1
    assert np.mean(off <= 2) > 0.9


@pytest.mark.parametrize(
    "geometry", ["0x1", "0x2+1.5+0", "2x0.5+0.7+0.02", "3x3+1+0", "0.5x1", "2.2x4", "0x6+0.5"]
)
def test_imagemagick(photo, tmp_path, geometry):
    photo.save(tmp_path / "in.ppm")
    convert = program("convert", "imagemagick")
    result = run(convert, tmp_path / "in.ppm", "-unsharp", geometry, "ppm:-", text=False)
    theirs = np.asarray(Image.open(io.BytesIO(result.stdout)))
    off = abs(ac.sharpen(np.asarray(photo), f"imagemagick:{geometry}").astype(int) - theirs)
    assert np.mean(off <= 1) > 0.995


def test_gimp():
    image = texture((20, 30, 3))
    expected = reference.exact(image, ac.Laplacian(40 / 60, neighbours=8), channels="all")
    assert reference.codes_off(ac.sharpen(image, "gimp-sharpen:40"), expected).max() <= 1


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("ffmpeg", "ffmpeg:5:5:1"),
        ("ffmpeg:unsharp=7:7:1.5:5:5:0.0", "ffmpeg:7:7:1.5"),
        ("ffmpeg:ca=0.5", "ffmpeg:5:5:1:5:5:0.5"),
        ("pillow:radius=3, threshold=0", "pillow:3,150,0"),
        ("imagemagick:0x0.75+0.75+0.008", "imagemagick:0x0.75+0.75+0.008"),
        ("imagemagick:2", "imagemagick:2x1+1+0.05"),
        ("gimp-sharpen pillow rational", "gimp-sharpen:10 pillow:2,150,3 rational"),
    ],
)
def test_they_are_values_with_a_text_form(typed, text):
    filter = ac.parse_filter(typed)
    assert filter.text == text
    assert filter == ac.parse_filter(text) == ac.parse_filter(repr(filter))
    assert filter == eval(repr(filter), vars(ac)) == pickle.loads(pickle.dumps(filter))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ffmpeg:4:4:1", "luma_msize_x must be 3, 5"),
        ("ffmpeg:5:5:6", "at most 5"),
        ("ffmpeg:5:5:1:5:5:0:5", "at most these"),
        ("pillow:radios=2", "did you mean 'radius'"),
        ("imagemagick:0xfoo", "sigma must be a number"),
        ("gimp-sharpen:100", "at most 99"),
    ],
)
def test_bad_settings(text, cause):
    with pytest.raises(ValueError, match=cause):
        ac.parse_filter(text)
