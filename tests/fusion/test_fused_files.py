"""`acutance fuse`, and one frame of a video as a still."""

import base64
import hashlib
import html
import io
import re
import shlex

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

import acutance as ac
from support import fields
from support.bursts import FRAMES, MIDDLE, gain, shot, views, write_ser
from support.ffmpeg import ffmpeg, make_clip, planes
from support.pictures import psnr
from support.system import acutance

AT = "--at", MIDDLE / 25


def clip(path, frames=FRAMES, *options, pixels="gray"):
    height, width = frames[0].shape[:2]
    source = "-f", "rawvideo", "-pix_fmt", pixels, "-s", f"{width}x{height}", "-r", 25, "-i", "-"
    ffmpeg(*source, *(options or ("-c:v", "ffv1")), path, input=np.array(frames).tobytes())
    return path


def fuse(*arguments, to):
    """The still in 8-bit codes, and what was said."""
    done = acutance("fuse", *arguments, "-o", to, "--overwrite")
    assert done.returncode == 0, done.stderr
    pixels = imagecodecs.imread(to)
    return pixels * (255 / np.iinfo(pixels.dtype).max), done.stderr


def same(one, other):
    return one.shape == other.shape and abs(one - other).max() <= 0.51


@pytest.fixture(scope="module")
def still():
    return ac.fuse(FRAMES, reference=MIDDLE)


def test_a_video_a_sequence_a_stack_and_stills_give_what_arrays_give(tmp_path, still):
    files = [tmp_path / f"a_{n:02}.png" for n in range(len(FRAMES))]
    for file, frame in zip(files, FRAMES, strict=True):
        Image.fromarray(frame).save(file)
    tifffile.imwrite(stack := tmp_path / "stack.tif", np.array(FRAMES))
    for inputs in [clip(tmp_path / "in.mkv")], [tmp_path / "a_%02d.png"], [stack], files:
        result, said = fuse(*inputs, "--frame", MIDDLE + 1, to=tmp_path / "out.png")
        assert same(result, still)
        assert "Used 13 of 13 frames" in said
        assert len(np.unique(result)) > 1000  # the extra precision is kept


@pytest.mark.parametrize("name", ["in.mp4", "in.ts", "in.h264", "in.avi"])
def test_the_moment_is_found_among_key_frames(tmp_path, name):
    """Only the middle of the clip shows the scene, and each frame of it from elsewhere."""
    frames = shot(views(tremble=5))
    dark = [0 * frames[0]] * 300
    coding = "-c:v", "libx264", "-crf", 8, "-g", 4, "-pix_fmt", "yuv420p", "-preset", "ultrafast"
    source = clip(tmp_path / name, [*dark, *frames, *dark[:40]], *coding)
    result, said = fuse(source, "--at", (300 + MIDDLE) / 25, to=tmp_path / "out.png")
    assert gain(result[..., 0], frames[MIDDLE]) > 2
    assert re.search(r"Used 13 of \d+ frames, around the frame at 12.24 s. The view is lost", said)
    assert "Warning" not in said


def test_start_and_duration_limit_the_frames(tmp_path):
    part = "--start", 0.2, "--duration", 0.2
    assert "Used 5 of 5" in fuse(clip(tmp_path / "in.mkv"), *AT, *part, to=tmp_path / "a.png")[1]


def test_a_region_is_on_the_upright_picture(tmp_path):
    upright = np.pad(FRAMES, [(0, 0), (0, 16), (24, 0)], "edge")
    plain = clip(tmp_path / "plain.mov", np.rot90(upright, -1, (1, 2)), "-c:v", "png")
    ffmpeg("-i", plain, "-c", "copy", "-metadata:s:v", "rotate=90", turned := tmp_path / "in.mov")
    result, _ = fuse(turned, *AT, "--region", "36,12,40,32", to=tmp_path / "out.png")
    assert same(result, ac.fuse(upright, reference=MIDDLE, region=(36, 12, 40, 32)))


@pytest.mark.parametrize("mark", ["tff", "bff"])
def test_fields_count_as_frames(tmp_path, mark):
    moments = np.array(shot(views(24, tremble=3)))
    woven = fields.woven(moments, "top" if mark == "tff" else "bottom")
    source = fields.write_clip(
        tmp_path / "in.mkv", woven, "-c:v", "ffv1", "-color_range", "pc", mark=mark
    )
    result, said = fuse(source, "--at", 12 / 50, to=tmp_path / "out.png")
    assert "Used 24 of 24 frames" in said
    assert gain(result[..., 1], moments[12]) > 2


def test_pixels_become_square(tmp_path):
    source = clip(tmp_path / "in.mkv", FRAMES, "-vf", "setsar=3/2", "-c:v", "ffv1")
    assert fuse(source, to=tmp_path / "out.png")[0].shape == (128, 192)


def test_twelve_bits_of_a_ser_fill_the_still(tmp_path):
    source = write_ser(tmp_path / "in.ser", FRAMES)
    for name in "out.tif", "out.jpg":
        assert gain(fuse(source, "--frame", MIDDLE + 1, to=tmp_path / name)[0]) > 2


def test_measurements_keep_their_units(tmp_path):
    tifffile.imwrite(source := tmp_path / "in.tif", np.float32(FRAMES) * 40 - 3000)
    assert acutance("fuse", source, "--frame", 7, "-o", tmp_path / "out.tif").returncode == 0
    assert gain((tifffile.imread(tmp_path / "out.tif") + 3000) / 40) > 2


