"""Standard input and output, for video."""

import io
import os
import sys
from contextlib import suppress

from acutance._errors import ArgumentError

_PIPE_BYTES = 1 << 20


def standard(descriptor: int) -> io.FileIO:
    """Unbuffered: the lock of a buffered file, held by a stuck thread, aborts Python's exit."""
    reads = descriptor == 0
    if os.isatty(descriptor):
        raise ArgumentError(f"- is video on standard {'input' if reads else 'output'}: use a pipe")
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # the usual 64 KB cost a hundred context switches a frame
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return io.FileIO(descriptor, "r" if reads else "w", closefd=False)
