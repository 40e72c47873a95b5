"""Opens a video file, a sequence or standard input, with the reader that suits it."""

import io
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path

import av

from acutance._imports import needs
from acutance.files._encoding import Encoding
from acutance.files._job import MAX_PIXELS
from acutance.files._kinds import is_motion_jpeg
from acutance.files._paths import failure, ffmpeg_name, reading
from acutance.files._sequences import Numbered
from acutance.files._spans import Span
from acutance.files._truncation import missing_bytes
from acutance.files.video import _y4m
from acutance.files.video._ffmpeg import WHOLE_TAGS, errors_of_this_thread
from acutance.files.video.reading._base import VideoInput, cut_short
from acutance.files.video.reading._container import ContainerInput
from acutance.files.video.reading._ser import SerInput
from acutance.files.video.reading._y4m import Y4mInput

_UNLIMITED = 1 << 60
_INTERLEAVING = 5  # seconds


@contextmanager
def open_video(
    path: Path | None,
    encoding: Encoding | None = None,
    span: Span | None = None,
    *,
    every_track: bool = False,
) -> Iterator[VideoInput]:
    """None is standard input. `span` is a sequence's. With no `encoding`, a cut file opens."""
    encoding = encoding or Encoding(salvage=True)
    fps = encoding.fps
    if path is None:
        yield Y4mInput("standard input", _y4m.pipe(0), fps)
        return
    if numbered := Numbered.at(path):
        with needs("pillow", "reading a sequence"):
            from acutance.files.video.reading._sequence import SequenceInput
        yield SequenceInput(numbered, encoding, span)
        return
    with reading(path):
        file = io.FileIO(path)
    with file:
        if file.read(len(_y4m.SIGNATURE)) == _y4m.SIGNATURE:
            file.seek(0)
            yield Y4mInput(path, file, fps)
            return
    with ExitStack() as stack:
        video = stack.enter_context(open_container(path, even_if_cut=encoding.salvage, fps=fps))
        if every_track and video.container.format.name == "mpegts":
            until = encoding.duration and (encoding.start or 0) + encoding.duration
            video = _with_late_tracks(video, stack.enter_context(_probed(path, until)))
        yield video


def _probed(path: Path, until: float | None) -> AbstractContextManager[ContainerInput]:
    """FFmpeg reads up to that time to find the tracks, keeps nothing, and starts again."""
    microseconds = _UNLIMITED if until is None else round(1e6 * (until + _INTERLEAVING))
    probing = {"probesize": str(_UNLIMITED), "analyzeduration": str(microseconds)}
    return open_container(path, options=probing | {"scan_all_pmts": "1", "fflags": "+nobuffer"})


def _with_late_tracks(usual: ContainerInput, probed: ContainerInput) -> ContainerInput:
    """The picture is taken as it starts, which is all that a split video's workers see of it."""
    if len(probed.container.streams) <= len(usual.container.streams):
        return usual
    probed.rate, probed.aspect = usual.rate, usual.aspect
    return probed


@contextmanager
def open_container(
    path: Path,
    *,
    even_if_cut: bool = False,
    fps: Fraction | None = None,
    options: Mapping[str, str] | None = None,
) -> Iterator[ContainerInput]:
    with reading(path):
        missing = missing_bytes(path)
    shortage = f"it was cut short; {missing:,} bytes are missing"
    try:
        with errors_of_this_thread():  # it decodes, and another job would take the blame
            container = av.open(
                ffmpeg_name(path),
                format="mjpeg" if is_motion_jpeg(path) else None,
                options={
                    "protocol_whitelist": "file",  # a playlist must not lead to a URL
                    "max_pixels": str(MAX_PIXELS),
                },
                container_options=dict(options or {}),
                **WHOLE_TAGS,
            )
    except av.FFmpegError as error:
        if missing:
            raise failure("read", path, f"{shortage}, and its index with them") from error
        reason = f"it is not a video or still in a supported format ({error.strerror})"
        raise failure("read", path, reason) from error
    with container:
        if missing and not even_if_cut:
            raise cut_short(path, shortage)
        kind = SerInput if container.format.name == "ser" else ContainerInput
        yield kind(path, container, fps=fps)
