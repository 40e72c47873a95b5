"""Takes back the zoom that OpenCV's Qt window makes of its own accord.

At each turn of the wheel it magnifies all that it shows, our controls too, and OpenCV has no way to
switch that off. So this asks Qt for the view under the pointer, and queues that view's own reset,
which runs before anything is painted.
"""

import ctypes
from contextlib import suppress
from typing import Any

# QCursor::pos, QApplication::widgetAt, QWidget::focusProxy and QTimer::singleShot.
_SYMBOLS = (
    (
        "_ZN7QCursor3posEv",
        "_ZN12QApplication8widgetAtERK6QPoint",
        "_ZNK7QWidget10focusProxyEv",
        "_ZN6QTimer10singleShotEiPK7QObjectPKc",
    ),
    (  # Later wheels have their Qt in a namespace.
        "_ZN14QtOpenCVPython7QCursor3posEv",
        "_ZN14QtOpenCVPython12QApplication8widgetAtERKNS_6QPointE",
        "_ZNK14QtOpenCVPython7QWidget10focusProxyEv",
        "_ZN14QtOpenCVPython6QTimer10singleShotEiPKNS_7QObjectEPKc",
    ),
)


class _Point(ctypes.Structure):
    _fields_ = (("x", ctypes.c_int), ("y", ctypes.c_int))


def undo_qt_zoom(cv2: Any) -> None:
    """Does nothing where OpenCV is built on another toolkit."""
    if ctypes.sizeof(ctypes.c_void_p) != ctypes.sizeof(_Point):
        return  # 32-bit systems return a point in other ways
    for names in _SYMBOLS:
        with suppress(AttributeError, OSError):
            library = ctypes.CDLL(getattr(cv2, "_native", cv2).__file__)
            _reset_zoom(*(library[name] for name in names))


def _reset_zoom(pointer_position: Any, widget_at: Any, view_of: Any, call_soon: Any) -> None:
    pointer_position.restype = _Point
    widget_at.restype = view_of.restype = ctypes.c_void_p
    widget = widget_at(ctypes.byref(pointer_position()))
    if widget and (view := view_of(ctypes.c_void_p(widget))):
        call_soon(0, ctypes.c_void_p(view), b"1resetZoom()")
