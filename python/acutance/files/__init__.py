"""Jobs from one file to another, and batches of them."""

from acutance._imports import on_first_use

__getattr__, __all__ = on_first_use(globals())
