"""Cameras' own settings, against stand-ins. `in_the_guest.py` has a real driver's."""

from itertools import repeat

import cv2
import numpy as np
import pytest

import acutance as ac
from support import reference, stand_ins
from support.pictures import texture


class Adjustable(stand_ins.Webcam):
    """Its gain goes in steps of 8, and it ignores an exposure while that is automatic."""

    def __init__(self):
        super().__init__(repeat(texture((48, 64, 2))))
        self.values = {
            cv2.CAP_PROP_GAIN: 0,
            cv2.CAP_PROP_EXPOSURE: 50,
            cv2.CAP_PROP_AUTO_EXPOSURE: 1,
        }

    def getBackendName(self):  # noqa: N802
        return "MSMF"

    def get(self, key):
        return self.values[key] if key in self.values else super().get(key)

    def set(self, key, value):
        if key != cv2.CAP_PROP_EXPOSURE or not self.values[cv2.CAP_PROP_AUTO_EXPOSURE]:
            self.values[key] = value // 8 * 8 if key == cv2.CAP_PROP_GAIN else value
        return True


def test_what_was_granted_is_read_back(caplog):
    with ac.stream(
        Adjustable(), controls={"exposure": -6, "gain": "20", "focus": "auto"}
    ) as frames:
        assert frames.controls == {"exposure": -6, "gain": 16, "focus": "auto"}
    assert [each.message for each in caplog.records if each.levelname == "WARNING"] == [
        "the VideoCapture was asked for gain=20, but gives 16"
    ]


@pytest.mark.parametrize(
    ("wrong", "cause"), [({"gian": 1}, "no control 'gian'.*gain"), ({"gain": "high"}, "a number")]
)
def test_a_mistake_changes_nothing(wrong, cause):
    with pytest.raises(ac.AcutanceError, match=cause):
        ac.stream(camera := Adjustable(), controls={"exposure": 1} | wrong)
    assert camera.values == Adjustable().values


@pytest.mark.parametrize("as_bytes", [False, True])
def test_a_thermal_camera_keeps_its_depth(as_bytes):
    thermal = texture((48, 64)).astype(np.uint16) + 8000
    raw = thermal.view(np.uint8).reshape(1, -1) if as_bytes else thermal
    with ac.stream(stand_ins.Webcam(repeat(raw), "Y16 "), "gaussian") as frames:
        frame = next(frames)
    expected = reference.exact(thermal, ac.Gaussian())
    assert reference.codes_off(frame.full_depth, expected).max() <= 1
    assert (frame.image.shape, np.ptp(frame.image)) == ((48, 64, 3), 255)
