"""What the other packages may use of this one."""

from ._footage import Field as Field
from ._footage import Footage as Footage
from ._footage import Frame as Frame
from ._footage import Window as Window
from ._footage import frame_at as frame_at
from ._fusion import MOST_STRENGTH as MOST_STRENGTH
from ._fusion import SMALLEST_SIDE as SMALLEST_SIDE
from ._fusion import Account as Account
from ._fusion import Fusion as Fusion
from ._fusion import Settings as Settings
from ._reference import clear_frame as clear_frame
from ._stacking import Progress as Progress
