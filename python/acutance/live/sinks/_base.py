"""The interface of a sink."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from acutance.live._controls import Controls
from acutance.live._frame import Frame

if TYPE_CHECKING:
    from acutance.media.video.dropped import SoundUse
    from acutance.media.video.reading.sound import Sound


class Sink(ABC):
    """Is made before the source is opened, so that what cannot work fails before a camera is on.

    All but `close` is then called on the sink's own thread.
    """

    name: str
    wants_every_frame = False  # and not just the newest
    takes_any_size = False  # so that a viewer may choose another while it runs
    sound_use: "SoundUse | None" = None  # of one that copies the source, and names what it lacks
    parting = 0.0  # seconds that `finish` may wait for others, unless the user is in a hurry
    backlog = 1  # how many of the newest frames may wait for it
    sound_lead: float | None = None  # how far sound may come ahead of its frame; None for no sound
    controls: Controls

    def start(self, controls: Controls) -> None:
        self.controls = controls

    @abstractmethod
    def write(self, frame: Frame) -> None: ...

    def hear(self, sound: "Sound") -> None:  # noqa: B027
        """Never comes before the first frame."""

    def stalled(self) -> None:  # noqa: B027
        """Called once when frames stop coming."""

    def idle(self) -> None:  # noqa: B027
        """Called many times a second while no frame comes."""

    def finish(self) -> None:  # noqa: B027
        """Completes the output. Called last, after a failure too."""

    def close(self) -> None:  # noqa: B027
        """Releases what the constructor took. May come while the sink's thread is stuck."""
