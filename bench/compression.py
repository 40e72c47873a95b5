"""Auto on crisp clips after coarse compression, beside FFmpeg's `spp`, and on enlarged photos."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import fmean

import cv2
import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench._cameras import frames_of
from bench._degrading import psnr
from bench._denoisers import mean_gain, through_ffmpeg
from bench._measuring import Row, print_table
from bench._pictures import grey_samples, samples

CODECS = {
    "MJPEG": ("-c:v", "mjpeg", "-q:v", "14", "-color_range", "tv", "-strict", "-1"),
    "MPEG-4": ("-c:v", "mpeg4", "-q:v", "12"),
    "H.264": ("-c:v", "libx264", "-crf", "33"),
}
FILTERS = (
    "auto:effort=low",
    "auto",
    "auto:crispness=0",
    "auto:effort=high",
    "auto:effort=high,crispness=0",
)
_FRAMES = 24

Clip = tuple[Pixels, Pixels]  # the luma's frames after the codec, and before


def _luma_after(path: Path, *codec: str) -> Pixels:
    with tempfile.TemporaryDirectory() as folder:
        encoded = Path(folder, "clip.mkv")
        options = "-frames:v", str(_FRAMES), "-pix_fmt", "yuv420p", "-threads", "1", *codec
        subprocess.run(["ffmpeg", "-v", "error", "-i", path, *options, encoded], check=True)
        frames = islice(frames_of(encoded, "yuv420p"), _FRAMES)
        return np.array([each[: 2 * len(each) // 3] for each in frames])


def clips(*codec: str) -> list[Clip]:
    paths = samples("cameras/clean/*")
    return [(_luma_after(path, *codec), _luma_after(path, "-c:v", "ffv1")) for path in paths]


def _gain(results: Pixels, clip: Clip) -> float:
    return fmean(psnr(r, was) - psnr(s, was) for r, s, was in zip(results, *clip, strict=True))


def in_a_video(text: str, compressed: list[Clip]) -> float:
    def filtered(frames: Pixels) -> Pixels:
        with ac.stream(list(frames), text) as stream:
            return np.array([each.image for each in stream])

    return fmean(_gain(filtered(clip[0]), clip) for clip in compressed)


def tuned_spp(compressed: list[Clip]) -> float:
    return max(
        fmean(_gain(through_ffmpeg(clip[0], f"spp=6:{qp}"), clip) for clip in compressed)
        for qp in (1, 2, 3, 4, 6, 8, 11)
    )


def enlarged(photo: Pixels) -> Pixels:
    half = cv2.resize(photo, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(half, photo.shape[::-1], interpolation=cv2.INTER_CUBIC)


def rows() -> Iterator[Row]:
    columns = [clips(*codec) for codec in CODECS.values()]
    photos = [(enlarged(each), each) for each in grey_samples("photos/kodak/*")]
    yield "FFmpeg `spp`, tuned", *(f"{tuned_spp(each):.2f}" for each in columns), ""
    for text in FILTERS:
        gains = [in_a_video(text, each) for each in columns]
        gains.append(mean_gain(photos, partial(ac.sharpen, filter=text)))
        yield f"`{text}`", *(f"{each:.2f}" for each in gains)


if __name__ == "__main__":
    print_table("Mean gain in dB", ("Filter", *CODECS, "Enlarged"), rows())
