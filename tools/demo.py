"""`make demo`: sharpens a source in a window, or into a video where there can be none."""

import statistics
import timeit
from pathlib import Path

import typer

import acutance as ac
from acutance.cli._app import app
from acutance.cli._reporting import reporting, tell
from acutance.live.sinks.window._display import Display, NoWindowError

VIDEO = Path("build/demo.mp4")
FRAMES = 150


def demo(source: str) -> None:
    try:
        Display().close()
    except NoWindowError as reason:
        tell(f"Writing a video, since {reason}.")
        record(source)
    else:
        app(["live", "--", source])


def record(source: str) -> None:
    VIDEO.parent.mkdir(exist_ok=True)
    with ac.stream(source) as frames:
        picture = next(frames).original
    frames = ac.stream(source, ac.Auto(), live=False if source == "demo" else None)
    ac.relay(frames, record=VIDEO, frames=FRAMES, compare=True, overwrite=True)

    sharpener, out = ac.Sharpener(ac.Auto(temporal=1)), picture.copy()
    seconds = statistics.median(timeit.repeat(lambda: sharpener(picture, out), number=1, repeat=30))
    print(f"Before (left) and after (right): {VIDEO.resolve()}")
    print(f"Instruction set: {ac.simd()}")
    print(
        f"Auto takes {1000 * seconds:.1f} ms for a {picture.shape[1]}x{picture.shape[0]} colour "
        f"frame ({1 / seconds:,.0f} frames a second)"
    )


if __name__ == "__main__":
    typer.run(reporting(demo))
