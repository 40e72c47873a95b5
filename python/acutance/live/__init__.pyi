"""What the other packages may use of this one."""

from ._controls import OFFERED as OFFERED
from ._controls import Controls as Controls
from ._frame import Frame as Frame
from ._opencv import opencv as opencv
from ._run import run as run
from ._stream import Stream as Stream
from ._stream import stream as stream
from .sinks._base import Sink as Sink
from .sinks._recorder import Recorder as Recorder
from .sinks._recorder import Y4mPipe as Y4mPipe
from .sinks._virtual_camera import VirtualCamera as VirtualCamera
from .sinks.window._display import NoWindowError as NoWindowError
from .sinks.window._window import Window as Window
from .sources._camera import PERMISSION_HINT as PERMISSION_HINT
from .sources._choose import file_named_by as file_named_by
from .sources._street import draw_street as draw_street
from .sources._v4l2 import Device as Device
from .sources._v4l2 import Offer as Offer
from .sources._v4l2 import describe as describe
from .sources._v4l2 import nodes as nodes
