"""Keeps the members of one folder from sharing an output."""

import os
import tempfile
import unicodedata
from collections import Counter
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from acutance.media.paths import real_path


class Member(NamedTuple):
    path: str  # a folder may have a million members, and a Path takes ten times the room
    is_folder: bool
    name: str | None  # its output's; None if it has none
    contested: str | None = None  # the name that it would have had, but for another member


def told_apart(members: list[Member]) -> list[Member]:
    """Beside a.png, a.jpg that becomes a PNG is named a.jpg.png."""
    uses = Counter(_folded(each.name) for each in members if each.name)
    for index, (path, _, name, _) in enumerate(members):
        if name and uses[_folded(name)] > 1 and name != (own := name_of(Path(path))):
            members[index] = Member(path, False, own + Path(name).suffix, contested=name)
    return members


class Clashes:
    def __init__(self, output: Path) -> None:
        self._output = output

    def rival_of(self, member: Member, taken: dict[str, Member]) -> Path | None:
        """The earlier input that has this one's output. `taken` starts empty in each folder."""
        if member.name is None:
            return None
        first = taken.setdefault(_folded(member.name), member)
        if first.name != member.name and not self._ignores_case:
            first = taken.setdefault(f"/{member.name}", member)
        return None if first is member else Path(first.path)

    @cached_property
    def _ignores_case(self) -> bool:
        """As memory cards, macOS and Windows do."""
        folder = next(filter(os.path.isdir, (self._output, *self._output.parents)))
        with suppress(OSError), tempfile.NamedTemporaryFile(dir=folder, prefix=".acutance") as file:
            return os.path.exists(folder / Path(file.name).name.upper())
        return False


def name_of(path: Path) -> str:
    return real_path(path).name if path.name in ("", "..") else path.name


def _folded(name: str) -> str:
    folded = unicodedata.normalize("NFC", name.casefold())
    return name if folded == name else folded  # one string fewer to keep
