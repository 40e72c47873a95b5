"""What holds for a whole video: the output's size and samples, its encoder, and what those lose."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import av
from av.video.format import VideoFormat
from av.video.reformatter import Colorspace

from acutance._errors import ArgumentError
from acutance.files._job import Job
from acutance.files._operations import Operation
from acutance.files.video._frame_chain import FrameChain
from acutance.files.video._steps import size_for, steps_for
from acutance.media.inputs import is_sequence_output
from acutance.media.limits import check_size
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.report import Report
from acutance.media.video import pixel_formats as formats
from acutance.media.video.containers import Y4M, Container, container_for
from acutance.media.video.enlarging import tagged_as_small
from acutance.media.video.frames import Converter
from acutance.media.video.parameters import may_be_measurements
from acutance.media.video.presentation import COLOURS, FIELDS, Presentation
from acutance.media.video.reading.base import Index
from acutance.media.video.reading.part import Part
from acutance.media.video.reading.sound import SoundForm, forms_in
from acutance.media.video.writing.encoders import Encoder, choose_encoder
from acutance.media.video.writing.video_track import VideoTrack
from acutance.media.video.y4m import PIXEL_FORMATS

_BT2020 = 9  # among FFmpeg's primaries
_FOR_PLAYERS = ("libx264", "libx265")


def container_of(job: Job) -> Container | None:
    """None for stills."""
    if job.is_one_frame or is_sequence_output(job.output):
        return None
    return container_for(job.output, "; with --start and no --duration, a still gets one frame")


class Setup:
    """It is the same wherever it is made, so workers make their own."""

    def __init__(
        self,
        job: Job,
        part: Part,
        first: av.VideoFrame,
        sample_range: SampleRange | None,
        report: Report,
    ) -> None:
        self.job, self.first = job, first
        self._input_params = params = part.params(first)
        size = size_for(job, first, params)
        self._enlarges = size != (first.width, first.height)
        is_fitted = self._enlarges and job.encoding.fit is not None
        self.params = replace(params, aspect=Fraction(1)) if is_fitted else params
        self.input_range, self.sample_range = sample_range, part.source.range_left_of(sample_range)
        self.container = container_of(job)
        self.encoder: Encoder | None = None  # for YUV4MPEG2 and for stills
        self._report = report
        last = steps_for(job, first, params, None)[-1].output
        self._size = last.width, last.height
        check_size(job.output or "standard output", *self._size, action="write")
        if lost := formats.losses(first.format, formats.working_format(first.format)):
            if job.encoding.lossless:
                raise ArgumentError(f"{first.format.name} cannot be sharpened losslessly")
            report.lost += lost
        if self.container is None or self.container is Y4M:
            self._picture = self._plain_format()
        else:
            self._picture = self._choose_encoder(self.container)
        # A frame with the output's tags and the first one's time.
        self.like = self._converter()(tagged_as_small(first) if self._enlarges else first)
        self.presentation = Presentation.of(self.like, self.params)
        working = Converter(formats.working_format(first.format).name, first.width, first.height)
        report.notes += job.operation.notes_on(
            may_be_measurements=may_be_measurements(working(first))
        )

    @property
    def held_changes(self) -> frozenset[str]:
        """Those of the frames' presentation that the output can follow."""
        if self.encoder:
            return self.encoder.held_changes
        if self.container is None:  # each still states its own
            return frozenset({COLOURS})
        return frozenset({FIELDS} if self.params.is_mixed else ())

    @cached_property
    def sound_forms(self) -> dict[int, list[SoundForm]]:
        """All that each track takes. That too needs a pass over the file."""
        with Part(self.job.input, self.job.encoding, every_track=True) as part:
            return forms_in(part.other_tracks())

    @cached_property
    def index(self) -> Index:
        """It takes a pass over the file, so it is made only if it is asked for."""
        with Part(self.job.input, self.job.encoding, scan=self.job.scan) as part:
            return part.index()

    def work(self, operation: Operation | None = None) -> FrameChain:
        """With no history yet."""
        job = replace(self.job, operation=operation or self.job.operation)
        return FrameChain(
            job,
            self.first,
            self._input_params,
            self.sample_range,
            self._converter(),
            self.presentation,
        )

    @contextmanager
    def detached_track(self, options: dict[str, str]) -> Iterator[VideoTrack]:
        """Its packets suit the output, and are written nowhere."""
        assert self.container and self.encoder  # noqa: PT018
        encoder = replace(self.encoder, options=self.encoder.options | options)
        with av.open(io.BytesIO(), "w", format=self.container.muxer) as file:
            try:
                track = VideoTrack(file, self.container, encoder, self.like, self.params)
            except ValueError as error:  # the container does not take the codec
                raise failure("write", self.job.output or "", error) from error
            yield track

    def tell_encoder(self, options: dict[str, str]) -> None:
        assert self.encoder
        self.encoder = replace(self.encoder, options=self.encoder.options | options)

    def _converter(self) -> Converter:
        # Where RGB becomes YUV that cannot be tagged, FFmpeg takes it for BT.601.
        is_untagged = self.container and self.container.muxer in (Y4M.muxer, "avi")
        matrix = Colorspace.ITU601 if is_untagged else Colorspace.ITU709
        if self.first.color_primaries == _BT2020 and not is_untagged:
            matrix = Colorspace.BT2020
        encoding, picture = self.job.encoding, self._picture
        # Asked for by name, "yuv420p" is for players, and some of those know no full range.
        is_asked = bool(encoding.pixel_format) and formats.is_limited_yuv(picture)
        limits = bool(self.encoder and self.encoder.limits_range) or (
            is_asked and self.params.full_range and not encoding.lossless
        )
        return Converter(picture.name, *self._size, matrix=matrix, limit_range=limits)

    def _choose_encoder(self, container: Container) -> VideoFormat:
        encoding, source = self.job.encoding, VideoFormat(self.first.format.name, *self._size)
        encoder = self._lossless_encoder(container) or choose_encoder(
            container, encoding, self._for_players(source), self.params
        )
        self.encoder = encoder
        self._report.lost += encoder.lost
        is_usual = formats.subsampling(encoder.picture) == (2, 2)
        if encoder.name in _FOR_PLAYERS and not (
            is_usual or encoder.is_lossless or encoding.pixel_format
        ):
            self._report.notes.append(
                f"the output is {encoder.picture.name}, which is nearest to the input; many "
                "phones and browsers cannot play that, but --pixel-format yuv420p suits them"
            )
        return encoder.picture

    def _for_players(self, source: VideoFormat) -> VideoFormat:
        """4:2:0, for a video that is fitted to a screen, or so large that it loses no colour."""
        encoding, first = self.job.encoding, self.first
        is_asked = encoding.lossless or encoding.pixel_format or self.params.codec == "prores"
        is_yuv = not (
            formats.is_rgb(source) or formats.is_grey(source) or formats.has_alpha(source)
        )
        if is_asked or not is_yuv or not encoding.sizing or source.width % 2 or source.height % 2:
            return source
        across, down = formats.subsampling(source)
        if 2 * first.width > across * source.width or 2 * first.height > down * source.height:
            if not encoding.fit:
                return source
            if (across, down) != (2, 2):
                self._report.notes.append(
                    "the output is 4:2:0, as televisions need it; --pixel-format chooses another"
                )
        return VideoFormat(formats.in_420(source), source.width, source.height)

    def _lossless_encoder(self, container: Container) -> Encoder | None:
        """For a lossless input, if no quality and no codec was asked for."""
        encoding = self.job.encoding
        if not self.params.is_lossless or encoding.given(("lossless", "codec", "crf")):
            return None
        if container.is_for_archives:
            samples = formats.working_format(self.first.format)
            samples = formats.named(encoding.pixel_format) if encoding.pixel_format else samples
            with suppress(ArgumentError):  # no lossless encoder takes those samples, or that preset
                source = VideoFormat(samples.name, *self._size)
                return choose_encoder(
                    container, replace(encoding, lossless=True), source, self.params
                )
        self._report.warnings.append(
            "the input is lossless, but the output is compressed with loss; .mkv or --lossless "
            "keeps every sample"
        )
        return None

    def _plain_format(self) -> VideoFormat:
        encoding, source = self.job.encoding, self.first.format
        name = (
            "YUV4MPEG2"
            if self.container
            else "a still"
            if self.job.is_one_frame
            else "a sequence of stills"
        )
        if encoding.has_codec_options:
            raise ArgumentError(
                f"{name} is not compressed as video, so it takes no codec, crf or preset"
            )
        offered = PIXEL_FORMATS.values() if self.container else formats.OF_STILLS.values()
        wanted = formats.named(encoding.pixel_format, offered) if encoding.pixel_format else source
        chosen = formats.nearest(wanted, map(VideoFormat, offered))
        assert chosen is not None
        if encoding.lossless and not formats.have_same_samples(source, chosen):
            raise ArgumentError(f"{name} cannot hold {source.name} losslessly: write .mkv")
        self._report.lost += formats.losses(wanted, chosen)
        return chosen
