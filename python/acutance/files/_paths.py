"""Keeps files safe: an input is never harmed, and an output appears whole or not at all."""

import errno
import math
import os
import re
import shutil
import stat
import sys
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError, FileError
from acutance.files._windows import objection_to

_ABANDONED_AFTER = 3600  # seconds
_NOT_FOUND_ON_WINDOWS = 2, 3  # the file, or its folder
# Virus scanners and indexers hold a new file for a moment.
_PAUSES_BEFORE_RETRIES = (0.05, 0.2, 0.5, 1)
_PASSWORD = re.compile(r"(?:(?<=..):|:(?![/\\])).*@", re.DOTALL)  # the colon is not a drive's
_DRAFT = re.compile(r"(\.acutance-[0-9a-f]{8})-[0-9a-f]{12}\.part")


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
    shown = repr(_PASSWORD.sub(":...@", str(path)))
    return shown.replace("\\\\", "\\") if os.sep == "\\" else shown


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
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise failure("read", path, "it is a folder")
        if not stat.S_ISREG(status.st_mode):
            raise failure("read", path, "it is not a regular file")
        if status.st_size == 0:
            raise failure("read", path, "it is empty")
        path.open("rb").close()
    except OSError as error:
        raise failure("read", path, error) from error


def check_output(path: Path, *, overwrite: bool, input: Path | None) -> None:
    check_place(path, input)
    if not overwrite and os.path.exists(path):
        raise _exists(path)
    if objection := objection_to(path):
        raise failure("write", path, objection)


def check_place(path: Path, input: Path | None) -> None:
    """Whether an output belongs there, be it written now or already."""
    try:
        if not path.parent.is_dir():
            raise failure("write", path, f"there is no folder {quoted(path.parent)}")
        if not path.exists():
            return
        if input is not None and os.path.exists(input) and path.samefile(input):
            raise failure("write", path, "it is the input; choose another name")
        if not path.is_file():
            raise failure("write", path, "it is a folder or a device, not a file")
    except OSError as error:
        raise failure("write", path, error) from error


@contextmanager
def whole_or_nothing(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """Gives a draft to write, which becomes `path` only if the block ends without an error."""
    final = real_path(path)  # through a symbolic link, not over it
    draft = draft_name(final)
    try:
        with writing(path):
            draft.touch(exist_ok=False)
        yield draft
        with writing(path):
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if final.exists():
                if not overwrite:  # it appeared in the meantime
                    raise _exists(path)
                _pass_on_mode(final, draft)
            try:
                _replace(draft, final)
            except PermissionError as error:
                kept = f"the result is in {quoted(_keep_beside(draft, final))}"
                raise failure("replace", path, f"it is in use or protected, so {kept}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _pass_on_mode(old: Path, draft: Path) -> None:
    draft.chmod(stat.S_IMODE(old.stat().st_mode))
    if sys.platform == "win32":  # which replaces no file that is read-only
        with suppress(OSError):
            old.chmod(stat.S_IREAD | stat.S_IWRITE)


def _replace(draft: Path, final: Path) -> None:
    for pause in _PAUSES_BEFORE_RETRIES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            draft.replace(final)
            return
        time.sleep(pause)
    draft.replace(final)


def _keep_beside(draft: Path, final: Path) -> Path:
    """A player may have opened the old output during an hour's encode."""
    names = (final.with_stem(f"{final.stem} ({number})") for number in count(2))
    return draft.rename(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def scratch_folder(output: Path) -> Iterator[Path]:
    """Beside the output, where every worker can reach it."""
    folder = draft_name(real_path(output))
    try:
        with writing(output):
            folder.mkdir()
        yield folder
    finally:
        # Workers may still be writing, until they find it gone.
        with suppress(OSError):
            folder = folder.rename(draft_name(real_path(output)))
        shutil.rmtree(folder, ignore_errors=True)


def draft_name(output: Path) -> Path:
    """A new one each time, which `remove_drafts` knows as this output's."""
    return output.with_name(f"{_draft_stem(output)}-{os.urandom(6).hex()}.part")


def remove_drafts(folders: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Those that killed processes left for these outputs."""
    drafts: dict[Path, list[Path]] = {}
    for folder in folders:
        with suppress(OSError), os.scandir(folder) as entries:
            for match in filter(None, (_DRAFT.fullmatch(each.name) for each in entries)):
                drafts.setdefault(folder / match[1], []).append(folder / match[0])
    for output in outputs if drafts else ():
        for draft in drafts.get(output.with_name(_draft_stem(output)), ()):
            with suppress(OSError):
                # One that is newer than its output may be another run's, which is overwriting it.
                written = output.stat().st_mtime if output.exists() else math.inf
                if draft.stat().st_mtime <= max(written, time.time() - _ABANDONED_AFTER):
                    draft.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise failure("write", path, error) from error


def _draft_stem(path: Path) -> str:
    """Not the name itself, which may already be as long as a name can be."""
    return f".acutance-{zlib.crc32(os.fsencode(path.name)):08x}"


def _exists(path: Path) -> FileError:
    return failure("write", path, "it already exists; --overwrite (overwrite=True) replaces it")
