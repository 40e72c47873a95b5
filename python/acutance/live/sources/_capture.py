"""A picture as a source gave it."""

from dataclasses import dataclass
from functools import cached_property

from acutance._pixels import Pixels
from acutance.filters._sharpener import Layout
from acutance.live._opencv import opencv


@dataclass(frozen=True, eq=False)
class Capture:
    """`pixels` are the capture's own: the source never writes to them again."""

    pixels: Pixels
    layout: Layout | None = None
    timestamp: float | None = None  # in seconds, if the source has a clock of its own

    @property
    def size(self) -> tuple[int, int]:
        rows, width = self.pixels.shape[:2]
        return width, rows * 2 // 3 if self.layout in ("nv12", "i420") else rows

    @cached_property
    def image(self) -> Pixels:
        return self.converted(self.pixels)

    def converted(self, pixels: Pixels) -> Pixels:
        """Pixels in this capture's layout, as BGR if that is a YUV one."""
        if self.layout is None:
            return pixels
        cv2 = opencv()
        bgr: Pixels = cv2.cvtColor(pixels, getattr(cv2, f"COLOR_YUV2BGR_{self.layout.upper()}"))
        return bgr
