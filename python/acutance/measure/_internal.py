"""What the other packages may use of this one, beyond its public names."""

from acutance.measure._blur import detailed_tiles
from acutance.measure._box import Box, between_bars, checked_box, cut
from acutance.measure._edge_response import SMALLEST_SIDE, NoEdgeError, binned
from acutance.measure._luma import Luma, Places, Reals
from acutance.measure._noise import noise_of
from acutance.measure._reading import Reading
from acutance.measure._spectrum import blur_in_spectrum, hann_window, periodograms
