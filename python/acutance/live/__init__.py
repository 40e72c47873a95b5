"""Sources of frames, the stream that sharpens them, and sinks that show or keep them."""

from acutance._imports import on_first_use

__getattr__, __all__ = on_first_use(globals())
