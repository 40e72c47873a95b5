"""Opens a video file, a sequence or standard input, with the reader that suits it."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acutance._imports import needs
from acutance.files._encoding import Encoding
from acutance.files._sequences import Numbered
from acutance.files._spans import Span
from acutance.files.video import _y4m
from acutance.files.video.reading._base import VideoInput
from acutance.files.video.reading._container import open_container
from acutance.files.video.reading._y4m import Y4mInput


@contextmanager
def open_video(
    path: Path | None, encoding: Encoding | None = None, span: Span | None = None
) -> Iterator[VideoInput]:
    """None is standard input. `span` is a sequence's. With no `encoding`, a cut file opens."""
    encoding = encoding or Encoding(salvage=True)
    fps = encoding.fps
    if path is None:
        yield Y4mInput("standard input", _y4m.pipe(0), fps)
        return
    if numbered := Numbered.at(path):
        with needs("pillow", "reading a sequence"):
            from acutance.files.video.reading._sequence import SequenceInput
        yield SequenceInput(numbered, encoding, span)
        return
    with io.FileIO(path) as file:
        if file.read(len(_y4m.SIGNATURE)) == _y4m.SIGNATURE:
            file.seek(0)
            yield Y4mInput(path, file, fps)
            return
    with open_container(path, even_if_cut=encoding.salvage, fps=fps) as video:
        yield video
