"""What `acutance measure` finds, as figures and in plain words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from acutance import _core
from acutance._errors import AcutanceError, ArgumentError, SourceError
from acutance.files import Sample
from acutance.filters import Matched, matched_for
from acutance.measure import EdgeResponse, edge
from acutance.measure._internal import Luma, Reading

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
_VISIBLE_HALO = 0.1


@dataclass(frozen=True)
class Findings:
    sample: Sample  # the most typical one
    frames: int
    reading: Reading
    edge: EdgeResponse | None

    @property
    def blur(self) -> float | None:
        return self.reading.blur.sigma if self.reading.blur else None

    @property
    def noise(self) -> float:
        return self.reading.noise.level

    @property
    def filter(self) -> Matched | None:
        matched = matched_for(*self.reading.to_correct)
        return matched if matched.strength else None

    def as_json(self) -> dict[str, object]:
        height, width = self.sample.pixels.shape[:2]
        return {
            "width": width,
            "height": height,
            "frames": self.frames,
            "blur": self.blur and round(self.blur, 3),
            "noise": round(self.noise, 3),
            "filter": self.filter and self.filter.text,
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
        if self.blur is None:
            lines.append(_line("Blur", "unknown", "there is too little detail to tell"))
        else:
            lines.append(_line("Blur", f"{self.blur:.2f} px", _word(self.blur, _BLURS)))
        is_texture = self.reading.to_correct[1] < self.noise
        meaning = (
            "or fine texture: nothing is flat enough to tell"
            if is_texture
            else _word(self.noise, _NOISES)
        )
        lines.append(_line("Noise", f"{self.noise:.1f} of 255", meaning))
        return "\n".join([*lines, *self._edge_lines(), "", self._advice()])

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
        if blur and blur.undoable < 0.75 * blur.sigma:
            caveat = "Defocus, motion or compression lets only part of this blur be undone.\n"
        if self.filter is None:
            return f"{caveat}-f auto would leave it as it is."
        return f"{caveat}Use  -f {self.filter.text}\nor   -f auto  to measure each scene by itself."


def findings_in(samples: Iterable[Sample], box: Sequence[int] | None) -> Findings:
    measured = [(Reading.of(Luma(each.field(), each.bits)), each) for each in samples]
    if not measured:
        raise SourceError("the source ended before it gave a frame to measure")
    # Black frames and title cards say nothing of the rest.
    telling = [each for each in measured if each[0].blur] or measured
    reading, typical = sorted(telling, key=lambda each: each[0].blur or ())[(len(telling) - 1) // 2]
    return Findings(typical, len(telling), reading, _edge_in(typical, box))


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
