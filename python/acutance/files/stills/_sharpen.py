"""Runs a job on a still, an animation or a numbered sequence, into any of the three."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from acutance._errors import ArgumentError
from acutance.files._job import Job
from acutance.files.stills._conforming import alike
from acutance.files.stills._steps import Steps
from acutance.media.encoding import FOR_VIDEO, USUAL_RATE
from acutance.media.metadata import Likeness, lost_between
from acutance.media.report import Report, Summary
from acutance.media.sequences import ImageSequence, gaps_in
from acutance.media.still_formats import JPEG, StillFormat, format_for
from acutance.media.stills import xmp_packet
from acutance.media.stills.codecs import codec_of
from acutance.media.stills.fitting import Fitting
from acutance.media.stills.picture import Picture, Role, Still
from acutance.media.stills.ranging import SharedRange
from acutance.media.stills.reading import blaming, frame_in, inventory_of, read_still

_FOR_SEQUENCES = ("start", "duration", "fps")


_PAGES = {"preview": "reduced copies", "mask": "transparency mask", "data": "pages of other data"}


class _CallersError(BaseException):
    """Carries an error from the caller's own function through an encoder, unmistaken."""


def sharpen_still(job: Job, output: Path) -> Summary:
    sequence = job.input.sequence
    for option in job.encoding.given(FOR_VIDEO):
        if not (sequence and option in _FOR_SEQUENCES):
            what = "the output is made of stills" if sequence else "this is a still or an animation"
            raise ArgumentError(f"{option} is for video, and {what}")
    run = _Run(job, output)
    if sequence:
        run.from_sequence(sequence)
    else:
        run.from_file()
    return run.report.summary()


class _Run:
    _ranging: SharedRange
    _total: int

    def __init__(self, job: Job, output: Path) -> None:
        self.report = Report()
        self._job, self._output = job, output
        self._output_sequence = ImageSequence.written_for(job.input.path, output)
        self._target = format_for(output)
        self._fitting = Fitting(self._target, output, lossless=job.encoding.lossless)
        self._steps = Steps(job)
        codec_of(self._target)  # a missing library is named before any work

    def from_file(self) -> None:
        [input], (source, still) = self._job.input.files, read_still(self._job.input)
        if still.poster and (source is not self._target or self._output_sequence):
            frames = islice(still.pictures, 1, None)
            still = replace(still, pictures=frames, count=still.count - 1, poster=False)
        still = self._chosen_pages(
            still, is_native=source is self._target and not self._output_sequence
        )
        self._begin([input], still.count)
        if self._output_sequence is None or still.count == 1:
            with self._job.draft() as draft:
                self._write(still, draft, self._output, is_native=source is self._target)
                self._compare(input, source, draft)
            return
        if still.plays is not None:
            self.report.lost.append("frame times")
        with self._job.drafts(self._output_sequence, self.report.warnings) as new:
            for number, picture in enumerate(still.pictures, 1):
                one = replace(still, pictures=[picture], count=1, plays=None)
                self._write(one, draft := new(number), self._output_sequence.file(number))
                if number == 1:
                    self._compare(input, source, draft)

    def _chosen_pages(self, still: Still, *, is_native: bool) -> Still:
        """A function has not seen the same in a reduced copy, and nothing of the other data."""
        is_unknown = self._job.likeness is Likeness.UNKNOWN
        wanted: dict[Role, bool] = {
            "picture": True,
            "preview": "pages" in self._target.holds and not is_unknown,
            "mask": is_native,
            "data": is_native and not is_unknown,
        }
        chosen = still.with_only(*(role for role in wanted if wanted[role]))
        self.report.lost += sorted(_PAGES[role] for role in set(still.roles) - set(chosen.roles))
        return chosen

    def from_sequence(self, sequence: ImageSequence) -> None:
        files = self._chosen(sequence)
        self._begin(list(files.values()), len(files))
        if self._output_sequence is None:
            self._gather(list(files.values()))
            return
        with self._job.drafts(self._output_sequence, self.report.warnings) as new:
            for number, file in files.items():
                source, still = read_still(file)
                draft, is_native = new(number), source is self._target
                still = self._chosen_pages(still, is_native=is_native)
                self._write(still, draft, self._output_sequence.file(number), is_native=is_native)
                self._compare(file, source, draft)

    def _chosen(self, sequence: ImageSequence) -> dict[int, Path]:
        encoding = self._job.encoding
        files = sequence.part(encoding)
        if encoding.fps is None and encoding.is_excerpt:
            self.report.notes.append(
                f"times were counted at {USUAL_RATE} frames a second; see --fps"
            )
        self.report.warnings += gaps_in(list(files))
        return files

    def _gather(self, files: list[Path]) -> None:
        """Into one stack or animation."""
        source, first = read_still(files[0])
        rate = self._job.encoding.fps or USUAL_RATE
        plays = 0 if "animation" in self._target.holds and len(files) > 1 else None
        frames: Iterable[Picture] = map(frame_in, files)
        if plays is not None:
            frames = alike(files, self.report.warnings, lossless=self._job.encoding.lossless)
        pictures = (replace(each, milliseconds=float(1000 / rate)) for each in frames)
        with self._job.draft() as draft:
            self._write(Still(pictures, len(files), plays, lossy=first.lossy), draft, self._output)
            self._compare(files[0], source, draft)

    def _begin(self, files: list[Path], total: int) -> None:
        self._ranging = SharedRange(
            files, total, self._job.encoding.sample_range, self.report.notes
        )
        self._total = total

    def _write(self, still: Still, draft: Path, name: Path, *, is_native: bool = False) -> None:
        """`is_native`: it is the whole of a file of the output's format, whose details it keeps."""
        self._fitting.check(still)
        # A gain map, a preview or a motion photo's video fits only the picture as it was.
        is_same = is_native and self._job.likeness is Likeness.SAME
        attached = still.attached if is_same else frozenset()
        result = replace(still, attached=attached, history=self._job.operation.text)
        result.pictures = self._results(still.pictures, result, is_native=is_native)
        try:
            with blaming("write", name):
                codec_of(self._target).write(draft, result, lossless=self._job.encoding.lossless)
        except _CallersError as carrier:
            raise carrier.args[0] from None
        self.report.lost[:] = dict.fromkeys([*self.report.lost, *self._fitting.lost])
        self.report.warnings += result.warnings
        self.report.notes += [*result.notes, *self._fitting.notes]

    def _results(
        self, pictures: Iterable[Picture], still: Still, *, is_native: bool
    ) -> Iterator[Picture]:
        for picture in pictures:
            self._fitting.check_sides(picture)
            if still.plays is not None:
                self._fitting.check_duration(picture)
            operation = self._job.operation
            self.report.notes += operation.notes_on(may_be_measurements=picture.may_be_measurements)
            try:
                ranged = self._ranging(picture) if operation.needs_range else picture
                result = self._steps(ranged)
                self.report.frames += 1
                self._job.progress(self.report.frames, max(self._total, self.report.frames))
            except Exception as error:
                raise _CallersError(error) from None
            if xmp := result.tags.xmp:
                is_extended = is_native and self._target is JPEG
                xmp = xmp_packet.declaring_only(xmp, still.attached, is_extended=is_extended)
                result.tags = replace(result.tags, xmp=xmp)
            yield self._fitting(result, is_native=is_native)

    def _compare(self, input: Path, source: StillFormat, draft: Path) -> None:
        self.report.lost += lost_between(
            inventory_of(input, source), inventory_of(draft, self._target)
        )
