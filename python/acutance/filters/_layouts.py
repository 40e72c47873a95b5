"""Finds the planes in a picture of any layout, as views to be changed in place."""

from collections.abc import Iterator

from acutance._geometry import Geometry
from acutance._pixels import Pixels

_BAND = 30_000  # samples


def light_of(image: Pixels, geometry: Geometry) -> Pixels:
    """The luma, or HxWx3 colours."""
    _, height, layout = geometry
    if geometry.is_rgb:
        return image[..., :3]
    return image[:height] if image.ndim == 2 else image[:height, :, int(layout == "uyvy")]


def chroma_of(image: Pixels, geometry: Geometry) -> Iterator[Pixels]:
    """Both planes of a YUV layout. Go through to the end."""
    width, height, layout = geometry
    if layout in ("yuyv", "uyvy", "nv12"):
        both = image[height:] if layout == "nv12" else image[..., int(layout == "yuyv")]
        yield from (both[:, start::2].reshape(len(both), -1) for start in (0, 1))
    elif layout == "i420":
        planes = image[height:].reshape(2, height // 2, width // 2)  # a copy, if rows are padded
        yield from planes
        image[height:] = planes.reshape(image[height:].shape)


def bands_of(plane: Pixels) -> Iterator[slice]:
    """Rows few enough to stay in the cache, where NumPy's temporary arrays cost far less."""
    rows = max(_BAND // plane[0].size, 1)
    return (slice(top, min(top + rows, len(plane))) for top in range(0, len(plane), rows))
