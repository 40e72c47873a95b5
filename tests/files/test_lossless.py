"""A lossless input stays lossless, in the formats that people keep it in."""

import imagecodecs
import numpy as np
import pillow_heif
import pytest
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.losses import exiftool
from support.pictures import texture

NOTHING = "rational:amount=0"
PHOTO = texture((48, 64, 3))
FFV1 = "-c:v ffv1 -pix_fmt bgr0"


def clip(path, options):
    return ffmpeg.make_clip(path, *options.split(), size="64x48", rate=3, sound=False)


@pytest.mark.parametrize(
    ("name", "options", "suffix"),
    [
        ("in.mkv", FFV1, ".mkv"),
        ("in.avi", "-c:v huffyuv -pix_fmt yuv422p", ".avi"),
        ("in.mov", "-c:v qtrle -pix_fmt argb", ".mov"),
        ("in.mp4", "-c:v libx264 -qp 0", ".mkv"),
        ("in.mp4", "-c:v libx265 -x265-params lossless=1:log-level=none", ".mov"),
        ("in.webm", "-c:v libvpx-vp9 -lossless 1", ".mkv"),
        ("in.mov", "-c:v jpeg2000 -pred 1 -pix_fmt rgb24", ".mov"),
        ("in.y4m", "", ".mkv"),
    ],
)
def test_video(tmp_path, name, options, suffix):
    source = clip(tmp_path / name, options)
    assert "loss" not in str(
        ac.process(source, result := tmp_path / f"a{suffix}", NOTHING).warnings
    )
    as_it_was = "-pix_fmt", ffmpeg.video(source)["pix_fmt"].replace("bgr0", "bgr24")
    assert ffmpeg.raw_frames(result, *as_it_was) == ffmpeg.raw_frames(source, *as_it_was)


def test_for_delivery_it_is_compressed_with_a_warning_unless_that_was_asked_for(tmp_path):
    source = clip(tmp_path / "in.mkv", FFV1)
    assert "compressed with loss" in ac.process(source, tmp_path / "a.mp4").warnings[0]
    assert ac.process(source, tmp_path / "b.mkv", crf=20).warnings == ()
    assert ac.process(source, tmp_path / "c.mkv", codec="libx264").warnings == ()
    assert ac.process(tmp_path / "a.mp4", tmp_path / "d.mkv").warnings == ()
    for name in "a.mp4", "b.mkv", "c.mkv", "d.mkv":
        assert ffmpeg.video(tmp_path / name)["profile"] == "High"


def test_a_recording_of_a_lossless_file(tmp_path, caplog):
    source = clip(tmp_path / "in.mkv", FFV1)
    ac.relay(source, NOTHING, record=tmp_path / "a.mkv")
    assert np.array_equal(ffmpeg.bgr_frames(tmp_path / "a.mkv"), ffmpeg.bgr_frames(source))
    assert "loss" not in caplog.text
    ac.relay(source, record=tmp_path / "a.mp4")
    assert "compressed with loss" in caplog.text


@pytest.mark.parametrize("pixels", [PHOTO, PHOTO[..., 0].copy()], ids=["colour", "grey"])
def test_avif(tmp_path, pixels):
    exact = {"pixelformat": "yuv444", "matrix": 0} if pixels.ndim == 3 else {}
    (tmp_path / "in.avif").write_bytes(imagecodecs.avif_encode(pixels, 100, **exact))
    assert (
        ac.process(tmp_path / "in.avif", result := tmp_path / "a.avif", "rational").warnings == ()
    )
    expected = ac.sharpen(pixels, "rational")
    assert np.array_equal(imagecodecs.avif_decode(result.read_bytes()), expected)

    (tmp_path / "lossy.avif").write_bytes(imagecodecs.avif_encode(pixels, 60))
    assert ac.process(tmp_path / "lossy.avif", tmp_path / "b.avif", NOTHING).warnings == ()
    assert (tmp_path / "b.avif").stat().st_size < 0.8 * result.stat().st_size


def test_an_animated_avif_tells_that_it_cannot_stay_lossless(tmp_path):
    frames = np.stack([PHOTO, PHOTO[::-1]])
    (tmp_path / "in.avif").write_bytes(imagecodecs.avif_encode(frames, 100, speed=10))
    assert "with loss" in str(ac.process(tmp_path / "in.avif", tmp_path / "a.avif").warnings)


def test_heic(tmp_path):
    exact = {"quality": -1, "chroma": 444, "matrix_coefficients": 0}
    pillow_heif.from_pillow(Image.fromarray(PHOTO)).save(tmp_path / "in.heic", **exact)
    assert ac.process(tmp_path / "in.heic", tmp_path / "a.heic").warnings == ()
    assert np.array_equal(pillow_heif.open_heif(tmp_path / "a.heic"), ac.sharpen(PHOTO))


@pytest.mark.parametrize("suffix", [".jpg", ".avif", ".heic", ".gif"])
def test_a_still_for_delivery_has_a_warning(tmp_path, suffix):
    Image.fromarray(PHOTO).save(tmp_path / "in.png")
    assert (
        "compressed with loss"
        in ac.process(tmp_path / "in.png", tmp_path / f"a{suffix}").warnings[0]
    )


@pytest.mark.parametrize(
    ("pixels", "options"),
    [
        (texture((48, 64), np.uint16, 12), {"level": 95, "bitspersample": 12}),
        (texture((48, 64)), {"lossless": True}),
        (texture((48, 64), np.uint16), {"lossless": True, "bitspersample": 16}),
        (PHOTO, {"lossless": True}),
    ],
    ids=["12 bits", "lossless", "lossless in 16 bits", "lossless colour"],
)
def test_deep_and_lossless_jpeg(tmp_path, pixels, options):
    jpeg, comment = imagecodecs.jpeg8_encode(pixels, **options), b"\xff\xfe\0\6mine"
    (source := tmp_path / "in.jpg").write_bytes(jpeg[:2] + comment + jpeg[2:])
    assert ac.process(source, result := tmp_path / "out.jpg").warnings == ()
    bits = options.get("bitspersample", 8)
    expected = ac.sharpen(imagecodecs.jpeg8_decode(jpeg), bits=bits)
    written = imagecodecs.jpeg8_decode(result.read_bytes()).astype(int)
    assert abs(written - expected).max() <= (0 if "lossless" in options else 12)
    [tags] = exiftool(result)
    assert (tags["BitsPerSample"], tags["Comment"]) == (bits, "mine")
    ac.process(source, tmp_path / "out.png")
    source.write_bytes(jpeg[: len(jpeg) // 2])
    with pytest.raises(ac.FileError, match="cut short"):
        ac.process(source, result, overwrite=True)
