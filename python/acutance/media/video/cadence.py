"""Tells from the pictures whether frames hold two fields, and whether those were film.

Two frames in a row have four fields. Where the picture moves, two fields that are woven together
comb, and the more so the further apart in time they are. That shows which belong together, and
which comes first.
"""

from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from acutance._pixels import Pixels
from acutance.media.scan import FieldOrder

# "film" has each frame's fields in two frames, and "telecine" also repeats one field of every five.
Kind = Literal["progressive", "interlaced", "film", "telecine"]

MOST_LINES = 1152  # of any video with fields
_COLUMNS = 256  # that are looked at, about
_MOTION = 10  # codes
_LEAST_MOVING = 0.001  # of the pixels
_LEAST_FRAMES = 6
_CLEARLY_LESS = 0.7


class Cadence(NamedTuple):
    kind: Kind
    first_field: FieldOrder | None = None  # None where the motion does not tell


class CadenceFinder:
    """For consecutive frames of one size."""

    def __init__(self) -> None:
        self._last: Pixels | None = None
        self._votes: Counter[str] = Counter()

    @property
    def frames(self) -> int:
        """That have told anything."""
        return sum(self._votes[each] for each in ("progressive", "interlaced", "film"))

    @property
    def cadence(self) -> Cadence | None:
        """None until enough has moved."""
        votes, frames = self._votes, self.frames
        if frames < _LEAST_FRAMES:
            return None
        more: FieldOrder = "top" if votes["top"] > votes["bottom"] else "bottom"
        order = more if votes[more] >= max(0.8 * (votes["top"] + votes["bottom"]), 2) else None
        if order and votes["film"] >= 0.8 * frames:
            return Cadence("film", order)
        # Of every five frames, two are woven from two pictures, and two repeat a field.
        if order and min(votes["film"], votes["repeat"], votes["progressive"]) >= 0.2 * frames:
            return Cadence("telecine", order)
        is_combed = votes["interlaced"] + votes["film"] >= (0.7 if order else 0.9) * frames
        return Cadence("interlaced", order) if is_combed else Cadence("progressive")

    def add(self, luma: Pixels) -> None:
        """In 8 bits."""
        step = max(luma.shape[1] // _COLUMNS, 1)
        now = luma[: len(luma) // 2 * 2, ::step].astype(np.int16)
        last, self._last = self._last, now
        if last is None or last.shape != now.shape or len(now) < 16:
            return
        change = abs(now - last)
        changes = change[::2][1:-1], change[1::2][1:-1]
        moves = np.maximum(*changes) > _MOTION
        if np.count_nonzero(moves) < max(_LEAST_MOVING * moves.size, 30):
            return
        self._judge(last, now, moves)
        least, most = sorted(float(each[moves].mean()) for each in changes)
        self._votes["repeat"] += least < 0.3 * most

    def _judge(self, last: Pixels, now: Pixels, moves: Pixels) -> None:
        def combing(top: Pixels, bottom: Pixels) -> float:
            """How far each row lies outside the two around it."""
            rows = bottom[:-2], top[1:-1], bottom[1:-1], top[2:]
            return float((_outside(*rows[:3]) + _outside(*rows[1:]))[moves].mean()) / 2

        def within_fields(rows: Pixels) -> float:
            """Their rows are twice as far apart, so without combing they differ more."""
            fields = rows[::2], rows[1::2]
            return float(np.mean([_outside(f[:-2], f[1:-1], f[2:])[moves].mean() for f in fields]))

        own, change = combing(now[::2], now[1::2]), now - last
        if_top_first, if_bottom_first = combing(now[::2], last[1::2]), combing(last[::2], now[1::2])
        nearer, further = sorted([if_top_first, if_bottom_first])
        # In progressive video the two are alike, but for chance where little moves.
        if nearer < (0.82 - 5 / np.count_nonzero(moves) ** 0.5) * further:
            self._votes["top" if if_top_first < if_bottom_first else "bottom"] += 1
            self._votes["film" if nearer < _CLEARLY_LESS * own else "interlaced"] += 1
        elif own < _CLEARLY_LESS * max(nearer, within_fields(now)):
            self._votes["progressive"] += 1
        # Motion that is too fast to tell the order by. Stripes that stand still cancel here.
        elif combing(change[::2], change[1::2]) > 2 * within_fields(change):
            self._votes["interlaced"] += 1


def _outside(above: Pixels, row: Pixels, below: Pixels) -> Pixels:
    return np.asarray(abs(row - row.clip(np.minimum(above, below), np.maximum(above, below))))
