"""Decides how each track that is not sharpened gets into the output."""

import io

import av
from av.container import OutputContainer
from av.stream import Stream
from av.subtitles.stream import SubtitleStream

from acutance.files.video._carriers import Carrier, Copy, Subtitles
from acutance.files.video._containers import Container
from acutance.files.video._sound import Sound


def carrier_for(
    track: Stream,
    output: OutputContainer,
    container: Container,
    notes: list[str],
    *,
    lossless: bool,
) -> Carrier | None:
    """Adds a sound, subtitle or further video track to the output, or says in `notes` why not."""
    name = described(track)
    if _fits(track, container):
        if track.type == "video":
            notes.append(f"{name} was copied, and not sharpened")
        return Copy(track, output)
    if isinstance(track, av.AudioStream) and track.codec_context and container.audio:
        codec = (lossless and container.lossless_audio) or container.audio
        notes.append(f"{name} was converted to {codec} to fit the container")
        return Sound(track, output, codec)
    is_text = track.codec_context and track.codec_context.codec.text_sub
    if isinstance(track, SubtitleStream) and is_text and container.subtitles:
        notes.append(f"{name} was converted to {container.subtitles} to fit the container")
        return Subtitles(track, output, container.subtitles)
    notes.append(f"{name} was not kept")
    return None


def described(track: Stream) -> str:
    codec = _codec_of(track) or getattr(track, "name", None) or track.metadata.get("handler_name")
    return f"{track.type} track {track.index}" + (f" ({codec!r})" if codec else "")


def _codec_of(track: Stream) -> str | None:
    return track.codec_context.codec.canonical_name if track.codec_context else None


def _fits(track: Stream, container: Container) -> bool:
    if track.type == "data":
        return False
    if track.type != "video" and _codec_of(track) not in (container.copyable or [_codec_of(track)]):
        return False
    if container.copyable == ():
        return False
    # A muxer only tells for certain when it writes its header.
    try:
        with av.open(io.BytesIO(), "w", format=container.muxer) as trial:
            trial.add_stream_from_template(track, opaque=True)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True
