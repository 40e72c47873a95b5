"""What `acutance measure` finds, as figures and in plain words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from acutance import _core
from acutance._errors import AcutanceError, ArgumentError, SourceError
from acutance.files import Sample
from acutance.filters import Auto, Filter, Matched
from acutance.measure import EdgeResponse, edge
from acutance.measure._internal import Luma, Reading
from acutance.psf._internal import heavy_blur_in

# The words for a figure below each bound.
_BLURS = (
    (0.55, "crisp: there is nothing to undo"),
    (0.9, "slightly soft"),
    (1.6, "soft; sharpening will show clearly"),
    (_core.MAX_BLUR, "blurred; sharpening helps, but the finest detail is gone"),
    (float("inf"), "heavily blurred, beyond what sharpening can undo"),
)
_NOISES = (
    (1, "clean, or smoothed by compression"),
    (3, "slight"),
    (8, "visible; a plain sharpener would make it worse"),
    (float("inf"), "heavy; it limits how much detail can come back"),
)
_FUSE = "Use  acutance fuse  where a detail, such as a plate, is too small to read in one frame."
_VISIBLE_HALO = 0.1
_VISIBLE_CLUMPS = 1.5
# Matched fades in over these. A crisp photo reads up to the first, as texture passes for noise.
_BLUR_WORTH_UNDOING = 0.52, 0.75
_NOISE_WORTH_CALMING = 6, 10


@dataclass(frozen=True)
class Findings:
    sample: Sample  # the most typical one
    frames: int
    reading: Reading
    edge: EdgeResponse | None
    heavy: str | None  # in words: a blur that takes restoration
    is_clip: bool

    @property
    def blur(self) -> float | None:
        return self.reading.blur.sigma if self.reading.blur else None

    @property
    def noise(self) -> float:
        return self.reading.noise

    @property
    def filter(self) -> Filter | None:
        """Matched, where it has anything to do; it cannot tell clumps of noise from detail."""
        return Auto() if self._has_visible_clumps else _matched_for(*self.reading.to_correct)

    @property
    def _has_visible_clumps(self) -> bool:
        return self.reading.has_clumps and self.noise >= _VISIBLE_CLUMPS

    def as_json(self) -> dict[str, object]:
        height, width = self.sample.pixels.shape[:2]
        return {
            "width": width,
            "height": height,
            "frames": self.frames,
            "blur": self.blur and round(self.blur, 3),
            "noise": round(self.noise, 3),
            "filter": self.filter and self.filter.text,
            "heavy_blur": self.heavy,
            "edge": self.edge
            and {
                "box": self.edge.box,
                "angle": round(self.edge.angle, 2),
                "mtf50": round(self.edge.mtf50, 4),
                "overshoot": round(self.edge.overshoot, 4),
                "frequencies": self.edge.frequencies.round(4).tolist(),
                "mtf": self.edge.mtf.round(4).tolist(),
            },
        }

    def in_words(self) -> str:
        height, width = self.sample.pixels.shape[:2]
        typical = f", the most typical of {self.frames} frames" if self.frames > 1 else ""
        lines = [f"{width}x{height}{typical}"]
        if self.heavy:
            lines.append(_line("Blur", "heavy", self.heavy))
        elif self.blur is None:
            lines.append(_line("Blur", "unknown", "there is too little detail to tell"))
        else:
            lines.append(_line("Blur", f"{self.blur:.2f} px", _word(self.blur, _BLURS)))
        meaning = _word(self.noise, _NOISES)
        if self.reading.may_be_texture:
            meaning = "or fine texture: nothing is flat enough to tell"
        elif self._has_visible_clumps:
            meaning = "in clumps, as a camera leaves it; a plain sharpener would make it worse"
        lines.append(_line("Noise", f"{self.noise:.1f} of 255", meaning))
        return "\n".join([*lines, *self._edge_lines(), "", self._advice(), *[_FUSE] * self.is_clip])

    def _edge_lines(self) -> list[str]:
        if (found := self.edge) is None:
            return [_line("Edge", "none found", "name a straight one with --edge X,Y,W,H")]
        halos = (
            "halos: it has been sharpened before"
            if found.overshoot > _VISIBLE_HALO
            else "no halos to speak of"
        )
        return [
            _line(
                "MTF50",
                f"{found.mtf50:.3f} c/px",
                f"stripes {0.5 / found.mtf50:.1f} px wide keep half their contrast",
            ),
            _line("Overshoot", f"{100 * found.overshoot:.0f} %", halos),
            _line("Edge", f"{found.angle:.1f} degrees", f"--edge {','.join(map(str, found.box))}"),
        ]

    def _advice(self) -> str:
        blur, caveat = self.reading.blur, ""
        if self.heavy or (blur and blur.sigma >= _core.MAX_BLUR):
            return "Use  acutance restore  since sharpening cannot undo so much."
        if blur and blur.undoable < 0.75 * blur.sigma:
            caveat = "Defocus, motion or compression lets only part of this blur be undone.\n"
        if self.filter is None:
            return f"{caveat}There is little to undo: auto would change it only slightly."
        fixed = "" if self.filter == Auto() else f"\nor   -f {self.filter.text}  for fixed settings"
        return f"{caveat}Use  auto  (the default filter of sharpen and live){fixed}"


def _matched_for(blur: float, noise: float) -> Matched | None:
    need = max(_share(blur, *_BLUR_WORTH_UNDOING), _share(noise, *_NOISE_WORTH_CALMING))
    figures = min(blur, _core.MAX_BLUR), min(noise, _core.MAX_NOISE), need
    return Matched(*(round(each, 2) for each in figures)) if round(need, 2) else None


def _share(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0), 1)


def findings_in(samples: Iterable[Sample], box: Sequence[int] | None) -> Findings:
    measured = [(Reading.of(Luma(each.field(), each.bits)), each) for each in samples]
    if not measured:
        raise SourceError("the source ended before it gave a frame to measure")
    # Black frames and title cards say nothing of the rest.
    telling = [each for each in measured if each[0].blur] or measured
    reading, typical = sorted(telling, key=lambda each: each[0].blur or ())[(len(telling) - 1) // 2]
    heavy, is_clip = heavy_blur_in(typical.one_moment(), typical.bits), len(measured) > 1
    return Findings(typical, len(telling), reading, _edge_in(typical, box), heavy, is_clip)


def _edge_in(sample: Sample, box: Sequence[int] | None) -> EdgeResponse | None:
    try:
        return edge(sample.pixels, box, bits=sample.bits)
    except ArgumentError as error:
        if box is None:
            return None
        raise AcutanceError(str(error)) from error


def _line(name: str, figure: str, meaning: str) -> str:
    return f"{name:<11}{figure:<15}{meaning}"


def _word(value: float, words: Sequence[tuple[float, str]]) -> str:
    return next(word for bound, word in words if value < bound)
