import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("support")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as failed")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A test that cannot apply here is left out. A skip would mean that a tool is missing."""
    for item in items if os.name == "posix" else ():  # Wine runs only the quick tests
        if {"chromium", "desktop"}.intersection(getattr(item, "fixturenames", ())):
            item.add_marker("slow")
    system = {"posix", sys.platform} if os.name == "posix" else {"windows"}
    foreign = {"posix", "linux", "windows"} - system
    left_out = [item for item in items if any(map(item.get_closest_marker, foreign))]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if not any(map(item.get_closest_marker, foreign))]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which is not allowed here: {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session")
def samples():
    """Photos and clips that are not ours to distribute."""
    folder = os.environ.get("ACUTANCE_SHARED")
    if not folder:
        pytest.skip("needs the sample files: set ACUTANCE_SHARED")
    return Path(folder).resolve() / "data"


@pytest.fixture(autouse=True)
def _no_display(monkeypatch):
    """No test may open a window on the desktop of whoever runs it."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "ACUTANCE_TOKEN"):
        monkeypatch.delenv(name, raising=False)
