"""The picture that a recording keeps of a frame, as an encoder's input."""

import av
import numpy as np

from acutance.live._frame import Frame


def recorded_picture(frame: Frame, *, compare: bool) -> av.VideoFrame:
    """With `compare`, the original is on the left."""
    image = np.hstack([frame.original, frame.image]) if compare else frame.image
    return av.VideoFrame.from_numpy_buffer(image, "bgr24")
