"""Writes a video file that mirrors an input, with new frames."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.codec.context import Flags
from av.container import OutputContainer
from av.video.frame import PictureType

from acutance.files._encoders import Container, Encoder
from acutance.files._paths import failure, ffmpeg_name
from acutance.files._tracks import Carrier, carry, copy_labels
from acutance.files._video_input import VideoInput

_COLOUR_TAGS = ("colorspace", "color_range", "color_primaries", "color_trc")


class VideoOutput:
    """Writes into `draft`; errors name `path`."""

    def __init__(self, path: Path, draft: Path, container: Container, notes: list[str]) -> None:
        self._path = path
        self._container = container
        self._notes = notes
        self._carriers: dict[int, Carrier | None] = {}
        options = {"movflags": "+faststart"} if container.muxer in ("mp4", "mov") else {}
        with self._writing():
            self._file = av.open(
                ffmpeg_name(draft),
                "w",
                format=container.muxer,
                container_options=options,
                metadata_errors="surrogateescape",
            )

    def start(self, source: VideoInput, encoder: Encoder, first: av.VideoFrame) -> None:
        """`first` is already in the encoder's pixel format."""
        with self._writing():
            self._file.metadata.update(source.container.metadata)
            self._file.set_chapters(source.container.chapters())
            for track in source.container.streams:
                if track.index == source.track.index:
                    self._video = self._add_video(source, encoder, first)
                else:
                    carrier = carry(track, self._file, self._container, self._notes)
                    self._carriers[track.index] = carrier
            self._file.start_encoding()

    def write(self, item: "av.VideoFrame | av.Packet[Any]") -> None:
        with self._writing():
            if isinstance(item, av.VideoFrame):
                item.pict_type = PictureType.NONE  # or the input's frame types bind the encoder
                self._file.mux(self._video.encode(item))
            elif carrier := self._carriers.get(item.stream.index):
                self._file.mux(list(carrier(item)))

    def finish(self) -> None:
        with self._writing():
            self._file.mux(self._video.encode(None))
            self._file.close()

    def abandon(self) -> None:
        with suppress(av.FFmpegError):
            self._file.close()

    def _add_video(
        self, source: VideoInput, encoder: Encoder, first: av.VideoFrame
    ) -> av.VideoStream:
        video = add_encoder(self._file, encoder, first, source.rate, source.time_base)
        copy_labels(source.track, video)
        video.metadata.pop("encoder", None)
        if aspect := source.track.sample_aspect_ratio:
            video.codec_context.sample_aspect_ratio = aspect
            if aspect != 1 and self._container.muxer in ("matroska", "webm"):
                self._check_aspect_is_kept(encoder)
        if first.interlaced_frame:
            video.codec_context.field_order = source.track.codec_context.field_order
            video.codec_context.flags |= Flags.interlaced_dct | Flags.interlaced_me
        if matrix := first.side_data.get("DISPLAYMATRIX"):
            video.set_display_matrix(memoryview(bytes(matrix)).cast("i"))
        open_encoder(video, self._path)
        return video

    def _check_aspect_is_kept(self, encoder: Encoder) -> None:
        # PyAV cannot set it in Matroska's own header, so it survives only inside the stream.
        if encoder.name not in ("libx264", "libx265"):
            self._notes.append(
                f"the pixel aspect was not kept with {encoder.name}; libx264 keeps it"
            )

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (av.FFmpegError, ValueError) as error:
            raise failure("write", self._path, error) from error


def add_encoder(
    file: OutputContainer,
    encoder: Encoder,
    first: av.VideoFrame,
    rate: Fraction,
    time_base: Fraction,
) -> av.VideoStream:
    """A video track for frames like `first`, which keeps their timestamps and colour tags."""
    video = file.add_stream(encoder.name, rate, encoder.options, time_base=time_base)
    assert isinstance(video, av.VideoStream)
    video.width, video.height, video.pix_fmt = first.width, first.height, encoder.pixel_format
    video.thread_type = "AUTO"
    for tag in _COLOUR_TAGS:
        setattr(video.codec_context, tag, getattr(first, tag))
    return video


def open_encoder(video: av.VideoStream, path: Path) -> None:
    settings = ", ".join(f"{key}={value}" for key, value in video.codec_context.options.items())
    try:
        video.codec_context.open()
    except av.FFmpegError as error:
        wanted = f"{video.width}x{video.height} {video.pix_fmt}, {settings}".rstrip(", ")
        reason = f"the {video.codec_context.name} encoder did not open for {wanted}"
        raise failure("write", path, f"{reason} ({error.strerror})") from error
