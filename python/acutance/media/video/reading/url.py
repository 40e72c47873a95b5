"""Opens a URL, and tells a live stream from a file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import av
from av.container import InputContainer
from av.stream import Discard

from acutance.media.limits import MAX_PIXELS
from acutance.media.trust import Trust
from acutance.media.video.ffmpeg import WHOLE_TAGS, NetworkError, errors_of_this_thread
from acutance.media.video.reading.container import ContainerInput, is_picture_format
from acutance.media.video.reading.https import Fetcher

_PROBING = {
    "fpsprobesize": "3",  # frames, which the first one has to wait for
    "analyzeduration": "1000000",  # microseconds; it would wait 5 s or more for further tracks
    "pattern_type": "none",  # a % in a snapshot's URL is no frame number
    "max_pixels": str(MAX_PIXELS),
}
_ONE_PICTURE = {"fpsprobesize": "0", "analyzeduration": "1"}  # bare JPEGs state no rate
_ENDLESS = 1 << 30  # bytes: some MJPEG cameras state a length that they never mean to reach


# These open further URLs, and do not pass on to them that certificates are to be checked.
_PLAYLISTS = {"hls", "dash", "concat", "imf"}
_OPENS_ITS_URL_AGAIN = {"image2"}


class UrlInput:
    """It remembers which way of opening worked, for the next connection."""

    def __init__(self, url: str, name: str, options: dict[str, str], trust: Trust) -> None:
        self._url, self._name, self._trust = url, name, trust
        self._options = _PROBING | options | trust.for_ffmpeg()
        self._is_http, self._is_https = url.startswith("http"), url.startswith("https:")
        self._nests = self._is_http and url.partition("?")[0].endswith(".m3u8")
        self._lacks_boundary = False

    @contextmanager
    def opened(self, timeouts: tuple[float, float]) -> Iterator[ContainerInput]:
        """`timeouts` are for opening and for each packet. Raises `NetworkError` and `FileError`."""
        container = self._container(timeouts)
        try:
            video = ContainerInput(self._name, container, live=_is_live(container))
            video.is_still &= not self._lacks_boundary
            wanted = [track.index for track in (video.track, video.sound_track()) if track]
            for track in container.streams:
                if track.index not in wanted:  # or each size in a playlist is fetched
                    track.discard = Discard.all
            yield video
        finally:
            with errors_of_this_thread():
                container.close()

    def _container(self, timeouts: tuple[float, float]) -> InputContainer:
        if self._nests:
            return self._through_python(timeouts)
        if self._lacks_boundary:
            return self._open(timeouts, _ONE_PICTURE, format="mjpeg")
        # A playlist that comes in the clear may still lead to https.
        unchecked = _PLAYLISTS | _OPENS_ITS_URL_AGAIN if self._is_https else _PLAYLISTS
        allowed = {"format_whitelist": ",".join(av.formats_available - unchecked)}
        try:
            return self._open(timeouts, allowed if self._is_http else {})
        except NetworkError as error:
            if "Format not on whitelist" in error.log:
                self._nests = True
                return self._through_python(timeouts)
            if self._is_http and error.kind == "InvalidDataError":
                return self._as_bare_jpegs(timeouts, error)
            raise

    def _through_python(self, timeouts: tuple[float, float]) -> InputContainer:
        fetcher = Fetcher(self._trust.context(), timeouts[0])
        format = "hls" if fetcher.is_playlist(self._url) else None
        one_at_a_time = {"http_persistent": "0", "http_multiple": "0"}
        if format is None:  # `concat` opens its files by itself
            one_at_a_time["format_whitelist"] = ",".join(av.formats_available - {"concat"})
        try:
            return self._open(timeouts, one_at_a_time, format=format, io_open=fetcher)
        except NetworkError as error:
            raise fetcher.error or error from None

    def _as_bare_jpegs(self, timeouts: tuple[float, float], error: NetworkError) -> InputContainer:
        """Small cameras send each boundary after its picture, which FFmpeg's reader refuses."""
        with suppress(NetworkError):
            container = self._open(timeouts, _ONE_PICTURE, format="mjpeg")
            if container.streams.video[0].width:
                self._lacks_boundary = True
                return container
            container.close()
        raise error

    def _open(
        self, timeouts: tuple[float, float], options: dict[str, str] | None = None, **how: Any
    ) -> InputContainer:
        options = self._options | (options or {})
        with errors_of_this_thread() as errors:
            try:
                container: InputContainer = av.open(
                    self._url, "r", options=options, timeout=timeouts, **how, **WHOLE_TAGS
                )
            except av.FFmpegError as error:
                raise NetworkError.of(error, errors()) from None
        return container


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
