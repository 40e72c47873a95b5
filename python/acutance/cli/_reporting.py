"""Messages, progress, signals and exit statuses, alike for every command."""

import errno
import functools
import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, ParamSpec

from acutance._errors import AcutanceError, ArgumentError, ArgumentTypeError
from acutance._system import is_closed_pipe
from acutance.cli._bars import progress_bar

if TYPE_CHECKING:
    from acutance.files import Progress
    from acutance.media.report import Summary


P = ParamSpec("P")

_FAILED = 1
_WRONG_USAGE = 2
_INTERRUPTED = 130
_ENDINGS = "SIGTERM", "SIGHUP", "SIGBREAK"  # the last is Ctrl-Break on Windows


class _Terminated(KeyboardInterrupt):
    """These signals unwind like Ctrl-C, so that recordings are finished and drafts removed."""


def tell(message: str) -> None:
    with suppress(OSError):  # the terminal may have gone
        print(message, file=sys.stderr, flush=True)


def tell_of(summary: "Summary") -> None:
    for warning in summary.warnings:
        tell(f"Warning: {warning}")
    for note in summary.notes:
        tell(f"Note: {note}")


def reporting(command: Callable[P, None]) -> Callable[P, None]:
    @functools.wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        log = logging.getLogger("acutance")
        log.handlers[:] = [logging.StreamHandler()]
        log.setLevel(logging.INFO)
        for ending in (getattr(signal, name, None) for name in _ENDINGS):
            if ending and signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
                signal.signal(ending, _terminate)
        try:
            command(*args, **kwargs)
            print(end="", flush=True)
        except AcutanceError as error:
            tell(f"Error: {error}")
            sys.exit(
                _WRONG_USAGE if isinstance(error, ArgumentError | ArgumentTypeError) else _FAILED
            )
        except OSError as error:
            if is_closed_pipe(error):  # Click then ends quietly, but it knows only POSIX's number
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # for Python's last flush
                raise BrokenPipeError(errno.EPIPE, "Broken pipe") from error
            raise
        except MemoryError:
            tell("Error: there is not enough memory for a picture of this size")
            sys.exit(_FAILED)
        except _Terminated as terminated:
            # Ending by the signal itself is what a service manager counts as a clean stop.
            signal.signal(terminated.args[0], signal.SIG_DFL)
            signal.raise_signal(terminated.args[0])
        except KeyboardInterrupt:
            end_interrupted()

    return run


def end_interrupted() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # so that one more prints no traceback
    sys.exit(_INTERRUPTED)


def _terminate(number: int, _: object) -> None:
    raise _Terminated(number)


@dataclass
class Watched:
    progress: "Progress"
    summary: "Summary | None" = None


@contextmanager
def file_job(
    doing: str, input: Path | None, output: Path | None, started: float | None = None
) -> Iterator[Watched]:
    """None is a pipe. `started` is for a job that began with other work."""
    from acutance.media.paths import quoted

    started = started or time.monotonic()
    with progress_bar(doing) as progress:
        yield (job := Watched(progress))
    assert job.summary is not None
    tell_of(job.summary)
    if output is not None:
        frames = "1 frame" if job.summary.frames == 1 else f"{job.summary.frames} frames"
        seconds, before = time.monotonic() - started, f" from {_size_of(input)}" if input else ""
        tell(f"Wrote {quoted(output)}: {frames} in {seconds:.1f} s, {_size_of(output)}{before}")


def _size_of(path: Path) -> str:
    from acutance.media.sequences import files_of

    try:
        size = float(sum(each.stat().st_size for each in files_of(path)))
    except (OSError, AcutanceError):  # it was moved in the meantime
        return "an unknown size"
    for unit in ("bytes", "kB", "MB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.2f} GB"
