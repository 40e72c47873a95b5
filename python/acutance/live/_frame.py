"""What a stream delivers."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from acutance._pixels import Pixels
from acutance._sizing import Sizing
from acutance.live._opencv import opencv
from acutance.live.sources._capture import Capture, as_bgr

if TYPE_CHECKING:
    from acutance.media.video.reading.sound import SoundForm

TIME_ROUNDING = 0.001  # seconds by which a timestamp may be off


class Pictures(NamedTuple):
    source: Capture
    result: Capture
    sizing: Sizing | None  # that made the one of the other


class Frame:
    """One sharpened picture. It stays valid for as long as it is kept.

    Its pixels stay as the source gave them, usually YUV, until one of the arrays is asked for.
    """

    def __init__(
        self, pictures: Pictures, index: int, time: float, sound: "SoundForm | None"
    ) -> None:
        (self._source, self._result, self._sizing), self._sound = pictures, sound
        self._index, self._time = index, time

    @cached_property
    def _capture(self) -> Capture:
        """The source, at the result's size."""
        return self._source.unfiltered(self._sizing) if self._sizing else self._source

    @property
    def image(self) -> Pixels:
        """8-bit BGR. The frames of an iterable keep their own shape and type.

        16-bit grey, as from a thermal camera, is stretched so that it can be seen.
        """
        return self._result.image

    @property
    def original(self) -> Pixels:
        """The picture before sharpening, in the same form as `image`.

        Where that is enlarged, so is this, bicubically.
        """
        return self._capture.image

    @property
    def full_depth(self) -> Pixels:
        """`image` itself, unless the source has more than 8 bits.

        Then it is uint16: for 16-bit grey the sharpened samples, HxW and not stretched, and
        otherwise BGR from 0 to 65535.
        """
        return self._result.full_depth

    @property
    def index(self) -> int:
        """Counts the source's frames from 0, so a gap is a drop."""
        return self._index

    @property
    def time(self) -> float:
        """Seconds since the first frame, by the source's timestamps or else the monotonic clock."""
        return self._time

    def __repr__(self) -> str:
        return f"Frame(index={self.index}, time={self.time})"


def shown(frame: Frame, *, original: bool = False) -> Pixels:
    """8-bit BGR for a display, whose pixels are square."""
    image = as_bgr(frame.original if original else frame.image)
    height, width = image.shape[:2]
    wanted = max(round(width * frame._result.aspect), 1)
    if wanted == width:
        return image
    cv2 = opencv()
    resized: Pixels = cv2.resize(image, (wanted, height), interpolation=cv2.INTER_CUBIC)
    return resized
