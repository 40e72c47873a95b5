"""Evens out PyAV 18 and 19, and listens to FFmpeg's error log.

The log is the only place where a demuxer says that it skipped damage, or an encoder why it refuses.
PyAV keeps it switched off, and has one switch for the whole process.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import av
import av.logging
from av.rational import AVRational

from acutance.media.shared_setting import SharedSetting

# For `av.open`, so that tags in any encoding stay whole. From 19 on they always do.
WHOLE_TAGS: dict[str, Any] = (
    {"metadata_errors": "surrogateescape"} if av.__version__.startswith("18.") else {}
)


# Or Python would print what no one here listens for.
logging.getLogger("libav").addHandler(logging.NullHandler())


def fraction(value: Fraction | AVRational | None) -> Fraction | None:
    """18 gives fractions and None; 19 a type of its own that rounds, and zero for unknown."""
    return Fraction(value.numerator, value.denominator) if value else None


class NetworkError(Exception):
    """What FFmpeg said of a URL. `log` may quote it, password and all, so it is never shown."""

    def __init__(self, kind: str, reason: str, log: str) -> None:
        super().__init__(reason)
        self.kind, self.reason, self.log = kind, reason, log

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return NetworkError, (self.kind, self.reason, self.log)

    @classmethod
    def of(cls, error: av.FFmpegError, log: list[str]) -> "NetworkError":
        return cls(type(error).__name__, str(error.strerror), "\n".join(log))


@SharedSetting
@contextmanager
def _switched_on() -> Iterator[None]:
    level, skips_repeated = av.logging.get_level(), av.logging.get_skip_repeated()
    av.logging.set_level(max(level or 0, av.logging.ERROR))
    av.logging.set_skip_repeated(False)
    yield
    av.logging.set_level(level)
    av.logging.set_skip_repeated(skips_repeated)


@contextmanager
def errors_of_this_thread() -> Iterator[Callable[[], list[str]]]:
    """Gives a function that takes the messages since it was last called."""

    def take() -> list[str]:
        messages = [text.strip() for level, _, text in captured if level <= av.logging.ERROR]
        captured.clear()
        return messages

    with _switched_on, av.logging.Capture() as captured:
        yield take


class DecoderErrors(logging.Handler):
    """What a decoder's own threads report. They do not say whose they are, so while two jobs
    decode the same codec, neither is blamed."""

    def __init__(self, codec: str) -> None:
        super().__init__(logging.ERROR)
        self._logger = logging.getLogger(f"libav.{codec}")
        self.latest: str | None = None

    def __enter__(self) -> "DecoderErrors":
        self._logger.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        self._logger.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if sum(isinstance(each, DecoderErrors) for each in self._logger.handlers) == 1:
            self.latest = str(record.msg)
