"""The stencils against OpenCV and FFmpeg: 1080p grey, on one thread, called from Python."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np

import acutance as ac
from bench import _peers
from bench._measuring import interleaved, machine, print_table, verdict
from bench._pictures import photos


def rows() -> Iterator[tuple[str, ...]]:
    for name, photo in photos().items():
        grey = cv2.cvtColor(photo, cv2.COLOR_BGR2GRAY)
        out = np.empty_like(grey)
        for filter, peer_name, peer, target in (
            (ac.Laplacian(), "OpenCV `filter2D`", _peers.filter2d(grey), 4),
            (ac.Gaussian(), "`GaussianBlur`, `addWeighted`", _peers.gaussian_blur(grey, 1), 2.5),
            (ac.Rational(), "FFmpeg `unsharp`", _peers.ffmpeg(grey, "unsharp", "5:5:1"), 10),
        ):
            ours = partial(ac.Sharpener(filter, threads=1), grey, out)
            ms = interleaved({"ours": ours, "peer": peer})
            ratio = ms["peer"] / ms["ours"]
            yield (
                *(type(filter).__name__, name, f"{ms['ours']:.2f}", peer_name, f"{ms['peer']:.2f}"),
                *(f"{ratio:.1f}x", f"{target}x, {verdict(ratio >= target)}"),
            )


if __name__ == "__main__":
    header = "Filter", "Photo", "ms", "Peer", "ms", "Ratio", "Target"
    print_table(f"1080p grey, one thread ({machine()})", header, rows())
