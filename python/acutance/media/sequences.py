"""Numbered stills, such as `frame_%04d.png`, which together are a video."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Self

from acutance.media.drafts import all_or_none
from acutance.media.encoding import Encoding
from acutance.media.paths import check_output, failure, quoted, reading

# As printf has it. But "100%done" and a URL's "my%20dog" have no number in them.
_NAME = re.compile(r"((?:[^%]|%%)*)%(?:0([0-9]{1,2})d|([1-9]?)d(?![A-Za-z]))((?:[^%]|%%)*)")
_GAPS_NAMED = 5


@dataclass(frozen=True)
class ImageSequence:
    pattern: Path
    _before: str
    _digits: int
    _after: str

    @classmethod
    def at(cls, path: Path | None) -> Self | None:
        """None for an ordinary name, and for a file that really has such a name."""
        match = None if path is None else _NAME.fullmatch(path.name)
        if path is None or match is None or os.path.lexists(path):
            return None
        before, after = (match[group].replace("%%", "%") for group in (1, 4))
        return cls(path, before, int(match[2] or match[3] or 0), after)

    @classmethod
    def written_for(cls, input: Path | None, output: Path | None) -> Self | None:
        """A file with a % in its name may be written under that name, as a batch does."""
        if input and output and output.stem == input.stem and os.path.lexists(input):
            return None
        return cls.at(output)

    def file(self, number: int) -> Path:
        return self.pattern.with_name(f"{self._before}{number:0{self._digits}}{self._after}")

    def files(self) -> dict[int, Path]:
        """Those that exist, in order."""
        return {number: file for number, file in self._in_any_width() if file == self.file(number)}

    def frames(self) -> dict[int, Path]:
        """Of an input, which must have some.

        Numbers may have any width, or `%d` would find only 1000 to 1200 among 0001 to 1200. But if
        a number comes twice there are two sequences, and the pattern says which is meant.
        """
        found = self._in_any_width()
        if files := dict(found) if len(dict(found)) == len(found) else self.files():
            return files
        reason = f"there is no such file, and none numbered like {self.file(1).name!r}"
        raise failure("read", self.pattern, reason)

    def _in_any_width(self) -> list[tuple[int, Path]]:
        shape = re.compile(f"{re.escape(self._before)}([0-9]{{1,20}}){re.escape(self._after)}")
        with reading(self.pattern):
            names = os.listdir(self.pattern.parent)  # noqa: PTH208
        matches = filter(None, map(shape.fullmatch, names))
        return sorted((int(match[1]), self.pattern.with_name(match[0])) for match in matches)

    def part(self, encoding: Encoding) -> dict[int, Path]:
        """The frames within the times asked for."""
        if files := dict(list(self.frames().items())[encoding.excerpt_of_stills]):
            return files
        raise failure("read", self.pattern, "it has no frames in the part asked for")

    @contextmanager
    def written(
        self, warnings: list[str], *, overwrite: bool, inputs: Sequence[Path]
    ) -> Iterator[Callable[[int], Path]]:
        """Gives a function from a number to its draft. All the files appear, or none."""
        stale = self.files()

        def draft_for(number: int) -> Path:
            stale.pop(number, None)
            return new_draft(self.file(number))

        with all_or_none(overwrite=overwrite, inputs=inputs) as new_draft:
            yield draft_for
        if stale:
            warnings.append(
                f"older files of the same pattern remain ({len(stale):,}, from "
                f"{quoted(next(iter(stale.values())))} on), and would be read as more frames"
            )


def gaps_in(numbers: list[int]) -> list[str]:
    """A warning, if there are any."""
    gaps = [
        str(one + 1) if other == one + 2 else f"{one + 1} to {other - 1}"
        for one, other in pairwise(numbers)
        if other > one + 1
    ]
    more = f", and {len(gaps) - _GAPS_NAMED:,} more gaps" if len(gaps) > _GAPS_NAMED else ""
    warning = (
        f"the sequence has a gap (missing: {', '.join(gaps[:_GAPS_NAMED])}{more}); "
        "the frames after it follow straight on"
    )
    return [warning] if gaps else []


def files_of(input: Path) -> list[Path]:
    """Those of a sequence, or else the one."""
    sequence = ImageSequence.at(input)
    return list(sequence.frames().values()) if sequence else [input]


def check_target(output: Path, *, overwrite: bool, input: Path | None) -> None:
    """As `check_output`, where either may be a sequence."""
    sequence = ImageSequence.written_for(input, output)
    check_output(output, overwrite=overwrite, input=input)
    existing = list(sequence.files().values() if sequence else filter(os.path.exists, [output]))
    sources = {_identity(each): each for each in (files_of(input) if input and existing else [])}
    for file in existing:
        check_output(file, overwrite=overwrite, input=sources.get(_identity(file)))


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
