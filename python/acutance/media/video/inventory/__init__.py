"""The metadata of a video file. Tracks and chapters are left to the writer."""

from acutance.media.inputs import Input
from acutance.media.metadata import MetadataItem
from acutance.media.parsers import ebml
from acutance.media.truncation import is_mp4
from acutance.media.video.inventory import matroska, mp4, riff
from acutance.media.video.inventory.decoded import CAPTIONS as CAPTIONS
from acutance.media.video.inventory.decoded import ROTATION as ROTATION
from acutance.media.video.inventory.decoded import inventory_of_frame as inventory_of_frame
from acutance.media.video.inventory.decoded import seen_by_ffmpeg, tag
from acutance.media.video.inventory.mp4 import carry_xmp as carry_xmp


def inventory_of(input: Input, *, with_frame: bool = True) -> set[MetadataItem]:
    """What FFmpeg shows of it, and what it passes over. A sequence has that of its first file."""
    if input.path is None:
        return set()
    path, head = input.files[0], input.head
    if input.format and (input.sequence or not input.is_motion_jpeg):
        from acutance.media.stills.reading import inventory_of as inventory_of_still

        return inventory_of_still(path, input.format)
    tags, found = seen_by_ffmpeg(input, with_frame=with_frame)
    found.update(tag(key) for key, _ in tags)
    with path.open("rb") as file:
        if is_mp4(head):
            found.update(mp4.inventory(file, [value for _, value in tags]))
        elif head.startswith(ebml.SIGNATURE):
            found.update(matroska.inventory(file))
        elif head.startswith(b"RIFF"):
            found.update(riff.inventory(file))
    return found
