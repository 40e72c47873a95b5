"""Auto as an enlarger: its gain over Lanczos, its flicker, and its speed."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, product
from pathlib import Path
from statistics import fmean

import av
import cv2
import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from acutance.filters import Layout
from bench import _peers
from bench._cameras import Pair
from bench._degrading import psnr
from bench._denoisers import tuned_mask
from bench._halving import KINDS, clean_pairs, lanczos, reduced, scenes, through
from bench._measuring import Case, Row, interleaved, machine, print_table, verdict
from bench._onnx import normal_network
from bench._pictures import grey, photos

FILTERS = (
    "auto:effort=low",
    "auto:crispness=0",
    "auto",
    "auto:effort=high,crispness=0",
    "auto:effort=high",
)
CLEAN = {
    "Set14": "photos/set14/*",
    "Set12": "photos/set12/*",
    "Buildings": "photos/kodak/kodim[012][189].png",
}
# For the mean of the kinds, and for Set14.
TARGETS = {"auto:crispness=0": (0.7, 1.2), "auto:effort=high,crispness=0": (0.95, 1.65)}


def gain_of(enlarge: Callable[[Pixels], Pixels], pairs: list[Pair]) -> float:
    return fmean(
        psnr(enlarge(small), large) - psnr(lanczos(small, len(large) / len(small)), large)
        for small, large in pairs
    )


def after_lanczos(pairs: list[Pair]) -> list[Pair]:
    return [(lanczos(small), large) for small, large in pairs]


def over_lanczos(originals: list[Pixels]) -> None:
    sets = [through(camera, originals) for camera in KINDS.values()]
    sets += [list(clean_pairs(pattern)) for pattern in CLEAN.values()]
    methods: dict[str, Callable[[list[Pair]], float]] = {
        "Lanczos, then a tuned mask": lambda pairs: tuned_mask(after_lanczos(pairs)),
        "`auto`, then Lanczos": partial(gain_of, lambda small: lanczos(ac.sharpen(small))),
    }
    for text in FILTERS:
        methods[f"`{text}`"] = partial(gain_of, partial(ac.sharpen, filter=text, scale=2))
    gains = {name: [method(pairs) for pairs in sets] for name, method in methods.items()}
    kinds = len(KINDS)
    print_table(
        "Gain in dB over Lanczos, at 2x",
        ("Enlarger", *KINDS, "Mean", *CLEAN),
        (
            (name, *(f"{each:.2f}" for each in (*row[:kinds], fmean(row[:kinds]), *row[kinds:])))
            for name, row in gains.items()
        ),
    )
    print()
    for text, wanted in TARGETS.items():
        row = gains[f"`{text}`"]
        for what, gain, target in zip(
            ("mean", "Set14"), (fmean(row[:kinds]), row[kinds]), wanted, strict=True
        ):
            print(f"`{text}`, {what}: {gain:.2f} dB ({target}, {verdict(gain >= target)}).")


def doubling_twice(originals: list[Pixels]) -> Iterator[Row]:
    def twice(small: Pixels) -> Pixels:
        return ac.sharpen(ac.sharpen(small, "auto:crispness=0", scale=2), scale=2)

    sets = [through(camera, originals, 4) for camera in KINDS.values()]
    for name, enlarge in ("Once", partial(ac.sharpen, scale=4)), ("Twice", twice):
        gains = [gain_of(enlarge, pairs) for pairs in sets]
        yield name, *(f"{each:.2f}" for each in (*gains, fmean(gains)))


def flicker(originals: list[Pixels]) -> Iterator[Row]:
    """The deviation of the change between frames of a still scene, as a share of Lanczos's."""

    def change_in(frames: list[Pixels]) -> float:
        return float(np.diff(np.array(frames[4:], np.float32), axis=0).std())

    random = np.random.default_rng(0)
    filmed = {name: camera for name, camera in KINDS.items() if camera.sensor}
    videos = [
        [camera.shoot([reduced(scene, camera)] * 12, random) for scene in originals]
        for camera in filmed.values()
    ]
    for text in "auto:temporal=1", "auto:temporal=0", "auto:effort=low,temporal=1":
        shares = [
            [
                change_in(list(map(ac.Sharpener(text, scale=2), frames)))
                / change_in(list(map(lanczos, frames)))
                for frames in each
            ]
            for each in videos
        ]
        yield f"`{text}`", *(f"{fmean(each):.2f}" for each in shares)


