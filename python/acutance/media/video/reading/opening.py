"""Opens a video file, a sequence or standard input, with the reader that suits it."""

import io
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from fractions import Fraction

import av

from acutance._imports import needs
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.limits import MAX_PIXELS
from acutance.media.paths import failure, ffmpeg_name, reading
from acutance.media.ranges import SampleRange
from acutance.media.truncation import missing_bytes
from acutance.media.video import y4m
from acutance.media.video.ffmpeg import WHOLE_TAGS, errors_of_this_thread
from acutance.media.video.reading.base import VideoInput, cut_short
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.ser import SerInput
from acutance.media.video.reading.y4m import Y4mInput

_UNLIMITED = 1 << 60
_INTERLEAVING = 5  # seconds


@contextmanager
def open_video(
    input: Input,
    encoding: Encoding | None = None,
    sample_range: SampleRange | None = None,
    *,
    every_track: bool = False,
) -> Iterator[VideoInput]:
    """`sample_range` is a sequence's. With no `encoding`, a cut file opens."""
    encoding = encoding or Encoding(salvage=True)
    path, fps = input.path, encoding.fps
    if path is None:
        yield Y4mInput("standard input", y4m.pipe(0), fps)
        return
    if input.sequence:
        with needs("pillow", "reading a sequence"):
            from acutance.media.video.reading.sequence import SequenceInput
        yield SequenceInput(input.sequence, encoding, sample_range)
        return
    if input.head.startswith(y4m.SIGNATURE):
        with reading(path):
            file = io.FileIO(path)
        with file:
            yield Y4mInput(path, file, fps)
        return
    with ExitStack() as stack:
        video = stack.enter_context(open_container(input, even_if_cut=encoding.salvage, fps=fps))
        if every_track and video.container.format.name == "mpegts":
            until = encoding.duration and (encoding.start or 0) + encoding.duration
            video = _with_late_tracks(video, stack.enter_context(_probed(input, until)))
        yield video


def _probed(input: Input, until: float | None) -> AbstractContextManager[ContainerInput]:
    """FFmpeg reads up to that time to find the tracks, keeps nothing, and starts again."""
    microseconds = _UNLIMITED if until is None else round(1e6 * (until + _INTERLEAVING))
    probing = {"probesize": str(_UNLIMITED), "analyzeduration": str(microseconds)}
    return open_container(input, options=probing | {"scan_all_pmts": "1", "fflags": "+nobuffer"})


def _with_late_tracks(usual: ContainerInput, probed: ContainerInput) -> ContainerInput:
    """The picture is taken as it starts, which is all that a split video's workers see of it."""
    if len(probed.container.streams) <= len(usual.container.streams):
        return usual
    probed.rate, probed.aspect = usual.rate, usual.aspect
    return probed


@contextmanager
def open_container(
    input: Input,
    *,
    even_if_cut: bool = False,
    fps: Fraction | None = None,
    options: Mapping[str, str] | None = None,
) -> Iterator[ContainerInput]:
    [path] = input.files
    with reading(path):
        missing = missing_bytes(path)
    shortage = f"it was cut short; {missing:,} bytes are missing"
    try:
        with errors_of_this_thread():  # it decodes, and another job would take the blame
            container = av.open(
                ffmpeg_name(path),
                format="mjpeg" if input.is_motion_jpeg else None,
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
