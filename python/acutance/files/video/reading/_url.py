"""Opens a URL, and tells a live stream from a file."""

from collections.abc import Iterator
from contextlib import contextmanager

import av
from av.container import InputContainer
from av.stream import Discard

from acutance.files._job import MAX_PIXELS
from acutance.files.video._ffmpeg import WHOLE_TAGS, NetworkError, errors_of_this_thread
from acutance.files.video.reading._container import ContainerInput, is_picture_format

_PROBING = {
    "fpsprobesize": "3",  # frames, which the first one has to wait for
    "analyzeduration": "1000000",  # microseconds; it would wait 5 s or more for further tracks
    "pattern_type": "none",  # a % in a snapshot's URL is no frame number
    "max_pixels": str(MAX_PIXELS),
}
_ENDLESS = 1 << 30  # bytes: some MJPEG cameras state a length that they never mean to reach


@contextmanager
def open_url(
    url: str, name: str, options: dict[str, str], timeouts: tuple[float, float]
) -> Iterator[ContainerInput]:
    """`timeouts` are for opening and for each packet. Raises `NetworkError` and `FileError`."""
    with errors_of_this_thread() as errors:
        try:
            container = av.open(url, options=_PROBING | options, timeout=timeouts, **WHOLE_TAGS)
        except av.FFmpegError as error:
            raise NetworkError.of(error, errors()) from None
    try:
        video = ContainerInput(name, container, live=_is_live(container))
        wanted = [track.index for track in (video.track, video.sound_track()) if track]
        for track in container.streams:
            if track.index not in wanted:  # or each size in a playlist is fetched
                track.discard = Discard.all
        yield video
    finally:
        with errors_of_this_thread():
            container.close()


def _is_live(container: InputContainer) -> bool:
    name, length = container.format.name, container.size
    if name in ("hls", "dash"):  # the length is the playlist's
        return not container.duration
    if is_picture_format(name):
        return True
    if length:
        return name == "mpjpeg" and length >= _ENDLESS
    if "mp4" in name:  # a stream of fragments has the duration of the first
        return not any(track.frames for track in container.streams.video)
    return not container.duration
