"""A frame that a viewer has paused on, while the stream goes on for everyone else."""

from acutance._pixels import Pixels
from acutance.filters import Enlarger, Filter, sharpen
from acutance.live._frame import Frame, shown
from acutance.live.sources._capture import as_bgr


class Paused:
    """It follows the settings, so that they can be tuned on a picture that holds still."""

    def __init__(self, frame: Frame, filter: Filter) -> None:
        self.before = shown(frame, original=True)
        self._small = (
            None if frame._source.size == frame._result.size else as_bgr(frame._source.image)
        )
        self._as_it_came = self._latest = filter, shown(frame)

    def after(self, filter: Filter) -> Pixels:
        """With other settings than it came with, it is sharpened as a still."""
        for known, picture in self._as_it_came, self._latest:
            if filter == known:
                return picture
        if self._small is None:
            picture = sharpen(self.before, filter)
        else:
            picture = Enlarger(filter, (self.before.shape[1], len(self.before)))(self._small)
        self._latest = filter, picture
        return picture
