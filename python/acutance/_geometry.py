"""Reads an array as a picture, or says why it is not one, and finds its parts."""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from acutance import _core
from acutance._arguments import described, whole_number
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._pixels import Pixels

YUV_LAYOUTS = ("yuyv", "uyvy", "nv12", "i420")
_BY_CHANNELS = {1: "grey", 3: "rgb", 4: "rgba"}
_SAMPLES = ("uint8", "uint16", "float32", "float64")
_STRIP = 30_000  # samples


class Geometry(NamedTuple):
    width: int
    height: int
    layout: str

    @property
    def is_rgb(self) -> bool:
        return self.layout in ("rgb", "rgba")

    @property
    def is_yuv(self) -> bool:
        return self.layout in YUV_LAYOUTS

    @property
    def chroma(self) -> "Geometry":
        """That of one plane of colour differences."""
        width = self.width // 2 if self.is_yuv else self.width
        height = self.height // 2 if self.layout in ("nv12", "i420") else self.height
        return Geometry(width, height, "grey")

    @property
    def chroma_site(self) -> tuple[float, float]:
        """Where an array's chroma lies in its cells, across and down, as in MPEG-2."""
        return 0.25 if self.is_yuv else 0.5, 0.5

    def shape_like(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        """Of an array that has this geometry, and the axes of that one."""
        rows = self.height * 3 // 2 if self.layout in ("nv12", "i420") else self.height
        return rows, self.width, *shape[2:]


def check_array(image: object) -> None:
    if isinstance(image, np.ndarray):
        return
    if image is None:
        advice = (
            "cv2.imread and VideoCapture.read give None when they fail; check the path or camera"
        )
    elif isinstance(image, str | os.PathLike):
        advice = "for a file, use acutance.process"
    else:
        advice = "convert it with numpy.asarray"
    raise ArgumentTypeError(f"the image must be a NumPy array, not {described(image)}: {advice}")


def sample_of(image: Pixels, bits: int) -> str:
    sample = image.dtype.name
    if sample not in _SAMPLES:
        raise ArgumentTypeError(
            f"the image's dtype is {image.dtype}: convert it to uint8, uint16, float32 or float64"
        )
    if sample != "uint16" and bits not in (16, 8 * image.itemsize):
        raise ArgumentError(f"bits={bits} is for uint16 samples, but the image is {sample}")
    return sample


def checked_bits(bits: int | None) -> int:
    return 16 if bits is None else whole_number("bits", bits, 8, 16)


def peak_of(dtype: np.dtype[Any], bits: int) -> int:
    """The sample value of white."""
    return 1 if dtype.kind == "f" else (1 << min(bits, 8 * dtype.itemsize)) - 1


def geometry_of(shape: tuple[int, ...], layout: str | None) -> Geometry:
    if len(shape) not in (2, 3):
        advice = ": pass a batch one picture at a time" if len(shape) == 4 else ""
        raise ArgumentError(f"the image's shape is {shape}, not HxW or HxWxC{advice}")
    if 0 in shape:
        raise ArgumentError(f"the image is empty: its shape is {shape}")
    rows, width, channels = (*shape, 1)[:3]
    if max(rows, width) > _core.MAX_SIDE:
        raise ArgumentError(f"the image's shape is {shape}; a side may be {_core.MAX_SIDE} at most")

    if layout in ("yuyv", "uyvy"):
        if channels != 2 or width % 2:
            raise ArgumentError(f"{layout} needs the shape HxWx2 with W even, not {shape}")
        return Geometry(width, rows, layout)
    if layout is not None:
        if channels != 1 or width % 2 or rows % 3:
            raise ArgumentError(
                f"{layout} needs the shape (H*3/2)xW with H and W even, not {shape}"
            )
        return Geometry(width, rows // 3 * 2, layout)
    if channels in _BY_CHANNELS:
        return Geometry(width, rows, _BY_CHANNELS[channels])

    if channels == 2:
        advice = "sharpen takes layout='yuyv' or 'uyvy'; for grey with alpha, pass image[..., 0]"
    elif rows in _BY_CHANNELS:
        advice = "it looks channels-first (CxHxW); pass image.transpose(1, 2, 0)"
    else:
        advice = "the last axis must have 1, 3 or 4 channels"
    raise ArgumentError(f"the image's shape is {shape}: {advice}")


def check_out(out: object, image: Pixels, shape: tuple[int, ...] | None = None) -> None:
    """`shape` is the result's, if it is not the image's."""
    if not isinstance(out, np.ndarray):
        raise ArgumentTypeError(f"out must be a NumPy array, not {described(out)}")
    if out.shape != (shape or image.shape):
        whose = f"the result has {shape}" if shape else f"the image has {image.shape}"
        raise ArgumentError(f"out has the shape {out.shape}, but {whose}")
    if out.dtype.name != image.dtype.name:
        raise ArgumentError(f"out has the dtype {out.dtype}, but the image has {image.dtype}")
    if any(stride == 0 and size > 1 for stride, size in zip(out.strides, out.shape, strict=True)):
        raise ArgumentError("out is a broadcast view, whose pixels share their memory")
    if not out.flags.writeable:
        raise ArgumentError("out is read-only")


def light_of(image: Pixels, geometry: Geometry) -> Pixels:
    """A view of the luma, or of HxWx3 colours."""
    _, height, layout = geometry
    if geometry.is_rgb:
        return image[..., :3]
    return image[:height] if image.ndim == 2 else image[:height, :, int(layout == "uyvy")]


def chroma_of(image: Pixels, geometry: Geometry) -> Iterator[Pixels]:
    """Both planes of a YUV layout, to be changed in place. Go through to the end."""
    width, height, layout = geometry
    if layout in ("yuyv", "uyvy", "nv12"):
        both = image[height:] if layout == "nv12" else image[..., int(layout == "yuyv")]
        yield from (both[:, start::2].reshape(len(both), -1) for start in (0, 1))
    elif layout == "i420":
        planes = image[height:].reshape(2, height // 2, width // 2)  # a copy, if rows are padded
        yield from planes
        image[height:] = planes.reshape(image[height:].shape)


def strips_of(plane: Pixels) -> Iterator[slice]:
    """Rows few enough to stay in the cache, where NumPy's temporary arrays cost far less."""
    rows = max(_STRIP // plane[0].size, 1)
    return (slice(top, min(top + rows, len(plane))) for top in range(0, len(plane), rows))


def fields_of(interlaced: bool) -> list[slice]:
    """The rows of each moment in time that a frame holds."""
    return [np.s_[::2], np.s_[1::2]] if interlaced else [np.s_[:]]
