"""What to do to a picture: immutable values, and the Sharpener that runs them."""

from acutance._imports import on_first_use

__getattr__, __all__ = on_first_use(globals())
