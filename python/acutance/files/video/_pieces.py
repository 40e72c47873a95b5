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
from acutance.files._job import Job
from acutance.files._workers import ProgressFile
from acutance.files.video._frame_chain import FrameFacts
from acutance.files.video._pipeline import reading_ahead, writing_behind
from acutance.files.video._setup import Setup
from acutance.media.paths import failure
from acutance.media.ranges import SampleRange
from acutance.media.report import Report
from acutance.media.video.presentation import Presented
from acutance.media.video.reading.base import Packet
from acutance.media.video.reading.part import Part


@dataclass(frozen=True)
class Piece:
    """Times are the output's seconds. Those that bound it lie between two frames."""

    begins: float
    ends: float
    pre_roll_from: float  # the frames from here on teach the history, and are not written
    second: float  # a frame from here on is too late to be the first that is decoded
    keys: tuple[float | None, ...]  # where to start decoding, by preference; None is at the start


@dataclass(frozen=True)
class SplitJob:
    """All that the pieces of one video share."""

    job: Job
    sample_range: SampleRange | None
    options: dict[str, str]  # the encoder's
    folder: Path

    def progress_of(self, number: int) -> ProgressFile:
        return ProgressFile(self.folder / f"{number}.progress")


@dataclass
class EncodedPiece:
    name: str  # of its file. Each attempt has its own, so that none disturbs another.
    frames: int = 0
    # The times of its first frame, its last, and the next piece's first as this worker read it.
    first: float | None = None
    last: float | None = None
    following: float | None = None
    header: bytes | None = None  # the codec's
    is_off_time: bool = False
    was_cut: bool = False
    facts: FrameFacts = field(default_factory=FrameFacts)
    warnings: list[str] = field(default_factory=list)


def make_piece(split: SplitJob, number: int, piece: Piece) -> EncodedPiece | AcutanceError:
    """An error is returned, so that an exception can only mean that the worker was lost."""
    job, made = split.job, EncodedPiece(f"{number}-{os.urandom(6).hex()}")
    assert job.output is not None
    try:
        with (
            Part(job.input, job.encoding, split.sample_range, scan=job.scan) as part,
            closing(part.items()) as items,
        ):
            _, first = part.up_to_first_frame(items)
            setup = Setup(job, part, first, split.sample_range, Report())
        with (split.folder / made.name).open("wb") as file:
            _encode(setup, split, piece, made, file, split.progress_of(number))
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


def _is_early_enough(key: float | None, split: SplitJob, piece: Piece) -> bool:
    """A camera that refreshes its picture strip by strip marks key frames that are none."""
    if key is None:
        return True
    with Part(split.job.input, split.job.encoding, split.sample_range, scan=split.job.scan) as part:
        first = next(part.frames(key), None)
        return first is not None and first.time < piece.second


def _encode(
    setup: Setup,
    split: SplitJob,
    piece: Piece,
    made: EncodedPiece,
    file: BinaryIO,
    progress: ProgressFile,
) -> None:
    def write(item: Presented | None) -> None:
        for each in track.encode(item):
            beside = [(data.data_type, bytes(data)) for data in each.iter_sidedata()]
            pickle.dump(
                (bytes(each), each.pts, each.dts, each.duration, each.is_keyframe, beside), file
            )
        made.header = track.header

    job, work = split.job, setup.work()
    key = next((each for each in piece.keys if _is_early_enough(each, split, piece)), None)
    with (
        Part(job.input, job.encoding, split.sample_range, scan=job.scan) as part,
        setup.detached_track(split.options) as track,
        reading_ahead(part.items(key), may_hang=False) as items,
        writing_behind(write, lambda: write(None), may_hang=False) as put,
    ):
        frames = (item for item in items if isinstance(item, av.VideoFrame))
        for frame in frames:
            time = frame.time
            if time >= piece.ends:
                made.following = time
                break
            if time < piece.pre_roll_from:
                continue
            result = work(frame, part)
            if time >= piece.begins:
                put(result)
                made.frames, made.last = made.frames + 1, time
                made.first = time if made.first is None else made.first
                progress(made.frames, None)
            if not split.folder.is_dir():  # an executor cannot stop a call that has begun
                raise FileNotFoundError(None, "the job was given up")
    made.is_off_time = track.is_off_time
    made.facts, made.warnings, made.was_cut = work.facts, part.warnings, part.was_cut