def test_photos_may_be_turned_and_the_references_tags_are_kept(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    files = [tmp_path / f"{n}.jpg" for n in range(len(FRAMES))]
    for n, (file, frame) in enumerate(zip(files, FRAMES, strict=True)):
        exif = Image.Exif()
        exif.update({274: 1 if n % 2 else 6, 315: f"shot {n}"})
        photo = Image.fromarray(frame if n % 2 else np.rot90(frame)).convert("RGB" if n else "L")
        photo.save(file, quality=98, exif=exif, icc_profile=profile, dpi=(100, 100))
    result, _ = fuse(*files, "--frame", MIDDLE + 1, to=tmp_path / "out.jpg")
    assert gain(result[..., 0]) > 2
    with Image.open(tmp_path / "out.jpg") as written:
        assert (written.getexif()[274], written.getexif()[315]) == (1, "shot 6")
        assert (written.info["icc_profile"], written.info["dpi"]) == (profile, (200, 200))


def test_it_says_when_a_coarse_encoder_has_left_nothing_to_add(tmp_path):
    coding = "-c:v", "libx264", "-crf", 36, "-pix_fmt", "yuv420p"
    source = clip(tmp_path / "in.mp4", shot(views(tremble=0) * 8), *coding)
    assert "added nothing: they repeat each other" in fuse(source, to=tmp_path / "out.png")[1]


def test_the_report_holds_the_evidence_and_its_command_repeats_it(tmp_path):
    frames = [*FRAMES[:-1], 255 - FRAMES[-1].T]
    source, report = clip(tmp_path / "a&amp;b.mkv", frames), tmp_path / "report.html"
    result, _ = fuse(source, *AT, "--report", report, to=(output := tmp_path / "out.png"))
    page = report.read_text("utf-8")
    assert "a&amp;amp;b.mkv" in page
    assert hashlib.sha256(source.read_bytes()).hexdigest() in page
    _, mean, shown, *each = (
        np.asarray(Image.open(io.BytesIO(base64.b64decode(data))))
        for data in re.findall(r'<img src="data:image/png;base64,([^"]+)', page)
    )
    assert same(shown, result)
    assert same(mean, fuse(source, *AT, "--strength", 0, to=tmp_path / "mean.png")[0])
    assert len(each) == 12
    assert np.array_equal(each[MIDDLE], FRAMES[MIDDLE])
    command = html.unescape(re.search(r"<pre>acutance (.*)</pre>", page)[1])
    before = output.read_bytes()
    output.unlink()
    assert acutance(*shlex.split(command.replace("\\", "/"))).returncode == 0
    assert output.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("in.mkv", "name the still"),
        ("in.mkv -o out.mp4", "must end in '.png'"),
        ("in.mkv -o a_%d.png", "one still"),
        ("a.png b.png -o b.png --overwrite", "it is the input"),
        ("in.mkv -o b.png", "already exists"),
        ("in.mkv -o out.png --report out.png", "both named"),
        ("in.mkv a.png -o out.png", "one video or sequence"),
        ("- -o out.png", "no pipe"),
        ("in.mkv -o out.png --at 3", "no frame at 3 s; they run from 0.00 to 0.48 s"),
        ("in.mkv -o out.png --at 1:00", "no frames"),
        ("in.mkv -o out.png --at soon", "--at must be"),
        ("in.mkv -o out.png --frame 14", "--frame"),
        ("in.mkv -o out.png --region 60,0,8,8", "outside"),
        ("a.png b.png -o out.png --fields top", "for video"),
        ("a.png cmyk.jpg -o out.png", "only grey and RGB"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(tmp_path, arguments, words):
    clip(tmp_path / "in.mkv")
    for name, mode in {"a.png": "L", "b.png": "L", "cmyk.jpg": "CMYK"}.items():
        Image.fromarray(FRAMES[0]).convert(mode).save(tmp_path / name)
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    done = acutance("fuse", *arguments.split(), cwd=tmp_path)
    assert (done.returncode != 0, words in done.stderr) == (True, True), done.stderr
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_sharpen_writes_the_one_frame_at_its_start(tmp_path):
    source, output = clip(tmp_path / "in.mkv"), tmp_path / "frame.png"
    assert ac.process(source, output, "rational", start=0.12).frames == 1
    assert np.array_equal(imagecodecs.imread(output), ac.sharpen(FRAMES[3], "rational"))
    source = make_clip(tmp_path / "sound.mp4")
    done = acutance("sharpen", source, "-o", tmp_path / "a.jpg", "--start", 0, "--scale", 2)
    assert (done.returncode, "Warning" in done.stderr) == (0, False)
    assert imagecodecs.imread(tmp_path / "a.jpg").shape == (240, 320, 3)
    for options in {}, {"start": 0, "duration": 1}:
        with pytest.raises(ValueError, match="with --start and no --duration"):
            ac.process(source, tmp_path / "b.png", **options)


def test_one_frame_of_interlaced_video_does_not_comb(tmp_path):
    moments = fields.moments(24)
    source = fields.write_clip(
        tmp_path / "in.mkv", fields.woven(moments), "-c:v", "ffv1", "-color_range", "pc", mark="tff"
    )
    ac.process(source, output := tmp_path / "frame.png", "auto:strength=0", start=0.2)
    assert (
        psnr(imagecodecs.imread(output)[..., 1], moments[10])
        > psnr(planes(source)[5], moments[10]) + 6
    )
