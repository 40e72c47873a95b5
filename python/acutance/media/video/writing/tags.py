"""Carries tags, chapters, cover art and attachments over into the output."""

import re
from fractions import Fraction

from av.container import InputContainer, OutputContainer
from av.stream import Disposition, Stream

from acutance.media.video.containers import Container
from acutance.media.video.reading.base import Packet
from acutance.media.video.reading.timeline import Excerpt
from acutance.media.video.timecode import advanced

# They describe the old encoding or the old container.
_OF_THE_ENCODING = re.compile(r"(encoder|bps|number_of_.*|_statistics_.*|alpha_mode)(-\w+)?", re.I)
_OF_THE_CONTAINER = ("major_brand", "minor_version", "compatible_brands", "encoder", "duration")

_IN_MOV = (
    *("title", "artist", "album", "date", "comment", "genre", "copyright", "make", "model"),
    *("location", "keywords", "creation_time", "timecode"),
)
_IN_MP4 = (
    *(name for name in _IN_MOV if name not in ("make", "model")),
    *("album_artist", "composer", "description", "synopsis", "grouping", "lyrics", "show"),
    *("episode_id", "network", "episode_sort", "season_number", "media_type", "hd_video"),
    *("gapless_playback", "compilation", "track", "disc"),
)
_TAGS_HELD = {"mp4": _IN_MP4, "mov": _IN_MOV}
_PICTURES = {"mjpeg": "jpeg", "png": "png", "bmp": "bmp", "gif": "gif", "tiff": "tiff"}


def is_outdated(key: str) -> bool:
    return key.lower() in _OF_THE_CONTAINER or _OF_THE_ENCODING.fullmatch(key) is not None


def copy_labels(track: Stream, copy: Stream, *, reencoded: bool = False) -> None:
    for key, value in track.metadata.items():
        if not (reencoded and _OF_THE_ENCODING.fullmatch(key)):
            copy.metadata[key] = value
    copy.disposition = track.disposition


def copy_tags(source: InputContainer, output: OutputContainer, container: Container) -> None:
    tags = {k: v for k, v in source.metadata.items() if k.lower() not in _OF_THE_CONTAINER}
    if "creation_time" in tags:  # FFmpeg 9 joins a QuickTime file's two, and cannot read that back
        tags["creation_time"] = tags["creation_time"].partition(";")[0]
    output.metadata.update(tags)
    held = _TAGS_HELD.get(container.muxer)
    is_unusual = held and any(key.lower().partition("-")[0] not in held for key in tags)
    # QuickTime's free-form tags replace the usual ones, which fewer players read, and cover art.
    if is_unusual and not (container.muxer == "mp4" and any(map(is_cover, source.streams))):
        output.container_options["movflags"] += "+use_metadata_tags"


def advance_timecodes(output: OutputContainer, frames: int, rate: Fraction) -> None:
    for tags in (output.metadata, *(each.metadata for each in output.streams)):
        for key, value in tags.items():
            if key.lower() == "timecode":
                tags[key] = advanced(value, frames, rate)


def copy_chapters(
    source: InputContainer,
    output: OutputContainer,
    container: Container,
    excerpt: Excerpt | None,
    warnings: list[str],
) -> None:
    chapters, kept = source.chapters(), []
    ticks = [chapter["time_base"] or Fraction(1, 1000) for chapter in chapters]
    ends = (chapter["end"] * tick for chapter, tick in zip(chapters, ticks, strict=True))
    # Where a clock starts late, chapters may be on it, or count from zero already.
    if excerpt and not excerpt.cuts and all(end <= excerpt.start for end in ends):
        excerpt = None
    for chapter, tick in zip(chapters, ticks, strict=True):
        if excerpt is None:
            kept.append(chapter)
        elif times := excerpt.clip(chapter["start"] * tick, chapter["end"] * tick):
            kept.append({**chapter, "start": round(times[0] / tick), "end": round(times[1] / tick)})
    if container.is_mp4 or container.muxer in ("matroska", "webm"):
        output.set_chapters(kept)
    elif kept:
        warnings.append("the chapters were not kept")


def is_cover(track: Stream) -> bool:
    return Disposition.attached_pic in track.disposition


def may_show_pictures(track: Stream) -> bool:
    """Cover art, another angle or size, or any attachment but the subtitles' fonts."""
    if track.type == "attachment":
        return not re.search("font|opentype", track.metadata.get("mimetype", ""))
    return track.type == "video"


def is_remade(track: Stream, source: InputContainer, container: Container) -> bool:
    """MP4 keeps chapters and a timecode in tracks, which the muxer makes anew."""
    if track.type != "data":
        return False
    if "timecode" in track.metadata:
        return container.is_mp4 or container.muxer == "matroska"
    return getattr(track, "name", None) == "bin_data" and 0 < len(source.chapters()) == track.frames


def attach_cover(track: Stream, picture: Packet, output: OutputContainer) -> bool:
    """Matroska keeps cover art as an attachment."""
    kind = _PICTURES.get(track.codec_context.name)
    if kind is not None:
        name = track.metadata.get("filename", f"cover.{kind.replace('jpeg', 'jpg')}")
        safe_name = name.encode(errors="replace").decode()
        output.add_attachment(safe_name, f"image/{kind}", bytes(picture)).metadata.update(
            track.metadata
        )
    return kind is not None
