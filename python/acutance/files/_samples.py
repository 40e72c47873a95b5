"""Takes the pictures to measure from a file: a still's first, or frames from all over a video."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from acutance._imports import needs
from acutance.files._sample import Sample, sample_of
from acutance.measure._internal import Luma
from acutance.media.encoding import Encoding
from acutance.media.inputs import Input
from acutance.media.paths import failure

FRAMES = 7


def samples_of(path: Path, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    """`encoding` chooses the part of a video, and the range. `notes` tell of one that was found."""
    input = Input(path).checked()
    return (_of_stills if input.is_still else _of_video)(input, encoding, notes)


def first_telling(samples: Sequence[Sample]) -> int:
    """The first that is not a black frame or a fade."""
    contrasts = [np.nan_to_num(Luma(each.pixels, each.bits)[::8, ::8]).std() for each in samples]
    return next(index for index, each in enumerate(contrasts) if each >= max(contrasts) / 2)


def _of_stills(input: Input, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    with needs("pillow", "measuring stills"):
        from acutance.media.stills.ranging import SharedRange
        from acutance.media.stills.reading import first_picture

    files = list(input.sequence.part(encoding).values()) if input.sequence else input.files
    ranging = None
    for index in sorted({len(files) * step // FRAMES for step in range(FRAMES)}):
        picture, count = first_picture(files[index])
        ranging = ranging or SharedRange(files, count * len(files), encoding.sample_range, notes)
        sample = sample_of(ranging(picture))
        yield sample._replace(has_others=count > 1, may_be_measurements=picture.may_be_measurements)


def _of_video(input: Input, encoding: Encoding, notes: list[str]) -> Iterator[Sample]:
    with needs("av", "measuring video"):
        from acutance.files.video._sampling import sample_in
        from acutance.media.report import Report
        from acutance.media.video.frames import Converter
        from acutance.media.video.pixel_formats import working_format
        from acutance.media.video.ranging import range_of_frames
        from acutance.media.video.reading.opening import open_container
        from acutance.media.video.reading.part import offering_salvage

    seen: set[int | None] = set()
    for index in range(FRAMES):
        opening = open_container(input, even_if_cut=encoding.salvage, fps=encoding.fps)
        with offering_salvage(), opening as video:
            frame = video.frame_near(index / FRAMES, encoding.start, encoding.duration)
        if frame is None or frame.pts in seen:
            continue
        if not seen:
            sample_range = range_of_frames(input, encoding, frame, Report(notes=notes))
        seen.add(frame.pts)
        converted = Converter(working_format(frame.format).name, frame.width, frame.height)(frame)
        yield sample_in(converted, like=frame).within(sample_range)
    if not seen:
        where = "so late" if encoding.start else "that can be decoded"
        raise failure("read", input.name, f"it has no frames {where}")
