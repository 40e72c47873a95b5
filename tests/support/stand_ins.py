"""Cameras that cannot be had in a test."""

import time

import cv2
import numpy as np

from support.pictures import texture


class Picamera2:
    """The calls that Acutance makes, as the Picamera2 manual describes them."""

    open_cameras = 0

    def __init__(self):
        if Picamera2.open_cameras:
            raise RuntimeError("Camera __init__ sequence did not complete.")
        Picamera2.open_cameras += 1
        self.started = False

    def create_video_configuration(self, main, controls, colour_space=None):
        return {"main": {"format": "XBGR8888"} | main, "controls": controls}

    def configure(self, configuration):
        assert configuration["main"]["format"] == "YUV420"
        self.configuration = configuration
        width, height = configuration["main"]["size"]
        stride = -(-width // 64) * 64
        self.period = 1 / min(configuration["controls"].get("FrameRate", 30), 40)
        # Each chroma row has half the stride, and all padding is rubbish.
        self.buffer = np.full((height * 3 // 2, stride), 255, np.uint8)
        picture = texture((height * 3 // 2, width))
        self.buffer[:height, :width] = picture[:height]
        chroma = self.buffer[height:].reshape(height, stride // 2)
        chroma[:, : width // 2] = picture[height:].reshape(height, width // 2)

    def camera_configuration(self):
        return self.configuration

    def start(self):
        self.started = True

    def capture_metadata(self):
        assert self.started
        return {"FrameDuration": round(1e6 * self.period)}

    def capture_array(self, name="main"):
        assert self.started
        time.sleep(self.period)
        return self.buffer.copy()

    def close(self):
        Picamera2.open_cameras -= 1


class Webcam:
    """A `cv2.VideoCapture` that says yes to every request and changes nothing."""

    def __init__(self, frames, fourcc="YUYV", size=(64, 48), fps=5):
        self.frames = iter(frames)
        self.properties = {
            cv2.CAP_PROP_FOURCC: int.from_bytes(fourcc.encode(), "little"),
            cv2.CAP_PROP_FRAME_WIDTH: size[0],
            cv2.CAP_PROP_FRAME_HEIGHT: size[1],
            cv2.CAP_PROP_FPS: fps,
        }

    def isOpened(self):  # noqa: N802
        return True

    def get(self, name):
        return self.properties.get(name, -1)

    def set(self, name, value):
        return True

    def read(self):
        time.sleep(0.01)
        frame = next(self.frames, None)
        return frame is not None, frame

    def release(self):
        pass