def small_pan() -> list[Pixels]:
    photo = cv2.GaussianBlur(next(iter(photos((1000, 540)).values())), (0, 0), 0.8)
    random = np.random.default_rng(0)
    noisy = (photo[:, x : x + 960] + random.normal(0, 3, (540, 960, 3)) for x in (0, 2, 4, 6, 4, 2))
    return [each.clip(0, 255).astype(np.uint8) for each in noisy]


def enlarging(
    text: str,
    frames: list[Pixels],
    scale: float = 2,
    layout: Layout | None = None,
    threads: int = 1,
) -> Case:
    sharpener = ac.Sharpener(text, scale=scale, layout=layout, threads=threads)
    out, turns = sharpener(frames[0]), cycle(frames)
    return lambda: sharpener(next(turns), out)


def speeds(greys: list[Pixels]) -> Iterator[Row]:
    cases = {f"`{text}`": enlarging(text, greys) for text in (*FILTERS[:4], "auto:temporal=1")}
    cases["`unsharp` on 1080p"] = _peers.ffmpeg(lanczos(greys[0]), "unsharp", "5:5:1")
    cases["ONNX Runtime"] = normal_network(greys[0], doubles=True)
    ms = interleaved(cases, 8)
    for name, peer, wanted in (
        ("`auto:effort=low`", "`unsharp` on 1080p", 1),
        ("`auto:crispness=0`", "`unsharp` on 1080p", 1),
        ("`auto:crispness=0`", "ONNX Runtime", 1),
        ("`auto:temporal=1`", "`unsharp` on 1080p", None),
        ("`auto:effort=high,crispness=0`", "`auto:crispness=0`", 0.2),
    ):
        ratio = ms[peer] / ms[name]
        target = f"{wanted}x, {verdict(ratio >= wanted)}" if wanted else ""
        yield name, f"{ms[name]:.1f}", peer, f"{ms[peer]:.1f}", f"{ratio:.2f}x", target


def in_colour(pan: list[Pixels]) -> Iterator[Row]:
    planar = [cv2.cvtColor(each, cv2.COLOR_BGR2YUV_I420) for each in pan]
    layouts: list[tuple[str, list[Pixels], Layout | None]] = [
        ("I420", planar, "i420"),
        ("BGR", pan, None),
    ]
    for name, frames, layout in layouts:
        settings = product((2, 1.875), (1, 2))
        ms = interleaved(
            {(s, n): enlarging("auto:temporal=1", frames, s, layout, n) for s, n in settings}, 3
        )
        yield name, *(f"{each:.1f}" for each in ms.values())


def live(pan: list[Pixels]) -> Iterator[Row]:
    """A file of H.264 that plays in real time, as a camera's stream would."""
    with tempfile.TemporaryDirectory() as folder:
        with av.open(path := Path(folder, "540p.mp4"), "w") as file:
            track = file.add_stream("libx264", 30, {"preset": "veryfast"}, width=960, height=540)
            for _, frame in zip(range(180), cycle(pan), strict=False):
                file.mux(track.encode(av.VideoFrame.from_ndarray(frame, "bgr24")))
            file.mux(track.encode(None))
        with ac.stream(path, live=True, fit="1080p") as frames:
            shapes = {frame.image.shape for frame in frames}
        assert shapes == {(1080, 1920, 3)}
        yield "As BGR arrays", frames.stats.delivered, frames.stats.dropped, frames.effort
        frames = ac.stream(path, live=True, fit="1080p")
        stats = ac.relay(frames, record=Path(folder, "1080p.mp4"))
        yield "Recorded as H.264", stats.delivered, stats.dropped, frames.effort


def quality() -> None:
    originals = scenes()
    over_lanczos(originals)
    print_table(
        "At 4x, by how often the network doubles", ("", *KINDS, "Mean"), doubling_twice(originals)
    )
    filmed = [name for name, camera in KINDS.items() if camera.sensor]
    print_table("Flicker, as a share of Lanczos's", ("Filter", *filmed), flicker(originals[::4]))


def speed() -> None:
    pan = small_pan()
    header = "Filter", "ms", "Peer", "ms", "Times as fast", "Target"
    print_table(
        f"Grey 540p to 1080p on one thread ({machine()})", header, speeds(list(map(grey, pan)))
    )
    columns = "Layout", "2x, one thread", "two", "1.875x, one thread", "two"
    print_table("540p with earlier frames, in ms", columns, in_colour(pan))
    print_table(
        "Live, 540p to 1080p at 30 fps", ("", "Frames", "Dropped", "Effort at the end"), live(pan)
    )


if __name__ == "__main__":
    speed()
    quality()
