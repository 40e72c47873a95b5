"""Sharpens a decoder's frames into larger ones."""

import av

from acutance._sizing import Size
from acutance.filters import Filter, Measured, PlanarEnlarger
from acutance.live.sources._array_sharpener import ArraySharpener
from acutance.media.ranges import SampleRange
from acutance.media.video.enlarging import blank_like, chroma_site
from acutance.media.video.frames import planes_of, range_of
from acutance.media.video.parameters import StreamParameters
from acutance.media.video.pixel_formats import depth_of


class FrameEnlarger:
    """For frames like the one given, which are YUV or grey."""

    def __init__(
        self,
        filter: Filter,
        like: av.VideoFrame,
        params: StreamParameters,
        sample_range: SampleRange | None,
        size: Size,
        threads: int | None,
    ) -> None:
        format = like.format
        self._size, self._bits = size, depth_of(format)
        self._own: ArraySharpener | PlanarEnlarger
        if sample_range:
            self._own = ArraySharpener(
                filter, sample_range, size, interlaced=False, threads=threads
            )
        else:
            site = chroma_site(format, params.chroma_location)
            self._own = PlanarEnlarger(
                filter, bits=self._bits, range=range_of(like), site=site, threads=threads
            )

    def reset(self) -> None:
        self._own.reset()

    @property
    def filter(self) -> Filter:
        return self._own.filter

    @filter.setter
    def filter(self, filter: Filter) -> None:
        self._own.filter = filter

    @property
    def measured(self) -> Measured | None:
        return self._own.measured

    def __call__(self, frame: av.VideoFrame) -> av.VideoFrame:
        larger = blank_like(frame, self._size)
        if isinstance(self._own, PlanarEnlarger):
            self._own(planes_of(frame), planes_of(larger))
        else:
            planes_of(larger)[0][:] = self._own(planes_of(frame)[0]).clip(0, 2**self._bits - 1)
        return larger
