"""Splits one video over workers, and joins what they encode.

Only the pictures are split. The other tracks are carried over once, here, so sound has no seam.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

from acutance._errors import AcutanceError
from acutance.files._job import no_progress
from acutance.files._workers import Pending, Stopped, in_words
from acutance.files.video._frame_chain import FrameFacts
from acutance.files.video._muxing import ContainerOutput
from acutance.files.video._pieces import EncodedPiece, Piece, SplitJob, make_piece, packets_in
from acutance.files.video._setup import Setup
from acutance.media.drafts import scratch_folder
from acutance.media.inputs import Input
from acutance.media.paths import failure
from acutance.media.report import Report
from acutance.media.video.reading.base import Index, Packet
from acutance.media.video.reading.part import Part

# Auto analyses a quarter of the picture on each frame, so a pre-roll starts in step with that.
_CELL_TURNS = 4
_SHORTEST, _WORTH_A_TURN, _LONGEST = 24, 400, 3000  # frames of a piece
_MOST_TURNS = 4  # of each worker, unless the pieces would be too long
_ATTEMPTS = 3
_DEINTERLACING = 12  # frames that it looks back, with two cycles of telecine


def pieces_of(index: Index, workers: int, pre_roll: int) -> list[Piece]:
    """Each starts at a key frame, and they are as even as those allow."""
    times = index.times
    turns = min(len(times) // (workers * _WORTH_A_TURN), _MOST_TURNS)
    turns = max(turns, math.ceil(len(times) / (workers * _LONGEST))) if index.can_seek else 1
    count = min(workers * turns, len(times) // _SHORTEST)
    keys = [n for key in index.keys if 0 < (n := bisect_left(times, key)) <= len(times) - _SHORTEST]
    wanted = (part * len(times) / count for part in range(1, count if keys else 0))
    starts = sorted({min(keys, key=lambda key: abs(key - each)) for each in wanted})

    def before(frame: int) -> float:
        if not 0 < frame < len(times):
            return math.inf if frame > 0 else -math.inf
        return (times[frame - 1] + times[frame]) / 2

    pieces = []
    for start, end in pairwise([0, *starts, len(times) or 1]):
        lead = max(start - pre_roll, 0) // _CELL_TURNS * _CELL_TURNS if pre_roll else start
        key = index.key_before(times[lead]) if lead else None
        earlier = None if key is None else index.key_before(math.nextafter(key, -math.inf))
        pieces.append(
            Piece(before(start), before(end), before(lead), before(lead + 1), (key, earlier))
        )
    return pieces


class Splitting:
    def __init__(self, setup: Setup, report: Report) -> None:
        """Before the output is started, since it has a word for the encoder."""
        job = setup.job
        assert job.workers and setup.encoder  # noqa: PT018
        if setup.encoder.name == "libx265":  # or its header would name each worker's cores
            setup.tell_encoder({"x265-params": setup.encoder.options["x265-params"] + ":info=0"})
        self._setup, self._report, self._workers = setup, report, job.workers
        pre_roll = _DEINTERLACING if job.scan and job.scan.method else 0
        self._pieces = pieces_of(
            setup.index, job.workers.count, max(job.operation.pre_roll, pre_roll)
        )
        self._done, self._total = 0, len(setup.index.times)
        self._made: dict[int, EncodedPiece] = {}
        self._attempts: Counter[int] = Counter()
        self.facts = FrameFacts()

    def write(self, output: ContainerOutput) -> tuple[bool, float]:
        """Gives whether the input broke off, and when the output ends."""
        job, encoder = self._setup.job, self._setup.encoder
        assert job.input.path and job.output and encoder  # noqa: PT018
        sent = replace(job, input=Input(job.input.path.absolute()), output=job.output.absolute())
        sent = replace(sent, progress=no_progress, workers=None, on_whole=None)
        with (
            scratch_folder(job.output, job.input.files) as folder,
            closing(
                Pending[int, EncodedPiece | AcutanceError](self._workers.executor)
            ) as self._pending,
            Part(job.input, job.encoding, every_track=True) as part,
            closing(part.other_tracks()) as others,
        ):
            self._split = SplitJob(sent, self._setup.input_range, encoder.options, folder)
            try:
                for number in range(len(self._pieces)):
                    self._submit(number)
                with closing(self._packets(output)) as pictures:
                    output.write_encoded(pictures, others)
            except Stopped as error:
                raise failure("write", job.output, f"the workers stopped ({error})") from error
        made = [self._made[number] for number in sorted(self._made)]
        for each in made:
            self.facts |= each.facts
            output.video.is_off_time |= each.is_off_time
            self._report.warnings += each.warnings
        self._report.warnings += part.warnings
        self._report.frames = sum(each.frames for each in made)
        job.progress(self._report.frames, self._report.frames)
        self._report.notes.append(
            f"the video was split into {len(made)} pieces"
            if len(made) > 1
            else "the video is too short to split, or has too few key frames"
        )
        last = max(each.last for each in made if each.last is not None)
        return made[-1].was_cut, last + float(1 / self._setup.params.rate)

    def _packets(self, output: ContainerOutput) -> Generator[Packet]:
        """Of each piece in turn, as soon as it is there."""
        following: float | None = self._setup.first.time
        for number in range(len(self._pieces)):
            while number not in self._made:
                self._hear()
            made = self._made[number]
            if made.frames and made.header != output.video.header:
                raise Stopped("one of them has another version of the encoder")
            if (made.first if made.frames else made.following) != following:
                reason = "its times differ after a seek, so it cannot be split; do it in one piece"
                raise failure("read", self._setup.job.input.name, reason)
            following = made.following
            yield from packets_in(self._split.folder / made.name)
            (self._split.folder / made.name).unlink()

    def _submit(self, number: int) -> None:
        self._attempts[number] += 1
        self._pending.submit(number, make_piece, self._split, number, self._pieces[number])

    def _hear(self) -> None:
        if ended := self._pending.take(wait=True):
            number, future = ended
            if (loss := future.exception()) is not None:
                if self._attempts[number] == _ATTEMPTS:
                    raise Stopped(in_words(loss)) from loss
                self._submit(number)
            elif isinstance(result := future.result(), AcutanceError):
                raise result
            else:
                self._made[number] = result
        readings = (self._split.progress_of(number).read() for number in self._pending)
        done = sum(each.frames for each in self._made.values())
        done += sum(reading[0] for reading in readings if reading)
        self._done = max(done, self._done)
        self._setup.job.progress(self._done, max(self._total, self._done))
