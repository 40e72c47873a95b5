"""What people chain by hand: one of FFmpeg's denoisers, and then a mask. Each is tuned for each
camera with the originals in hand, which no user can do."""

import subprocess
from collections.abc import Sequence
from functools import partial
from statistics import fmean

import numpy as np

import acutance as ac
from acutance._pixels import Pixels
from bench._cameras import Pair
from bench._degrading import psnr
from bench._tuned_peers import GAINS, SIGMAS, Peer, Sharpen

_RAW = "-f", "rawvideo", "-pix_fmt", "gray"
_MASK = Peer(
    lambda picture, *settings: ac.sharpen(picture, ac.Gaussian(*settings), threads=1),
    (SIGMAS, (0, *GAINS)),
)
# Their settings, from the weakest. The search stops once they get worse.
DENOISERS = {
    "nlmeans": [f"s={s}:p=5:r=11" for s in (1, 1.5, 2, 3, 4, 5.5, 7.5, 10)],
    "hqdn3d": [f"luma_spatial={s}" for s in (1, 2, 3, 4.5, 6.5, 9, 12, 16, 22)],
}


def mean_gain(pairs: list[Pair], sharpen: Sharpen) -> float:
    return fmean(psnr(sharpen(shot), original) - psnr(shot, original) for shot, original in pairs)


def tuned_mask(pairs: list[Pair]) -> float:
    return mean_gain(pairs, _MASK.tuned(partial(mean_gain, pairs)))


def tuned_chain(name: str, pairs: list[Pair]) -> float:
    best = -float("inf")
    for arguments in DENOISERS[name]:
        shots, originals = zip(*pairs, strict=True)
        calmed = list(zip(_denoised(shots, f"{name}={arguments}"), originals, strict=True))
        gain = tuned_mask(calmed) + fmean(
            psnr(after, original) - psnr(shot, original)
            for (after, _), (shot, original) in zip(calmed, pairs, strict=True)
        )
        if gain < best - 0.01:
            break
        best = max(best, gain)
    return best


def ffmpeg_on(frames: Pixels, *output: str) -> bytes:
    """The system's FFmpeg, as PyAV's has no hqdn3d, on a stack of grey frames."""
    size = f"{frames.shape[2]}x{frames.shape[1]}"
    command = "ffmpeg", "-v", "error", *_RAW, "-s", size, "-i", "-", *output, "-"
    return subprocess.run(
        command, input=frames.tobytes(), stdout=subprocess.PIPE, check=True
    ).stdout


def through_ffmpeg(frames: Pixels, filter: str) -> Pixels:
    return np.frombuffer(ffmpeg_on(frames, "-vf", filter, *_RAW), np.uint8).reshape(frames.shape)


def _denoised(pictures: Sequence[Pixels], filter: str) -> list[Pixels]:
    """All in one frame, as they are stills."""
    side = max(max(each.shape) for each in pictures) + 16
    tiles = [np.pad(each, [(8, side - 8 - n) for n in each.shape], "edge") for each in pictures]
    results = through_ffmpeg(np.vstack(tiles)[None], filter).reshape(-1, side, side)[:, 8:, 8:]
    return [r[: len(p), : p.shape[1]] for r, p in zip(results, pictures, strict=True)]
