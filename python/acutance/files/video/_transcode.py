"""Runs a job on a video: decodes, works on each frame, encodes, and carries the rest over."""

import io
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import Any

import av

from acutance.files._job import Job
from acutance.files._operations import Filtering, Restoration
from acutance.files.video._frame_chain import FrameFacts
from acutance.files.video._muxing import ContainerOutput
from acutance.files.video._pipeline import reading_ahead, writing_behind
from acutance.files.video._setup import Setup, container_of
from acutance.files.video._sizing import sized_options
from acutance.files.video._splitting import Splitting
from acutance.filters import for_deinterlaced
from acutance.media.inputs import Input
from acutance.media.metadata import Likeness, MetadataItem, lost_between
from acutance.media.paths import writing
from acutance.media.report import Report, Summary
from acutance.media.sequences import ImageSequence
from acutance.media.video import y4m
from acutance.media.video.containers import Y4M
from acutance.media.video.dropped import besides_the_picture
from acutance.media.video.frames import rescales
from acutance.media.video.inventory import ROTATION, carry_xmp, inventory_of, inventory_of_frame
from acutance.media.video.presentation import ASPECT
from acutance.media.video.ranging import range_of_frames, range_of_sequence
from acutance.media.video.reading.base import Item
from acutance.media.video.reading.part import Part
from acutance.media.video.scanning import surveyed
from acutance.media.video.writing.mp4_entry import follow_the_frames
from acutance.media.video.writing.y4m import Y4mOutput

_UNSPECIFIED = 2  # among FFmpeg's colour tags
# Frames further than this from their place at a constant rate, in periods, are out of step.
_DRIFT = 1


def sharpen_video(job: Job) -> Summary:
    report = Report()
    try:
        with _Run(job, report) as run:
            run.transcode()
    except BrokenPipeError:
        if job.output is not None:  # or else the reader of standard output has had enough
            raise
    return report.summary()


