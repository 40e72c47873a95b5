"""Sets up .venv, builds the core, and runs the demo or the tests, on any system.

The Makefile calls this too. It needs nothing but Python and a C++17 compiler.
"""

import argparse
import os
import signal
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
VENV = PROJECT / ".venv"
PROGRAMS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = PROGRAMS / "python"
BUILD = PROJECT / "build" / "python"
PIP = PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check"
BUILD_TOOLS = "pip>=23.1", "cmake", "ninja", "pybind11", "scikit-build-core"
# The harness is only configured. Python compiles a module when it is first used.
INSTALL = (
    *(*PIP, "install", "--no-compile", "--no-build-isolation", f"-Cbuild-dir={BUILD}"),
    *("-Ccmake.define.ACUTANCE_TESTS=ON", "-Ccmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON"),
    "-Cbuild.targets=_core",
)
QUICK_TESTS = "-m", "not slow and not installs and not training and not plugins"


def run(*command: str | Path, folder: Path = PROJECT, **variables: str) -> None:
    """Ends this program too if the command fails."""
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", os.defpath)])
    status = subprocess.call(command, cwd=folder, env=os.environ | {"PATH": path} | variables)
    if status:
        sys.exit(status if status > 0 else 128 - status)


def is_older(stamp: Path, sources: Iterable[Path]) -> bool:
    if not stamp.exists():
        return True
    made = stamp.stat().st_mtime
    return any(each.stat().st_mtime > made for each in sources)


def build() -> None:
    installed, built = VENV / "installed", VENV / "built"
    sources = PROJECT / "CMakeLists.txt", *PROJECT.glob("cmake/*"), *PROJECT.glob("cpp/**/*.*")
    if is_older(installed, [PROJECT / "pyproject.toml"]):
        set_up()
        installed.touch()
        built.touch()
    elif is_older(built, sources):
        run(*INSTALL, "--no-deps", "--editable", ".")
        built.touch()


def set_up() -> None:
    print("Setting up .venv and compiling the core, which takes a minute or two.", flush=True)
    run(sys.executable, "-m", "venv", VENV)
    run(*PIP, "install", *BUILD_TOOLS)
    run(*INSTALL, "--editable", ".")
    if subprocess.run([PYTHON, "-c", "import cv2"], capture_output=True).returncode:
        print("There is no libGL here, so OpenCV is installed without its window.", flush=True)
        quietly = "--quiet", "--quiet"
        run(*PIP, *quietly, "uninstall", "--yes", "opencv-python", "opencv-python-headless")
        run(*PIP, *quietly, "install", "--no-warn-conflicts", "opencv-python-headless")


def install_extra(name: str) -> None:
    stamp, settings = VENV / f"extra-{name}", PROJECT / "pyproject.toml"
    if is_older(stamp, [settings]):
        project = tomllib.loads(settings.read_text("utf-8"))["project"]
        run(*PIP, "install", "--no-compile", *project["optional-dependencies"][name])
        stamp.touch()


def pytest(*arguments: str) -> None:
    install_extra("test")
    # The live tests mostly wait, so more workers than cores pay; but not with threads that spin.
    # Hundreds of them start Python, which should not compile the package each time.
    workers = "--numprocesses=4", "--dist=worksteal"
    variables = {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
    run(PYTHON, "-m", "pytest", *workers, "--quiet", *arguments, folder=PROJECT, **variables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tasks = parser.add_subparsers(dest="task", required=True)
    demo = tasks.add_parser("demo", help="enlarge a scene in a window, or else into a video")
    demo.add_argument("source", nargs="?", default="demo", help="a camera's index, a file or a URL")
    tasks.add_parser("test", help="run the C++ harness and the quick Python tests")
    tasks.add_parser("marked", help="run the tests with one marker").add_argument("marker")
    tasks.add_parser("build", help="only set up and build")
    tasks.add_parser("extra", help="install one of the extras").add_argument("name")
    asked = parser.parse_args()

    # Ctrl-C reaches the program that is running too, which must have time to tidy up.
    signal.signal(signal.SIGINT, lambda *_: None)
    build()
    if asked.task == "demo":
        run(PYTHON, PROJECT / "tools" / "demo.py", "--", asked.source, folder=Path.cwd())
    elif asked.task == "test":
        run(PROGRAMS / "cmake", "--build", BUILD, "--config", "Release", "--target", "core_tests")
        run(BUILD / "core_tests")
        pytest(*QUICK_TESTS)
    elif asked.task == "marked":
        pytest("-m", asked.marker)
    elif asked.task == "extra":
        install_extra(asked.name)


if __name__ == "__main__":
    main()
