"""Reads the frames outward from the reference, once, and stacks them.

The nearest ones are held, and gone over until they have made a good template. The others are then
laid on that as they come, so memory does not grow with their number.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import chain, islice, zip_longest

import cv2
import numpy as np

from acutance._pixels import Pixels
from acutance.fusion._analysis import blur_of
from acutance.fusion._footage import Footage, Frame, Window, backward, forward
from acutance.fusion._planes import Codes, grid_of, is_known, luma_of, resized
from acutance.fusion._shimmer import bend_of
from acutance.fusion._stack import Stack
from acutance.fusion._template import FINE, Template
from acutance.fusion._tracking import Sighting, Tracker
from acutance.fusion._weighing import Rules, Weighed, probe_grid, weighed
from acutance.measure._internal import Box

Progress = Callable[[int, int], object]

_ROUNDS = 2  # before the last
_HELD, _FEWEST_HELD = 24, 4
_MOST_HELD = 8_000_000  # pixels
_PIXELS_AT_ONCE = 700_000  # at about 100 bytes each; one more frame is read and added meanwhile
_USUAL_BLUR = 0.8
_PREFERENCE = 1.5
_SEEN = 0.8  # frames
_MANY = 20  # frames; with more, the soft ones can be spared all the sooner


class Stacking:
    """`box` is the part of the reference frame that is fused."""

    def __init__(self, footage: Footage, index: int, frame: Frame, box: Box, threads: int) -> None:
        self._footage, self.index, self._nbytes = footage, index, frame.nbytes
        self.window = Window.of(frame, box)
        self.codes = Codes.of(self.window.samples, footage.white)
        self.reference, self._measured = self.window.planes(self.codes)
        self._tracker = Tracker(luma_of(self.reference), box[:2], self.codes)
        self._area = box[2] * box[3]
        self._threads = int(np.clip(_PIXELS_AT_ONCE // self._area, 1, threads))
        self._wanted = int(np.clip(_MOST_HELD // self._area, _FEWEST_HELD, _HELD))
        self.steps = footage.count + _ROUNDS * min(self._wanted, footage.count)
        self.held: list[Sighting] = []
        self.looked_at = 1
        self.shimmers = False

    def run(self, progress: Progress) -> Stack:
        done, total = 0, self.steps

        def count() -> None:
            progress(min(self.looked_at + done, total), total)

        with ExitStack() as opened:
            pool = opened.enter_context(ThreadPoolExecutor(self._threads, "acutance-fuse"))
            sightings = self._sightings(opened, count)
            self.held = list(islice(sightings, self._wanted))
            template = self._first_template()
            rules, rounds = Rules(None, 0), _ROUNDS
            while rounds and self.held:
                stack, probes = Stack(template, self.index, self.reference, self._measured), []
                for index, frame in self._weighed(self.held, template, rules, pool):
                    probes += [frame.probes] if stack.add(index, frame) else []
                    done += 1
                    count()
                mean, noise = stack.mean(), stack.noise
                del stack
                if rules.noise is None:
                    detail = template.slack_at(probe_grid(template.luma.shape))
                    if (bend := bend_of(probes, detail)) is not None:
                        self._straighten(bend)
                        mean = _bent(mean, FINE * bend)
                blur = blur_of(luma_of(mean), noise / (1 + len(probes))) / FINE
                del template
                template = Template(mean, luma_of(self.reference), max(blur, _USUAL_BLUR))
                rules, rounds = Rules(noise, _PREFERENCE), rounds - 1

            plenty = max(self._footage.count / _MANY, 1) ** 0.25
            rules = rules._replace(preference=plenty * rules.preference)
            stack = Stack(template, self.index, self.reference, self._measured)
            for index, frame in self._weighed(chain(self.held, sightings), template, rules, pool):
                stack.add(index, frame)
        return stack

    def holes_in(self, stack: Stack) -> Pixels | None:
        """1 for each pixel that is no number in the reference frame, and that no other shows."""
        holes = ~is_known(self.window.samples)
        if not holes.any():
            return None
        seen = resized(stack.weights, holes.shape[::-1], cv2.INTER_AREA) > _SEEN
        return np.asarray(holes & ~seen, np.uint8)

    def _first_template(self) -> Template:
        height, width = self.reference.shape[:2]
        enlarged = resized(self.reference, (FINE * width, FINE * height))
        return Template(enlarged, luma_of(self.reference), _USUAL_BLUR)

    def _straighten(self, bend: Pixels) -> None:
        self.reference, self.shimmers = _bent(self.reference, bend), True

    def _sightings(self, opened: ExitStack, count: Callable[[], None]) -> Iterator[Sighting]:
        """The nearest first."""
        ways = (
            forward(self._footage, self.index + 1),
            backward(self._footage, self.index, self._nbytes),
        )
        tracks = (self._tracker.follow(opened.enter_context(closing(each))) for each in ways)
        for pair in zip_longest(*tracks, fillvalue=False):
            self.looked_at += sum(each is not False for each in pair)
            count()
            yield from (each for each in pair if isinstance(each, Sighting))

    def _weighed(
        self,
        sightings: Iterable[Sighting],
        template: Template,
        rules: Rules,
        pool: ThreadPoolExecutor,
    ) -> Iterator[tuple[int, Weighed]]:
        """In order, so that the sums are the same on every run."""
        underway: deque[tuple[int, Future[Weighed]]] = deque()
        for each in chain(sightings, [None] * self._threads):
            if each is not None:
                underway.append(
                    (each.number, pool.submit(weighed, each, template, self.codes, rules))
                )
            if underway and (each is None or len(underway) > self._threads):
                index, future = underway.popleft()
                yield index, future.result()


def _bent(planes: Pixels, bend: Pixels) -> Pixels:
    places = grid_of(planes.shape) + resized(bend, planes.shape[1::-1], cv2.INTER_CUBIC)
    moved = cv2.remap(planes, places, None, cv2.INTER_LANCZOS4, borderMode=cv2.BORDER_REPLICATE)
    return moved.reshape(planes.shape)
