"""What Windows does otherwise than POSIX: pipes, links, signals, command lines and memory."""

import errno
import glob
import os
import re
import shlex
import signal
import stat
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from acutance import _core

_ENDINGS = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"
_PLAIN_WORD = re.compile(r"[\w./\\:=+-]+")
_SPECIAL_IN_POWERSHELL = re.compile("[$`\u201c-\u201e]")  # even between double quotes
_SINGLE_QUOTE = re.compile("['\u2018-\u201b]")


def is_closed_pipe(error: OSError) -> bool:
    """For an error in writing. Windows reports a reader that has gone as an invalid argument."""
    is_as_on_windows = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_as_on_windows)


def is_link(path: os.PathLike[str]) -> bool:
    """A symbolic one, or on Windows a junction."""
    if sys.platform == "win32":
        with suppress(OSError):
            if os.lstat(path).st_reparse_tag == stat.IO_REPARSE_TAG_MOUNT_POINT:
                return True
    return os.path.islink(path)


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Those that end a program wait for the block's end. Only the main thread can arrange that."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    numbers = (getattr(signal, name) for name in _ENDINGS if hasattr(signal, name))
    former = {
        number: handler for number in numbers if (handler := signal.getsignal(number)) is not None
    }
    try:
        for number in former:
            signal.signal(number, lambda number, _: caught.append(number))
        yield
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def command_line(words: Iterable[str]) -> str:
    """To paste into this system's shell, which on Windows is PowerShell or cmd."""
    return " ".join(map(_for_windows if sys.platform == "win32" else shlex.quote, words))


def _for_windows(word: str) -> str:
    if _PLAIN_WORD.fullmatch(word):
        return word
    if _SPECIAL_IN_POWERSHELL.search(word):
        return "'" + _SINGLE_QUOTE.sub(r"\g<0>\g<0>", word) + "'"
    return f'"{word}"'  # no name there has a double quote in it


def expanded(name: str) -> list[str]:
    """The files that a command's input names. Windows' shells leave `*` and `?` to the program.

    Neither can be a part of a name there, whereas brackets can, and so stand for themselves.
    """
    if sys.platform != "win32" or os.path.lexists(name):
        return [name]
    pattern = os.path.expanduser(name).replace("[", "[[]")  # noqa: PTH111
    return sorted(glob.glob(pattern, recursive=True)) or [name]  # noqa: PTH207


def memory_bytes() -> int | None:
    """What is installed, or less under a container's quota."""
    if sys.platform == "win32":
        import ctypes

        kibibytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kibibytes))
        return 1024 * kibibytes.value or None
    try:
        installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):
        return None
    return min(installed, _core.memory_quota() or installed)
