"""Frames that can be read from any place, and only as much of each as is wanted."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple, Protocol

import cv2
import numpy as np

from acutance._errors import AcutanceError
from acutance._holes import filled
from acutance._pixels import Pixels
from acutance.fusion._planes import Codes, is_known
from acutance.measure._internal import Box

# For reading backward, in bytes: more for large frames, whose decoding from a key frame costs more.
_LEAST_BUFFERED, _MOST_BUFFERED, _FRAMES_BUFFERED = 20_000_000, 150_000_000, 48


class Field(NamedTuple):
    axis: int  # along which the two alternate: 1 for a video that is shown turned
    parity: int


class Frame(NamedTuple):
    width: int
    height: int
    crop: Callable[[Box], Pixels]  # gives HxWx1 or HxWx3
    nbytes: int  # that it keeps in memory
    field: Field | None = None  # the only lines that are of this moment

    def clipped(self, box: Box | None) -> Box:
        """What it has of a box: at least a pixel."""
        x, y, width, height = box or (0, 0, self.width, self.height)
        left, top = min(max(x, 0), self.width - 1), min(max(y, 0), self.height - 1)
        right, bottom = min(x + width, self.width), min(y + height, self.height)
        return left, top, max(right - left, 1), max(bottom - top, 1)


class Footage(Protocol):
    @property
    def count(self) -> int: ...

    @property
    def white(self) -> float: ...

    def read(self, start: int, stop: int) -> Generator[Frame]:
        """A frame stays valid after the next one is read."""


class Window(NamedTuple):
    """A part of a frame, with its own copy of the samples."""

    samples: Pixels
    field: Field | None

    @classmethod
    def of(cls, frame: Frame, box: Box) -> "Window":
        return cls(np.array(frame.crop(box)), _field_in(frame.field, box))

    def within(self, box: Box) -> "Window":
        x, y, width, height = box
        return Window(
            self.samples[y : y + height, x : x + width].copy(), _field_in(self.field, box)
        )

    def planes(self, codes: Codes) -> tuple[Pixels, Pixels]:
        """And which pixels were measured. The others are interpolated."""
        with np.errstate(all="ignore"):
            planes, known = codes.planes(self.samples), is_known(self.samples)
        if not known.all():
            planes = cv2.merge([filled(each, known) for each in np.moveaxis(planes, 2, 0)])
            planes = np.atleast_3d(planes)
        if self.field and planes.shape[self.field.axis] > 1:
            lines = planes.swapaxes(0, self.field.axis)
            other = np.arange(1 - self.field.parity, len(lines), 2)
            after = np.where(other + 1 < len(lines), other + 1, other - 1)
            lines[other] = (lines[abs(other - 1)] + lines[after]) / 2
            known.swapaxes(0, self.field.axis)[other] = False
        return planes, known


def _field_in(field: Field | None, box: Box) -> Field | None:
    return field and field._replace(parity=(field.parity + box[1 - field.axis]) % 2)


def frame_at(footage: Footage, index: int) -> Frame:
    with closing(footage.read(index, index + 1)) as frames:
        for frame in frames:
            return frame
    raise AcutanceError(f"frame {index} cannot be read")


def forward(footage: Footage, start: int) -> Generator[tuple[int, Frame]]:
    with closing(footage.read(start, footage.count)) as frames:
        yield from enumerate(frames, start)


def backward(footage: Footage, stop: int, nbytes: int) -> Generator[tuple[int, Frame]]:
    """Decoders only go forward, so it reads as many at a time as the buffer takes."""
    room = min(max(_FRAMES_BUFFERED * nbytes, _LEAST_BUFFERED), _MOST_BUFFERED)
    at_a_time = max(room // max(nbytes, 1), 1)
    for end in range(stop, 0, -at_a_time):
        start = max(end - at_a_time, 0)
        frames = list(enumerate(footage.read(start, end), start))
        while frames:
            yield frames.pop()
