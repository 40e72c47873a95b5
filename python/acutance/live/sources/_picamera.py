"""A Raspberry Pi camera, through Picamera2."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from acutance._errors import MissingPackageError, SourceError
from acutance.live.sources._base import Connection, ControlValue, Request, Source, known_rate
from acutance.live.sources._capture import Capture
from acutance.live.sources._panel import Control, apply
from acutance.live.sources._raw import unpadded

_DEFAULT_SIZE = (1280, 720)
_CONTROLS = {
    "exposure": "ExposureTime",
    "focus": "LensPosition",
    "gain": "AnalogueGain",
    "sharpness": "Sharpness",
}
_AUTOMATIC = {"exposure": {"ExposureTime": 0}, "gain": {"AnalogueGain": 0}, "focus": {"AfMode": 2}}
_SETTLING_FRAMES = 8


class Picamera(Source):
    reopens = True
    has_controls = True

    def __init__(self, request: Request) -> None:
        super().__init__("the Raspberry Pi camera", request)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        camera = self._open()
        try:
            camera.configure(camera.create_video_configuration(**self._configuration()))
            granted = camera.camera_configuration()["main"]
            if granted["format"] != "YUV420":
                raise SourceError("the first camera is a USB one: give its index, not 'picamera'")
            camera.start()
            if self.request.controls:
                panel = _Panel(camera, self.opening_timeout)
                self.controls = apply(panel, self.request.controls, self.name)
            microseconds = camera.capture_metadata(wait=self.opening_timeout).get("FrameDuration")
            fps = known_rate(round(1e6 / microseconds, 2)) if microseconds else None
            yield Connection(self._captures(camera, granted["size"]), True, fps, "YUV420")
        except TimeoutError as error:
            raise self.silent_for(self.timeout) from error
        except (RuntimeError, OSError) as error:
            raise SourceError(f"{self.name} failed: {error}") from error
        finally:
            camera.cancel_all_and_flush()  # or closing waits for a capture that timed out
            camera.close()

    def _open(self) -> Any:
        picamera2 = _picamera2()
        # Asked first, since each failure to open leaks a descriptor.
        if not picamera2.global_camera_info():
            raise SourceError("no Raspberry Pi camera was found: try rpicam-hello")
        try:
            return picamera2()
        except (RuntimeError, OSError, IndexError) as error:
            raise SourceError(f"{self.name} did not open; is it in use? ({error})") from error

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

    def _captures(self, camera: Any, size: tuple[int, int]) -> Iterator[Capture]:
        while True:
            # With no deadline, a stalled camera would stay ours, and could never be reopened.
            padded = camera.capture_array("main", wait=self.timeout)
            if (capture := unpadded(padded.reshape(-1), "i420", *size)) is not None:
                yield capture


class _Panel:
    """Exposure is in microseconds, and focus in dioptres."""

    def __init__(self, camera: Any, timeout: float) -> None:
        self._camera, self._timeout = camera, timeout
        self._written: dict[str, ControlValue] = {}

    def read(self) -> list[Control]:
        for _ in range(_SETTLING_FRAMES if self._written else 1):
            metadata = self._camera.capture_metadata(wait=self._timeout)
        controls = []
        for name, native in _CONTROLS.items():
            if native in self._camera.camera_controls:
                low, high, default = self._camera.camera_controls[native]
                written = self._written.get(name, default)  # a frame does not state its sharpness
                value = written if written == "auto" else metadata.get(native, written)
                controls.append(Control(name, value, (low, high), ("auto",) * (name in _AUTOMATIC)))
        return controls

    def write(self, name: str, value: ControlValue) -> None:
        self._written[name] = value
        if isinstance(value, str):
            self._camera.set_controls(_AUTOMATIC[name])
        else:
            manual = {"AfMode": 0} if name == "focus" else {}
            number = round(value) if name == "exposure" else float(value)
            self._camera.set_controls(manual | {_CONTROLS[name]: number})


def _picamera2() -> Any:
    try:
        from picamera2 import Picamera2
    except ImportError as error:
        raise MissingPackageError(
            f"the picamera source needs Picamera2, which did not load ({error}). Install it with "
            "apt install python3-picamera2, and make the environment with --system-site-packages."
        ) from error
    if not hasattr(Picamera2, "cancel_all_and_flush"):
        raise MissingPackageError("the picamera source needs Picamera2 0.3.22 or later: upgrade it")
    return Picamera2
