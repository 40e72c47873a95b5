"""What made each output of a batch, so that a later run redoes just those that are out of date.

Each output folder has a journal, with a line of JSON for each time that an output was made. A
worker adds the line before its draft is renamed, so no output of ours is ever without one.
"""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple, Self

from acutance.media.drafts import whole_or_nothing
from acutance.media.paths import reading, real_path, writing

JOURNAL = ".acutance-batch.jsonl"
_SUPERSEDED_LINES = 1000  # that are put up with


class Standing(Enum):
    """Of an output that exists."""

    CURRENT = auto()
    STALE = auto()  # its input or the settings have changed
    FOREIGN = auto()  # no batch made it from this input, or it has been edited since


class Fingerprint(NamedTuple):
    """A file's content. While its size and its time stay, it need not be read again."""

    size: int
    time: int
    digest: str

    @classmethod
    def of(cls, path: Path, time: int) -> Self:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
            return cls(file.tell(), time, digest)

    def fits(self, path: Path, time: int) -> bool:
        if path.stat().st_size != self.size:
            return False
        return time == self.time or self.of(path, time).digest == self.digest


class JournalEntry(NamedTuple):
    name: str  # the output's
    settings: str
    source: str  # a digest of the input's path
    input: Fingerprint
    output: Fingerprint

    def add_to(self, folder: Path) -> None:
        # The first line break ends a line that a crash left unfinished.
        with writing(folder / JOURNAL), (folder / JOURNAL).open("ab", buffering=0) as file:
            file.write(f"\n{json.dumps(self)}".encode())


@dataclass
class JournalWriter:
    """A worker's part. It looks at the input first, since that may change while it works."""

    output: Path
    settings: str
    source: str
    input: Fingerprint
    entry: JournalEntry | None = None

    @classmethod
    def of(cls, input: Path, output: Path, settings: str) -> Self:
        with reading(input):
            return cls(output, settings, _source(input), Fingerprint.of(input, _change_time(input)))

    def __call__(self, draft: Path) -> None:
        with writing(self.output):
            made = Fingerprint.of(draft, draft.stat().st_mtime_ns)
        self.entry = JournalEntry(self.output.name, self.settings, self.source, self.input, made)
        self.entry.add_to(self.output.parent)


class Journal:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # The latest two of each output, since a run may have been killed before its rename.
        self._entries: dict[str, list[JournalEntry]] = {}
        lines = 0
        with suppress(OSError), (folder / JOURNAL).open("rb") as file:
            for line in file:
                lines += 1
                with suppress(ValueError, TypeError):
                    *words, input, output = json.loads(line)
                    name, settings, source = words
                    entry = JournalEntry(
                        name, settings, source, Fingerprint(*input), Fingerprint(*output)
                    )
                    known = self._entries.get(name, [])
                    self._entries[name] = known if entry in known[:1] else [entry, *known[:1]]
        if lines > 4 * len(self._entries) + _SUPERSEDED_LINES:
            self._rewrite()

    def standing_of(self, input: Path, output: Path, settings: str) -> Standing:
        with reading(output):
            time = output.stat().st_mtime_ns
            known = self._entries.get(output.name, [])
            entry = next((each for each in known if each.output.fits(output, time)), None)
        if entry is None:
            return Standing.FOREIGN
        with reading(input):
            is_same = entry.input.fits(input, _change_time(input))
        if not is_same and entry.source != _source(input):  # another folder's file of this name
            return Standing.FOREIGN
        return Standing.CURRENT if is_same and entry.settings == settings else Standing.STALE

    def _rewrite(self) -> None:
        entries = (each for known in self._entries.values() for each in reversed(known))
        path = self.folder / JOURNAL
        with whole_or_nothing(path, overwrite=True) as draft, writing(path):
            draft.write_text("\n".join(map(json.dumps, entries)))


def _source(input: Path) -> str:
    return hashlib.sha256(os.fsencode(real_path(input.parent) / input.name)).hexdigest()[:16]


def _change_time(input: Path) -> int:
    """Many programs put the time of modification back after an edit, but ctime they cannot."""
    status = input.stat()
    return status.st_mtime_ns + status.st_ctime_ns
