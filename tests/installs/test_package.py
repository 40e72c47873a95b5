"""The package as its users get it: installed outside the checkout, in a clean environment."""

import os
import re
import shutil
import signal
import sys
import tarfile
import urllib.request
import zipfile
from pathlib import Path

import pytest

from support import ffmpeg
from support.archives import archive, assert_mirrored
from support.system import Running, must, program

pytestmark = pytest.mark.installs

PROJECT = Path(__file__).parents[2]
TOOL = sys.executable, "-m"
STRICT = {"SKBUILD_CMAKE_DEFINE": "ACUTANCE_WERROR=ON"}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of what git would commit now."""
    folder, git = tmp_path_factory.mktemp("clone"), program("git", "git")
    listed = must(git, "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=PROJECT)
    for name in listed.split("\0"):
        if (PROJECT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, folder / name)
    nobody = "-c", "user.name=test", "-c", "user.email=test@invalid", "-c", "commit.gpgsign=false"
    for step in ["init"], ["add", "."], [*nobody, "commit", "--no-verify", "-m", "test"]:
        must(git, *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def sdist(clone):
    must(*TOOL, "build", "--sdist", cwd=clone)
    [made] = clone.glob("dist/*.tar.gz")
    return made


def assert_installs_and_works(target, folder, python=sys.executable):
    clean = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    clean["PATH"] = os.defpath  # so with no CMake or Ninja of ours
    there = {"cwd": folder, "env": clean | STRICT | {"CC": "gcc", "CXX": "g++"}}
    must(python, "-m", "venv", "venv", **there)
    must("venv/bin/pip", "install", "--no-compile", target, **there)
    acutance = folder / "venv/bin/acutance"
    assert re.fullmatch(r"acutance \d+\.\d+\.\d+\n", must(acutance, "--version", **there))

    photos = archive(folder / "photos", "a.png", "b/c.tif", size=(64, 64))
    must(acutance, "sharpen", photos, "-o", "sharp", **there)
    assert_mirrored(folder / "sharp", photos)
    clip = ffmpeg.make_clip(folder / "clip.mp4")
    must(acutance, "sharpen", clip, "-o", "sharp.mp4", **there)
    assert len(ffmpeg.tracks(folder / "sharp.mp4")) == 2
    restore = "restore", photos / "a.png", "--psf", "disc:radius=2"
    must(acutance, *restore, "-o", "restored.png", "--report", "report.html", **there)
    assert "<style>" in (folder / "report.html").read_text()

    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    live = "live", "demo", "--size", "64x48", "--no-window", "--serve", "0"
    for command, script in (live, "page/frame"), ((*restore, "--guide"), "preview"):
        with Running(acutance, *command, **there) as server:
            with direct.open(server.says(r"(http://\S+)")[1]) as page:
                assert script in page.read().decode()
            assert server.stop(signal.SIGINT) == 130


def test_the_sdist_holds_nothing_that_was_built(sdist):
    with tarfile.open(sdist) as packed:
        assert not [
            name for name in packed.getnames() if re.search(r"/(build|\.venv)/|\.so$", name)
        ]


def test_from_a_git_url_with_gcc_on_a_newer_python(clone, tmp_path):
    """A newer Python gets newer libraries too, and PyAV changes the most."""
    python = os.environ.get("ACUTANCE_NEWER_PYTHON", sys.executable)
    assert_installs_and_works(f"git+{clone.as_uri()}", tmp_path, python)
    judges = "hypothesis", "OpenEXR", "pillow-heif", "psutil", "pytest"
    must(tmp_path / "venv/bin/pip", "install", "--no-compile", *judges)
    video = "tests/files/test_video_tracks.py", "tests/live/test_recording.py"
    patched = "tests/files/test_stills.py", "tests/files/test_colours.py"  # imagecodecs' files
    must(tmp_path / "venv/bin/pytest", "-q", *video, "-k", "not away", cwd=clone)
    must(tmp_path / "venv/bin/pytest", "-q", *patched, "-k", "avif or jxl", cwd=clone)


def test_from_a_wheel_that_clang_built_from_the_sdist(sdist, tmp_path):
    clang = {"CC": program("clang", "clang"), "CXX": "clang++"}
    build = "pip", "wheel", "--no-deps", "--no-cache-dir", "--log", "build.log", sdist
    must(*TOOL, *build, cwd=tmp_path, env=os.environ | STRICT | clang)
    assert "CXX compiler identification is Clang" in (tmp_path / "build.log").read_text()
    must(*TOOL, "auditwheel", "repair", *tmp_path.glob("*.whl"), cwd=tmp_path)
    [wheel] = tmp_path.glob("wheelhouse/*manylinux*.whl")
    must(*TOOL, "twine", "check", "--strict", wheel, sdist)
    with zipfile.ZipFile(wheel) as packed:
        names = packed.namelist()
    assert sum(".so" in name for name in names) == 1  # so no library had to be bundled
    assert {"acutance/py.typed", "acutance/_core.pyi"} <= set(names)
    assert any(name.endswith(".dist-info/licenses/LICENSE") for name in names)
    assert all(name.startswith("acutance") for name in names)
    assert_installs_and_works(wheel, tmp_path)


@pytest.mark.parametrize(
    ("platform", "targets"),
    [
        ("linux", {"manylinux_x86_64", "manylinux_aarch64"}),
        ("macos", {"macosx_x86_64", "macosx_arm64"}),
        ("windows", {"win_amd64"}),
    ],
)
def test_cibuildwheel_accepts_its_configuration(platform, targets):
    options = "--print-build-identifiers", "--platform", platform
    builds = must(*TOOL, "cibuildwheel", *options, cwd=PROJECT).split()
    stated = re.findall(r"Python :: 3\.(\d+)", (PROJECT / "pyproject.toml").read_text())
    assert set(builds) == {f"cp3{minor}-{target}" for minor in stated for target in targets}
