"""Pairs of a scene and its shot, with what is true of the camera that took it."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image
from PIL.Image import Resampling

from training import patches
from training.camera import Camera, Floats, Random, gaussian, luma_of
from training.random_cameras import one_of
from training.scenes import Scenes

CELLS = 6  # a side: as many as the analysis pools around one place
SIDE = CELLS * patches.CELL
BAND_GAINS = 7
WORDS_TO_A_CODE = 64

_CARD = 48  # rows of even grey below the scene, on which the noise shows alone
_CLEAR = 288  # pixels a side, at the bottom right, that no bar reaches
_ROOM = 8  # pixels around the scene, for the camera to move in


class Examples(NamedTuple):
    shots: Floats  # both in words
    originals: Floats  # of the shots' size, or twice that
    measurements: Floats
    # The blur; the noise; the errors that trouble a sharpener as noise would; and the codec's own.
    truths: Floats
    plain: Floats  # 1 for print, and for an instrument's picture: no curve, grain or compression
    band_gains: Floats  # for each ring of frequencies, the gain that would mend it best
    cell_errors: Floats  # the mean square, in each cell
    noise_removed: Floats  # its share, where a shot is the mean of some frames


def examples_in(folder: Path, photos: Path, count: int, scale: int, seed: int) -> Examples:
    """Made on the first call, and then mapped from their files."""
    paths = [folder / f"{name}-{count}-{scale}x-{seed}.npy" for name in Examples._fields]
    if not all(path.exists() for path in paths):
        drafts = [path.with_suffix(".part") for path in paths]
        arrays: list[Floats] = []
        with ProcessPoolExecutor(initializer=cv2.setNumThreads, initargs=(1,)) as pool:
            made = pool.map(partial(_example, photos, scale, seed), range(count), chunksize=8)
            for index, example in enumerate(made):
                arrays = arrays or [
                    np.lib.format.open_memmap(draft, "w+", each.dtype, (count, *each.shape))
                    for draft, each in zip(drafts, example, strict=True)
                ]
                for array, each in zip(arrays, example, strict=True):
                    array[index] = each
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
    return Examples(*(np.asarray(np.load(path, mmap_mode="r")) for path in paths))


_scenes_in = cache(Scenes)


def _example(photos: Path, scale: int, seed: int, index: int) -> Examples:
    random = np.random.default_rng([seed, index])
    scenes = _scenes_in(photos, scale)
    scene, camera, is_printed, softness = scenes.draw(scale * (SIDE + 2 * _ROOM), random)
    wide, camera = (scene, camera) if scale == 1 else _halved(scene, camera, random)
    grey = np.median(wide[::16, ::16], axis=(0, 1)).clip(0.12, 0.88)
    card = np.broadcast_to(grey, (_CARD, SIDE, 3))

    is_averaged = (camera.sensor is not None or camera.grain > 0) and random.random() < 0.13
    if is_averaged:
        views = [wide[_ROOM:-_ROOM, _ROOM:-_ROOM]] * one_of(random, {2: 2, 5: 4, 10: 3})
    else:
        is_predicted = camera.codec in ("libx264", "mpeg4") and random.random() < 0.7
        views = _views_of(wide, 6 if camera.is_crf else 1 + is_predicted, random)
    views = [np.vstack([view, card]) for view in views]
    frames = [camera.developed(view, random) for view in views]
    within = np.s_[scale * _ROOM : -scale * _ROOM]
    original = 255 * luma_of(scene[within, within], camera.weights)
    if scale == 1 and camera == Camera(gamma=1, weights=camera.weights):
        original = frames[-1][:SIDE].astype(np.float32)  # its rounding is no fault to mend
    if random.random() < 0.13:
        _add_bar(original, frames, random)
    example = _described(camera, original, frames, is_averaged, random)
    return example._replace(
        originals=gaussian(example.originals, softness), plain=np.maximum(example.plain, is_printed)
    )


def _halved(scene: Floats, camera: Camera, random: Random) -> tuple[Floats, Camera]:
    """As a sensor would take it in, or as a program would reduce it; and what is left to do."""
    how = one_of(random, {Resampling.BOX: 3, Resampling.BICUBIC: 5, Resampling.LANCZOS: 2})
    if camera.lens.sigma and random.random() < 0.6:
        light = gaussian(cv2.pow(scene, camera.gamma), 2 * camera.lens.sigma)
        halved = cv2.resize(light, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        return cv2.pow(halved, 1 / camera.gamma), replace(
            camera, lens=replace(camera.lens, sigma=0)
        )
    size = (len(scene) // 2,) * 2
    channels = [np.asarray(Image.fromarray(each).resize(size, how)) for each in cv2.split(scene)]
    return cv2.merge(channels).clip(0, 1), camera


def _views_of(wide: Floats, count: int, random: Random) -> list[Floats]:
    """A pan that turns and zooms a little, and ends in the middle."""
    speed = one_of(random, {0: 1, 0.4: 1, 1: 2})
    motion = speed * random.normal(0, [0.004, 0.004, 1.2], (2, 3))
    motion[:, 2] -= motion[:, :2].sum(axis=1) * SIDE / 2
    still = np.array([[1, 0, _ROOM], [0, 1, _ROOM]])
    flags, border = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP, cv2.BORDER_REFLECT
    earlier = (
        cv2.warpAffine(wide, still + age * motion, (SIDE, SIDE), None, flags, border).clip(0, 1)
        for age in range(count - 1, 0, -1)
    )
    return [*earlier, wide[_ROOM:-_ROOM, _ROOM:-_ROOM]]


def _add_bar(original: Floats, frames: list[Floats], random: Random) -> None:
    """Of a letterbox or a pillarbox. It ends near a corner of the cells, where crops are taken."""
    end, black = patches.CELL + random.integers(-24, 24), one_of(random, {16: 3, 0: 2})
    axis = one_of(random, {0: 2, 1: 1})
    np.moveaxis(original, axis, 0)[: end * len(original) // SIDE] = black
    for frame in frames:
        np.moveaxis(frame[:SIDE], axis, 0)[:end] = black


def _described(
    camera: Camera, target: Floats, frames: list[Floats], is_averaged: bool, random: Random
) -> Examples:
    """All but the shot itself is of the last frame, which is what the analysis would see."""
    original: Floats = cv2.resize(target, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    # With a frame after it, the last one may be a B-frame.
    decoded = camera.compressed(frames + frames[-2:-1] * camera.is_crf)[: len(frames)]
    whole = decoded[-1].astype(np.float32)
    mean = np.asarray(np.mean(decoded, axis=0), np.float32) if is_averaged else whole
    last, shot = whole[:SIDE], mean[:SIDE]
    noise, noise_left = (float(each[SIDE + _CARD // 3 :].std()) for each in (whole, mean))
    picture = np.s_[-_CLEAR:, -_CLEAR:]
    damage = np.sqrt(np.square(last - frames[-1][:SIDE])[picture].mean())
    blur, errors = _blur_and_errors(last[picture], original[picture])
    band_gains = _band_gains(last, original)

    if random.random() < 0.4:  # the blocks of a codec lie anywhere in a picture that was cut
        shift = random.integers(8, size=2)
        target = np.roll(target, shift * len(target) // SIDE, (0, 1))
        last, shot, original = (np.roll(each, shift, (0, 1)) for each in (last, shot, original))
    is_plain = camera.gamma == 1 and not camera.clumping and camera.codec == "none"
    cell_errors = cv2.resize(np.square(last - original), (CELLS, CELLS), None, 0, 0, cv2.INTER_AREA)
    return Examples(
        np.rint(shot * WORDS_TO_A_CODE).astype(np.int16),
        np.rint(target * WORDS_TO_A_CODE).astype(np.int16),
        patches.measured(last).astype(np.float16),
        np.array([blur, noise, errors, damage], np.float32),
        np.array(is_plain and camera.resolution == 1, np.float32),
        band_gains,
        cell_errors,
        np.array(max(1 - (noise_left + 0.05) / (noise + 0.05), 0), np.float32),
    )


def _blur_and_errors(shot: Floats, original: Floats) -> tuple[float, float]:
    """The Gaussian nearest to the camera's response, and what no response explains."""
    window, ring = _window_and_rings()
    after, before = (np.fft.rfft2((each - each.mean()) * window) for each in (shot, original))

    def by_ring(values: Floats) -> Floats:
        return np.asarray(np.bincount(ring, values.ravel()) / np.bincount(ring))[2:17]

    shared, power = by_ring((after * before.conj()).real), by_ring(abs(before) ** 2) + 1e-6
    response, centres = shared / power, np.arange(2, 17) / 40
    unexplained = np.maximum(by_ring(abs(after) ** 2) - response * shared, 1e-4)
    sigmas = np.linspace(0, 4, 201)
    misfit = np.square(np.exp(-2 * (np.pi * sigmas[:, None] * centres) ** 2) - response)
    trust = power / (power + 0.05 * unexplained)
    blur = float(sigmas[np.argmin(misfit @ trust)])
    # Those count that lie where undoing this blur would amplify them.
    amplified = np.exp(-np.square(np.log(centres * max(blur, 0.8) / 0.22) / 0.4))
    return blur, float(np.exp(np.average(np.log(unexplained), weights=amplified) / 2))


