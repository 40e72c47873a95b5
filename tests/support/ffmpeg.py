"""Makes and checks video with the system's FFmpeg, which shares no code with PyAV's."""

import functools
import json
import os
import re
from pathlib import Path

import numpy as np

from support.system import program, run

# FFmpeg is slow to start, so what it made or said is kept for the same command and inputs.
_MADE = {}


def ffmpeg(*arguments, **options):
    *words, output = map(str, arguments)
    file = Path(output.removeprefix("file:"))
    key = [_content_of(word.removeprefix("file:")) or word for word in words], options
    key = repr((key, output if output == "-" else file.suffix))
    if key in _MADE:
        if output != "-":
            file.write_bytes(_MADE[key])
        return _MADE[key] if output == "-" else b""
    command = program("ffmpeg", "ffmpeg"), "-v", "error", "-y"
    result = run(*command, *arguments, text=False, **options)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    # A pattern, a playlist or a URL stands for more than can be seen here.
    is_whole = not re.search(r"%|m3u8|concat|://", " ".join([*words, output]))
    if is_whole and set(options) <= {"input"}:
        made = result.stdout if output == "-" else file.read_bytes()
        _MADE.update({key: made} if len(made) < 1 << 20 else {})
    return result.stdout


def _content_of(name):
    return os.path.isfile(name) and (Path(name).suffix, hash(Path(name).read_bytes()))


def make_clip(path, *options, size="160x120", seconds=1, rate=10, sound=True):
    """A soft, moving test card. `options` come after the inputs."""
    picture = f"testsrc2=size={size}:rate={rate}:duration={seconds},format=yuv444p,gblur=sigma=1"
    inputs = ["-f", "lavfi", "-i", picture]
    if sound:
        inputs += ["-f", "lavfi", "-i", f"sine=duration={seconds}"]
    ffmpeg(*inputs, "-pix_fmt", "yuv420p", *options, f"file:{path}")
    return path


def probe(path, *arguments):
    return json.loads(_probed(path, arguments, _content_of(path) or object()))


@functools.lru_cache(64)
def _probed(path, arguments, content):
    command = program("ffprobe", "ffmpeg"), "-v", "error", "-of", "json"
    result = run(*command, *arguments, f"file:{path}", errors="replace")
    assert result.returncode == 0, result.stderr
    return result.stdout


def tracks(path, kind=None):
    found = probe(path, "-show_streams")["streams"]
    return [track for track in found if kind in (None, track["codec_type"])]


def video(path):
    return next(each for each in tracks(path, "video") if not each["disposition"]["attached_pic"])


def frame_times(path, track="V:0"):
    entries = "frame=best_effort_timestamp_time"
    frames = probe(path, "-select_streams", track, "-show_entries", entries)["frames"]
    return [float(frame["best_effort_timestamp_time"]) for frame in frames]


def raw_frames(path, *options):
    """Every frame as it is stored: unrotated, and by default in its own pixel format."""
    arguments = "-map", "0:V:0", "-vsync", "passthrough", *options, "-f", "rawvideo", "-"
    return ffmpeg("-noautorotate", "-i", f"file:{path}", *arguments)


def planes(path, plane="y", *options):
    """One plane of each frame, unconverted."""
    track = video(path)
    data = raw_frames(path, "-vf", f"extractplanes={plane}", *options)
    sample = "<u2" if track["pix_fmt"].endswith("le") else np.uint8
    if plane in "uv":
        return np.frombuffer(data, sample)
    return np.frombuffer(data, sample).reshape(-1, track["height"], track["width"])


def bgr_frames(path):
    track = video(path)
    data = raw_frames(path, "-pix_fmt", "bgr24")
    return np.frombuffer(data, np.uint8).reshape(-1, track["height"], track["width"], 3)


def sound(path):
    data = ffmpeg("-i", f"file:{path}", "-map", "0:a:0", "-f", "s16le", "-ac", "1", "-")
    return np.frombuffer(data, "<i2")
