"""Folders of stills for batches, and checks on what becomes of them."""

import numpy as np
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.pictures import texture

RECORD = ".acutance-batch.jsonl"


def archive(folder, *names, size=(24, 32)):
    """Each name gets a picture of its own, so that a mix-up shows."""
    seed = sum(map(ord, folder.name))
    picture = texture((*size, 3), seed=seed)
    for shift, name in enumerate(names):
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.roll(picture, shift, 1)).save(path, None if path.suffix else "PNG")
    return folder


def files_in(folder):
    """But for a batch's record."""
    files = (each for each in folder.rglob("*") if each.is_file() and each.name != RECORD)
    return sorted(each.relative_to(folder).as_posix() for each in files)


def contents_of(folder):
    return {name: (folder / name).read_bytes() for name in files_in(folder)}


def is_sharpened(output, input, filter="auto"):
    with Image.open(input) as before, Image.open(output) as after:
        return np.array_equal(after, ac.sharpen(np.asarray(before), filter))


def assert_mirrored(output, input, filter="auto"):
    """Every output is there once and whole, and nothing else is."""
    assert files_in(output) == files_in(input)
    assert all(is_sharpened(output / name, input / name, filter) for name in files_in(input))


def assert_seamless(split, whole):
    """The same frames at the same times, and the same sound."""
    assert ffmpeg.frame_times(split) == ffmpeg.frame_times(whole)
    if ffmpeg.tracks(whole, "audio"):
        assert ffmpeg.frame_times(split, "a:0") == ffmpeg.frame_times(whole, "a:0")
        assert np.array_equal(ffmpeg.sound(split), ffmpeg.sound(whole))
