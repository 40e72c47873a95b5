"""What the other packages may use of this one, beyond its public names."""

from acutance.restore._deblur import SMALLEST_REGION
from acutance.restore._restorer import Restorer, TileProgress, colours_of
from acutance.restore._settings import METHODS, Settings
from acutance.restore._tiles import Tile, fade_into, tiles_of
from acutance.restore._variation import Variation
