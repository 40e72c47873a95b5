"""What happens to a picture on its way to a sharpener."""

import io
from typing import Literal, NamedTuple

import av
import numpy as np
from PIL import Image
from scipy import ndimage, signal

from acutance._pixels import Pixels


class Condition(NamedTuple):
    blur: float
    noise: float
    twist: Literal["", "disc", "JPEG", "H.264"] = ""

    def __str__(self) -> str:
        return f"{self.twist} {self.blur:g}, {self.noise:g}".strip()

    def applied(self, sharp: Pixels, seed: int = 0) -> Pixels:
        blurred = (
            _disc(sharp, 2 * self.blur)
            if self.twist == "disc"
            else ndimage.gaussian_filter(sharp.astype(float), self.blur)
        )
        grain = np.random.default_rng(seed).normal(0, self.noise, sharp.shape)
        picture: Pixels = np.rint(blurred + grain).clip(0, 255).astype(np.uint8)
        if self.twist == "JPEG":
            return jpeg(picture, 75)
        return _h264(picture) if self.twist == "H.264" else picture


def through(
    sharp: Pixels, kernel: Pixels, noise: float = 2, seed: int = 0
) -> tuple[Pixels, Pixels]:
    """Blurred with light from outside the frame; and the part of `sharp` that the frame shows."""
    each_channel = kernel if sharp.ndim == 2 else kernel[..., None]
    soft = signal.fftconvolve(sharp.astype(float), each_channel, "valid", axes=(0, 1))
    soft += np.random.default_rng(seed).normal(0, noise, soft.shape)
    top, left = (side // 2 for side in kernel.shape)
    shown = sharp[top : top + len(soft), left : left + soft.shape[1]]
    return np.rint(soft).clip(0, 255).astype(np.uint8), shown


def psnr(picture: Pixels, original: Pixels) -> float:
    error = float(np.mean(np.square(picture.astype(np.float32) - original)))
    return float(10 * np.log10(255**2 / error)) if error else np.inf


def _disc(sharp: Pixels, radius: float) -> Pixels:
    """Its standard deviation is half its radius."""
    fine = np.hypot(*np.ogrid[-60:61, -60:61]) <= 11 * radius
    disc = fine.reshape(11, 11, 11, 11).mean(axis=(1, 3))
    return np.asarray(ndimage.convolve(sharp.astype(float), disc / disc.sum()))


def jpeg(picture: Pixels, quality: int) -> Pixels:
    file = io.BytesIO()
    Image.fromarray(picture).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file))


def _h264(picture: Pixels) -> Pixels:
    """As the luma of one key frame, with a quantiser of 26."""
    encoder, decoder = av.CodecContext.create("libx264", "w"), av.CodecContext.create("h264", "r")
    assert isinstance(encoder, av.VideoCodecContext)
    assert isinstance(decoder, av.VideoCodecContext)
    encoder.height, encoder.width = picture.shape
    encoder.pix_fmt, encoder.options = "yuv420p", {"qp": "26"}
    planes = np.vstack([picture, np.full_like(picture[::2], 128)])
    packets = encoder.encode(av.VideoFrame.from_ndarray(planes, "yuv420p")) + encoder.encode(None)
    [frame] = [frame for packet in [*packets, None] for frame in decoder.decode(packet)]
    return np.array(frame.to_ndarray()[: len(picture)])
