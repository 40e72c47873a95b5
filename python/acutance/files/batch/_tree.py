"""Mirrors files and folders into an output folder."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from acutance._errors import ArgumentError, FileError
from acutance._system import is_link
from acutance.files.batch._clashes import Clashes, Member, name_of, told_apart
from acutance.files.batch._naming import (
    SYSTEM_FOLDERS,
    Naming,
    has_extension,
    is_media_name,
    is_stray_folder,
)
from acutance.files.batch._outcome import Outcome, Pair, State
from acutance.files.batch._record import JOURNAL
from acutance.media.paths import failure, quoted, real_path, writing
from acutance.media.permissions import mode_allowed_by
from acutance.media.sequences import ImageSequence

_log = logging.getLogger("acutance")


class _Folder(NamedTuple):
    source: Path
    target: Path
    may_be_in_output: bool  # only if the user named it there


class Tree:
    """Gives a pair for each file to work on, and an outcome for each of the others.

    It lists one folder at a time, so memory does not grow with the archive. One input folder is
    mirrored as the output folder itself; of several inputs, each keeps its own name in it.
    """

    def __init__(
        self, inputs: Sequence[Path], output: Path, naming: Naming, *, overwrite: bool
    ) -> None:
        """Looks through all of it, so that what would spoil the whole batch is found first."""
        self._output, self._root = output, real_path(output)
        self._naming, self._overwrite = naming, overwrite
        self._clashes = Clashes(self._root)
        self._warnings: set[str] = set()
        self._named = self._without_the_output(inputs)
        self._protected = {real_path(each) for each in self._named}
        self._top: list[Member] | None = None
        if len(self._named) > 1 or not os.path.isdir(self._named[0]):
            self._top = told_apart([*map(self._member, self._named)])
            self._check_named(self._top)

        self.total = sum(isinstance(each, Pair) or each.state is State.FAILED for each in self)
        if self.total == 0:
            where = quoted(self._named[0]) if len(self._named) == 1 else "the inputs"
            raise FileError(f"found no still and no video in {where}")
        for warning in sorted(self._warnings):
            _log.warning("Warning: %s", warning)

    def __iter__(self) -> Iterator[Pair | Outcome]:
        named = [] if self._top is not None else [(self._named[0], self._output)]
        refusal = self._refusal(self._output)
        for member in self._top or ():
            path = Path(member.path)
            if not os.path.lexists(path):
                hint = "; a sequence is no batch, so name its output, such as clip.mp4"
                reason = f"there is no such file or folder{hint * bool(ImageSequence.at(path))}"
                yield _failed(path, "read", reason)
            elif not member.is_folder:
                yield self._entry(member, self._output, refusal)
            elif path.name in SYSTEM_FOLDERS:
                yield Outcome(path, State.PASSED_OVER)
            else:
                named.append((path, self._output / name_of(path)))
        for source, target in named:
            waiting = [_Folder(source, target, real_path(source).is_relative_to(self._root))]
            linked = {real_path(source)}
            while waiting:
                below: list[_Folder] = []
                yield from self._within(waiting.pop(), below, linked)
                waiting += reversed(below)

    def make_output(self) -> None:
        with writing(self._output):
            self._output.parent.mkdir(parents=True, exist_ok=True)
            mirrored = self._named if self._top is None else []
            self._output.mkdir(mode_allowed_by(mirrored, self._output.parent), exist_ok=True)
        if not os.access(self._output, os.W_OK):
            raise failure("write", self._output, "permission denied")

    def _without_the_output(self, inputs: Sequence[Path]) -> list[Path]:
        """The `*` of a second run takes in the first run's output. Or it may hold originals."""
        output = quoted(self._output)
        if os.path.lexists(self._output) and not os.path.isdir(self._output):
            raise ArgumentError(f"a batch is written to a folder, and {output} is none")
        if not inputs:
            raise ArgumentError("there are no inputs")
        others = [each for each in inputs if real_path(each) != self._root]
        if len(others) < len(inputs):
            if self._overwrite or not others:
                raise ArgumentError(f"{output} is both input and output; it must be only one")
            self._warnings.add(f"{output} is the output, so it is not read")
        return list({(real_path(each), name_of(each)): each for each in others}.values())

    def _check_named(self, members: list[Member]) -> None:
        taken: dict[str, Member] = {}
        for member in members:
            path, name = Path(member.path), member.name
            if name is None:
                continue
            if real_path(path) == self._root / name:
                raise ArgumentError(
                    f"{quoted(path)} would be its own output; choose another folder"
                )
            if rival := self._clashes.rival_of(member, taken):
                raise ArgumentError(
                    f"{quoted(rival)} and {quoted(path)} would both be written to "
                    f"{quoted(self._output / name)}; give the folders that hold them instead"
                )

    def _within(
        self, folder: _Folder, below: list[_Folder], linked: set[Path]
    ) -> Iterator[Pair | Outcome]:
        try:
            members = told_apart(sorted(map(self._member, folder.source.iterdir())))
        except OSError as error:
            yield _failed(folder.source, "read", error)
            return
        refusal = self._refusal(folder.target)
        taken: dict[str, Member] = {}
        for member in members:
            path = Path(member.path)
            if path.name == JOURNAL or (member.is_folder and real_path(path) == self._root):
                continue
            if (member.is_folder and is_stray_folder(path.name)) or (
                is_link(path) and not self._follows(path, folder, linked)
            ):
                yield Outcome(path, State.PASSED_OVER)
            elif rival := self._clashes.rival_of(member, taken):
                yield _failed(path, "use", f"its output has the name of that of {quoted(rival)}")
            elif member.is_folder:
                below.append(folder._replace(source=path, target=folder.target / path.name))
            else:
                yield self._entry(member, folder.target, refusal)

    def _follows(self, link: Path, folder: _Folder, linked: set[Path]) -> bool:
        """`linked` has the folders that are being read, so that none is read twice."""
        real = real_path(link)
        if real.is_relative_to(self._root) and self._overwrite:
            self._protected.add(real)  # it may be an original
        if real.is_relative_to(self._root) and not folder.may_be_in_output:
            self._warnings.add(f"{quoted(link)} leads into the output, so it is not read")
            return False
        if not os.path.isdir(real):
            return True
        if not linked.isdisjoint((real, *real.parents)) or real in real_path(link.parent).parents:
            return False
        linked.add(real)
        return True

    def _member(self, path: Path) -> Member:
        if os.path.isdir(path):
            return Member(str(path), True, name_of(path))
        return Member(str(path), False, self._naming.name_for(path))

    def _entry(self, member: Member, folder: Path, refusal: str) -> Pair | Outcome:
        input = Path(member.path)
        if member.name is None:
            return _stray(input)
        output = folder / member.name
        if not refusal and self._root / output.relative_to(self._output) in self._protected:
            refusal = "it is an input"
        if refusal:
            return Outcome(input, State.FAILED, str(failure("write", output, refusal)))
        usual = member.contested and folder / member.contested
        if usual and os.path.exists(usual) and not os.path.exists(output):
            self._warnings.add(
                f"{quoted(usual)} may have been made from {quoted(input)}, before another input "
                "took that name; if so, delete it and run this again"
            )
        return Pair(input, output)

    def _refusal(self, target: Path) -> str:
        """Why nothing may be written in this folder, if that is so."""
        real = self._root / target.relative_to(self._output)
        if real_path(target) != real:
            return "its folder is a link, which may lead to an input or to another output"
        if os.path.exists(target) and not os.path.isdir(target):
            return f"{quoted(target)} is not a folder"
        inside_root = (each for each in (real, *real.parents) if each.is_relative_to(self._root))
        return "" if self._protected.isdisjoint(inside_root) else "it would be among the inputs"


def check_folder_name(output: Path) -> None:
    if is_media_name(output) and not os.path.isdir(output):
        raise ArgumentError(f"a batch is written to a folder, and {quoted(output)} names a file")


def _stray(path: Path) -> Outcome:
    """What cannot be looked at may be a whole folder, as on a disk that is not mounted."""
    try:
        path.stat()
    except OSError as error:
        if not (isinstance(error, FileNotFoundError) and has_extension(path)):
            return _failed(path, "read", error)
    return Outcome(path, State.PASSED_OVER)


def _failed(path: Path, action: str, cause: BaseException | str) -> Outcome:
    return Outcome(path, State.FAILED, str(failure(action, path, cause)))
