"""An output is written as a draft, and appears whole or not at all."""

import math
import os
import re
import shutil
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from itertools import count
from pathlib import Path

from acutance._system import signals_deferred
from acutance.media.paths import already_exists, failure, quoted, real_path, writing
from acutance.media.permissions import mode_allowed_by, pass_on_mode

_ABANDONED_AFTER = 3600  # seconds
# Virus scanners and indexers hold a new file for a moment.
_PAUSES_BEFORE_RETRIES = (0.05, 0.2, 0.5, 1)
_DRAFT = re.compile(r"(\.acutance-[0-9a-f]{8})-[0-9a-f]{12}\.part")


@contextmanager
def whole_or_nothing(path: Path, *, overwrite: bool, inputs: Sequence[Path] = ()) -> Iterator[Path]:
    """Gives a draft to write, which becomes `path` only if the block ends without an error.

    Neither is more readable than any of the `inputs`.
    """
    final = real_path(path)  # through a symbolic link, not over it
    draft = draft_name(final)
    try:
        with writing(path):
            draft.touch(0o666 & mode_allowed_by([final, *inputs], final.parent), exist_ok=False)
        yield draft
        with writing(path):
            _complete(draft, path, inputs, overwrite=overwrite)
            try:
                _replace(draft, final)
            except PermissionError as error:
                kept = f"the result is in {quoted(_keep_beside(draft, final))}"
                raise failure("replace", path, f"it is in use or protected, so {kept}") from error
    finally:
        _remove(draft)


@contextmanager
def all_or_none(*, overwrite: bool, inputs: Sequence[Path]) -> Iterator[Callable[[Path], Path]]:
    """The same for many outputs. It gives a function from an output's path to its draft."""
    drafts: dict[Path, Path] = {}
    # The most private input stands for all of a long sequence.
    strictest = cache(partial(_strictest, inputs))

    def draft_for(path: Path) -> Path:
        final = real_path(path)
        drafts[path] = draft = draft_name(final)
        with writing(path):
            sources = [final, *strictest()]
            draft.touch(0o666 & mode_allowed_by(sources, final.parent), exist_ok=False)
        return draft

    try:
        yield draft_for
        for path, draft in drafts.items():
            with writing(path):
                _complete(draft, path, strictest(), overwrite=overwrite)
        with signals_deferred():
            _rename_all(drafts)
    finally:
        with signals_deferred():
            for draft in drafts.values():
                _remove(draft)


def _strictest(inputs: Sequence[Path]) -> list[Path]:
    """One for each combination of mode and group."""
    kinds = {}
    for path in inputs:
        with suppress(OSError):
            status = path.stat()
            kinds[status.st_mode, status.st_gid] = path
    return list(kinds.values())


def _complete(draft: Path, path: Path, inputs: Sequence[Path], *, overwrite: bool) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    if path.exists():
        if not overwrite:  # it appeared in the meantime
            raise already_exists(path)
        pass_on_mode(path, draft, inputs)


def _rename_all(drafts: dict[Path, Path]) -> None:
    """The files that they replace are set aside first, to be put back if one rename fails."""
    set_aside = []
    with ExitStack() as undo:
        for path, draft in drafts.items():
            final = real_path(path)
            with writing(path):
                if final.exists():
                    _replace(final, old := draft_name(final))
                    undo.callback(old.replace, final)
                    set_aside.append(old)
                _replace(draft, final)
                undo.callback(_remove, final)
        undo.pop_all()
    for old in set_aside:
        _remove(old)


def _replace(draft: Path, final: Path) -> None:
    for pause in _PAUSES_BEFORE_RETRIES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            draft.replace(final)
            return
        time.sleep(pause)
    draft.replace(final)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _keep_beside(draft: Path, final: Path) -> Path:
    """A player may have opened the old output during an hour's encode."""
    names = (final.with_stem(f"{final.stem} ({number})") for number in count(2))
    return draft.rename(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def scratch_folder(output: Path, inputs: Sequence[Path]) -> Iterator[Path]:
    """Beside the output, where every worker that can read the `inputs` can reach it."""
    final = real_path(output)
    folder = draft_name(final)
    try:
        with writing(output):
            folder.mkdir(mode_allowed_by([final, *inputs], final.parent))
        yield folder
    finally:
        # Workers may still be writing, until they find it gone.
        with suppress(OSError):
            folder = folder.rename(draft_name(final))
        shutil.rmtree(folder, ignore_errors=True)


def draft_name(output: Path) -> Path:
    """A new one each time, which `remove_drafts` knows as this output's."""
    return output.with_name(f"{_draft_stem(output)}-{os.urandom(6).hex()}.part")


def remove_drafts(folders: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Those that killed processes left for these outputs."""
    drafts: dict[Path, list[Path]] = {}
    for folder in folders:
        with suppress(OSError), os.scandir(folder) as entries:
            for match in filter(None, (_DRAFT.fullmatch(each.name) for each in entries)):
                drafts.setdefault(folder / match[1], []).append(folder / match[0])
    for output in outputs if drafts else ():
        for draft in drafts.get(output.with_name(_draft_stem(output)), ()):
            with suppress(OSError):
                # One that is newer than its output may be another run's, which is overwriting it.
                written = output.stat().st_mtime if output.exists() else math.inf
                if draft.stat().st_mtime <= max(written, time.time() - _ABANDONED_AFTER):
                    draft.unlink()


def _draft_stem(path: Path) -> str:
    """Not the name itself, which may already be as long as a name can be."""
    return f".acutance-{zlib.crc32(os.fsencode(path.name)):08x}"
