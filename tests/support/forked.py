"""Runs the command in a process that has the libraries loaded, which saves most of its time.

The package itself is imported afresh. `system.run` and `system.Running` start from nothing.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARIES = "numpy av PIL.Image imagecodecs tifffile scipy.fft scipy.ndimage scipy.optimize typer"


def run(arguments, *, timeout, cwd=".", errors=None):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES.split())
    arguments = ["acutance", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        logs = Path(folder, "out"), Path(folder, "err")
        state = Path(cwd).absolute(), dict(os.environ), logs
        (process := context.Process(target=_main, args=(arguments, *state))).start()
        process.join(timeout)
        status = process.exitcode
        process.kill()
        assert status is not None, "it hung"
        said = (log.read_text(errors=errors) for log in logs)
        return subprocess.CompletedProcess(arguments, status, *said)


def _main(arguments, cwd, environment, logs):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for number, log in enumerate(logs, 1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = arguments
    runpy.run_module("acutance", run_name="__main__")
