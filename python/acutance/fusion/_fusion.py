"""One fusion from start to end: the still, and what is to be said of it."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from acutance._arguments import number, one_of, whole_number
from acutance._cpu import cores
from acutance._errors import ArgumentError
from acutance._pixels import Pixels
from acutance.filters import LIGHTS, sharpen
from acutance.fusion._analysis import analysis_of
from acutance.fusion._camera import decided, through_air
from acutance.fusion._deconvolving import deconvolved
from acutance.fusion._footage import Footage, frame_at
from acutance.fusion._planes import grid_of, luma_of, resized, smooth
from acutance.fusion._reference import clear_frame
from acutance.fusion._rigid import mapped, shifted
from acutance.fusion._stack import Stack
from acutance.fusion._stacking import Progress, Stacking
from acutance.fusion._template import FINE
from acutance.measure._internal import Box, checked_box, cut

SMALLEST_SIDE = 8
MOST_STRENGTH = 4

_MOST_SCALE = 16
_LONGEST_SIDE = 16_000  # OpenCV's remapping ends at twice that
_MOST_PIXELS, _MOST_RESULTING = 50_000_000, 500_000_000
_MARGIN = 8  # around a region, for the alignment and the deconvolution
_ENLARGER = "auto:effort=high,crispness=0"
_HALF_TRUSTED = 3.0  # frames that agree
# Frames repeat each other if their errors correlate so much, and are below a code or that share of
# the detail; unless they move, and are so many as to be worth that number of independent ones.
_REPEATING, _FAINT, _ENOUGH = 0.4, 0.1, 12
_MOVED = 0.25  # novelty
_SHOWN_SIDE = 320
_SOLVING = 20  # about as many frames take as long as the deconvolution


@dataclass(frozen=True)
class Settings:
    scale: float = 2
    strength: float = 1
    light: str = "linear"
    channels: str = "luma"
    threads: int | None = None

    def __post_init__(self) -> None:
        number("scale", self.scale, 1, _MOST_SCALE)
        number("strength", self.strength, 0, MOST_STRENGTH)
        one_of("light", self.light, LIGHTS)
        one_of("channels", self.channels, ("luma", "all"))
        if self.threads is not None:
            whole_number("threads", self.threads, 1)


class Account(NamedTuple):
    reference: int
    looked_at: int
    shares: dict[int, float]  # of each frame that was used, how much of the detail agreed
    worth: float  # as so many frames whose errors are all their own
    has_moved: bool
    shimmers: bool
    blur: float  # that was undone, in the frames' pixels
    halo: float
    noise: float  # of a frame, in codes
    repeats: bool

    @property
    def used(self) -> int:
        return len(self.shares)

    @property
    def why_nothing(self) -> str | None:
        """Why the other frames added nothing, if they did not."""
        if self.used == 1:
            return "there are none" if self.looked_at == 1 else "none shows the same view"
        if self.repeats:
            return "they repeat each other, as in a frozen or coarsely compressed scene"
        return None


class Fusion:
    """Its pictures are HxWxC reals in the frames' own units, and not yet rounded."""

    def __init__(
        self,
        footage: Footage,
        reference: int | None,
        region: Box | None,
        settings: Settings,
        progress: Progress,
    ) -> None:
        index = clear_frame(footage, region) if reference is None else reference
        frame = frame_at(footage, index)
        self.region = _checked(region, frame.width, frame.height, settings.scale)
        x, y, width, height = self.region
        box = frame.clipped((x - _MARGIN, y - _MARGIN, width + 2 * _MARGIN, height + 2 * _MARGIN))
        self._inner = x - box[0], y - box[1], width, height
        self.size = round(settings.scale * width), round(settings.scale * height)
        threads = settings.threads or cores()

        self._stacking = stacking = Stacking(footage, index, frame, box, threads)
        total = stacking.steps + _SOLVING
        stack = stacking.run(lambda done, _: progress(done, total))
        self._mean = stack.mean()
        analysis = analysis_of(stack, luma_of(self._mean))
        camera, blend = through_air(analysis) if stacking.shimmers else decided(analysis)
        likeness, noise, has_moved = stack.likeness, stack.noise**0.5, stack.novelty > _MOVED
        worth = 1 + len(stack.shares) * (1 - likeness) / (1 + likeness)
        are_alike = likeness > _REPEATING and noise < max(_FAINT * analysis.detail, 1)
        self.account = Account(
            index,
            stacking.looked_at,
            dict(sorted({index: 1.0, **stack.shares}.items())),
            worth,
            has_moved,
            stacking.shimmers,
            camera.sigma / FINE,
            max(camera.halo, 0),
            noise,
            repeats=are_alike and not (has_moved and worth > _ENOUGH),
        )
        solved = None
        if settings.strength and stack.shares:
            in_light = settings.light == "linear" and not stacking.codes.is_stretched
            is_apart = settings.channels == "all"

            def on_tile(done: int, tiles: int) -> None:
                progress(stacking.steps + _SOLVING * done // tiles, total)

            solved = deconvolved(
                stack,
                self._mean,
                camera,
                on_tile,
                in_light=in_light,
                apart=is_apart,
                threads=threads,
            )
            cv2.addWeighted(solved, blend.solved, self._mean, 1 - blend.solved, 0, solved)
        trust = (1 - blend.enlarged) * _trust_in(stack)
        self._holes = stacking.holes_in(stack)
        del stack  # which is most of the memory
        alone = resized(self._mean, box[2:]) if self.account.used > 1 else stacking.reference
        self._sharp = enlarged(alone, settings.channels)
        if solved is not None:
            solved -= self._sharp
            solved *= trust[..., None]
            self._sharp += solved
        progress(total, total)

    def still(self, strength: float) -> Pixels:
        """At 0 it is the aligned mean, and at 1 the deconvolved one."""
        still = self._finished(cv2.addWeighted(self._mean, 1 - strength, self._sharp, strength, 0))
        if self._holes is not None:
            still[resized(cut(self._holes, self._inner), self.size, cv2.INTER_NEAREST) > 0] = np.nan
        return still

    def plain_reference(self) -> Pixels:
        """That frame alone, enlarged by Lanczos."""
        planes = self._stacking.window.planes(self._stacking.codes)[0]
        return self._finished(resized(planes, self._mean.shape[1::-1]))

    def aligned_frames(self) -> dict[int, Pixels]:
        """The nearest ones, as small pictures with no more than the rigid map applied."""
        stacking, (x, y, width, height) = self._stacking, self._inner
        step = max(max(width, height) / _SHOWN_SIDE, 1)
        grid = grid_of((round(height / step) or 1, round(width / step) or 1))
        sightings = [(stacking.index, stacking.window, np.eye(3)), *stacking.held]
        shown = {}
        for index, window, homography in sightings:
            places = mapped(grid, np.linalg.inv(homography) @ shifted(x, y, step))
            planes = cv2.remap(window.planes(stacking.codes)[0], places, None, cv2.INTER_NEAREST)
            shown[index] = stacking.codes.samples(np.atleast_3d(planes), np.dtype(np.float32))
        return dict(sorted(shown.items()))

    def _finished(self, planes: Pixels) -> Pixels:
        x, y, width, height = (FINE * each for each in self._inner)
        planes = cut(np.atleast_3d(planes), (x, y, width, height))
        if self.size != (width, height):
            how = cv2.INTER_AREA if self.size[0] < width else cv2.INTER_LANCZOS4
            planes = resized(planes, self.size, how)
        precision = np.promote_types(self._stacking.window.samples.dtype, np.float32)
        return self._stacking.codes.samples(planes, precision)


def _checked(region: Box | None, width: int, height: int, scale: float) -> Box:
    if region is None and min(width, height) < SMALLEST_SIDE:
        raise ArgumentError(f"the frames are {width}x{height}; a side needs {SMALLEST_SIDE} pixels")
    box = checked_box(region or (0, 0, width, height), width, height, SMALLEST_SIDE, "region")
    size, area = "{}x{}".format(*box[2:]), box[2] * box[3]
    if area > _MOST_PIXELS or max(box[2:]) > _LONGEST_SIDE:
        limits = f"{_MOST_PIXELS:,} pixels, or {_LONGEST_SIDE:,} a side"
        raise ArgumentError(f"{size} is over the limit of {limits}: choose a region")
    if area * scale**2 > _MOST_RESULTING:
        limit = f"the limit of {_MOST_RESULTING:,} pixels"
        raise ArgumentError(f"{size} at a scale of {scale:g} is over {limit}")
    return box


def _trust_in(stack: Stack) -> Pixels:
    """It falls where fewer frames agree than usually do, to 0 where only the reference shows it."""
    agreeing = (smooth(stack.weights, 2 * FINE) - stack.own_weight).clip(0)
    usual = max(stack.usual_weight - stack.own_weight, 0.5)
    share = agreeing / (agreeing + _HALF_TRUSTED) * (1 + _HALF_TRUSTED / usual)
    return np.asarray(share.clip(0, 1))


def enlarged(planes: Pixels, channels: str) -> Pixels:
    if channels == "all" and planes.shape[2] > 1:
        return np.dstack([enlarged(each, "luma") for each in np.dsplit(planes, 3)])
    large = sharpen(planes / 255, _ENLARGER, scale=FINE)
    large *= 255
    return large
