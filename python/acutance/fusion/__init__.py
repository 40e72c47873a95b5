"""Makes one still out of many frames: docs/fusing.md has the method."""

from acutance._imports import needs, on_first_use

with needs("opencv-python", "fusing"):
    import cv2  # noqa: F401
with needs("scipy", "fusing"):
    import scipy  # noqa: F401

__getattr__, __all__ = on_first_use(globals())
