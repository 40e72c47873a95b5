"""Proposes sizes from the ripple that a smooth fit leaves in the log spectrum."""

import numpy as np
from scipy import fft, ndimage

from acutance.measure._internal import Reals
from acutance.psf._fit import Fit, ModelFitter
from acutance.psf._power import Shape
from acutance.psf._spectrum import Spectrum

LONGEST = 0.4  # of a tile: the window hides the zeros of a longer blur

_OF_EACH = 3
_DEPTH = 0.8
_RINGS = 1024


def proposals(spectrum: Spectrum, smooth: Fit) -> list[tuple[Shape, Reals]]:
    whole = ModelFitter(spectrum, every_bin=True)
    fit = whole.at(smooth.shape, smooth.terms)
    ripple = np.zeros(spectrum.power.shape)
    # Clipping disarms spikes, such as those of JPEG's grid.
    ripple[whole.used] = fit.residuals.clip(-2, 1.5) * fit.signal
    motions: list[tuple[Shape, Reals]] = [
        ("motion", np.r_[travel, _DEPTH]) for travel in _travels(ripple, spectrum.shape)
    ]
    return [*motions, *(("disc", np.r_[radius, _DEPTH]) for radius in _radii(ripple, spectrum))]


def _travels(ripple: Reals, tile: tuple[int, int]) -> Reals:
    """Motion is a dip in the cepstrum at its own travel, found here to half a pixel."""
    height, width = tile
    padded = np.zeros((2 * height, width + 1))
    padded[np.r_[: height // 2, -height // 2 : 0], : ripple.shape[1]] = ripple
    cepstrum = fft.fftshift(fft.irfft2(padded))
    down, x = np.mgrid[-height:height, -width:width] / 2
    dips = (cepstrum == ndimage.minimum_filter(cepstrum, 5)) & (np.hypot(x, down) >= 3)
    dips &= (np.hypot(x / width, down / height) < LONGEST) & ((down < 0) | (down == 0) & (x > 0))
    return np.column_stack([x[dips], -down[dips]])[np.argsort(cepstrum[dips])[:_OF_EACH]]


def _radii(ripple: Reals, spectrum: Spectrum) -> Reals:
    """Beyond its first zero, a disc's power ripples as a sine of twice its phase."""
    rings = np.rint(_RINGS * np.hypot(spectrum.down, spectrum.across)).astype(int)
    profile = np.bincount(rings.ravel(), ripple.ravel())
    radii = np.geomspace(1.5, LONGEST / 2 * min(spectrum.shape), 200)
    phase = 2 * np.pi * np.outer(radii, np.arange(len(profile)) / _RINGS)
    likeness = (
        -np.sin(2 * phase + 0.75 / (phase + 1)) * (phase > 2.2) / np.sqrt(4 + phase)
    ) @ profile
    peaks = np.flatnonzero(likeness == ndimage.maximum_filter(likeness, 5))
    return radii[peaks[np.argsort(-likeness[peaks])[:_OF_EACH]]]
