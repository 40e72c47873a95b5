"""What broadcasts, bare camera streams, tapes and crashed recorders leave."""

import re

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg, reference
from support.ffmpeg import make_clip
from support.pictures import detail, psnr
from support.system import acutance

NOTHING = "rational:amount=0"


def length_of(path):
    return float(ffmpeg.probe(path, "-show_format")["format"]["duration"])


@pytest.mark.parametrize(
    ("name", "suffix"), [("a.ts", ".mp4"), ("a.ts", ".mkv"), ("a.vob", ".mp4"), ("a.flv", ".mkv")]
)
def test_a_late_start(tmp_path, name, suffix):
    sound = {"a.flv": ["-c:a", "aac", "-c:v", "libx264"]}.get(name, [])
    source = make_clip(tmp_path / name, *sound, "-output_ts_offset", 36000, rate=25)
    ac.process(source, result := tmp_path / f"out{suffix}")
    assert length_of(result) < 1.2
    (pictures, heard), (new_pictures, new_heard) = (
        [float(track["start_time"]) for track in ffmpeg.tracks(each)] for each in (source, result)
    )
    assert min(new_pictures, new_heard) == pytest.approx(0, abs=0.002)
    assert new_pictures - new_heard == pytest.approx(pictures - heard, abs=0.002)


def test_late_subtitles(tmp_path):
    (cues := tmp_path / "a.srt").write_text("1\n00:00:00,400 --> 00:00:00,800\nHello\n")
    clip = make_clip(tmp_path / "clip.mkv", sound=False)
    late = "-c", "copy", "-output_ts_offset", 7200
    ffmpeg.ffmpeg("-i", clip, "-i", cues, *late, source := tmp_path / "in.mkv")
    ac.process(source, result := tmp_path / "out.mkv")
    assert ffmpeg.frame_times(result)[0] == 0
    assert b"00:00:00,400 --> 00:00:00,800" in ffmpeg.ffmpeg("-i", result, "-f", "srt", "-")


@pytest.mark.parametrize(
    ("name", "codec", "stated"),
    [
        ("a.h264", "libx264", 30),
        ("a.hevc", "libx265", 30),
        ("a.mjpeg", "mjpeg", None),
        ("a.jpg", "mjpeg", None),
    ],
)
def test_a_bare_stream(tmp_path, name, codec, stated):
    form = ["-f", "mjpeg", "-pix_fmt", "yuvj420p"] if codec == "mjpeg" else []
    source = make_clip(tmp_path / name, "-c:v", codec, *form, rate=30, seconds=0.2, sound=False)
    for fps, rate in ((None, stated or 25), ("15/2", 7.5)):
        summary = ac.process(source, tmp_path / "out.mp4", fps=fps, overwrite=True, crf=20)
        times = ffmpeg.frame_times(tmp_path / "out.mp4")
        assert times == pytest.approx(np.arange(6) / rate, abs=1e-4)
        assert summary.warnings == ()
        assert ("--fps" in str(summary.notes)) == (not fps and not stated)


def test_fps_does_not_retime_a_file_that_has_times(tmp_path):
    source = make_clip(tmp_path / "in.mp4", seconds=0.2)
    assert "--fps was not used" in ac.process(source, tmp_path / "a.mp4", fps=60).warnings[0]
    assert ffmpeg.frame_times(tmp_path / "a.mp4") == pytest.approx([0, 0.1])


def test_422_is_kept_with_a_note_on_the_way_out(tmp_path):
    source = make_clip(tmp_path / "in.avi", "-c:v", "mjpeg", "-pix_fmt", "yuvj422p", seconds=0.2)
    assert "--pixel-format yuv420p" in ac.process(source, tmp_path / "a.mp4").notes[0]
    assert ffmpeg.video(tmp_path / "a.mp4")["pix_fmt"] == "yuvj422p"
    summary = ac.process(source, tmp_path / "b.mp4", NOTHING, pixel_format="yuv420p", crf=5)
    assert summary.notes == ()
    assert ffmpeg.video(tmp_path / "b.mp4")["pix_fmt"] == "yuv420p"
    limited = 16 + ffmpeg.planes(source) * (219 / 255)
    assert psnr(ffmpeg.planes(tmp_path / "b.mp4"), limited) > 45
    for name, cause in (("yuv420", "did you mean 'yuv420p'"), ("bgra", "cannot write")):
        with pytest.raises(ValueError, match=cause):
            ac.process(source, tmp_path / "c.mp4", pixel_format=name)


