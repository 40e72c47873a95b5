"""Sharpens a video file: decode, sharpen the luma, encode, and carry the rest over."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import av
from av.video.format import VideoFormat

from acutance.files._encoders import choose_encoder, container_for, losses
from acutance.files._job import Job, Summary
from acutance.files._paths import failure, whole_or_nothing
from acutance.files._video_frames import Converter, FrameSharpener
from acutance.files._video_input import VideoInput, open_video
from acutance.files._video_output import VideoOutput

_HDR_DATA = {
    "MASTERING_DISPLAY_METADATA": "static HDR metadata",
    "CONTENT_LIGHT_LEVEL": "static HDR metadata",
    "DYNAMIC_HDR_PLUS": "HDR10+ metadata",
    "DOVI_RPU_BUFFER": "Dolby Vision metadata",
}


def sharpen_video(job: Job) -> Summary:
    notes: list[str] = []
    with open_video(job.input) as source:
        container = container_for(job.output)
        first, items = _with_first_frame(source)
        size = first.width, first.height
        encoder = choose_encoder(container, job.encoding, VideoFormat(first.format.name, *size))
        notes += _what_is_lost(source, first, encoder.pixel_format)
        convert = Converter(encoder.pixel_format, *size)
        sharpen = FrameSharpener(job.filter, encoder.pixel_format)

        frames = 0
        with whole_or_nothing(job.output, overwrite=job.overwrite) as draft:
            output = VideoOutput(job.output, draft, container, notes)
            try:
                output.start(source, encoder, convert(first))
                for item in items:
                    if not isinstance(item, av.VideoFrame):
                        output.write(item)
                        continue
                    if (item.width, item.height) != size:
                        raise failure("sharpen", job.input, f"its size changes at frame {frames}")
                    frame = convert(item)
                    sharpen(frame)
                    output.write(frame)
                    frames += 1
                    stated = source.stated_frames
                    job.progress(frames, stated and max(stated, frames))
                output.finish()
            finally:
                output.abandon()
    if source.damaged_frames:
        notes.append(f"{source.damaged_frames} of the input's frames were damaged")
    return Summary(frames, tuple(notes))


def _with_first_frame(
    source: VideoInput,
) -> tuple[av.VideoFrame, Iterator["av.VideoFrame | av.Packet[Any]"]]:
    """The first frame, which alone tells the true format and rotation, and then all the items."""
    items = source.read()
    head = []
    for item in items:
        head.append(item)
        if isinstance(item, av.VideoFrame):
            return item, chain(head, items)
    raise failure("read", source.path, "it has no frames")


def _what_is_lost(source: VideoInput, first: av.VideoFrame, pixel_format: str) -> list[str]:
    lost = losses(first.format, VideoFormat(pixel_format))
    tags = {key.lower(): value for key, value in source.track.metadata.items()}
    if tags.get("alpha_mode") == "1":  # VP8 and VP9 keep it beside the picture
        lost.append("transparency")
    lost += (what for kind, what in _HDR_DATA.items() if first.side_data.get(kind) is not None)
    return [f"the output does not keep the input's {what}" for what in dict.fromkeys(lost)]
