"""Sound, subtitles, chapters, cover art, attachments and tags."""

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.ffmpeg import make_clip

CUES = "1\n00:00:00,200 --> 00:00:01,400\nGrüße, <i>eins</i>\n\n"
CUES += "2\n00:00:02,000 --> 00:00:02,600\n二\n\n"
CHAPTERS = """;FFMETADATA1
title=Ein Film
[CHAPTER]
TIMEBASE=1/1000
START=0
END=1500
title=Anfang
[CHAPTER]
TIMEBASE=1/1000
START=1500
END=3000
title=Ende
"""


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    """Sound first, then the picture, more sound, two subtitles, chapters and a cover."""
    folder = tmp_path_factory.mktemp("films")
    make_clip(folder / "clip.mp4", seconds=3)
    (folder / "cues.srt").write_text(CUES, "utf-8")
    (folder / "chapters.txt").write_text(CHAPTERS)
    (folder / "font.ttf").write_bytes(b"not really a font")
    Image.new("RGB", (32, 32), "red").save(folder / "cover.jpg")
    common = """-i clip.mp4 -i cues.srt -i chapters.txt -i cover.jpg -map_metadata 2
        -map 0:a -map 0:v -map 0:a -map 1 -map 1 -c:v copy -c:a copy
        -metadata:s:a:0 language=deu -metadata:s:a:1 language=fra -disposition:a:0 0
        -disposition:a:1 default -metadata:s:s:0 language=jpn -metadata:s:s:1 language=eng
        -disposition:s:0 0 -disposition:s:1 default"""
    own = {
        "mp4": "-c:s mov_text -map 3 -disposition:v:1 attached_pic",
        "mkv": "-attach font.ttf -metadata:s:t:0 mimetype=font/ttf -attach cover.jpg "
        "-metadata:s:t:1 mimetype=image/jpeg",
    }
    for kind, options in own.items():
        ffmpeg.ffmpeg(*common.split(), *options.split(), f"film.{kind}", cwd=folder)
    return folder


def cues_of(path):
    return ffmpeg.ffmpeg("-copyts", "-i", path, "-map", "0:s:1", "-f", "srt", "-").decode()


def chapters_of(path):
    chapters = ffmpeg.probe(path, "-show_chapters")["chapters"]
    return [(float(each["start_time"]), each["tags"]["title"]) for each in chapters]


@pytest.mark.parametrize("kind", ["mp4", "mkv"])
@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".webm"])
def test_every_track_is_kept(films, tmp_path, kind, suffix):
    source, result = films / f"film.{kind}", tmp_path / f"out{suffix}"
    warnings = ac.process(source, result).warnings

    def labels(path, kind):
        return [
            (t["tags"]["language"], t["disposition"]["default"]) for t in ffmpeg.tracks(path, kind)
        ]

    assert ffmpeg.tracks(result)[0]["codec_type"] == "audio"
    assert labels(result, "audio") == [("deu", 0), ("fra", 1)]
    assert labels(result, "subtitle") == [("jpn", 0), ("eng", 1)]
    assert cues_of(result) == cues_of(source)
    assert chapters_of(result) == chapters_of(source)
    assert ffmpeg.probe(result, "-show_format")["format"]["tags"]["title"] == "Ein Film"
    assert (warnings == ()) == (suffix == f".{kind}")
    if suffix == ".webm":
        assert "the cover art was not kept" in warnings
    else:
        cover = ffmpeg.ffmpeg(
            "-i", result, "-map", "0:v", "-map", "-0:V", "-c", "copy", "-f", "image2pipe", "-"
        )
        assert cover == (films / "cover.jpg").read_bytes()


def test_an_attachment(films, tmp_path):
    ac.process(films / "film.mkv", tmp_path / "out.mkv")
    ffmpeg.ffmpeg("-dump_attachment:t:0", "font", "-i", "out.mkv", "-f", "null", "-", cwd=tmp_path)
    assert (tmp_path / "font").read_bytes() == b"not really a font"
    assert "attachment track" in str(ac.process(films / "film.mkv", tmp_path / "out.mp4").warnings)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
