"""Programs that tests run."""

import re
import shutil
import socket
import subprocess
import sys
import threading
import time

import pytest

from acutance import _core

# For what must merely happen. It is long, so that a busy machine fails no test.
PATIENCE = 30

ACUTANCE = (sys.executable, "-m", "acutance")


def program(name, package):
    return shutil.which(name) or pytest.skip(f"needs the system package {package}")


def run(*command, **options):
    options = {"text": True, "timeout": 4 * PATIENCE, "stdin": subprocess.DEVNULL} | options
    if "input" in options:
        del options["stdin"]
    return subprocess.run(list(map(str, command)), capture_output=True, **options)


def must(*command, **options):
    """What a step of a build printed, if it succeeded."""
    result = run(*command, timeout=20 * PATIENCE, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def acutance(*arguments, **options):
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


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Running:
    """A program in the background, whose standard error can be watched."""

    def __init__(self, *command, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL} | options
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, **options)
        self.log = ""
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.process.kill()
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

    def stop(self, signal):
        self.process.send_signal(signal)
        return self.wait()

    def _listen(self):
        for line in self.process.stderr:
            self.log += line.decode(errors="replace")


def simd_names():
    """The values of ACUTANCE_SIMD that this CPU can run."""
    return [name for name, has in _core.tiers().items() if has and name != "avx512vbmi"]
