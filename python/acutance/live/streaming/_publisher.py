"""Sends coded video to a server, from a process of its own.

PyAV holds the GIL while it connects an output or closes one, and has no deadline for either. In
our own process, a server that does not answer would stop everything.
"""

import faulthandler
import io
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import av
from av.container import OutputContainer
from av.stream import Stream

from acutance.live.streaming._packets import CodedPacket, add_tracks, mux
from acutance.media.video.ffmpeg import NetworkError, errors_of_this_thread

_PROMPT = {"flush_packets": "1", "max_interleave_delta": "1", "max_delay": "0"}


class Destination(NamedTuple):
    url: str
    muxer: str
    options: dict[str, str]


class _Opening(NamedTuple):
    destination: Destination
    tracks: bytes


def described_tracks(templates: Sequence[Stream], first: Sequence[CodedPacket]) -> bytes:
    """As a small file, which is the only form in which PyAV hands a track to another process."""
    file = io.BytesIO()
    with av.open(file, "w", format="nut") as muxer:
        add_tracks(muxer, templates)
        mux(muxer, first)
    return file.getvalue()


class Publisher:
    """For one thread. A call that takes over `timeout` seconds fails, with `NetworkError`."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._process: subprocess.Popen[bytes] | None = self._started()
        self._closed = False

    def connect(self, destination: Destination, tracks: bytes) -> None:
        if self._process is None and not self._closed:
            self._process = self._started()
        self._ask(_Opening(destination, tracks))

    def send(self, packets: list[CodedPacket]) -> None:
        self._ask(packets)

    def hang_up(self) -> None:
        self._ask(None)

    def close(self) -> None:
        """Any thread may call this one."""
        self._closed = True
        self._end_process()

    def _started(self) -> subprocess.Popen[bytes]:
        # The URL goes through the pipe, since anyone can read a process's arguments.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(self._timeout)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Ctrl-C is for the parent, which then ends it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _ask(self, message: object) -> None:
        process = self._process
        try:
            if process is None or process.stdin is None or process.stdout is None:
                raise EOFError
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            error: NetworkError | None = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._end_process()
            error = NetworkError("TimeoutError", "", "")
        if error is not None:
            raise error

    def _end_process(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError, ValueError), process:
                pass


def _serve(timeout: float) -> None:
    output: OutputContainer | None = None
    with open(os.devnull, "w") as nowhere, errors_of_this_thread() as errors:  # noqa: PTH123
        while True:
            message = pickle.load(sys.stdin.buffer)
            # The only timer in Python that needs no GIL. The parent takes our exit for silence.
            faulthandler.dump_traceback_later(timeout, exit=True, file=nowhere)
            answer = None
            try:
                if isinstance(message, list):
                    assert output is not None
                    mux(output, message)
                else:
                    _hang_up(output)
                    output = _connected(*message) if message else None
            except av.FFmpegError as error:
                answer = NetworkError.of(error, errors())
                _hang_up(output)
            errors()
            faulthandler.cancel_dump_traceback_later()
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _connected(destination: Destination, tracks: bytes) -> OutputContainer:
    url, muxer, options = destination
    output = av.open(url, "w", format=muxer, container_options=_PROMPT | options)
    with av.open(io.BytesIO(tracks), "r", format="nut") as described:
        add_tracks(output, list(described.streams))
    output.start_encoding()
    return output


def _hang_up(output: OutputContainer | None) -> None:
    if output is not None:
        with suppress(av.FFmpegError):
            output.close()


if __name__ == "__main__":
    with suppress(EOFError):
        _serve(float(sys.argv[1]))
