"""What is done about a video's fields, as a plain value."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

FieldOrder = Literal["top", "bottom"]
Fields = Literal["top", "bottom", "none"]
FIELDS = "top", "bottom", "none"
# How frames become progressive: with one for each field, or for each frame; or by matching the
# fields of film, and for telecine then dropping the repeats.
Method = Literal["by field", "by frame", "match", "inverse telecine"]


@dataclass(frozen=True)
class Scan:
    fields: Fields | None = None  # what every frame is marked as; None leaves the marks
    method: Method | None = None  # None leaves fields as they are
    is_found: bool = False  # `fields` are by the look of the frames
    awaits_mark: bool = False  # the first frame's is to tell whether each field gets a frame

    @classmethod
    def unseen(cls, asked: Fields | None, *, deinterlaces: bool) -> "Scan":
        """For a video that cannot be looked at beforehand."""
        if asked == "none" or not deinterlaces:
            return cls(asked)
        return cls(asked, "by field") if asked else cls(None, "by frame", awaits_mark=True)

    def settled_on(self, *, is_marked: bool) -> "Scan":
        method = "by field" if self.awaits_mark and is_marked else self.method
        return replace(self, method=method, awaits_mark=False)

    @property
    def speed(self) -> Fraction:
        """The frames that it gives for one."""
        return {"by field": Fraction(2), "inverse telecine": Fraction(4, 5)}.get(
            self.method or "", Fraction(1)
        )

    @property
    def notes(self) -> list[str]:
        found = (
            f"the frames hold fields, the {self.fields} one first, though they are not marked so; "
            "--fields overrides that"
        )
        done = {
            "by field": "the video was deinterlaced, with a frame for each field",
            "match": "the film's own frames were put together from their fields",
            "inverse telecine": "the film was telecined, and got its own frames back",
        }.get(self.method or "")
        return [found] * self.is_found + ([done] if done else [])
