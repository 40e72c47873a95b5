"""The interface of a sink."""

from abc import ABC, abstractmethod

from acutance.live._controls import Controls
from acutance.live._frame import Frame


class Sink(ABC):
    """Is made before the source is opened, so that what cannot work fails before a camera is on.

    `start`, `write`, `idle` and `finish` are then called on the sink's own thread.
    """

    name: str
    wants_every_frame = False  # and not just the newest
    controls: Controls

    def start(self, controls: Controls) -> None:
        self.controls = controls

    @abstractmethod
    def write(self, frame: Frame) -> None: ...

    def idle(self) -> None:  # noqa: B027
        """Called many times a second while no frame comes."""

    def finish(self) -> None:  # noqa: B027
        """Completes the output. Called last, after a failure too."""

    def close(self) -> None:  # noqa: B027
        """Releases what the constructor took. May come while the sink's thread is stuck."""
