"""What PyAV decodes, as captures and sound."""

import logging
import threading
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import av
import numpy as np

from acutance._pixels import Pixels
from acutance._sizing import Size
from acutance.filters import Channels, Filter, PlanarSharpener
from acutance.live._ranging import RangeFollower
from acutance.live.sources._array_sharpener import ArraySharpener
from acutance.live.sources._base import Demand
from acutance.live.sources._capture import (
    AnySharpener,
    Capture,
    Deep,
    Stretch,
    in_srgb,
    needs_conversion,
)
from acutance.live.sources._frame_enlarger import FrameEnlarger
from acutance.live.sources._signal import Signal
from acutance.media.colour import Cicp
from acutance.media.orientation import Orientation
from acutance.media.video.dropped import DroppedParts, SoundUse
from acutance.media.video.frames import (
    QUICK,
    Converter,
    filter_graph,
    luma_of,
    planes_of,
    range_of,
    side_by_side,
)
from acutance.media.video.parameters import (
    BOTTOM_FIRST,
    StreamParameters,
    field_order_of,
    may_be_measurements,
    orientation_of,
)
from acutance.media.video.pixel_formats import depth_of, is_grey, is_rgb, working_format
from acutance.media.video.reading.base import Item, VideoInput
from acutance.media.video.reading.container import ContainerInput
from acutance.media.video.reading.sound import Sound, SoundDecoder

_log = logging.getLogger("acutance")

# Of FFmpeg's colour matrices. Cameras state others by mistake, and it would refuse to convert them.
_KNOWN_MATRICES = (1, 4, 5, 6, 7, 9)
_UNSPECIFIED = 2
_of_this_thread = threading.local()  # converters and graphs, which are slow to make


class Decoded(Capture):
    """A decoder's frame, which stays YUV. It has no `pixels`."""

    def __init__(
        self, frame: av.VideoFrame, params: StreamParameters, stretch: Stretch | None = None
    ) -> None:
        self.frame, self.params, self.layout, self.timestamp = frame, params, None, None
        colours = Cicp(frame.color_primaries, frame.color_trc)
        self.signal = Signal(
            colours, aspect=params.aspect or Fraction(1), is_lossless=params.is_lossless
        )
        self._stretch = stretch or Stretch()

    @property
    def size(self) -> tuple[int, int]:
        sides = self.frame.width, self.frame.height
        return sides[::-1] if self._turn.transposed else sides

    @property
    def is_interlaced(self) -> bool:
        return bool(self.frame.interlaced_frame)

    @property
    def luma(self) -> Pixels:
        return luma_of(self.frame)

    @property
    def _needs_even_sides(self) -> bool:
        return True

    @property
    def nbytes(self) -> int:
        return sum(plane.buffer_size for plane in self.frame.planes)

    @cached_property
    def image(self) -> Pixels:
        if needs_conversion(self.signal.colours):
            return in_srgb(self._as_array("bgr48le"), self.signal.colours)
        return self._as_array("bgr24")

    @cached_property
    def full_depth(self) -> Pixels:
        return self._as_array("bgr48le") if depth_of(self.frame.format) > 8 else self.image

    def __reduce__(self) -> tuple[type[Capture], tuple[Pixels]]:
        """Programs send frames to other processes, and PyAV's cannot be pickled."""
        return Capture if self.full_depth is self.image else Deep, (self.full_depth,)

    def prepared(self, channels: Channels | None) -> Capture:
        frame, turn = self.frame, self._turn
        if not is_rgb(frame.format) and frame.colorspace not in _KNOWN_MATRICES:
            frame.colorspace = _UNSPECIFIED
        frame = _converted(frame, working_format(frame.format).name)
        params = replace(self.params, display_matrix=None)
        if any(turn):
            steps = ["transpose=cclock_flip"] * turn.transposed
            frame = through(frame, *steps, *["hflip"] * turn.mirrored, *["vflip"] * turn.flipped)
            params = replace(params, aspect=1 / self.aspect if turn.transposed else self.aspect)
        upright = Decoded(frame, params)
        array: Capture
        if frame.format.name == "gray16le":
            grey = upright._as_array("gray16le")
            array = Deep(grey, self._stretch.levels_for(grey))
        elif frame.format.is_rgb or channels == "all":
            if depth_of(frame.format) > 8:
                array = Deep(upright.full_depth)
                array.fills_its_range = not frame.format.is_rgb or depth_of(frame.format) < 16
                array.may_be_measurements = may_be_measurements(frame)
            else:
                array = Capture(upright._as_array("bgr24"))
        else:
            return upright
        array.signal = upright.signal
        if frame.interlaced_frame and not turn.transposed:
            is_bottom = (field_order_of(frame, 0) in BOTTOM_FIRST) != turn.flipped
            array.signal = replace(array.signal, first_field="bottom" if is_bottom else "top")
        return array

    def find_span(self, ranging: RangeFollower) -> None:
        if not is_grey(self.frame.format):
            ranging.pass_over()
        elif ranging.asked:
            self.sample_range = ranging.range_for(
                planes_of(self.frame)[0], 2 ** depth_of(self.frame.format) - 1
            )

    @property
    def kind(self) -> Hashable:
        frame = self.frame
        return self.size, frame.format.name, range_of(frame), self.sample_range

    def new_sharpener(
        self, filter: Filter, channels: Channels, threads: int | None, size: Size
    ) -> AnySharpener:
        frame, larger = self.frame, None if size == self.size else size
        bits, range, interlaced = depth_of(frame.format), range_of(frame), self.is_interlaced
        if larger:
            return FrameEnlarger(filter, frame, self.params, self.sample_range, larger, threads)
        if self.sample_range:
            return ArraySharpener(
                filter, self.sample_range, None, interlaced=interlaced, threads=threads
            )
        return PlanarSharpener(
            filter, bits=bits, range=range, interlaced=interlaced, threads=threads
        )

    def sharpened(self, sharpener: Any) -> Capture:
        if isinstance(sharpener, FrameEnlarger):
            return Decoded(sharpener(self.frame), self.params)
        result = through(self.frame)
        result.make_writable()  # which copies the pixels, since they are now shared
        luma, *chroma = planes_of(result)[:3]
        if self.sample_range:
            luma[:] = sharpener(luma).clip(0, 2 ** depth_of(result.format) - 1)
        else:
            sharpener(luma, chroma)
        return Decoded(result, self.params)

    def with_frame(self, frame: av.VideoFrame, params: StreamParameters) -> "Decoded":
        return Decoded(frame, params, self._stretch)

    def with_square_pixels(self) -> Capture:
        return Decoded(self.frame, replace(self.params, aspect=Fraction(1)))

    def beside(self, right: Capture) -> Capture:
        assert isinstance(right, Decoded)
        return Decoded(side_by_side(planes_of(self.frame), right.frame, Orientation()), self.params)

    @property
    def _turn(self) -> Orientation:
        return orientation_of(self.frame) if self.params.display_matrix else Orientation()

    def _as_array(self, format: str) -> Pixels:
        converted = _converted(self.frame, format)
        [pixels] = planes_of(converted)
        # A decoder may predict later frames from its own, so the caller must not draw on those.
        return np.array(pixels) if converted is self.frame else np.ascontiguousarray(pixels)


