"""What a video file holds besides its tracks and chapters, whose fate the writer tells."""

from pathlib import Path

from acutance.files._holdings import Holding
from acutance.files._kinds import is_motion_jpeg
from acutance.files._sequences import files_of
from acutance.files._truncation import MATROSKA, is_mp4
from acutance.files.stills._formats import format_of, head_of
from acutance.files.video.holdings import _matroska, _mp4, _riff
from acutance.files.video.holdings._decoded import CAPTIONS as CAPTIONS
from acutance.files.video.holdings._decoded import ROTATION as ROTATION
from acutance.files.video.holdings._decoded import holdings_of_frame as holdings_of_frame
from acutance.files.video.holdings._decoded import seen_by_ffmpeg, tag
from acutance.files.video.holdings._mp4 import carry_xmp as carry_xmp


def holdings_of(path: Path | None, *, with_frame: bool = True) -> set[Holding]:
    """What FFmpeg shows of it, and what it passes over. A sequence has those of its first file."""
    if path is None:
        return set()
    path = files_of(path)[0]
    if (format := format_of(path)) and not is_motion_jpeg(path):
        from acutance.files.stills._reading import holdings_of as holdings_of_still

        return holdings_of_still(path, format)
    tags, found = seen_by_ffmpeg(path, with_frame=with_frame)
    found.update(tag(key) for key, _ in tags)
    head = head_of(path)
    with path.open("rb") as file:
        if is_mp4(head):
            found.update(_mp4.holdings(file, [value for _, value in tags]))
        elif head.startswith(MATROSKA):
            found.update(_matroska.holdings(file))
        elif head.startswith(b"RIFF"):
            found.update(_riff.holdings(file))
    return found
