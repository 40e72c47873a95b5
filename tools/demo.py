"""`make demo`: enlarges a source in a window, or into a video where there can be none."""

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
_DEMO_SIZE, _DEMO_FIT, _FIT = (480, 270), "720p", "1080p"


def demo(source: str) -> None:
    size, fit = (_DEMO_SIZE, _DEMO_FIT) if source == "demo" else (None, _FIT)
    try:
        Display().close()
    except NoWindowError as reason:
        tell(f"Writing a video, since {reason}.")
        record(source, size, fit)
    else:
        asked = ["--size", f"{size[0]}x{size[1]}"] if size else []
        app(["live", *asked, "--fit", fit, "--", source])


def record(source: str, size: tuple[int, int] | None, fit: str) -> None:
    VIDEO.parent.mkdir(exist_ok=True)
    with ac.stream(source, size=size) as frames:
        picture = next(frames).original
    frames = ac.stream(source, size=size, fit=fit, live=False if source == "demo" else None)
    ac.relay(frames, record=VIDEO, frames=FRAMES, compare=True, overwrite=True)

    sharpener = ac.Sharpener(ac.Auto(temporal=1), fit=fit)
    out = sharpener(picture)
    seconds = statistics.median(timeit.repeat(lambda: sharpener(picture, out), number=1, repeat=30))
    print(f"Enlarged plainly (left) and by Auto (right): {VIDEO.resolve()}")
    print(f"Instruction set: {ac.simd()}")
    print(
        f"Auto takes {1000 * seconds:.1f} ms from {picture.shape[1]}x{picture.shape[0]} to "
        f"{out.shape[1]}x{out.shape[0]}, in colour ({1 / seconds:,.0f} frames a second)"
    )


if __name__ == "__main__":
    typer.run(reporting(demo))
