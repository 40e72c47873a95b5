"""`acutance live` for Python: a source, sharpened, into any number of outputs."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import Any

from acutance._arguments import described, number, one_of, refuse_options, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError, OutputError
from acutance._imports import needs
from acutance.filters import DEFAULT_FILTER, Filter
from acutance.live import (
    STREAM_OPTIONS,
    Sink,
    SourceLike,
    Stats,
    Stream,
    file_named_by,
    run,
    stream,
)
from acutance.media.encoding import Encoding
from acutance.media.paths import as_path, is_url

_log = logging.getLogger("acutance")

_SHORTEST_SEGMENT, _LONGEST_SEGMENT = 0.1, 366 * 86_400


@dataclass(frozen=True)
class Outputs:
    """As `relay` describes them. A `window` of None is opened if it can be, or must be."""

    encoding: Encoding
    record: str | os.PathLike[str] | None
    segment: float | None
    push: Sequence[str]
    serve: str | None
    window: bool | None
    virtual_camera: bool
    sound: bool
    overwrite: bool
    transport: str | None
    token: bool
    ca_file: str | os.PathLike[str] | None
    insecure: bool

    def __post_init__(self) -> None:
        encoding, is_file = self.encoding, self.record not in (None, "-")
        if self.segment is not None:
            number("segment", self.segment, _SHORTEST_SEGMENT, _LONGEST_SEGMENT)
            if not is_file:
                raise ArgumentError(
                    "--segment goes with --record and a pattern for the files' names"
                )
        if isinstance(self.record, str) and is_url(self.record):
            raise ArgumentError("--record takes a file; use --push for a URL")
        if encoding.compare and self.record is None and not self.push:
            raise ArgumentError("--compare goes with --record or --push")
        if encoding.has_codec_options and not is_file and not self.push:
            raise ArgumentError("--codec, --crf and --preset go with --record FILE or --push")
        if not self.token and self.serve is None:
            raise ArgumentError("--no-token goes with --serve")
        if self.transport is not None:
            one_of("transport", self.transport, ("tcp", "udp"))

    @contextmanager
    def opened(self, source: object) -> Iterator[list[Sink]]:
        """Comes first, so that what cannot work fails before a camera is on."""
        with ExitStack() as stack:
            yield [stack.enter_context(closing(sink)) for sink in self._sinks(source)]

    def _sinks(self, source: object) -> Iterator[Sink]:
        has_others = self.record is not None or self.serve is not None or self.virtual_camera
        if self.record is not None:
            yield self._recorder(source)
        if self.serve is not None:
            with needs("starlette uvicorn", "--serve"):
                from acutance.web import Server
            yield Server(self.serve, token=self.token)
        if self.virtual_camera:
            from acutance.live import VirtualCamera

            yield VirtualCamera()
        optional = self.window is None and (has_others or bool(self.push))
        if self.window is not False and (window := _window(optional=optional)):
            has_others = True
            yield window
        if self.push:
            with needs("av", "--push"):
                from acutance.live import Pusher
            from acutance.media.trust import Trust

            yield Pusher(
                self.push,
                encoding=self.encoding,
                compare=self.encoding.compare,
                sound=self.sound,
                transport=self.transport,
                trust=Trust.checked(self.ca_file, self.insecure),
                must_arrive=not has_others,
            )

    def _recorder(self, source: object) -> Sink:
        with needs("av", "--record"):
            from acutance.live import Recorder, Y4mPipe
        if self.record == "-":
            return Y4mPipe(compare=self.encoding.compare)
        return Recorder(
            as_path("--record", self.record),
            overwrite=self.overwrite,
            compare=self.encoding.compare,
            input=source._feed.source.path if isinstance(source, Stream) else file_named_by(source),
            encoding=self.encoding,
            segment=self.segment,
            sound=self.sound,
        )


def _window(*, optional: bool) -> Sink | None:
    from acutance.live import NoWindowError, Window

    try:
        return Window()
    except (NoWindowError, ImportError) as error:
        reason = str(error).rstrip(".")
        if not optional:
            raise OutputError(
                f"{reason}. To do without one, watch in a browser with --serve 8000, "
                "or pass --record FILE or --no-window."
            ) from error
        _log.info("Going on without a window: %s", reason)
        return None


def relay(
    source: SourceLike | Stream,
    filter: Filter | str = DEFAULT_FILTER,
    *,
    record: str | os.PathLike[str] | None = None,
    segment: float | None = None,
    push: str | Sequence[str] = (),
    serve: int | str | None = None,
    window: bool = False,
    virtual_camera: bool = False,
    duration: float | str | None = None,
    frames: int | None = None,
    sound: bool = True,
    codec: str | None = None,
    crf: float | None = None,
    preset: str | None = None,
    compare: bool = False,
    overwrite: bool = False,
    token: bool = True,
    **options: Any,
) -> Stats:
    """Does what `acutance live` does, and returns when the source ends or the time is up.

    Args:
        source: As for `stream`, or a `Stream`, which is closed in the end. Another thread can
            change that one's filter, or close it to stop the relay.
        record: A file, a `strftime` pattern for segments, or "-" for YUV4MPEG2.
        segment: The seconds after which the next file begins.
        push: One or more RTSP or RTMP URLs to publish to.
        serve: A port, or "HOST:PORT", for the page. Its address is logged, with its token.
        duration: Seconds, or text such as "1:30".
        frames: The number of frames after which to stop.
        sound: Whether recordings and pushes carry the source's sound.
        codec, crf, preset, compare, overwrite: As for `process`.
        token: Whether the page needs its secret token. Only a page for this machine can do without.
        options: Those of `stream`. `transport`, `ca_file` and `insecure` also hold for a push.

    Returns:
        The stream's counters at the end.

    Raises:
        SourceError: The source did not open, or failed for good.
        AcutanceError: An output could not be opened, or failed.
        ValueError, TypeError: An option cannot be used.

    >>> relay("demo", frames=3, size=(320, 180)).delivered
    3
    """
    refuse_options(options, STREAM_OPTIONS)
    if isinstance(source, Stream) and set(options) - {"transport", "ca_file", "insecure"}:
        raise ArgumentError(f"the Stream is open already, so give {', '.join(options)} to `stream`")
    urls = [push] if isinstance(push, str) else push
    if not isinstance(urls, Sequence) or not all(isinstance(url, str) for url in urls):
        raise ArgumentTypeError(
            f"push must be a URL or a list of them, not a {type(push).__name__}"
        )
    if not isinstance(serve, int | str | None) or isinstance(serve, bool):
        raise ArgumentTypeError(f"serve must be a port or 'HOST:PORT', not {described(serve)}")
    limit = None if frames is None else whole_number("frames", frames, 1, 2**63 - 1)
    timing: dict[str, Any] = {"duration": duration}
    outputs = Outputs(
        Encoding(codec=codec, crf=crf, preset=preset, compare=compare, **timing),
        record=record,
        segment=segment,
        push=urls,
        serve=None if serve is None else str(serve),
        window=bool(window),
        virtual_camera=virtual_camera,
        sound=sound,
        overwrite=overwrite,
        transport=options.get("transport"),
        token=bool(token),
        ca_file=options.get("ca_file"),
        insecure=options.get("insecure", False),
    )
    with outputs.opened(source) as sinks:
        opened = source if isinstance(source, Stream) else stream(source, filter, **options)
        with opened:
            if opened is source and filter is not DEFAULT_FILTER:
                opened.filter = filter
            run(opened, sinks, limit=limit, duration=outputs.encoding.duration)
    return opened.stats
