import os
import re
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

import acutance as ac
from support.system import acutance, must, program


def test_version():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    assert acutance("--version").stdout == f"acutance {project['version']}\n"
    assert ac.__version__ == project["version"]


def test_completion_in_bash():
    script = """
        eval "$(acutance --show-completion; true)"
        offer() { COMP_WORDS=(acutance "$@") COMP_CWORD=$#; _acutance_completion acutance; }
        offer sh; echo "${COMPREPLY[@]}"
        offer restore --sch; echo "${COMPREPLY[@]}"
        offer sharpen -f lap; echo "${COMPREPLY[@]}"
    """
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    said = must(program("bash", "bash"), "-c", script, env=os.environ | path)
    assert said.split() == ["sharpen", "--scheduler", "laplacian"]


@pytest.mark.slow
def test_info_and_speeds():
    said = acutance("info", "--speed", "--size", "64x48").stdout
    assert f"Instruction set: {ac.simd()} (of scalar" in said
    assert re.search(rf"numpy +{np.__version__} ", said)
    assert re.search(r"picamera2 +not found", said)
    manual = (Path(__file__).parents[1] / "docs/performance.md").read_text("utf-8")
    estimates = manual.split("## Estimates for ARM")[1].split("\n## ")[0]
    shown = re.findall(r"^\| `(\S+)` \|", estimates, re.MULTILINE)
    assert "auto:effort=low" in shown
    for name in *shown, "OpenCV's filter2D", "herschel", "pillow":
        assert re.search(rf"^{name}( +[1-9][\d.]*){{3}}$", said, re.MULTILINE)


@pytest.mark.posix
def test_another_program_of_the_same_name_skips_a_test(tmp_path, monkeypatch):
    (impostor := tmp_path / "convert").write_text("#!/bin/sh\necho Invalid drive specification.\n")
    impostor.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pytest.skip.Exception, match="imagemagick"):
        program("convert", "imagemagick")
