"""A worker's share of a split video: some of its frames, worked on and encoded into a file."""

import os
import pickle
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import av
from av.packet import PacketSideData, packet_sidedata_type_from_literal

from acutance._errors import AcutanceError
from acutance.files._job import Job, Report
from acutance.files._paths import failure
from acutance.files._spans import Span
from acutance.files._workers import Gauge
from acutance.files.video._filtering import Findings
from acutance.files.video._pipeline import reading_ahead, writing_behind
from acutance.files.video._presentation import Presented
from acutance.files.video._setup import Setup
from acutance.files.video.reading._base import Packet
from acutance.files.video.reading._part import Part
from acutance.files.video.writing._video_track import detached_track


@dataclass(frozen=True)
class Piece:
    """Times are the output's seconds. Those that bound it lie between two frames."""

    begins: float
    ends: float
    warms_from: float  # the frames from here on teach the history, and are not written
    second: float  # a frame from here on is too late to be the first that is decoded
    keys: tuple[float | None, ...]  # where to start decoding, by preference; None is at the start


@dataclass(frozen=True)
class Order:
    """All that the pieces of one video share."""

    job: Job
    span: Span | None
    options: dict[str, str]  # the encoder's
    folder: Path

    def gauge_of(self, number: int) -> Gauge:
        return Gauge(self.folder / f"{number}.progress")


@dataclass
class Made:
    name: str  # of its file. Each attempt has its own, so that none disturbs another.
    frames: int = 0
    # The times of its first frame, its last, and the next piece's first as this worker read it.
    first: float | None = None
    last: float | None = None
    following: float | None = None
    header: bytes | None = None  # the codec's
    is_off_time: bool = False
    was_cut: bool = False
    findings: Findings = field(default_factory=Findings)
    warnings: list[str] = field(default_factory=list)


def make_piece(order: Order, number: int, piece: Piece) -> Made | AcutanceError:
    """An error is returned, so that an exception can only mean that the worker was lost."""
    job, made = order.job, Made(f"{number}-{os.urandom(6).hex()}")
    assert job.output is not None
    try:
        with Part(job.input, job.encoding, order.span) as part, closing(part.items()) as items:
            _, first = part.up_to_first_frame(items)
            setup = Setup(job, part, first, order.span, Report())
        with (order.folder / made.name).open("wb") as file:
            _encode(setup, order, piece, made, file, order.gauge_of(number))
    except AcutanceError as error:
        if isinstance(error.__cause__, FileNotFoundError):
            return type(error)(f"{error}; it is gone, or a worker does not see it under that path")
        return error
    except (OSError, av.FFmpegError) as error:
        shared = "; workers must see the output's folder under the same path"
        reason = f"{error.strerror}{shared * isinstance(error, FileNotFoundError)}"
        return failure("write", job.output, reason)
    return made


def packets_in(path: Path) -> Iterator[Packet]:
    with path.open("rb") as file:
        while file.peek(1):
            data, pts, dts, duration, is_key, beside = _PlainUnpickler(file).load()
            packet: Packet = av.Packet(data)
            packet.pts, packet.dts, packet.duration, packet.is_keyframe = pts, dts, duration, is_key
            for kind, content in beside:  # such as VP9's alpha
                side_data = PacketSideData(packet_sidedata_type_from_literal(kind), len(content))  # type: ignore[call-arg]
                side_data.update(content)
                packet.set_sidedata(side_data)
            yield packet


class _PlainUnpickler(pickle.Unpickler):
    """Others may be able to write in a shared folder, so nothing in it is run."""

    def find_class(self, module: str, name: str) -> None:
        raise pickle.UnpicklingError("a piece holds only numbers and bytes")


def _is_early_enough(key: float | None, order: Order, piece: Piece) -> bool:
    """A camera that refreshes its picture strip by strip marks key frames that are none."""
    if key is None:
        return True
    with Part(order.job.input, order.job.encoding, order.span) as part:
        first = next(part.frames(key), None)
        return first is not None and first.time < piece.second


def _encode(
    setup: Setup, order: Order, piece: Piece, made: Made, file: BinaryIO, gauge: Gauge
) -> None:
    def write(item: Presented | None) -> None:
        for each in track.encode(item):
            beside = [(data.data_type, bytes(data)) for data in each.iter_sidedata()]
            pickle.dump(
                (bytes(each), each.pts, each.dts, each.duration, each.is_keyframe, beside), file
            )
        made.header = track.header

    job, work = order.job, setup.work()
    key = next((each for each in piece.keys if _is_early_enough(each, order, piece)), None)
    with (
        Part(job.input, job.encoding, order.span) as part,
        detached_track(setup, order.options) as track,
        reading_ahead(part.items(key), may_hang=False) as items,
        writing_behind(write, lambda: write(None), may_hang=False) as put,
    ):
        frames = (item for item in items if isinstance(item, av.VideoFrame))
        for frame in frames:
            time = frame.time
            if time >= piece.ends:
                made.following = time
                break
            if time < piece.warms_from:
                continue
            result = work(frame, part)
            if time >= piece.begins:
                put(result)
                made.frames, made.last = made.frames + 1, time
                made.first = time if made.first is None else made.first
                gauge(made.frames, None)
            if not order.folder.is_dir():  # an executor cannot stop a call that has begun
                raise FileNotFoundError(None, "the job was given up")
    made.is_off_time = track.is_off_time
    made.findings, made.warnings, made.was_cut = work.findings, part.warnings, part.was_cut
