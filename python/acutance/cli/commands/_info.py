"""acutance info"""

import platform
import struct
import sys
from importlib import import_module, metadata, util
from typing import Annotated

import typer

import acutance
from acutance._arguments import whole_number
from acutance._cpu import cores, instruction_sets, simd
from acutance.cli._help import Help
from acutance.cli._options import size_in

# Each module, the name that pip knows it by, and what it is for.
_LIBRARIES = (
    ("numpy", "numpy", "everything"),
    ("cv2", "opencv-python", "cameras, the window and the live page"),
    ("av", "av", "video files and recording"),
    ("PIL", "pillow", "stills"),
    ("imagecodecs", "imagecodecs", "stills"),
    ("tifffile", "tifffile", "TIFF"),
    ("scipy", "scipy", "restoration and designed masks"),
    ("starlette", "starlette", "the browser pages"),
    ("uvicorn", "uvicorn", "the browser pages"),
    ("pillow_heif", "pillow-heif", "HEIC"),
    ("OpenEXR", "OpenEXR", "OpenEXR"),
    ("astropy", "astropy", "FITS"),
    ("matplotlib", "matplotlib", "--plot"),
    ("pyvirtualcam", "pyvirtualcam", "--virtual-camera"),
    ("distributed", "distributed", "--scheduler"),
    ("picamera2", "picamera2", "the Raspberry Pi camera"),
)


HELP = Help(
    {"What is installed": "info", "How fast this machine is": "info --speed --size 1920x1080"}
)


def info(
    speed: Annotated[
        bool, typer.Option("--speed", help="Measure the frames a second that each filter sustains.")
    ] = False,
    size: Annotated[str, typer.Option(metavar="WxH", help="The frame for --speed.")] = "1280x720",
) -> None:
    """Show versions, instruction sets and the libraries found."""
    frame = [whole_number("a side of --size", side, 16, 8192) for side in size_in(size)]
    # The kernel's name for the machine says nothing of the programs that it runs.
    print(f"Acutance {acutance.__version__}")
    print(f"Python {platform.python_version()}, {8 * struct.calcsize('P')}-bit, on {sys.platform}")
    print(f"Instruction set: {simd()} (of {', '.join(instruction_sets())}); {cores()} cores\n")
    for module, package, purpose in _LIBRARIES:
        print(f"{package:15}{_version_of(module, package):14}{purpose}")
    if speed:
        from acutance.cli._speeds import print_speeds

        print_speeds(*frame)


def _version_of(module: str, package: str) -> str:
    if util.find_spec(module) is None:
        return "not found"
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # another build of it, or the system's
        try:
            return str(getattr(import_module(module), "__version__", "found"))
        except ImportError:
            return "does not load"
