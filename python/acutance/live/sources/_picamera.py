"""A Raspberry Pi camera, through Picamera2."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from acutance._errors import MissingPackageError, SourceError
from acutance.live.sources._base import Connection, Request, Source, known_rate
from acutance.live.sources._capture import Capture
from acutance.live.sources._raw import interpret, unpadded

_DEFAULT_SIZE = (1280, 720)


class Picamera(Source):
    reopens = True

    def __init__(self, request: Request) -> None:
        super().__init__("the Raspberry Pi camera", request)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        open_camera = _picamera2()
        try:
            camera = open_camera()
        except IndexError as error:
            raise SourceError("no Raspberry Pi camera was found: try rpicam-hello") from error
        except RuntimeError as error:
            raise SourceError(f"{self.name} did not open; is it in use? ({error})") from error
        try:
            camera.configure(camera.create_video_configuration(**self._configuration()))
            camera.start()
            granted = camera.camera_configuration()["main"]
            microseconds = camera.capture_metadata().get("FrameDuration")
            fps = known_rate(round(1e6 / microseconds, 2)) if microseconds else None
            yield Connection(self._captures(camera, granted), True, fps, granted["format"])
        except (RuntimeError, OSError) as error:
            raise SourceError(f"{self.name} failed: {error}") from error
        finally:
            camera.close()

    def _configuration(self) -> dict[str, object]:
        options: dict[str, object] = {
            "main": {"size": self.request.size or _DEFAULT_SIZE, "format": "YUV420"},
            "controls": {"FrameRate": self.request.fps} if self.request.fps else {},
        }
        with suppress(ImportError):
            from libcamera import ColorSpace

            # HD would default to BT.709, and OpenCV converts YUV as BT.601.
            options["colour_space"] = ColorSpace.Smpte170m()
        return options

    def _captures(self, camera: Any, granted: dict[str, Any]) -> Iterator[Capture]:
        while True:
            frame = camera.capture_array("main")
            if granted["format"] == "YUV420":  # with the rows' padding still in it
                capture = unpadded(frame.reshape(-1), "i420", *granted["size"])
            else:
                capture = interpret(frame, granted["format"], *granted["size"])
            if capture is not None:
                yield capture


def _picamera2() -> Any:
    try:
        from picamera2 import Picamera2
    except ImportError as error:
        raise MissingPackageError(
            f"the picamera source needs Picamera2, which did not load ({error}). Install it with "
            "apt install python3-picamera2, and make the environment with --system-site-packages."
        ) from error
    return Picamera2
