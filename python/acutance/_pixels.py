"""The type of a picture."""

from typing import Any

from numpy.typing import NDArray

Pixels = NDArray[Any]
