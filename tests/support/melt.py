"""Running melt in spite of a race at its start.

MLT 7.12 starts its encoding thread before it sets the flag that the thread runs on. So on a busy
machine it sometimes leaves its output empty, or hangs, with or without a filter.
"""

import contextlib
import subprocess

import pytest

from support.system import PATIENCE, program, run

TRIES = 5


def render(output, *arguments):
    """What melt logged while it wrote `output`. Only the race's two signs earn another try."""
    for _ in range(TRIES):
        with contextlib.suppress(subprocess.TimeoutExpired):
            result = run(program("melt", "melt"), *arguments, cwd=output.parent, timeout=PATIENCE)
            assert result.returncode == 0, result.stderr
            if output.stat().st_size:
                return result.stderr
    pytest.fail(f"melt hung or wrote nothing, {TRIES} times")
