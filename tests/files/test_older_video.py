"""Camcorder, broadcast and other inputs with habits of their own."""

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.ffmpeg import make_clip
from support.system import acutance

NOTHING = ac.Gaussian(amount=0)


@pytest.mark.parametrize(
    ("packed", "planar"), [("nv12", "yuv420p"), ("uyvy422", "yuv422p"), ("bgr24", "rgb24")]
)
def test_raw_video_keeps_its_samples(tmp_path, packed, planar):
    source = make_clip(tmp_path / "in.avi", "-c:v", "rawvideo", "-pix_fmt", packed, sound=False)
    result = acutance(
        "sharpen", source, "-o", tmp_path / "out.mkv", "--lossless", "-f", NOTHING.text
    )
    assert result.stderr.startswith("Wrote")
    assert ffmpeg.raw_frames(tmp_path / "out.mkv", "-pix_fmt", planar) == ffmpeg.raw_frames(
        source, "-pix_fmt", planar
    )


def test_theora_repeats_frames_with_empty_packets(tmp_path):
    frozen = "-vf", "fps=2,fps=10", "-g", 100
    source = make_clip(tmp_path / "in.ogv", *frozen, seconds=2, sound=False)
    assert ac.process(source, tmp_path / "out.mp4").warnings == ()
    assert ffmpeg.frame_times(tmp_path / "out.mp4") == pytest.approx(ffmpeg.frame_times(source))
    assert float(ffmpeg.probe(tmp_path / "out.mp4", "-show_format")["format"]["duration"]) == 2


def test_dv_has_its_true_rate(tmp_path):
    source = make_clip(tmp_path / "in.dv", size="720x576", seconds=0.2, rate=25, sound=False)
    ac.process(source, tmp_path / "out.mp4")
    assert ffmpeg.video(tmp_path / "out.mp4")["avg_frame_rate"] == "25/1"


@pytest.mark.parametrize("codec", ["libx264", "mpeg4"])
def test_reordered_frames_in_avi_are_evenly_timed(tmp_path, codec):
    ac.process(make_clip(tmp_path / "in.avi", "-c:v", codec, "-bf", 2), tmp_path / "out.mkv")
    assert ffmpeg.frame_times(tmp_path / "out.mkv") == pytest.approx(np.arange(10) / 10)


@pytest.mark.parametrize("codec", [None, "mpeg4", "mjpeg"])
def test_a_broadcast_starts_at_zero_in_avi(tmp_path, codec):
    source = make_clip(tmp_path / "in.ts", "-output_ts_offset", 100, rate=25)
    assert "was converted" not in str(
        ac.process(source, tmp_path / "out.avi", codec=codec).warnings
    )
    assert ffmpeg.frame_times(tmp_path / "out.avi") == pytest.approx(np.arange(25) / 25)
    assert ffmpeg.frame_times(tmp_path / "out.avi", "a")[0] < 0.05


@pytest.mark.parametrize(
    ("stored", "name", "options"),
    [
        ("-c:v png -pix_fmt rgb24", "out.y4m", {}),
        ("-c:v mjpeg -pix_fmt yuvj422p", "out.avi", {"lossless": True}),
        ("-c:v mjpeg -pix_fmt yuvj422p", "out.mov", {"codec": "prores_ks"}),
    ],
)
def test_colours_stay_where_tags_cannot(tmp_path, stored, name, options):
    solid = "-f", "lavfi", "-i", "color=0x20c020:64x48:10:d=0.2,format=rgb24"
    ffmpeg.ffmpeg(*solid, *stored.split(), source := tmp_path / "in.mov")
    ac.process(source, tmp_path / name, **options)
    assert (
        abs(ffmpeg.bgr_frames(tmp_path / name).astype(int) - ffmpeg.bgr_frames(source)).max() <= 3
    )


@pytest.mark.parametrize(
    ("name", "sound", "suffix", "layout"),
    [
        ("in.wmv", "", ".mkv", "mono"),
        ("in.mkv", "-af pan=quad|c2=c0 -c:a flac", ".mov", "5.0"),
        ("in.mkv", "-af pan=2.1|c0=c0 -c:a flac", ".webm", "5.1"),
        ("in.mov", "-af pan=7.1|c0=c0 -c:a pcm_s16le", ".webm", "7.1"),
    ],
)
def test_sound_keeps_its_speakers(tmp_path, name, sound, suffix, layout):
    ac.process(make_clip(tmp_path / name, *sound.split()), result := tmp_path / f"out{suffix}")
    [track] = ffmpeg.tracks(result, "audio")
    assert track["channel_layout"] == layout
    assert len(ffmpeg.sound(result)) / int(track["sample_rate"]) == pytest.approx(1, abs=0.1)


def test_sound_that_changes_its_layout_midway(tmp_path):
    parts = (make_clip(tmp_path / f"{n}.ts", "-c:a", "ac3", "-ac", n, rate=25) for n in (6, 2))
    (source := tmp_path / "in.ts").write_bytes(b"".join(part.read_bytes() for part in parts))
    ac.process(source, tmp_path / "out.webm")
    assert len(ffmpeg.sound(tmp_path / "out.webm")) / 48000 == pytest.approx(2, abs=0.1)


def test_overlapping_cues_start_on_time_in_mp4(tmp_path):
    cues = "1\n00:00:00,100 --> 00:00:00,600\na\n\n2\n00:00:00,300 --> 00:00:00,900\nb\n"
    (tmp_path / "cues.srt").write_text(cues)
    clip = make_clip(tmp_path / "clip.mkv", sound=False)
    ffmpeg.ffmpeg("-i", clip, "-i", tmp_path / "cues.srt", "-c", "copy", tmp_path / "in.mkv")
    assert "overlapping" in ac.process(tmp_path / "in.mkv", tmp_path / "out.mp4").warnings[-1]
    assert b"00,300 --> 00:00:00,900" in ffmpeg.ffmpeg("-i", tmp_path / "out.mp4", "-f", "srt", "-")
