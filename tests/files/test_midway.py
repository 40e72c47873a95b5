"""Recordings whose sound, fields, shape or colours change midway, as FFmpeg sees the results."""

import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.pictures import texture
from support.system import program, run

NOTHING = "rational:amount=0"
STEREO = "sine=r=48000:d=0.5", "-ac", 2
SURROUND = ("aevalsrc=0|0|sin(5000*t)/2|0|sin(9000*t)/2|0:d=1:s=48000:c=5.1",)
INTERLACED = "-vf", "setfield=tff", "-flags", "+ildct+ilme", "-top", 1
BOTTOM_FIRST = "-vf", "setfield=bff", "-flags", "+ildct+ilme", "-top", 0


def broadcast(path, *programmes):
    """Each is a source of sound, and options. They follow each other on one clock."""
    data, at = b"", 0
    for sound, *options in programmes:
        inputs = "-f", "lavfi", "-i", "testsrc2=s=64x48:r=10", "-f", "lavfi", "-i", sound
        seconds = float(sound.partition("d=")[2].partition(":")[0])
        clock = "-t", seconds, "-output_ts_offset", at
        data += ffmpeg.ffmpeg(*inputs, *options, *clock, "-f", "mpegts", "-")
        at += seconds
    path.write_bytes(data)
    return path


def channels_of(path, track=0):
    """Every sample, in 5.1. It must decode with no complaint."""
    raw = "-map", f"0:a:{track}", "-ac", 6, "-ar", 48000, "-f", "f32le", "-"
    said = run(program("ffmpeg", "ffmpeg"), "-v", "error", "-i", path, *raw, text=False)
    assert said.stderr == b""
    return np.frombuffer(said.stdout, "<f4").reshape(-1, 6)


@pytest.mark.parametrize(
    ("first", "then", "suffix"),
    [
        ("aac", "aac", ".mp4"),
        ("aac", "aac", ".mkv"),
        ("ac3", "ac3", ".webm"),
        ("mp2", "ac3", ".mkv"),
        ("mp2 -ar 32000", "aac", ".ts"),
    ],
)
def test_all_the_sound_of_a_broadcast(tmp_path, first, then, suffix):
    programmes = (*STEREO, "-c:a", *first.split()), (*SURROUND, "-c:a", then)
    summary = ac.process(
        broadcast(tmp_path / "in.ts", *programmes), result := tmp_path / f"a{suffix}"
    )
    assert "was converted" in summary.warnings[0]
    sound = channels_of(result)
    assert len(sound) / 48000 == pytest.approx(1.5, abs=0.15)
    assert (sound[4800:19200].std(axis=0) > 0.02).tolist() == [1, 1, 0, 0, 0, 0]
    assert (sound[36000:60000].std(axis=0) > 0.02).tolist() == [0, 0, 1, 0, 1, 0]


def test_surround_between_two_stereo_programmes_is_not_mixed_down(tmp_path):
    programmes = ((*each, "-c:a", "ac3") for each in (STEREO, SURROUND, STEREO))
    ac.process(broadcast(tmp_path / "in.ts", *programmes), result := tmp_path / "a.webm")
    assert (channels_of(result)[36000:60000].std(axis=0) > 0.02).tolist() == [0, 0, 1, 0, 1, 0]


@pytest.mark.parametrize(("first", "then"), [("ac3", "ac3"), ("mp2 -ar 32000", "ac3")])
def test_a_recording_has_all_the_sound_of_a_broadcast(tmp_path, first, then):
    programmes = (*STEREO, "-c:a", *first.split()), (*SURROUND, "-c:a", then)
    ac.relay(broadcast(tmp_path / "in.ts", *programmes), record=tmp_path / "a.mp4")
    sound = channels_of(tmp_path / "a.mp4")
    assert len(sound) / 48000 == pytest.approx(1.5, abs=0.15)
    assert min(part.std(axis=0).max() for part in (sound[4800:19200], sound[36000:60000])) > 0.02


