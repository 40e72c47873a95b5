"""Any iterable of arrays, as footage."""

from collections.abc import Generator, Iterable, Iterator, Sequence, Sized
from functools import partial
from itertools import islice

import numpy as np

from acutance._arguments import described
from acutance._errors import ArgumentError, ArgumentTypeError
from acutance._geometry import check_array, checked_bits, geometry_of, peak_of, sample_of
from acutance._pixels import Pixels
from acutance.fusion._footage import Frame
from acutance.measure._internal import cut


class Arrays:
    """An iterable that can be read again is, as often as it takes. An iterator is held."""

    def __init__(self, frames: Iterable[Pixels], bits: int | None) -> None:
        if isinstance(frames, str) or not isinstance(frames, Iterable):
            raise ArgumentTypeError(
                f"frames must be an iterable of arrays, not {described(frames)}"
            )
        if isinstance(frames, Iterator):  # a camera's reader may fill one array again and again
            frames = [_copy_of(each) for each in frames]
        self._frames = frames
        self.count = len(frames) if isinstance(frames, Sized) else sum(1 for _ in frames)
        if not self.count:
            raise ArgumentError("there are no frames to fuse")
        first = _copy_of(next(iter(frames)))
        sample_of(first, checked_bits(bits))
        geometry_of(first.shape, None)
        self.shape, self.dtype = first.shape, first.dtype
        self.white: float = peak_of(first.dtype, checked_bits(bits))
        if isinstance(frames, list | tuple):  # for an error before the work
            for index, array in enumerate(frames):
                self._check(array, index)

    def arrays(self, start: int, stop: int) -> Iterator[Pixels]:
        frames = self._frames
        chosen: Iterable[Pixels]
        if isinstance(frames, Sequence | np.ndarray):
            chosen = (frames[index] for index in range(start, stop))
        else:
            chosen = map(_copy_of, islice(frames, start, stop))
        for index, array in enumerate(chosen, start):
            self._check(array, index)
            yield array

    def read(self, start: int, stop: int) -> Generator[Frame]:
        for array in self.arrays(start, stop):
            colours = np.atleast_3d(array)[..., :3]
            yield Frame(array.shape[1], len(array), partial(cut, colours), array.nbytes)

    def _check(self, array: Pixels, index: int) -> None:
        check_array(array)
        if (array.shape, array.dtype) != (self.shape, self.dtype):
            raise ArgumentError(
                f"frame {index} is {array.dtype} of the shape {array.shape}, "
                f"but the first is {self.dtype} of {self.shape}"
            )


def _copy_of(array: Pixels) -> Pixels:
    check_array(array)
    return np.array(array)
