"""Programs that tests run."""

import ctypes
import functools
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest

from support import beside_wine, forked

# For what must merely happen. It is long, so that a busy machine fails no test.
PATIENCE = 30

ACUTANCE = (sys.executable, "-m", "acutance")
IS_WINDOWS = sys.platform == "win32"
# How a program says what it is.
_IDENTITIES = {
    "actionlint": ("-h", "GitHub Actions"),
    "chromedriver": ("--version", "ChromeDriver"),
    "chromium": ("--version", "Chrom"),
    "convert": ("-version", "ImageMagick"),
    "exiftool": ("-ver", r"^\d+\.\d+"),
    "ffmpeg": ("-version", "ffmpeg version"),
    "ffprobe": ("-version", "ffprobe version"),
    "git": ("--version", "git version"),
    "gst-launch-1.0": ("--version", "GStreamer"),
    "melt": ("-version", "Meltytech"),
    "openbox": ("--version", "Openbox"),
    "openssl": ("version", "SSL"),
    "xdotool": ("--version", "xdotool"),
    "Xvfb": ("-help", "-screen"),
    "bash": ("--version", "GNU bash"),
    "clang": ("--version", "clang version"),
}
# Windows sends Ctrl-C to all on a console, so another process joins that of the one that is meant.
_PRESS_CTRL_C = """
import ctypes, sys
console = ctypes.windll.kernel32
console.FreeConsole()
assert console.AttachConsole(int(sys.argv[1]))
console.SetConsoleCtrlHandler(None, True)
assert console.GenerateConsoleCtrlEvent(0, 0)
"""


def names_allowed_here(*names):
    """Windows bans some marks, and only Linux takes bytes that are not UTF-8."""
    if sys.platform == "linux":
        return list(map(os.fsdecode, names))
    banned = re.compile(r"[:*?\n]|.{200}" if IS_WINDOWS else "\0")
    return [name for name in names if isinstance(name, str) and not banned.search(name)]


def program(name, package):
    if beside_wine.ADDRESS and name in beside_wine.LENT:
        return name
    path = shutil.which(name)
    return (
        path
        if path and _is_genuine(path, name)
        else pytest.skip(f"needs the system package {package}")
    )


@functools.cache
def _is_genuine(path, name):
    """Another program may have the name: Windows' `convert` converts disks."""
    option, signature = _IDENTITIES.get(name, (None, ""))
    try:
        said = run(path, option, errors="replace") if option else None
    except OSError:
        return False
    return said is None or re.search(signature, said.stdout + said.stderr) is not None


def run(*command, **options):
    options = {"text": True, "timeout": 4 * PATIENCE, "stdin": subprocess.DEVNULL} | options
    if "input" in options:
        del options["stdin"]
    if beside_wine.ADDRESS and command[0] in beside_wine.LENT:
        return beside_wine.run_outside(command, **options)
    return subprocess.run(list(map(str, command)), capture_output=True, **options)


def must(*command, **options):
    """What a step of a build printed, if it succeeded."""
    result = run(*command, timeout=20 * PATIENCE, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def acutance(*arguments, **options):
    if sys.platform == "linux" and options.keys() <= {"cwd", "errors"}:
        result = forked.run(arguments, timeout=4 * PATIENCE, **options)
    else:
        result = run(*ACUTANCE, *arguments, **options)
    assert "Traceback" not in str(result.stderr)
    return result


def python(script, *arguments, **options):
    """Runs a script in a fresh interpreter, and gives what it printed."""
    result = run(sys.executable, "-c", script, *arguments, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def files_up_to(size):
    """A `preexec_fn` that imitates a disk that fills."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class _JobObject:
    """A process on Windows, with all that it starts.

    One that is killed as it starts another leaves that one suspended, holding its pipes for ever.
    """

    def __init__(self, process):
        self._job = ctypes.windll.kernel32.CreateJobObjectW(None, None)
        joined = ctypes.windll.kernel32.AssignProcessToJobObject(self._job, int(process._handle))
        assert joined or process.poll() is not None

    def kill(self):
        assert ctypes.windll.kernel32.TerminateJobObject(self._job, 1)
        ctypes.windll.kernel32.CloseHandle(self._job)


class Running:
    """A program in the background, whose standard error can be watched."""

    def __init__(self, *command, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL} | options
        if IS_WINDOWS:
            options["creationflags"] = subprocess.CREATE_NO_WINDOW  # but a console of its own
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, **options)
        self._kill = (_JobObject(self.process) if IS_WINDOWS else self.process).kill
        self.log = ""
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self._kill()
        self._listener.join(PATIENCE)
        self.process.__exit__(*details)
        print(self.log)

    def says(self, pattern):
        eventually(lambda: re.search(pattern, self.log) or not self._listener.is_alive())
        match = re.search(pattern, self.log)
        assert match, self.log
        return match

    def wait(self):
        status = self.process.wait(PATIENCE)
        self._listener.join(PATIENCE)
        assert "Traceback" not in self.log
        return status

    def stop(self, number):
        if IS_WINDOWS and number == signal.SIGINT:
            python(_PRESS_CTRL_C, self.process.pid)
        else:
            self.process.send_signal(number)
        return self.wait()

    def _listen(self):
        for line in self.process.stderr:
            self.log += line.decode(errors="replace").replace("\r\n", "\n")