@cache
def _window_and_rings() -> tuple[Floats, Floats]:
    window = np.outer(np.hanning(_CLEAR), np.hanning(_CLEAR)).astype(np.float32)
    frequency = np.hypot(np.fft.fftfreq(_CLEAR)[:, None], np.fft.rfftfreq(_CLEAR))
    return window / np.linalg.norm(window), np.rint(40 * frequency).astype(int).ravel()


def _band_gains(shot: Floats, original: Floats) -> Floats:
    """As logarithms, with a floor. Rings are a fourteenth of a cycle a pixel wide."""
    after, before = (cv2.dct(each) for each in (shot, original))
    ring = _rings()
    shared, power = (np.bincount(ring, each.ravel()) for each in (after * before, after * after))
    prior = 0.005 * np.bincount(ring) + 1e-9  # where there is nothing, no change is best
    gains = ((shared + prior) / (power + prior))[:BAND_GAINS]
    return np.asarray(np.log2(gains.clip(0, 8) + 0.3), np.float32)


@cache
def _rings() -> Floats:
    steps = np.arange(SIDE) / SIDE
    ring = (BAND_GAINS * np.hypot(steps[:, None], steps)).astype(int)
    ring[:12, :12] = 2 * BAND_GAINS  # broad shading, which would outweigh the rest
    return np.asarray(ring.ravel())
