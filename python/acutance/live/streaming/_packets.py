"""Coded pictures and sound, apart from any container, so that several can be given the same."""

import io
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import av
from av.container import OutputContainer
from av.stream import Stream

VIDEO, SOUND = 0, 1  # the tracks' places in every output


class CodedPacket(NamedTuple):
    track: int
    data: bytes
    tick: Fraction  # in seconds: the unit of the next three
    pts: int
    dts: int
    duration: int
    is_key: bool = True


def dummy_muxer() -> OutputContainer:
    """A container that writes nothing. Its encoder's track is the template for real ones."""
    return av.open(io.BytesIO(), "w", format="null")


def add_tracks(file: OutputContainer, templates: Sequence[Stream]) -> None:
    for template in templates:
        track = file.add_stream_from_template(template, opaque=True)
        if template.codec_context.name == "libx265" and file.format.name in ("mp4", "mov"):
            track.codec_context.codec_tag = "hvc1"  # the only tag that Apple's players take


def mux(file: OutputContainer, packets: Iterable[CodedPacket]) -> None:
    for coded in packets:
        packet = av.Packet(coded.data)
        packet.stream = file.streams[coded.track]
        packet.time_base = coded.tick
        packet.pts, packet.dts, packet.duration = coded.pts, coded.dts, coded.duration
        packet.is_keyframe = coded.is_key
        file.mux(packet)
