"""Pictures for tests."""

import numpy as np
from PIL import Image

from support import reference


def noise(shape, dtype=np.uint8, bits=None, seed=0):
    random = np.random.default_rng(seed)
    if np.dtype(dtype).kind == "f":
        return random.random(shape).astype(dtype)
    return random.integers(2 ** (bits or 8 * np.dtype(dtype).itemsize), size=shape).astype(dtype)


def texture(shape, dtype=np.uint8, bits=None, seed=0):
    """Soft detail of every contrast, which is what the filters act on most."""
    random = np.random.default_rng(seed)
    contrast = np.linspace(0.02, 1.2, shape[1])
    planes = [
        0.5 + contrast * reference.gaussian(random.uniform(-1, 1, shape[:2]), sigma=0.8, amount=-1)
        for _ in range(shape[2] if len(shape) == 3 else 1)
    ]
    picture = np.dstack(planes).reshape(shape).clip(0, 1)
    if np.dtype(dtype).kind == "f":
        return picture.astype(dtype)
    return np.rint(picture * reference.peak_of(np.empty(0, dtype), bits)).astype(dtype)


def detail(picture):
    """The mean square of the differences between neighbours in a row."""
    return np.mean(np.diff(picture.astype(np.float64), axis=1) ** 2)


def psnr(a, b, peak=255):
    error = np.mean((a.astype(np.float64) - b) ** 2)
    return 10 * np.log10(peak**2 / max(error, 1e-12))


def leaves(size=320, seed=0):
    """Overlapping discs of all sizes, which have the edges and the spectrum of a crisp photo."""
    random = np.random.default_rng(seed)
    fine = np.full((2 * size, 2 * size), 128.0)
    for radius in sorted(12 / np.sqrt(random.uniform(0.005, 1, size)), reverse=True):
        y, x = random.integers(2 * size, size=2)
        top, left = max(y - int(radius), 0), max(x - int(radius), 0)
        patch = fine[top : y + int(radius) + 1, left : x + int(radius) + 1]
        rows, columns = np.ogrid[: len(patch), : patch.shape[1]]
        patch[np.hypot(rows + top - y, columns + left - x) < radius] = random.uniform(50, 205)
    return fine.reshape(size, 2, size, 2).mean(axis=(1, 3))


def degraded(sharp, blur=0, noise=0, seed=0):
    soft = reference.gaussian(sharp.astype(float), sigma=blur, amount=-1) if blur else sharp
    grain = np.random.default_rng(seed).normal(0, noise, sharp.shape)
    return np.rint(soft + grain).clip(0, 255).astype(np.uint8)


def with_clumps(picture, level, seed=0):
    """Noise as a camera's own processing leaves it, with nothing at the highest frequencies."""
    white = np.random.default_rng(seed).normal(0, 1, picture.shape)
    grain = reference.gaussian(white, sigma=1, amount=-1)
    return np.rint(picture + grain * (level / grain.std())).clip(0, 255).astype(np.uint8)


def real_noise(folder):
    """Each shot, with a function that gives the noise in a picture of it by the mean of many."""
    from scipy import ndimage

    for path in sorted(folder.glob("*_real.*")):
        shot, mean = (
            _grey(path.with_name(path.name.replace("_real", to))) for to in ("_real", "_mean")
        )
        slope = ndimage.gaussian_filter(ndimage.gaussian_gradient_magnitude(mean / 1, 1.2), 4)

        def noise_in(picture, mean=mean, flattest=slope <= np.quantile(slope, 1 / 3)):  # noqa: B008
            difference = picture / 1 - mean
            return (difference - ndimage.gaussian_filter(difference, 8))[flattest].std()

        yield shot, noise_in


def _grey(path):
    with Image.open(path) as photo:
        return np.asarray(photo.convert("L"))


def grey_photos(folder):
    photos = [_grey(path) for path in sorted(folder.iterdir())]
    assert photos
    return photos


def still_scene(shape, frames=4, dtype=np.uint8, bits=8):
    """A fixed camera's soft and noisy frames, each of which Auto treats better for the others."""
    scene = leaves(max(shape[:2]))[: shape[0], : shape[1]]
    planes = [degraded(scene, 1, 5, seed) for seed in range(frames * int(np.prod(shape[2:])))]
    video = np.moveaxis(np.reshape(planes, (frames, -1, *shape[:2])), 1, -1).reshape(-1, *shape)
    return list(np.ascontiguousarray(video).astype(dtype) << (bits - 8))
