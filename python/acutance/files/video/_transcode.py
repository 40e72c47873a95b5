"""Runs a job on a video: decodes, works on each frame, encodes, and carries the rest over."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, closing
from fractions import Fraction
from itertools import chain

import av
from av.video.format import VideoFormat
from av.video.reformatter import Colorspace

from acutance._errors import ArgumentError
from acutance.files._job import Job, Summary, check_size
from acutance.files._paths import failure, whole_or_nothing
from acutance.files.video import _y4m
from acutance.files.video._containers import Y4M, container_for
from acutance.files.video._filtering import FrameWork, output_size
from acutance.files.video._frames import Converter
from acutance.files.video._look import orientation_of, unkeepable_in
from acutance.files.video._pipeline import reading_ahead, writing_behind
from acutance.files.video._pixel_formats import have_same_samples, losses, working_format
from acutance.files.video.reading._base import Item
from acutance.files.video.reading._container import ContainerInput
from acutance.files.video.reading._open import open_video
from acutance.files.video.reading._timeline import Excerpt
from acutance.files.video.writing._container import ContainerOutput
from acutance.files.video.writing._encoders import choose_encoder
from acutance.files.video.writing._tracks import described
from acutance.files.video.writing._y4m import Y4mOutput, y4m_format_for

_UNSPECIFIED = 2  # among FFmpeg's colour tags


def sharpen_video(job: Job) -> Summary:
    run = _Run(job)
    try:
        with run:
            run.transcode()
    except BrokenPipeError:
        if job.output is not None:  # or else the reader of standard output has had enough
            raise
    return run.summary()


class _Run(ExitStack):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._notes: list[str] = []
        self._lost: list[str] = []
        self._frames = 0

    def summary(self) -> Summary:
        lost = (f"the output does not keep the input's {what}" for what in self._lost)
        return Summary(self._frames, tuple(dict.fromkeys([*lost, *self._notes])))

    def transcode(self) -> None:
        job = self._job
        self._source = source = self.enter_context(open_video(job.input))
        self._container = container_for(job.output)
        self._excerpt = excerpt = self._chosen_excerpt()
        read = source.read(self._notes)
        chosen = excerpt.of(read) if excerpt else read
        items = self.enter_context(reading_ahead(chosen, may_hang=job.input is None))
        head, first = self._up_to_first_frame(items)
        self._first_shape = first.width, first.height, first.format.name

        output, work, ready = self._open_output(head, first)
        with writing_behind(output.write, output.finish, may_hang=job.output is None) as write:
            for item in chain(head, [first], items):
                if not isinstance(item, av.VideoFrame):
                    write(item)
                    continue
                if self._follows_jump(item) and item is not first:
                    work.reset()
                write(ready if item is first else work(self._checked(item)))
                self._frames += 1
                job.progress(self._frames, self._total())
        if not work.has_seen_transparency and "transparency" in self._lost:
            self._lost.remove("transparency")
        if isinstance(output, Y4mOutput) and output.is_uneven:
            self._lost.append("variable frame rate")

    def _chosen_excerpt(self) -> Excerpt | None:
        encoding = self._job.encoding
        if not encoding.start and encoding.duration is None:
            return None
        start = self._source.start_time + Fraction(str(encoding.start or 0))
        self._source.skip_towards(start)
        return Excerpt(
            start, start + Fraction(str(encoding.duration)) if encoding.duration else None
        )

    def _up_to_first_frame(self, items: Iterator[Item]) -> tuple[list[Item], av.VideoFrame]:
        head: list[Item] = []
        for item in items:
            if isinstance(item, av.VideoFrame):
                return head, item
            head.append(item)
        where = " in the part asked for" if self._excerpt else " that can be decoded"
        raise failure("read", self._source.name, f"it has no frames{where}")

    def _open_output(
        self, head: list[Item], first: av.VideoFrame
    ) -> tuple[ContainerOutput | Y4mOutput, FrameWork, av.VideoFrame]:
        """Also gives the first frame's result, whose tags the encoder takes."""
        job, container = self._job, self._container
        self._look = look = self._source.look(first)
        size = output_size(job, first)
        check_size(job.output or "standard output", *size, action="write")
        self._lost += unkeepable_in(first)
        if lost := losses(first.format, working_format(first.format)):
            if job.encoding.lossless:
                raise ArgumentError(f"{first.format.name} cannot be sharpened losslessly")
            self._lost += lost
        # Where RGB becomes YUV that cannot be tagged, FFmpeg takes it for BT.601.
        matrix = Colorspace.ITU601 if container.muxer in (Y4M.muxer, "avi") else Colorspace.ITU709
        if container is Y4M:
            convert = Converter(self._y4m_format(first), *size, matrix=matrix)
            work = FrameWork(job, first, look.rate, convert)
            return self._open_y4m(), work, work(first)

        assert job.output is not None
        encoder = choose_encoder(
            container, job.encoding, VideoFormat(first.format.name, *size), look
        )
        self._lost += encoder.lost
        convert = Converter(
            encoder.picture.name, *size, matrix=matrix, limit_range=encoder.limits_range
        )
        work = FrameWork(job, first, look.rate, convert)
        ready = work(first)
        draft = self.enter_context(whole_or_nothing(job.output, overwrite=job.overwrite))
        output = self.enter_context(
            closing(ContainerOutput(job.output, draft, container, self._notes))
        )
        lossless = job.encoding.lossless
        output.start(self._source, head, ready, encoder, look, self._excerpt, lossless=lossless)
        return output, work, ready

    def _y4m_format(self, first: av.VideoFrame) -> str:
        encoding = self._job.encoding
        if encoding.codec or encoding.preset or encoding.crf is not None:
            raise ArgumentError("YUV4MPEG2 is not compressed, so it takes no codec, crf or preset")
        chosen = y4m_format_for(first.format)
        if encoding.lossless and not have_same_samples(first.format, chosen):
            raise ArgumentError(f"YUV4MPEG2 cannot hold {first.format.name} losslessly: write .mkv")
        self._lost += losses(first.format, chosen)
        if first.rotation or any(orientation_of(first)):
            self._lost.append("rotation")
        if self._look.hdr:
            self._lost.append("static HDR metadata")
        if (first.color_primaries, first.color_trc) != (_UNSPECIFIED, _UNSPECIFIED):
            self._lost.append("colour tags")
        if isinstance(source := self._source, ContainerInput):
            others = (each for each in source.container.streams if each.index != source.track.index)
            self._notes += (f"{described(track)} was not kept" for track in others)
        return chosen.name

    def _open_y4m(self) -> Y4mOutput:
        path = self._job.output
        if path is None:
            return Y4mOutput("standard output", _y4m.pipe(1), self._look)
        draft = self.enter_context(whole_or_nothing(path, overwrite=self._job.overwrite))
        return Y4mOutput(path, self.enter_context(io.FileIO(draft, "w")), self._look)

    def _follows_jump(self, frame: av.VideoFrame) -> bool:
        start = self._excerpt.start if self._excerpt else 0
        return self._source.has_jumped_by(start + Fraction(frame.time))

    def _checked(self, frame: av.VideoFrame) -> av.VideoFrame:
        if (frame.width, frame.height, frame.format.name) != self._first_shape:
            change = "its size or pixel format changes midway"
            if self._job.encoding.lossless:
                raise failure("sharpen", self._source.name, f"{change}, so it cannot stay lossless")
            note = "{}; all frames were converted to {}x{} {}".format(change, *self._first_shape)
            if note not in self._notes:
                self._notes.append(note)
        return frame

    def _total(self) -> int | None:
        total, encoding = self._source.stated_frames, self._job.encoding
        if total is not None:
            total -= round((encoding.start or 0) * self._look.rate)
        if encoding.duration is not None:
            asked = round(encoding.duration * self._look.rate)
            total = asked if total is None else min(total, asked)
        return None if total is None else max(total, self._frames)
