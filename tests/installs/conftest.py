import shutil
from pathlib import Path

import pytest

# As deep in its source tree as every other build, so that ccache can tell a like compilation.
FOLDER = "build/installing"


@pytest.fixture(autouse=True)
def _build_afresh_in_the_usual_place(monkeypatch):
    monkeypatch.setenv("SKBUILD_BUILD_DIR", FOLDER)
    yield
    shutil.rmtree(Path(__file__).parents[2] / FOLDER, ignore_errors=True)
