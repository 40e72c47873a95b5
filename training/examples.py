"""Pairs of a scene and its shot, with what is true of the camera that took it."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from training import patches
from training.camera import Camera, Floats, Random, luma_of
from training.chance import any_camera, one_of
from training.scenes import Scenes

CELLS = 6  # a side: as many as Auto takes in around one place
SIDE = CELLS * patches.CELL
REMEDIES = 7
ORIGINAL_STEPS = 64  # to a code

_CARD = 48  # rows of even grey below the scene, on which the noise shows alone
_PAN = 4  # pixels, at most, from one frame to the next


class Examples(NamedTuple):
    shots: Floats
    originals: Floats
    features: Floats
    truths: Floats  # the blur, the noise, and the errors that trouble a sharpener as noise would
    plain: Floats  # 1 for an instrument's picture: no curve, no clumps of noise, no compression
    remedies: Floats  # for each ring of frequencies, the gain that would mend it best
    settled: Floats  # the share of the noise that is gone, where a shot is the mean of some frames


def examples_in(
    folder: Path, photos: Path, count: int, seed: int, *, averaged: bool = False
) -> Examples:
    """Made on the first call, and then mapped from their files.

    An averaged shot is the mean of some frames of a still scene. The rest is of the last of them.
    """
    kind, make = ("averaged-", _averaged) if averaged else ("", _single)
    paths = [folder / f"{kind}{name}-{count}-{seed}.npy" for name in Examples._fields]
    if not all(path.exists() for path in paths):
        cv2.setNumThreads(1)
        scenes = Scenes(photos)
        arrays: list[Floats] = []
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            made = pool.map(lambda i: make(scenes, np.random.default_rng([seed, i])), range(count))
            for index, example in enumerate(made):
                arrays = arrays or [np.empty((count, *each.shape), each.dtype) for each in example]
                for array, each in zip(arrays, example, strict=True):
                    array[index] = each
        for path, array in zip(paths, arrays, strict=True):
            np.save(draft := path.with_suffix(".part.npy"), array)
            draft.replace(path)
    return Examples(*(np.load(path, mmap_mode="r") for path in paths))


def _card_for(scene: Floats) -> Floats:
    grey = np.median(scene[::16, ::16], axis=(0, 1)).clip(0.12, 0.88)
    return np.broadcast_to(grey, (_CARD, SIDE, 3))


def _noise_on_card(whole: Floats) -> float:
    return float(whole[SIDE + _CARD // 3 :].std())


def _single(scenes: Scenes, random: Random) -> Examples:
    wide, camera = scenes.draw(SIDE + _PAN, random), any_camera(random)
    card = _card_for(wide)
    is_predicted = camera.codec in ("libx264", "mpeg4") and random.random() < 0.65
    corners = [random.integers(_PAN + 1, size=2) if random.random() < 0.6 else (0, 0), (0, 0)]
    views = [np.vstack([wide[y : y + SIDE, x : x + SIDE], card]) for y, x in corners]
    whole = camera.shoot(views if is_predicted else views[1:], random)[-1]
    return _example(camera, views[1], whole, random)


def _averaged(scenes: Scenes, random: Random) -> Examples:
    scene, camera = scenes.draw(SIDE, random), any_camera(random)
    while camera.sensor is None and not camera.grain:
        camera = any_camera(random)
    view = np.vstack([scene, _card_for(scene)])
    frames = camera.shoot([view] * one_of(random, {3: 2, 6: 3, 11: 5}), random)
    mean = np.rint(np.mean(frames, axis=0)).astype(np.uint8)
    left = (_noise_on_card(mean) + 0.05) / (_noise_on_card(frames[-1]) + 0.05)
    return _example(camera, view, mean, random)._replace(
        features=patches.features_of(frames[-1][:SIDE]).astype(np.float16),
        settled=np.array(max(1 - left, 0), np.float32),
    )


def _example(camera: Camera, view: Floats, whole: Floats, random: Random) -> Examples:
    shot, original = whole[:SIDE].copy(), 255 * luma_of(view[:SIDE], camera.weights)
    if np.abs(shot - original).max() < 0.51:  # untouched: its rounding is no fault to mend
        original = shot.astype(np.float32)
    blur, errors = _blur_and_errors(shot, original)
    truths = np.array([blur, _noise_on_card(whole), errors], np.float32)
    if random.random() < 0.06:  # a letterbox
        rows, black = random.integers(10, 110), random.choice([0, 16])
        shot[:rows] = original[:rows] = black
    if random.random() < 0.5:  # the blocks of a codec lie anywhere in a picture that was cut
        shift = tuple(random.integers(8, size=2))
        shot, original = (np.roll(each, shift, (0, 1)) for each in (shot, original))
    original = np.rint(original * ORIGINAL_STEPS).astype(np.int16)
    is_plain = np.array(
        camera.gamma == 1 and not camera.clumping and camera.codec == "none", np.float32
    )
    features = patches.features_of(shot).astype(np.float16)
    remedies, settled = remedies_for(shot, original), np.array(0, np.float32)
    return Examples(shot, original, features, truths, is_plain, remedies, settled)


def _blur_and_errors(shot: Floats, original: Floats) -> tuple[float, float]:
    """The Gaussian nearest to the camera's response, and what no response explains."""
    window = np.outer(np.hanning(SIDE), np.hanning(SIDE)).astype(np.float32)
    window /= np.linalg.norm(window)
    after, before = (np.fft.rfft2((each - each.mean()) * window) for each in (shot, original))
    frequency = np.hypot(np.fft.fftfreq(SIDE)[:, None], np.fft.rfftfreq(SIDE))
    ring = np.rint(40 * frequency).astype(int).ravel()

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


def remedies_for(shot: Floats, original: Floats) -> Floats:
    """As logarithms, with a floor. Rings are a fourteenth of a cycle a pixel wide."""
    after, before = (cv2.dct(each.astype(np.float32)) for each in (shot, original / ORIGINAL_STEPS))
    ring = _rings()
    shared, power = (np.bincount(ring, each.ravel()) for each in (after * before, after * after))
    calm = 0.05 * np.bincount(ring) + 1e-9  # where there is nothing, no change is best
    gains = ((shared + calm) / (power + calm))[:REMEDIES]
    return np.asarray(np.log2(gains.clip(0, 8) + 0.3), np.float32)


@cache
def _rings() -> Floats:
    steps = np.arange(SIDE) / SIDE
    ring = (REMEDIES * np.hypot(steps[:, None], steps)).astype(int)
    ring[:12, :12] = 2 * REMEDIES  # broad shading, which would outweigh the rest
    return np.asarray(ring.ravel())
