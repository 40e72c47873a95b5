"""Keeps an output from being more readable than what it was made from, or than what it replaces.

These are POSIX's modes. On Windows a new file has the access list of its folder.
"""

import os
import stat
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

_BY_ALL = stat.S_IRGRP | stat.S_IROTH


def mode_allowed_by(sources: Iterable[Path], folder: Path) -> int:
    """The most that a new file or folder in `folder` may allow. The umask may take off more."""
    if sys.platform == "win32":
        return 0o777
    status = folder.stat()
    inherits = status.st_mode & stat.S_ISGID or sys.platform != "linux"
    return _allowed(sources, status.st_gid if inherits else os.getegid())


def pass_on_mode(old: Path, new: Path, inputs: Sequence[Path]) -> None:
    """To the file that is to replace `old`."""
    status = old.stat()
    if sys.platform == "win32":  # which replaces no file that is read-only
        new.chmod(stat.S_IMODE(status.st_mode))
        with suppress(OSError):
            old.chmod(stat.S_IREAD | stat.S_IWRITE)
        return
    allowed = _allowed([old, *inputs], status.st_gid)
    new.chmod(stat.S_IRUSR | stat.S_IWUSR)
    try:
        os.chown(new, -1, status.st_gid)
    except OSError:  # we are not in that group
        allowed = _allowed([old, *inputs], new.stat().st_gid)
    new.chmod(status.st_mode & allowed)


def _allowed(sources: Iterable[Path], group: int) -> int:
    mode = 0o777
    for source in sources:
        with suppress(FileNotFoundError):
            status = source.stat()
            readers = status.st_mode & _BY_ALL
            if status.st_gid != group and readers != _BY_ALL:  # its group's bit means other people
                readers = 0
            mode &= ~0 if readers & stat.S_IRGRP else ~stat.S_IRWXG
            mode &= ~0 if readers & stat.S_IROTH else ~stat.S_IRWXO
    return mode
