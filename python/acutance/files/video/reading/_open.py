"""Opens a video file or standard input, with the reader that suits it."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acutance.files.video import _y4m
from acutance.files.video.reading._base import VideoInput
from acutance.files.video.reading._container import open_container
from acutance.files.video.reading._y4m import Y4mInput


@contextmanager
def open_video(path: Path | None, *, even_if_cut: bool = False) -> Iterator[VideoInput]:
    """None is standard input."""
    if path is None:
        yield Y4mInput("standard input", _y4m.pipe(0))
        return
    with io.FileIO(path) as file:
        if file.read(len(_y4m.SIGNATURE)) == _y4m.SIGNATURE:
            file.seek(0)
            yield Y4mInput(path, file)
            return
    with open_container(path, even_if_cut=even_if_cut) as video:
        yield video
