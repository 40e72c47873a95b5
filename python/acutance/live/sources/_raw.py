"""Decides the layout of a camera's frame from the frame itself.

With conversion turned off, OpenCV returns HxWx2, one row of bytes, a JPEG, or BGR all the same,
depending on its version and back end.
"""

import numpy as np

from acutance._errors import SourceError
from acutance._pixels import Pixels
from acutance.filters import Layout
from acutance.live._opencv import opencv
from acutance.live.sources._capture import Capture, Deep, Stretch

# By preference.
RAW_FORMATS: dict[str, Layout] = {
    "YUYV": "yuyv",
    "YUY2": "yuyv",
    "NV12": "nv12",
    "UYVY": "uyvy",
    "YU12": "i420",
    "I420": "i420",
}
DEEP_GREY = "Y16"
_JPEG_START = b"\xff\xd8\xff"


def interpret(
    frame: Pixels, fourcc: str, width: int, height: int, stretch: Stretch | None = None
) -> Capture | None:
    """None for a damaged frame, which USB cameras send now and then."""
    cv2 = opencv()
    layout = RAW_FORMATS.get(fourcc)
    channels = frame.shape[2] if frame.ndim == 3 else 1
    is_deep = frame.dtype == np.uint16 and channels == 1
    if is_deep or (fourcc == DEEP_GREY and frame.nbytes == 2 * width * height):
        is_shaped = is_deep and len(frame) > 1
        grey = (
            frame.reshape(frame.shape[:2])
            if is_shaped
            else frame.reshape(height, -1).view(np.uint16)
        )
        return Deep(grey, (stretch or Stretch()).levels_for(grey))
    if channels == 3:
        return Capture(frame)
    if channels == 4:
        return Capture(cv2.cvtColor(frame, cv2.COLOR_BGRA2BGR))
    if channels == 2:
        return Capture(frame, "uyvy" if layout == "uyvy" else "yuyv")
    if frame.shape[:2] == (height, width) or (layout is None and 1 not in (*frame.shape, 1)[:2]):
        return Capture(cv2.cvtColor(frame, cv2.COLOR_GRAY2BGR))

    data = frame.reshape(-1)
    if data[:3].tobytes() == _JPEG_START:
        decoded = cv2.imdecode(data, cv2.IMREAD_COLOR)
        if decoded is not None:
            return Capture(decoded)
    if layout is not None:
        return unpadded(data, layout, width, height)
    if fourcc in ("MJPG", "JPEG"):
        return None
    raise SourceError(f"the camera sends {fourcc} frames of shape {frame.shape}, which are unknown")


def unpadded(data: Pixels, layout: Layout, width: int, height: int) -> Capture | None:
    """The picture in a flat buffer whose rows may be padded. None if the buffer is too short."""
    packed = layout in ("yuyv", "uyvy")
    rows, row_bytes = (height, 2 * width) if packed else (height * 3 // 2, width)
    if rows < 1 or data.size < rows * row_bytes:
        return None
    # What does not divide into rows is slack at the end, as when a buffer is whole pages.
    stride = data.size // rows if data.size % rows == 0 else row_bytes
    padded = data[: rows * stride].reshape(rows, stride)
    if packed:
        return Capture(padded[:, :row_bytes].reshape(height, width, 2), layout)
    if layout == "nv12" or stride == width:
        return Capture(padded[:, :width], layout)
    # I420's chroma rows have half the stride, and so padding in the middle of each array row.
    chroma = padded[height:].reshape(height, stride // 2)[:, : width // 2]
    return Capture(np.vstack([padded[:height, :width], chroma.reshape(-1, width)]), layout)


def weave(capture: Capture, *, second_is_top: bool) -> None:
    """Interleaves two fields that lie one after the other, in each plane."""
    pixels = capture.pixels = np.ascontiguousarray(capture.pixels)
    width, height = capture.size
    planes = [pixels[:height], pixels[height:]]
    if capture.layout == "i420":
        planes[1:] = pixels[height:].reshape(2, height // 2, width // 2)
    for plane in (each for each in planes if len(each) % 2 == 0):
        first, second = np.split(plane.copy(), 2)
        plane[::2], plane[1::2] = (second, first) if second_is_top else (first, second)
