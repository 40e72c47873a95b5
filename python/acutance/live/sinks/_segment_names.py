"""Names the files of a series."""

import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from acutance._errors import ArgumentError
from acutance.media.paths import check_output, failure, quoted
from acutance.media.permissions import mode_allowed_by


class SegmentNames:
    """A name that is taken gets a number, so a clock that is put back costs no file."""

    def __init__(self, pattern: Path, *, overwrite: bool, input: Path | None) -> None:
        self._pattern, self._overwrite, self._input = pattern, overwrite, input
        self._latest: tuple[Path, int] | None = None
        one, other = datetime(2001, 2, 3, 4, 5, 6, 7), datetime(2012, 11, 10, 21, 20, 19, 18)
        if self._filled_in(one) == self._filled_in(other):
            raise ArgumentError(
                f"segments need a pattern such as 'cam-%Y%m%d-%H%M%S.mp4', not {quoted(pattern)}"
            )
        folder = next(p for p in self._filled_in(datetime.now()).parents if os.path.exists(p))
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise failure("write to", folder, "it is not a folder that this user may write to")

    def claim(self, moment: datetime, inputs: Sequence[Path]) -> Path:
        """Makes its folder and the file, so that no other run takes the name. Raises OSError."""
        plain = self._filled_in(moment)
        plain.parent.mkdir(parents=True, exist_ok=True)
        mode = 0o666 & mode_allowed_by(inputs, plain.parent)
        for number in count(
            self._latest[1] + 1 if self._latest and self._latest[0] == plain else 0
        ):
            path = plain.with_stem(f"{plain.stem}_{number:03}") if number else plain
            if self._overwrite or not os.path.lexists(path):
                check_output(path, overwrite=True, input=self._input)
                with suppress(FileExistsError):
                    path.touch(mode, exist_ok=self._overwrite)
                    break
        self._latest = plain, number
        return path

    def _filled_in(self, moment: datetime) -> Path:
        try:
            return Path(moment.astimezone().strftime(str(self._pattern)))
        except ValueError as error:
            raise ArgumentError(f"{quoted(self._pattern)} is not a strftime pattern") from error
