"""Cameras that cannot be had in a test."""

import math
import time
from concurrent.futures import Future
from types import MappingProxyType

import cv2
import numpy as np

from support.pictures import texture


class Picamera2:
    """The calls that Acutance makes, as the source of Picamera2 0.3.38 has them."""

    open_cameras = 0
    attached = True
    frames_until_stall = math.inf
    camera_controls = MappingProxyType(
        {"ExposureTime": (26, 66_666, None), "AnalogueGain": (1, 16, None), "Sharpness": (0, 16, 1)}
    )

    @classmethod
    def global_camera_info(cls):
        return [{"Model": "imx708"}] * cls.attached

    def __init__(self):
        if Picamera2.open_cameras:
            raise RuntimeError("Camera __init__ sequence did not complete.")
        Picamera2.open_cameras += 1
        self.started = self.has_job = False
        self.frames = 0
        self.metadata = {"ExposureTime": 20_000, "AnalogueGain": 2.0}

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

    def capture_metadata(self, wait=None):
        assert self.started
        return {"FrameDuration": round(1e6 * self.period)} | self.metadata

    def set_controls(self, controls):
        assert set(controls) <= set(self.camera_controls)
        self.metadata |= {name: value for name, value in controls.items() if name in self.metadata}

    def capture_array(self, name="main", wait=None):
        assert self.started
        self.frames += 1
        if self.frames > self.frames_until_stall:
            self.has_job = True
            Future().result(wait)
        time.sleep(self.period)
        return self.buffer.copy()

    def cancel_all_and_flush(self):
        self.has_job = False

    def close(self):
        assert not self.has_job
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
        if isinstance(frame, Exception):
            raise frame
        return frame is not None, frame

    def release(self):
        pass
