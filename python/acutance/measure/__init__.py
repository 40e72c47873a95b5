"""Measures a picture's noise, blur and edge response. It needs only NumPy.

Pictures are arrays as `acutance.sharpen` takes them; colour is measured on its luma. Levels are in
8-bit code values at every depth.
"""

from acutance.measure import targets
from acutance.measure._blur import blur
from acutance.measure._edge import edge
from acutance.measure._edge_response import EdgeResponse
from acutance.measure._noise import noise
from acutance.measure._variance import detail_variance

__all__ = ["EdgeResponse", "blur", "detail_variance", "edge", "noise", "targets"]