def test_a_track_that_begins_midway(tmp_path):
    usual = "sine=d=12", "-c:a", "mp2", "-muxrate", "4M"
    late = *SURROUND, "-c:a", "ac3", "-streamid", "1:300"
    source = broadcast(tmp_path / "in.ts", usual, late, ("sine=d=2", *usual[1:]))
    assert ac.process(source, result := tmp_path / "out.mkv", preset="ultrafast").frames == 150
    assert len(channels_of(result, 1)) / 48000 == pytest.approx(1, abs=0.1)
    assert ffmpeg.frame_times(result, "a:1")[0] == pytest.approx(12, abs=0.2)


def test_side_speakers_get_a_standard_configuration(tmp_path):
    sound = "-f", "lavfi", "-i", "aevalsrc=0|0|0|0|sin(4000*t)/2|0:d=0.5:s=48000:c=5.1(side)"
    options = *sound, "-c:a", "pcm_bluray", "-mpegts_m2ts_mode", 1
    ffmpeg.ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:d=0.5", *options, tmp_path / "in.mts")
    ac.process(tmp_path / "in.mts", result := tmp_path / "out.mp4")
    adts = ffmpeg.ffmpeg("-i", result, "-vn", "-c", "copy", "-f", "adts", "-")
    assert int.from_bytes(adts[2:4]) >> 6 & 7 == 6
    assert channels_of(result).std(axis=0).argmax() == 4


@pytest.mark.parametrize("layout", ["6.1", "7.1(wide)"])
def test_speakers_that_no_configuration_has_go_into_the_largest(tmp_path, layout):
    sound = "-f", "lavfi", "-i", f"aevalsrc=sin(4000*t)/2:d=0.3:c={layout}", "-c:a", "pcm_s16le"
    ffmpeg.ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:d=0.3", *sound, tmp_path / "in.mov")
    ac.process(tmp_path / "in.mov", result := tmp_path / "out.mp4")
    adts = ffmpeg.ffmpeg("-i", result, "-vn", "-c", "copy", "-f", "adts", "-")
    assert int.from_bytes(adts[2:4]) >> 6 & 7 == 7


def test_sound_that_starts_late_stays_late_in_avi(tmp_path):
    picture = "-f", "lavfi", "-i", "testsrc2=s=64x48:r=5:d=1"
    sound = "-itsoffset", 0.5, "-f", "lavfi", "-i", "sine=r=8000:d=0.5", "-c:a", "pcm_s16le"
    ffmpeg.ffmpeg(*picture, *sound, tmp_path / "in.mkv")
    ac.process(tmp_path / "in.mkv", tmp_path / "out.avi")
    assert np.flatnonzero(ffmpeg.sound(tmp_path / "out.avi"))[0] == pytest.approx(4000, abs=20)


def programmes(path, *options, frames=5):
    """MPEG-2 with those options for each, and how its frames are to be shown.

    Those are probed apart, since FFmpeg 5 loses a frame where the aspect changes.
    """
    source = "-f", "lavfi", "-i", "testsrc2=s=96x64:r=25", "-frames", frames, "-q:v", 3, "-g", 4
    stream, shown = b"", []
    for each in options:
        ffmpeg.ffmpeg(*source, *each, part := path.with_suffix(".m2v"))
        stream, shown = stream + part.read_bytes(), shown + presentation(part)
    ffmpeg.ffmpeg("-fflags", "+genpts", "-r", 25, "-i", "-", "-c", "copy", path, input=stream)
    assert len(set(shown)) > 1
    return path, shown


def presentation(path):
    frames = ffmpeg.probe(path, "-select_streams", "v", "-show_frames")["frames"]
    return [
        (
            each["interlaced_frame"] and 1 + each["top_field_first"],
            each.get("sample_aspect_ratio"),
            each.get("color_space"),
        )
        for each in frames
    ]


CHANGES = {
    "fields": [(), INTERLACED, BOTTOM_FIRST, ()],
    "aspect": [("-aspect", "4:3"), ("-aspect", "16:9"), ("-aspect", "4:3")],
    "colours": [("-colorspace", "bt470bg"), ("-colorspace", "bt709")],
}


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".ts"])
@pytest.mark.parametrize("change", CHANGES)
def test_each_frame_keeps_its_presentation(tmp_path, change, suffix):
    source, shown = programmes(tmp_path / "in.ts", *CHANGES[change])
    summary = ac.process(source, result := tmp_path / f"out{suffix}", NOTHING, crf=10)
    assert "midway" not in str(summary.warnings)
    assert presentation(result) == shown
    assert np.diff(ffmpeg.frame_times(result)) == pytest.approx(0.04, abs=0.001)
    assert abs(ffmpeg.planes(result)[-3:].astype(int) - ffmpeg.planes(source)[-3:]).mean() < 1.5


