"""Many files at once: which they are, where each goes, and who works on them."""

from acutance._imports import on_first_use

__getattr__, __all__ = on_first_use(globals())
