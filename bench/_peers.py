"""Other sharpeners, each set up at its best: on one thread, with its output allocated."""

import math
import os
from itertools import count
from typing import Any

import av
import cv2
import numpy as np
from PIL import Image, ImageFilter

from acutance._pixels import Pixels
from acutance.media.video import frames
from acutance.media.video.frames import planes_of
from bench._measuring import Case

LAPLACIAN = np.array([[0, -0.5, 0], [-0.5, 3, -0.5], [0, -0.5, 0]], np.float32)

# Rational's defaults.
_AMOUNT, _G0 = 1.2, 400.0


def copy(image: Pixels) -> Case:
    out = np.empty_like(image)
    return lambda: np.copyto(out, image)


def filter2d(image: Pixels) -> Case:
    cv2.setNumThreads(1)
    out = np.empty_like(image)
    return lambda: cv2.filter2D(image, -1, LAPLACIAN, out, borderType=cv2.BORDER_REPLICATE)


def gaussian_blur(image: Pixels, sigma: float) -> Case:
    cv2.setNumThreads(1)
    blurred, out = np.empty_like(image), np.empty_like(image)
    side = 2 * math.ceil(3 * sigma) + 1  # as ours; by itself it goes to 4 sigma above 8 bits

    def case() -> None:
        cv2.GaussianBlur(image, (side, side), sigma, blurred, borderType=cv2.BORDER_REPLICATE)
        cv2.addWeighted(image, 2, blurred, -1, 0, out)

    return case


def luma_of(frame: av.VideoFrame) -> Pixels:
    return planes_of(frame)[0]


def filter_graph(grey: Pixels, name: str, arguments: str) -> tuple[av.filter.Graph, av.VideoFrame]:
    """One of libavfilter's filters, with no decoding, conversion or pipe around it."""
    # `unsharp` takes no grey, and would convert it. This format has the least chroma to copy.
    frame = av.VideoFrame(grey.shape[1], len(grey), "yuv410p" if name == "unsharp" else "gray")
    luma_of(frame)[:] = grey
    graph = frames.filter_graph(frame, f"{name}={arguments}")
    return graph, frame


def ffmpeg(grey: Pixels, name: str, arguments: str) -> Case:
    graph, frame = filter_graph(grey, name, arguments)

    def case() -> None:
        graph.push(frame)
        graph.pull()

    return case


def pillow(image: Pixels) -> Case:
    picture, mask = Image.fromarray(image), ImageFilter.UnsharpMask()
    return lambda: picture.filter(mask)


def scikit_image(image: Pixels) -> Case:
    from skimage.filters import unsharp_mask

    floats = image.astype(np.float32) / 255  # it would make doubles of bytes
    return lambda: unsharp_mask(floats, channel_axis=2 if image.ndim == 3 else None)


def libvips(image: Pixels) -> Case:
    import pyvips

    pyvips.concurrency_set(1)
    pyvips.cache_set_max(0)  # or it would answer from the first call's result
    picture = pyvips.Image.new_from_array(
        image, interpretation="srgb" if image.ndim == 3 else "b-w"
    )
    return lambda: picture.sharpen().write_to_memory()


def vapoursynth(image: Pixels) -> dict[str, Case]:
    """On planar frames. Each case includes the first, which only hands a frame over."""
    import vapoursynth as vs

    vs.core.num_threads = 1
    planes = np.moveaxis(np.atleast_3d(image), 2, 0)
    form = vs.GRAY8 if image.ndim == 2 else vs.RGB24
    blank = vs.core.std.BlankClip(width=image.shape[1], height=len(image), format=form, length=1)
    frame = blank.get_frame(0).copy()
    for number, plane in enumerate(planes):
        np.asarray(frame[number])[:] = plane
    still = blank.std.ModifyFrame(blank, lambda n, f: frame)
    still.std.SetVideoCache(mode=1)
    clip = still.std.Loop()

    def case(result: Any) -> Case:
        result.std.SetVideoCache(mode=0)  # so that each frame reuses the memory of the last
        numbers = count()
        return lambda: result.get_frame(next(numbers))

    sharpened = clip.std.Convolution((2 * LAPLACIAN).ravel().tolist())
    expected = cv2.filter2D(planes[0].copy(), -1, LAPLACIAN)
    assert cv2.absdiff(np.asarray(sharpened.get_frame(0)[0]), expected)[1:-1, 1:-1].max() <= 1
    detail = clip.std.MakeDiff(clip.std.Convolution([1, 4, 6, 4, 1], mode="hv"))
    return {
        "VapourSynth, handing a frame over": case(clip),
        "VapourSynth Convolution, 3x3": case(sharpened),
        "VapourSynth mask, 5 taps": case(clip.std.MergeDiff(detail)),
    }


def numpy_rational(image: Pixels) -> Case:
    out = np.empty_like(image)

    def correction(x: Pixels, a: Pixels, b: Pixels) -> Pixels:
        g = np.square(a - b)
        return np.asarray((2 * x - a - b) * g / (g * g + _G0 * _G0))

    def case() -> None:
        p = image.astype(np.float32)
        x = p[1:-1, 1:-1]
        total = correction(x, p[1:-1, :-2], p[1:-1, 2:]) + correction(x, p[:-2, 1:-1], p[2:, 1:-1])
        out[1:-1, 1:-1] = (x + 2 * _AMOUNT * _G0 * total + 0.5).clip(0, 255)

    return case


def halide_rational(image: Pixels) -> Case:
    """Compiled for this CPU and vectorised along rows. It is spared the borders."""
    os.environ["HL_NUM_THREADS"] = "1"
    import halide as hl

    step = image.shape[2] if image.ndim == 3 else 1
    rows = image.reshape(len(image), -1)
    source, x, y = hl.Buffer(rows), hl.Var(), hl.Var()

    def at(right: int, down: int) -> hl.Expr:
        return hl.f32(source[x + step * (1 + right), y + 1 + down])

    def correction(a: hl.Expr, b: hl.Expr) -> hl.Expr:
        g = (a - b) * (a - b)
        return (2 * at(0, 0) - a - b) * g / (g * g + hl.f32(_G0 * _G0))

    total = correction(at(-1, 0), at(1, 0)) + correction(at(0, -1), at(0, 1))
    result = hl.Func()
    result[x, y] = hl.u8_sat(at(0, 0) + hl.f32(2 * _AMOUNT * _G0) * total + hl.f32(0.5))
    run = result.vectorize(x, 32).compile_to_callable([])
    out = hl.Buffer(rows[2:, 2 * step :].copy())
    return lambda: run(out)
