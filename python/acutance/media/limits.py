"""The largest picture that is read or written."""

from pathlib import Path

from acutance.media.paths import failure

# Far above any camera, and far below what a small forged header can claim.
MAX_PIXELS = 500_000_000


def check_size(path: Path | str, width: int, height: int, action: str = "read") -> None:
    if width * height > MAX_PIXELS:
        raise failure(action, path, f"{width}x{height} is over the limit of {MAX_PIXELS:,} pixels")
