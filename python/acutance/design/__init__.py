"""From a known blur to a filter, and how good that filter is.

Frequencies are in cycles a pixel, and a blur is a Gaussian's standard deviation in pixels.
"""

from acutance.design._criteria import BarResponse, StepResponse, bar_response, step_response
from acutance.design._masks import gimp_setting, ideal_mask, laplacian_passes, lens_mask, two_masks
from acutance.design._response import frequency_response, noise_gain

__all__ = [
    "BarResponse",
    "StepResponse",
    "bar_response",
    "frequency_response",
    "gimp_setting",
    "ideal_mask",
    "laplacian_passes",
    "lens_mask",
    "noise_gain",
    "step_response",
    "two_masks",
]