@pytest.mark.slow
def test_an_excerpt_moves_everything_alike(films, tmp_path, suffix):
    source, result = films / "film.mp4", tmp_path / f"out{suffix}"
    summary = ac.process(
        source, result, "gaussian:amount=0", lossless=True, start="0:01", duration=1.3
    )
    assert summary.frames == 13
    assert np.array_equal(ffmpeg.planes(result), ffmpeg.planes(source)[10:23])
    assert ffmpeg.frame_times(result) == pytest.approx(np.arange(13) / 10)
    assert "00:00:00,000 --> 00:00:00,400" in cues_of(result)
    assert "00:00:01,000 --> 00:00:01,300" in cues_of(result)
    assert chapters_of(result) == [(0, "Anfang"), (0.5, "Ende")]
    assert len(ffmpeg.tracks(result, "video")) == 2
    sound = ffmpeg.sound(result)
    assert len(sound) / 44100 == pytest.approx(1.3, abs=0.06)
    if suffix == ".mp4":
        assert abs(sound[:50_000].astype(int) - ffmpeg.sound(source)[44100:94100]).max() < 200


def test_an_excerpt_from_far_into_a_file(tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-g", 30, size="64x48", seconds=40, sound=False)
    summary = ac.process(
        source, tmp_path / "out.mkv", "gaussian:amount=0", lossless=True, start=37.5
    )
    assert summary.warnings == ()
    assert np.array_equal(ffmpeg.planes(tmp_path / "out.mkv"), ffmpeg.planes(source)[375:])
    with pytest.raises(ac.FileError, match="no frames in the part"):
        ac.process(source, tmp_path / "none.mkv", start=100)


@pytest.mark.parametrize(
    ("sound", "suffix", "lossless", "codec"),
    [
        ("-c:a pcm_s16le", ".mp4", False, "aac"),
        ("-c:a pcm_s24le", ".mp4", True, "alac"),
        ("-c:a libvorbis", ".mp4", False, "aac"),
        ("-c:a ac3 -ac 6", ".webm", False, "opus"),
        ("-c:a libopus", ".mov", False, "aac"),
    ],
)
def test_sound_is_converted_where_it_does_not_fit(tmp_path, sound, suffix, lossless, codec):
    source, result = make_clip(tmp_path / "in.mkv", *sound.split()), tmp_path / f"out{suffix}"
    assert "was converted" in ac.process(source, result, lossless=lossless).warnings[0]
    [before], [after] = ffmpeg.tracks(source, "audio"), ffmpeg.tracks(result, "audio")
    assert (after["codec_name"], after["channels"]) == (codec, before["channels"])
    assert len(ffmpeg.sound(result)) / int(after["sample_rate"]) == pytest.approx(1, abs=0.06)
    assert ffmpeg.sound(result).std() == pytest.approx(ffmpeg.sound(source).std(), rel=0.1)
    assert not lossless or np.array_equal(ffmpeg.sound(result), ffmpeg.sound(source))


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".mkv"])
def test_a_phones_own_tags_and_a_timecode(tmp_path, suffix):
    tags = {"com.apple.quicktime.make": "Apple", "creation_time": "2020-02-03T04:05:06.000000Z"}
    options = [word for key, value in tags.items() for word in ("-metadata", f"{key}={value}")]
    options += "-movflags", "use_metadata_tags", "-timecode", "01:02:03:04"
    source, result = make_clip(tmp_path / "in.mov", *options, rate=25), tmp_path / f"out{suffix}"
    assert ac.process(source, result).warnings == ()
    kept = {k.lower(): v for k, v in ffmpeg.probe(result, "-show_format")["format"]["tags"].items()}
    assert tags.items() <= kept.items()
    assert "01:02:03:04" in ffmpeg.video(result)["tags"].values()


def test_a_second_video_track_is_copied_with_a_warning(tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-map", 0, "-map", 0, sound=False)
    assert "copied, and not sharpened" in ac.process(source, tmp_path / "out.mkv").warnings[0]
    assert len(ffmpeg.tracks(tmp_path / "out.mkv", "video")) == 2
