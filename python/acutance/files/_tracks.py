"""Carries the tracks that are not sharpened over into the output."""

import io
from collections.abc import Callable, Iterator
from typing import Any

import av
from av.container import OutputContainer
from av.stream import Stream

from acutance.files._encoders import Container

# Turns one input packet into output packets. An empty packet ends the track.
Carrier = Callable[["av.Packet[Any]"], Iterator["av.Packet[Any]"]]

_OPUS_RATE = 48_000
_BITS_A_SECOND_PER_CHANNEL = 96_000


def carry(
    track: Stream, output: OutputContainer, container: Container, notes: list[str]
) -> Carrier | None:
    """Adds `track` to the output, or says in `notes` why not."""
    codec = track.codec_context.name if track.codec_context else "unknown"
    name = f"{track.type} track {track.index} ({codec})"
    if track.type in ("audio", "subtitle", "attachment") and _fits(track, container):
        return _copy(track, output)
    if isinstance(track, av.AudioStream) and track.codec_context:
        notes.append(f"{name} was converted to {container.audio} to fit the container")
        return _convert(track, output, container.audio)
    notes.append(f"{name} was not kept")
    return None


def copy_labels(track: Stream, copy: Stream) -> None:
    copy.metadata.update(track.metadata)
    copy.disposition = track.disposition


def _fits(track: Stream, container: Container) -> bool:
    """A muxer only tells for certain when it writes its header."""
    try:
        with av.open(io.BytesIO(), "w", format=container.muxer) as trial:
            trial.add_stream_from_template(track)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True


def _copy(track: Stream, output: OutputContainer) -> Carrier:
    copy = output.add_stream_from_template(track)
    copy_labels(track, copy)

    def packets(packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        if packet.size:
            packet.stream = copy
            yield packet

    return packets


def _convert(track: av.AudioStream, output: OutputContainer, codec: str) -> Carrier:
    rates = av.Codec(codec, "w").audio_rates
    rate = track.rate if not rates or track.rate in rates else _OPUS_RATE
    converted = output.add_stream(codec, rate=rate)
    assert isinstance(converted, av.AudioStream)
    # By count: encoders refuse a layout that names no positions, as in many WAV and AVI files.
    converted.layout = av.AudioLayout(f"{track.layout.nb_channels}c")
    converted.bit_rate = _BITS_A_SECOND_PER_CHANNEL * track.layout.nb_channels
    copy_labels(track, converted)

    def packets(packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        for frame in track.decode(packet):
            yield from converted.encode(frame)
        if not packet.size:
            yield from converted.encode(None)

    return packets