class Decoding:
    """Turns the items of one input into a connection's."""

    def __init__(self, video: VideoInput, name: str, demand: Demand) -> None:
        self._video, self._name, self._demand = video, name, demand
        track = video.sound_track() if isinstance(video, ContainerInput) else None
        self._sound = track and SoundDecoder(track)
        self.sound = self._sound.form if self._sound else None
        self.frames = 0
        self._dropped_parts: DroppedParts | None = None
        self._stretch = Stretch()
        self._params: tuple[Hashable, StreamParameters] | None = None
        self._harmless_damage: int | None = 0  # joining a stream between key frames is no harm

    def items(self, items: Iterable[Item]) -> Iterator[Capture | Sound | None]:
        """None stands for a packet that is of no use, so that the reader can leave between any."""
        for item in items:
            if isinstance(item, av.VideoFrame):
                yield self._capture(item)
            elif self._sound and self._demand.sound and item.stream_index == self._sound.index:
                yield from self._sound.sounds(item)
            else:
                yield None

    def left_out(self, sound: SoundUse) -> tuple[str, ...]:
        """As `Source` has it."""
        return self._dropped_parts(sound) if self._dropped_parts else ()

    def _capture(self, frame: av.VideoFrame) -> Capture:
        aspect = self._video.aspect_at(Fraction(frame.time))
        kind = frame.width, frame.height, frame.interlaced_frame, aspect
        if self._params is None:
            self._dropped_parts = DroppedParts(
                self._video, frame, [self._sound.index] if self._sound else []
            )
        if self._params is None or self._params[0] != kind:
            self._params = kind, replace(self._video.params(frame), aspect=aspect)
        capture = Decoded(frame, self._params[1], self._stretch)
        capture.timestamp = frame.time
        capture.follows_seek = self._video.has_jumped_by(Fraction(frame.time))
        self._note_damage()
        self.frames += 1
        return capture

    def _note_damage(self) -> None:
        if self.frames == 0:
            self._harmless_damage = self._video.damaged_places
        elif self._harmless_damage not in (None, self._video.damaged_places):
            self._harmless_damage = None
            if not self._demand.knows_of_damage:
                self._demand.knows_of_damage = True
                _log.warning("%s is damaged; some frames could not be decoded", self._name)


def _converted(frame: av.VideoFrame, format: str) -> av.VideoFrame:
    key = frame.width, frame.height, frame.format.name
    known = vars(_of_this_thread)
    if known.get(format, (None,))[0] != key:
        known[format] = key, Converter(format, frame.width, frame.height, interpolation=QUICK)
    converted: av.VideoFrame = known[format][1](frame)
    return converted


def through(frame: av.VideoFrame, *steps: str) -> av.VideoFrame:
    key = frame.width, frame.height, frame.format.name, frame.colorspace, frame.color_range
    known, name = vars(_of_this_thread), ",".join(steps)
    if known.get(name, (None,))[0] != key:
        known[name] = key, filter_graph(frame, *steps)
    graph: av.filter.Graph = known[name][1]
    graph.vpush(frame)
    return graph.vpull()
