"""Kernels in files.

Where shake differs across the frame, a `.npy` file holds a second array after the kernel: the
grid of each region's. NumPy reads only the first, so the file is still a plain kernel to it.
"""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from acutance._arguments import listed
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._imports import needs
from acutance._pixels import Pixels
from acutance.media.drafts import whole_or_nothing
from acutance.media.inputs import Input
from acutance.media.paths import as_path, check_input, check_output, failure, quoted, writing
from acutance.psf import Estimate
from acutance.psf._internal import Kernel, check_kernel_size, checked_kernel, checked_kernels

_SUFFIXES = ".npy", ".png", ".tif", ".tiff"
_ROOMY = 15  # the least side of a picture that can have room around its kernel


def load_kernel(path: str | os.PathLike[str], *, regions: bool = False) -> Kernel:
    """A kernel from a `.npy` file or a picture, with odd sides and a sum of 1.

    A picture shows a point of light on black, or on a level ground, which is subtracted.

    Args:
        regions: If the file has a kernel for each region, return those, as `Estimate.kernels`.

    Returns:
        A 2-D float64 array; or with `regions`, a 4-D one if the file has that.

    Raises:
        FileError: The file cannot be read, or holds no usable kernel.
    """
    file = as_path("the kernel's path", path)
    check_input(file)
    if regions and (kernels := regional_kernels_in(file)) is not None:
        return kernels
    try:
        return checked_kernel(
            _from_array(file) if Input(file).format is None else _from_picture(file)
        )
    except (ArgumentError, ArgumentTypeError) as error:
        raise failure("use", file, error) from error


def save_kernel(
    path: str | os.PathLike[str], kernel: ArrayLike | Estimate, *, overwrite: bool = False
) -> None:
    """Writes `.npy` (exact), `.tif` (float32) or `.png` (16 bits); pictures have a white peak.

    Of an estimate with a kernel for each region, only `.npy` keeps those too.

    Raises:
        FileError: The file exists and `overwrite` is not set, or it cannot be written.
        ValueError: The extension is another, or the array is not a usable kernel.
    """
    if isinstance(kernel, Estimate):
        write_kernels(path, kernel.kernel, kernel.kernels, overwrite)
    else:
        write_kernels(path, kernel, None, overwrite)


def write_kernels(
    path: str | os.PathLike[str],
    kernel: ArrayLike,
    kernels: Kernel | None,
    overwrite: bool,
    inputs: Sequence[Path] = (),
) -> None:
    file = as_path("the kernel's path", path)
    check_kernel_format(file)
    check_output(file, overwrite=overwrite, input=None)
    values, suffix = checked_kernel(kernel), file.suffix.lower()
    if suffix == ".png" and values.min() < 0:
        raise ArgumentError("PNG cannot hold this kernel's negative values: write .npy or .tif")
    with whole_or_nothing(file, overwrite=overwrite, inputs=inputs) as draft, writing(file):
        if suffix == ".npy":
            with draft.open("wb") as stream:
                np.save(stream, values)
                if kernels is not None:
                    np.save(stream, np.ascontiguousarray(kernels, "<f8"))
            return
        with needs("pillow", "saving a kernel as a picture"):
            from PIL import Image
        values /= values.max()
        if suffix == ".png":
            Image.fromarray(np.rint(65535 * values).astype(np.uint16)).save(draft, "PNG")
        else:
            Image.fromarray(values.astype(np.float32)).save(draft, "TIFF")


def regional_kernels_in(path: Path) -> Kernel | None:
    """Whatever else follows the kernel in a file is not ours, and is passed over."""
    try:
        first = np.lib.format.open_memmap(path, "r")
        with path.open("rb") as stream:
            stream.seek(first.offset + first.nbytes)
            np.lib.format.read_magic(stream)
            shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(stream)
            start = stream.tell()
    except Exception:  # NumPy's parser raises all sorts
        return None
    if len(shape) != 4 or is_fortran or dtype != np.dtype("<f8"):
        return None
    try:
        return checked_kernels(np.asarray(np.memmap(path, dtype, "r", start, shape)))
    except (ValueError, OverflowError, OSError) as error:
        raise failure("use", path, f"the kernels of its regions are damaged: {error}") from error


def check_kernel_format(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise ArgumentError(f"for a kernel, {quoted(path)} must end in {listed(_SUFFIXES[:3])}")


def _from_array(path: Path) -> Pixels:
    try:
        # Mapped, so that a header's claim of a huge array costs nothing.
        return np.asarray(np.lib.format.open_memmap(path, "r"))
    except Exception as error:  # NumPy's parser raises all sorts
        raise failure("read", path, "it is not a picture, nor a .npy file of numbers") from error


def _from_picture(path: Path) -> Pixels:
    with needs("pillow", "reading a kernel from a picture"):
        from acutance.media.stills.reading import first_picture

    picture, _ = first_picture(path)
    if picture.model not in ("grey", "rgb"):
        raise ArgumentError(f"a kernel is grey or RGB, and this is {picture.model}")
    check_kernel_size(*picture.pixels.shape[:2])
    pixels = picture.upright()
    light = pixels[..., : picture.colours].mean(axis=2, dtype=float)
    if picture.inverted:
        light = picture.peak - light
    if picture.alpha == "straight":
        light *= pixels[..., picture.colours]
    if light[[0, 0, -1, -1], [0, -1, 0, -1]].min() > 0.9 * light.max() > 2 * light.min():
        raise ArgumentError("the kernel is dark on light: it must be light on black")
    return _without_ground(light)


def _without_ground(light: Pixels) -> Pixels:
    """A photographed point lies on a level ground, which would outweigh it."""
    if min(light.shape) < _ROOMY:
        return light
    rim, within = (np.r_[a[0], a[-1], a[:, 0], a[:, -1]] for a in (light, light[2:-2, 2:-2]))
    ground = np.median(rim)
    if not 0.8 * np.median(within) <= ground < 0.3 * light.max():
        return light
    grain = 1.5 * np.median(abs(rim - ground))
    return np.where(light > ground + 4 * grain, light - ground, 0)
