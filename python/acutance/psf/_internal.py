"""What the other packages may use of this one, beyond its public names."""

from acutance.psf._from_edge import KINDS, guessed_from_edge
from acutance.psf._kernel import Kernel, Waves, check_kernel_size, checked_kernel, reduced, transfer
from acutance.psf._result import model_of
from acutance.psf._spec import Model, looks_like_spec
from acutance.psf._spectrum import spectrum_of

__all__ = [
    "KINDS",
    "Kernel",
    "Model",
    "Waves",
    "check_kernel_size",
    "checked_kernel",
    "guessed_from_edge",
    "looks_like_spec",
    "model_of",
    "reduced",
    "spectrum_of",
    "transfer",
]