def test_fields_that_change_with_every_frame(tmp_path):
    source, shown = programmes(tmp_path / "in.ts", *[(), INTERLACED] * 3, frames=1)
    ac.process(source, result := tmp_path / "out.mp4")
    assert presentation(result) == shown
    assert np.diff(ffmpeg.frame_times(result)) == pytest.approx(0.04, abs=0.001)


def test_the_pieces_of_a_split_video_follow_too(tmp_path):
    options = ("-aspect", "4:3"), ("-aspect", "16:9", *INTERLACED), ("-aspect", "4:3")
    source, shown = programmes(tmp_path / "in.ts", *options, frames=30)
    with ThreadPoolExecutor(2) as executor:
        summary = ac.process(source, tmp_path / "out.mp4", crf=20, executor=executor, jobs=3)
    assert "3 pieces" in str(summary.notes)
    assert presentation(tmp_path / "out.mp4") == shown


@pytest.mark.parametrize("change", ["fields", "aspect"])
def test_a_recording_follows_too(tmp_path, change):
    source, shown = programmes(tmp_path / "in.ts", *CHANGES[change])
    ac.relay(source, record=tmp_path / "out.mp4")
    assert presentation(tmp_path / "out.mp4") == shown


@pytest.mark.parametrize("name", ["out.webm", "out.y4m", "%d.png"])
def test_a_change_that_the_output_cannot_hold_is_named(tmp_path, name):
    source, _ = programmes(tmp_path / "in.ts", (), ("-aspect", "16:9", *INTERLACED), frames=2)
    warnings = str(ac.process(source, tmp_path / name).warnings)
    assert "field order changes midway" in warnings
    assert "pixel aspect changes midway" in warnings


def ser(path, frames, seconds):
    """Of an RGGB mosaic."""
    count, height, width = frames.shape
    stamps = [638 * 10**15 + round(1e7 * each) for each in seconds]
    bits = 8 * frames.itemsize
    header = b"LUCAM-RECORDER" + struct.pack("<7i120x16x", 0, 8, 0, width, height, bits, count)
    path.write_bytes(header + frames.tobytes() + struct.pack(f"<{len(stamps)}q", *stamps))
    return path


def test_ser_has_no_seams_and_its_own_times(tmp_path):
    seconds = [0, 0.01, 0.02, 0.05, 0.06]
    source = ser(tmp_path / "in.ser", np.stack([texture((288, 64))] * 5), seconds)
    ac.process(source, result := tmp_path / "out.mkv", NOTHING)
    on_one_thread = "-filter_threads", 1, "-pix_fmt", "rgb24"
    assert ffmpeg.raw_frames(result, *on_one_thread) == ffmpeg.raw_frames(source, *on_one_thread)
    assert ffmpeg.frame_times(result) == pytest.approx(seconds)

    assert ac.process(source, tmp_path / "slow.mkv", fps=2).warnings == ()
    assert ffmpeg.frame_times(tmp_path / "slow.mkv") == [0, 0.5, 1, 1.5, 2]
    assert ac.process(source, tmp_path / "part.mkv", start=0.015, duration=0.04).frames == 2
    source.write_bytes(source.read_bytes()[: 178 + 2 * 288 * 64])
    with pytest.raises(ac.FileError, match="cut short"):
        ac.process(source, tmp_path / "cut.mkv")


def test_a_deep_mosaic_keeps_its_depth(tmp_path):
    ramp = np.tile(np.arange(1000, 1064, dtype="<u2"), (2, 32, 1))
    ac.process(ser(tmp_path / "in.ser", ramp, [0, 0.1]), result := tmp_path / "a.mkv", NOTHING)
    rgb = np.frombuffer(ffmpeg.raw_frames(result, "-pix_fmt", "rgb48le"), "<u2")
    assert abs(rgb.reshape(2, 32, 64, 3).astype(int) - ramp[..., None]).max() <= 1
