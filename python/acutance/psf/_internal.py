"""What the other packages may use of this one, beyond its public names."""

from acutance.psf._estimate import Wanted, estimate_in, heavy_blur_in, model_in
from acutance.psf._from_edge import guessed_from_edge
from acutance.psf._grid import Grid, Planes, gradient, roughness, spare_for
from acutance.psf._kernel import (
    Kernel,
    Waves,
    check_kernel_size,
    checked_kernel,
    checked_kernels,
    extent_of,
    reduced,
    transfer,
    trimmed,
)
from acutance.psf._result import KINDS, UNSURE, model_of
from acutance.psf._shake._sketching import sketch_of
from acutance.psf._spec import Model, looks_like_spec
from acutance.psf._spectrum import spectrum_of
