"""Runs a guide until its page ends it."""

import os
import sys
import threading
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from acutance._imports import needs
from acutance.cli._reporting import tell

if TYPE_CHECKING:
    from starlette.routing import Route

    from acutance.web import FusionGuide, Guide

G = TypeVar("G", "Guide", "FusionGuide")


def run_guide(
    address: str | None, make: Callable[[], G], routes_of: "Callable[[G], Sequence[Route]]"
) -> None:
    """The guide is made only once the port is known to be free."""
    with needs("starlette uvicorn", "the guide"):
        from acutance.web import Http

    with closing(Http(address or "0")) as http:
        guide = make()
        http.start(routes_of(guide))
        try:
            tell(f"Guide: {http.url('/')}\nIt runs until you press Finish there, or Ctrl-C.")
            _show(http.invitation())
            guide.saving.work(tell)
        finally:
            guide.close()
            http.stop()


def unused(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in names if not os.path.lexists(each))


def _show(url: str) -> None:
    # Without a desktop, a text browser would take over the terminal.
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
