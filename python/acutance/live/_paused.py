"""A frame that a viewer has paused on, while the stream goes on for everyone else."""

from acutance.live._frame import Frame, Pictures
from acutance.live._stream import Stream


class Paused:
    """It follows the settings, so that they can be tuned on a picture that holds still."""

    def __init__(self, frame: Frame, frames: Stream) -> None:
        self._frames = frames
        self._as_it_came = self._latest = (frames.filter, frame._sizing), frame

    def frame(self) -> Frame:
        """With other settings than it came with, it is sharpened as a still."""
        filter, sizing = settings = self._frames.filter, self._frames._sizing
        for known, frame in self._as_it_came, self._latest:
            if settings == known:
                return frame
        pictures = Pictures(frame._source, frame._source.as_a_still(filter, sizing), sizing)
        frame = Frame(pictures, frame.index, frame.time, None)
        self._latest = settings, frame
        return frame
