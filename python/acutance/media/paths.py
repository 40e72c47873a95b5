"""Checks paths, so that an input is never harmed, and words what is wrong with them."""

import errno
import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from pathlib import Path

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError, FileError
from acutance.media.windows import objection_to

_NOT_FOUND_ON_WINDOWS = 2, 3  # the file, or its folder
_PASSWORD = re.compile(r"(?:(?<=..):|:(?![/\\])).*@", re.DOTALL)  # the colon is not a drive's
# Of files, and not of hosts, which are what follows a password.
_EXTENSION = re.compile(
    r"\.(a?png|jpe?g|jxl|jp2|tiff?|webp|avif|hei[cf]|gif|bmp|p[gnp]m|tga|exr|fits?|npy|html|svg"
    r"|mp4|m4v|mov|mkv|webm|avi|m?2?ts|mpe?g|y4m|ivf|flv|wmv|ser)",
    re.IGNORECASE,
)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | bytes | os.PathLike):
        raise ArgumentTypeError(f"{name} must be a path, not {described(value)}")
    text = os.fsdecode(value)
    if not text or "\0" in text:
        raise ArgumentError(f"{name} is not a usable path: {text!r}")
    if is_url(text):
        raise ArgumentError(f"{name} must be a file, not a URL; `acutance live` reads those")
    return Path(text)


def real_path(path: Path) -> Path:
    """`Path.resolve` raises RuntimeError at a circle of links, before Python 3.13."""
    try:
        return Path(os.path.realpath(path))
    except OSError as error:  # the current folder is gone
        raise failure("find", path, error) from error


def is_url(text: str) -> bool:
    return re.match(r"\s*[A-Za-z][A-Za-z0-9+.-]+://", text) is not None


def quoted(path: Path) -> str:
    """A name for messages: control characters escaped, and no password of a mistyped URL."""
    text = str(path)
    if _PASSWORD.search(text) and not _is_on_disk(path):
        text = _PASSWORD.sub(":...@", text)
    shown = repr(text)
    return shown.replace("\\\\", "\\") if os.sep == "\\" else shown


def _is_on_disk(path: Path) -> bool:
    """Or is named like a file, in a folder that is."""
    marked = next(each for each in (path, *path.parents) if "@" in each.name or not each.name)
    is_named = marked == path and _EXTENSION.fullmatch(path.suffix) and os.path.isdir(path.parent)
    return bool(is_named) or os.path.lexists(marked)


def failure(action: str, path: Path | str, cause: BaseException | str) -> FileError:
    if getattr(cause, "winerror", None) in _NOT_FOUND_ON_WINDOWS:
        cause = os.strerror(errno.ENOENT)
    reason = getattr(cause, "strerror", None) or str(cause) or type(cause).__name__
    return FileError(
        f"cannot {action} {quoted(path) if isinstance(path, Path) else path}: {reason}"
    )


def ffmpeg_name(path: Path) -> str:
    """A name that FFmpeg cannot take for a protocol or an option."""
    return f"file:{path.absolute()}"


def check_input(path: Path) -> None:
    with reading(path):
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise failure("read", path, "it is a folder")
        if not stat.S_ISREG(status.st_mode):
            raise failure("read", path, "it is not a regular file")
        if status.st_size == 0:
            raise failure("read", path, "it is empty")
        path.open("rb").close()


def check_output(path: Path, *, overwrite: bool, input: Path | None) -> None:
    check_place(path, input)
    if not overwrite and os.path.exists(path):
        raise already_exists(path)
    if objection := objection_to(path):
        raise failure("write", path, objection)


def check_apart(outputs: Iterable[Path]) -> None:
    for one, other in combinations(outputs, 2):
        if real_path(one) == real_path(other):
            raise ArgumentError(f"two outputs are both named {quoted(one)}")


def check_place(path: Path, input: Path | None) -> None:
    """Whether an output belongs there, be it written now or already."""
    with writing(path):
        if not path.parent.is_dir():
            raise failure("write", path, f"there is no folder {quoted(path.parent)}")
        if not path.exists():
            return
        if input is not None and os.path.exists(input) and path.samefile(input):
            raise failure("write", path, "it is the input; choose another name")
        if not path.is_file():
            raise failure("write", path, "it is a folder or a device, not a file")


@contextmanager
def _failing_to(action: str, path: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise failure(action, path, error) from error


reading, writing = partial(_failing_to, "read"), partial(_failing_to, "write")


def already_exists(path: Path) -> FileError:
    return failure("write", path, "it already exists; --overwrite (overwrite=True) replaces it")
