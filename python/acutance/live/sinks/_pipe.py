"""Standard output as a sink."""

from acutance.live._frame import Frame
from acutance.live.sinks._base import Sink
from acutance.live.sinks._pictures import picture_of
from acutance.live.streaming._pipe import PipedRecording


class Y4mPipe(Sink):
    """For another program to encode or send."""

    name = "standard output"
    wants_every_frame = True
    sound_use = "lost"

    def __init__(self, *, compare: bool) -> None:
        self._recording = PipedRecording()
        self._compare = compare

    def write(self, frame: Frame) -> None:
        rate = self.controls.nominal_rate
        try:
            self._recording.write(picture_of(frame, rate, compare=self._compare, deep_grey=True))
        except BrokenPipeError:
            self.controls.stop()

    def close(self) -> None:
        self._recording.close()
