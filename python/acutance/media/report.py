"""What is said of an output: what it lost, and what was assumed."""

from dataclasses import dataclass, field

APART = (
    "red, green and blue were treated apart, since deep samples with no colour profile may be "
    "separate measurements; for a photo, --channels luma keeps its hues"
)


@dataclass(frozen=True)
class Summary:
    """What `process` did.

    Attributes:
        frames: The number of frames or pages written.
        warnings: Whatever could not be kept as it was.
        notes: What was assumed or chosen, such as the range of the samples. Nothing was lost by it.
    """

    frames: int
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)


@dataclass
class Report:
    """Gathers a `Summary` while a job runs."""

    frames: int = 0
    lost: list[str] = field(default_factory=list)  # parts of the input, such as "colour profile"
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def summary(self) -> Summary:
        lost = (f"the output does not keep the input's {what}" for what in self.lost)
        warnings, notes = dict.fromkeys([*lost, *self.warnings]), dict.fromkeys(self.notes)
        return Summary(self.frames, tuple(warnings), tuple(notes))
