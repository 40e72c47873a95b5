"""A picture as a source gave it."""

from functools import cached_property

from acutance._pixels import Pixels
from acutance.filters import Layout, Sharpener
from acutance.live._opencv import opencv


class Capture:
    """`pixels` are the capture's own: the source never writes to them again."""

    def __init__(
        self, pixels: Pixels, layout: Layout | None = None, timestamp: float | None = None
    ) -> None:
        self._pixels = pixels
        self.layout = layout
        self.timestamp = timestamp  # in seconds, if the source has a clock of its own
        self.follows_seek = False

    @property
    def size(self) -> tuple[int, int]:
        rows, width = self._pixels.shape[:2]
        return width, rows * 2 // 3 if self.layout in ("nv12", "i420") else rows

    @cached_property
    def image(self) -> Pixels:
        return self._converted(self._pixels)

    def sharpened(self, sharpener: Sharpener) -> Pixels:
        return self._converted(sharpener(self._pixels))

    def _converted(self, pixels: Pixels) -> Pixels:
        if self.layout is None:
            return pixels
        cv2 = opencv()
        bgr: Pixels = cv2.cvtColor(pixels, getattr(cv2, f"COLOR_YUV2BGR_{self.layout.upper()}"))
        return bgr