@pytest.mark.parametrize("suffix", [".mp4", ".ts"])
def test_dv_is_bottom_field_first_everywhere(tmp_path, suffix):
    form = "-vf", "setfield=bff", "-pix_fmt", "yuv411p"
    source = make_clip(
        tmp_path / "a.dv", *form, size="720x480", rate="30000/1001", seconds=0.1, sound=False
    )
    ac.process(source, result := tmp_path / f"out{suffix}", pixel_format="yuv420p")
    assert ffmpeg.video(result)["field_order"] == "bb"
    frames = ffmpeg.probe(result, "-show_frames")["frames"]
    assert {(each["interlaced_frame"], each["top_field_first"]) for each in frames} == {(1, 0)}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", "-g 5 -movflags frag_keyframe+empty_moov"),
        ("a.mp4", "-movflags faststart"),
        ("a.flv", "-c:v libx264 -c:a aac -flvflags no_duration_filesize"),
        ("a.mkv", ""),
        ("a.avi", ""),
        ("a.y4m", "-an"),
    ],
)
def test_salvage(tmp_path, name, options):
    source, result = make_clip(tmp_path / name, *options.split(), seconds=3), tmp_path / "out.mkv"
    whole = ffmpeg.planes(source)
    assert "cut" not in str(ac.process(source, tmp_path / "whole.y4m", salvage=True).warnings)
    source.write_bytes(source.read_bytes()[: source.stat().st_size * 7 // 10])
    with pytest.raises(ac.FileError, match=r"cut short.*--salvage"):
        ac.process(source, result)
    assert not result.exists()

    summary = ac.process(source, result, NOTHING, lossless=True, salvage=True)
    saved = ffmpeg.planes(result)
    assert 12 <= len(saved) == summary.frames < 26
    assert all(any(np.array_equal(frame, each) for each in whole) for frame in saved)
    ends = float(re.search(r"ends at ([\d.]+) s", str(summary.warnings))[1])
    assert ends == pytest.approx(ffmpeg.frame_times(result)[-1] + 0.1, abs=0.03)


def test_salvage_is_not_offered_where_the_index_is_gone(tmp_path):
    source = make_clip(tmp_path / "a.mp4")
    source.write_bytes(source.read_bytes()[:9000])
    with pytest.raises(ac.FileError, match=r"its index with them$"):
        ac.process(source, tmp_path / "out.mp4")


@pytest.mark.parametrize(
    ("rate", "before", "after"),
    [("25", "01:00:00:00", "01:00:01:00"), ("30000/1001", "00:00:59;10", "00:01:00;12")],
)
def test_an_excerpts_timecode(tmp_path, rate, before, after):
    source = make_clip(tmp_path / "in.mov", "-timecode", before, rate=rate, seconds=1.2)
    ac.process(source, tmp_path / "out.mov", start=1)
    assert ffmpeg.video(tmp_path / "out.mov")["tags"]["timecode"] == after


@pytest.mark.slow
def test_the_output_is_sized_to_the_input_and_stays_sharpened(samples, tmp_path):
    source, result = samples / "cameras/footage/traffic.avi", tmp_path / "out.mp4"
    said = acutance("sharpen", source, "-o", result, "-f", "rational").stderr
    assert 1.3 < result.stat().st_size / source.stat().st_size < 2.1
    assert f"{result.stat().st_size / 1e6:.3g} MB from 983 kB" in said
    before, after = ffmpeg.planes(source)[::50], ffmpeg.planes(result)[::50]
    exact = np.stack([reference.exact(each, ac.Rational()).clip(0, 255) for each in before])
    added, kept = exact - before, after - before.astype(float)
    assert np.sum(added * kept) / np.sum(added**2) > 0.7
    assert detail(after[5]) > 1.3 * detail(before[5])
    ac.process(source, tmp_path / "fine.mp4", "rational", crf=17, duration=10)
    assert (tmp_path / "fine.mp4").stat().st_size > 2.5 * source.stat().st_size / 3


def y4m(path, header, marks, frame_bytes):
    frames = np.random.default_rng(0).integers(90, 130, (len(marks), frame_bytes), np.uint8)
    body = (
        b"FRAME%s\n%s" % (mark, frame.tobytes()) for mark, frame in zip(marks, frames, strict=True)
    )
    path.write_bytes(b"YUV4MPEG2 W16 H16 F25:1 %s\n" % header + b"".join(body))
    return frames[:, :256].reshape(-1, 16, 16)


def test_y4m_with_its_layout_only_in_an_extension(tmp_path):
    y4m(source := tmp_path / "in.y4m", b"Ip XYSCSS=422", [b""] * 2, 512)
    ac.process(source, tmp_path / "out.y4m", NOTHING)
    assert ffmpeg.video(tmp_path / "out.y4m")["pix_fmt"] == "yuv422p"
    assert ffmpeg.raw_frames(tmp_path / "out.y4m") == ffmpeg.raw_frames(source)


def test_y4m_whose_frames_say_each_whether_it_is_interlaced(tmp_path):
    marks = [b" I1pp", b" IBii Xmine", b" Itpp", b" I1pp"]
    luma = y4m(source := tmp_path / "in.y4m", b"Im C420jpeg Xours=1", marks, 384)
    assert ac.process(source, tmp_path / "out.y4m", "rational").warnings == ()
    header, *frames = (tmp_path / "out.y4m").read_bytes().split(b"FRAME")
    assert {b"Im", b"Xours=1"} <= set(header.split())
    assert [each.partition(b"\n")[0] for each in frames] == marks
    after = [np.frombuffer(each[-384:-128], np.uint8).reshape(16, 16) for each in frames]
    assert np.array_equal(after[1][::2], ac.sharpen(luma[1][::2], "rational"))
    assert np.array_equal(after[2], ac.sharpen(luma[2], "rational"))

    ac.process(source, tmp_path / "out.mkv", "rational", lossless=True)
    assert ffmpeg.frame_times(tmp_path / "out.mkv") == pytest.approx([0, 0.04, 0.1, 0.14])