class _Run(ExitStack):
    def __init__(self, job: Job, report: Report) -> None:
        super().__init__()
        self._job, self._report = job, report
        self._is_uneven = False
        self._ends_at = 0.0

    def transcode(self) -> None:
        container_of(self._job)  # a wrong extension is refused before any frame is read
        job, report = self._job, self._report
        if not isinstance(job.operation, Restoration):  # whose kernel went by the marks
            deinterlaces = job.encoding.sizing is not None or job.is_one_frame
            scan = surveyed(job.input, job.encoding, deinterlaces=deinterlaces)
            job = self._job = replace(job, scan=scan)
        needs_range = job.operation.needs_range
        sample_range = range_of_sequence(job.input, job.encoding, report) if needs_range else None
        self._part = part = self.enter_context(
            Part(job.input, job.encoding, sample_range, scan=job.scan, every_track=True)
        )
        items = self.enter_context(reading_ahead(part.items(), may_hang=job.input.path is None))
        self._head, first = part.up_to_first_frame(items)
        if needs_range and not job.input.sequence:
            sample_range = range_of_frames(job.input, job.encoding, first, report)
        if part.scan.method == "by field" and isinstance(operation := job.operation, Filtering):
            gentler = replace(operation, filter=for_deinterlaced(operation.filter))
            job = self._job = replace(job, operation=gentler)
        self._setup = setup = Setup(job, part, first, sample_range, report)
        self._inventory = inventory_of_frame(first) | inventory_of(job.input, with_frame=False)
        self._tell_of_input()

        items = chain(self._head, [first], items)
        if setup.container is None:
            self._to_stills([first] if job.is_one_frame else items)
        elif setup.container is Y4M:
            self._to_y4m(items)
        else:
            self._to_container(items)
        report.warnings += part.warnings
        if part.was_cut:
            report.warnings.append(
                f"the input was cut short, so the output ends at {self._ends_at:.2f} s"
            )
        report.lost += part.source.lost
        report.notes += [*part.source.notes, *([] if job.is_one_frame else part.scan.notes)]

    def _tell_of_input(self) -> None:
        source, warnings = self._part.source, self._report.warnings
        if source.is_timed and self._job.encoding.fps:
            warnings.append("--fps was not used: the input's frames have times of their own")
        if not source.states_rate and self._setup.container is not None:
            self._report.notes.append(
                f"the input states no frame rate, so {source.rate} a second was taken; "
                "--fps gives the true one"
            )

    def _to_container(self, items: Iterable[Item]) -> None:
        job, setup, report = self._job, self._setup, self._report
        assert job.output is not None
        setup.tell_encoder(sized_options(setup, report))
        splitting = Splitting(setup, report) if job.workers and job.input.path else None
        draft = self.enter_context(job.draft())
        with closing(ContainerOutput(job.output, draft, setup, report.warnings)) as output:
            output.start(self._part, self._head)
            if splitting:
                self._part.was_cut, self._ends_at = splitting.write(output)
                facts = splitting.facts
            else:
                facts = self._write(items, output.write, output.finish)
        facts.tell(report, setup.held_changes)
        if output.video.is_off_time:
            report.lost.append("variable frame rate")
        if job.input.path and setup.container and setup.container.is_mp4:
            with writing(job.output):
                carry_xmp(job.input.path, draft, with_pictures=job.likeness is Likeness.SAME)
        if facts.changes:
            self._declare(facts.changes, draft)
        report.lost += lost_between(self._inventory, inventory_of(Input(draft)))
        report.lost += (f"YUV4MPEG2 tag {each[:80]!r}" for each in setup.params.extensions)

    def _declare(self, changes: set[str], draft: Path) -> None:
        container, encoder = self._setup.container, self._setup.encoder
        assert container and encoder and self._job.output  # noqa: PT018
        if container.is_mp4 and encoder.name.startswith("libx264"):
            with writing(self._job.output):
                follow_the_frames(draft, changes)
        if ASPECT in changes & encoder.held_changes and container.muxer != "mpegts":
            self._report.notes.append(
                "the picture's shape changes midway, and each frame states its own; players that "
                "read only a file's header, such as browsers, do not follow that"
            )

    def _to_y4m(self, items: Iterable[Item]) -> None:
        path, params, first = self._job.output, self._setup.params, self._setup.first
        if (first.color_primaries, first.color_trc) != (_UNSPECIFIED, _UNSPECIFIED):
            self._report.lost.append("colour tags")
        if path is None:
            output = Y4mOutput("standard output", y4m.pipe(1), params)
        else:
            draft = self.enter_context(self._job.draft())
            output = Y4mOutput(path, self.enter_context(io.FileIO(draft, "w")), params)
        self._lose_all_but_frames(kept=())
        self._write_frames(items, output.write)
        if self._is_uneven and not params.is_mixed:
            self._report.lost.append("variable frame rate")

    def _to_stills(self, items: Iterable[Item]) -> None:
        from acutance.media.video.writing.stills import StillOutput

        job, setup, report = self._job, self._setup, self._report
        assert job.output is not None
        sample_range = (
            None if rescales(setup.first.format, setup.like.format) else setup.sample_range
        )
        output = StillOutput(
            job.output, sample_range, job.encoding.lossless, not setup.params.is_lossless
        )
        if sequence := ImageSequence.at(job.output):
            draft_for = self.enter_context(job.drafts(sequence, report.warnings))
            places = ((draft_for(n), sequence.file(n)) for n in count(1))  # as FFmpeg numbers them
            self._lose_all_but_frames(kept=[ROTATION])
        else:
            places = (each for each in [(self.enter_context(job.draft()), job.output)])
        report.lost += ["pixel aspect"] if setup.params.aspect not in (None, 1) else []
        report.lost += ["field order"] if setup.params.interlaced else []
        self._write_frames(items, lambda frame: output.write(frame, *next(places)))
        report.warnings += sorted(output.warnings)
        report.notes += output.fitting.notes
        report.lost += [*output.fitting.lost, *(["variable frame rate"] if self._is_uneven else [])]
        if sequence and self._part.source.states_rate:
            rate = setup.params.rate.limit_denominator(1001)
            report.notes.append(f"stills have no rate; to play these as before, use --fps {rate}")

    def _lose_all_but_frames(self, kept: Iterable[MetadataItem]) -> None:
        self._report.lost += lost_between(self._inventory, kept)
        others = besides_the_picture(self._part.source)
        self._report.lost += others.lost
        self._report.warnings += others.warnings

    def _write_frames(self, items: Iterable[Item], write: Callable[[av.VideoFrame], None]) -> None:
        """To an output that holds nothing else."""
        frames = (item for item in items if isinstance(item, av.VideoFrame))
        facts = self._write(frames, lambda item: write(item.frame), lambda: None)
        facts.tell(self._report, self._setup.held_changes)

    def _write(
        self, items: Iterable[Item], output: Callable[[Any], None], finish: Callable[[], None]
    ) -> FrameFacts:
        job, report, rate = self._job, self._report, self._setup.params.rate
        work, begins = self._setup.work(), self._setup.first.time
        with writing_behind(output, finish, may_hang=job.output is None) as write:
            for item in items:
                if not isinstance(item, av.VideoFrame):
                    write(item)
                    continue
                self._is_uneven |= abs((item.time - begins) * rate - report.frames) > _DRIFT
                self._ends_at = item.time + float(1 / rate)
                write(work(item, self._part))
                report.frames += 1
                job.progress(report.frames, self._total())
        return work.facts

    def _total(self) -> int | None:
        if self._job.is_one_frame:
            return 1
        total, encoding = self._part.stated_frames, self._job.encoding
        rate = self._setup.params.rate
        if total is not None:
            total -= round((encoding.start or 0) * rate)
        if encoding.duration is not None:
            asked = round(encoding.duration * rate)
            total = asked if total is None else min(total, asked)
        return None if total is None else max(total, self._report.frames)
