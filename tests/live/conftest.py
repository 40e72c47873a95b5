import pytest

from support.ffmpeg import make_clip
from support.servers import NetworkCamera


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    """30 frames in 3 seconds."""
    path = tmp_path_factory.mktemp("clip") / "clip.mp4"
    return make_clip(path, "-movflags", "faststart", seconds=3)


@pytest.fixture(params=["http", "rtsp"])
def network_camera(request):
    with NetworkCamera(request.param) as camera:
        yield camera
