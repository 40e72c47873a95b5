"""What a stream delivers."""

from dataclasses import dataclass, field

from acutance._pixels import Pixels
from acutance.live.sources._capture import Capture


@dataclass(frozen=True, eq=False)
class Frame:
    """One sharpened picture. It stays valid for as long as it is kept.

    Attributes:
        image: BGR. The frames of an iterable keep their own shape and type.
        index: Counts the source's frames from 0, so a gap is a drop.
        time: Seconds since the first frame, by the file's timestamps or the monotonic clock.
    """

    image: Pixels = field(repr=False)
    index: int
    time: float
    _capture: Capture = field(repr=False)

    @property
    def original(self) -> Pixels:
        """The picture before sharpening, in the same form as `image`."""
        return self._capture.image
