"""Real servers, stalled, killed and restarted."""

import os
import signal
import socket
import sys
import time
from itertools import pairwise

import pytest

import acutance as ac
from support import ffmpeg
from support.contract import our_threads
from support.servers import NetworkCamera, answering
from support.system import (
    ACUTANCE,
    IS_WINDOWS,
    Running,
    acutance,
    eventually,
    free_port,
    python,
    run,
)


@pytest.fixture(autouse=True)
def _readers_end():
    yield
    eventually(lambda: not our_threads())


def test_a_lost_camera_comes_back(network_camera, caplog):
    outages = [
        (network_camera.stall, "gave no frame for 1.5 s", network_camera.resume),
        (network_camera.kill, "Connection refused", network_camera.start),
    ]
    with ac.stream(network_camera.url, timeout=1.5) as frames:
        taken = [next(frames)]
        for count, (lose, reason, restore) in enumerate(outages, 1):
            lose()
            eventually(lambda reason=reason: reason in caplog.text)
            restore()
            eventually(lambda count=count: frames.stats.reconnections == count)
            taken += [next(frames), next(frames)]
    assert all(a.index < b.index and a.time < b.time for a, b in pairwise(taken))
    assert taken[2].time > 1.5
    assert caplog.text.count("is back") == 2
    assert "s3cret" not in caplog.text


def test_attempts_back_off_and_are_reported_once(caplog):
    with NetworkCamera("http") as camera, ac.stream(camera.url) as frames:
        camera.kill()
        source, attempts = frames._feed.source, []
        connect = source.connect
        source.connect = lambda: attempts.append(time.monotonic()) or connect()
        eventually(lambda: len(attempts) >= 5)
    assert attempts[4] - attempts[3] >= 1.5
    assert caplog.text.count("cannot open") == 1
    assert ("does not answer" if IS_WINDOWS else "Connection refused") in caplog.text


@pytest.mark.slow
def test_a_camera_that_keeps_hanging_up_does_not_fill_the_log(caplog):
    with NetworkCamera("http") as camera, ac.stream(f"{camera.url}?frames=2") as frames:
        eventually(lambda: frames.stats.reconnections >= 14)
    assert caplog.text.count("is back") == 10
    assert caplog.text.count("keeps dropping out") == 1


def test_one_damaged_picture_does_not_end_a_connection(caplog):
    with (
        NetworkCamera("http") as camera,
        ac.stream(f"{camera.url}?damaged=9", reconnect=False) as frames,
    ):
        assert any(frame.index > 12 for frame in frames)
    assert "is damaged" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("source", ["sys.argv[1]", "cv2.VideoCapture(sys.argv[1])"])
def test_python_exits_quietly_when_a_read_returns_late(source):
    script = f"""
import sys, time, cv2, acutance as ac

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(1)

with ac.stream({source}) as frames:
    next(frames), next(frames), next(frames)
slow = SlowExit()
"""
    quiet = os.environ | {"OPENCV_LOG_LEVEL": "ERROR"}
    with NetworkCamera("http") as camera:
        result = run(sys.executable, "-c", script, f"{camera.url}?fps=1", env=quiet)
    assert (result.returncode, result.stderr) == (0, "")


def test_without_reconnection_a_loss_is_an_error(network_camera):
    frames = ac.stream(network_camera.url, reconnect=False)
    network_camera.kill()
    with pytest.raises(ac.SourceError, match="stopped sending"):
        list(frames)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_reconnections_leave_no_decoder_for_the_garbage_collector(clip, tmp_path):
    script = """
import gc, os, sys, acutance as ac
gc.disable()
with ac.stream(sys.argv[1]) as frames:
    counts = {}
    while frames.stats.reconnections < 8:
        next(frames)
        counts[frames.stats.reconnections] = len(os.listdir("/proc/self/task"))
print(counts[max(counts)] - counts[min(counts)])
"""
    ffmpeg.ffmpeg("-i", clip, "-t", 0.2, "-bf", 0, short := tmp_path / "a.ts")

    def hang_up(request):
        request.begin()
        request.wfile.write(short.read_bytes())

    with answering(hang_up) as url:
        assert int(python(script, url)) < 8


def test_close_does_not_wait_for_a_stuck_read(network_camera):
    frames = ac.stream(network_camera.url, timeout=600)
    network_camera.stall()
    time.sleep(0.3)
    frames.close()
    assert [thread.name for thread in our_threads()] == ["acutance-reader"]
    network_camera.kill()


def test_ctrl_c_does_not_wait_for_a_stuck_read(network_camera):
    with Running(*ACUTANCE, "live", network_camera.url, "--no-window", "--timeout", 600) as live:
        live.says("Sharpening")
        network_camera.stall()
        time.sleep(0.3)
        assert live.stop(signal.SIGINT) == 130
    assert "s3cret" not in live.log


def test_opening_has_a_deadline():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"rtsp://127.0.0.1:{silent.getsockname()[1]}/camera"
        with pytest.raises(ac.SourceError, match=r"no frame for 0\.4 s"):
            ac.stream(url, timeout=0.2)


def test_a_wrong_password_is_suggested_and_not_shown():
    with NetworkCamera("http") as camera:
        result = acutance("live", camera.url.replace("s3cret", "hunter2"), "--no-window")
    assert result.returncode == 1
    assert "the password" in result.stderr
    assert "hunter2" not in result.stdout + result.stderr


@pytest.mark.parametrize(
    "url",
    [
        "rtsp://me:hunter2@{}/camera",
        "rtsp://me:a@hunter2@{}/camera",
        "rtsp://{}/user=me_password=hunter2_channel=1",
        "http://{}/video.cgi?user=me&pwd=hunter2",
        "http://{}/video.cgi?pwd=a@hunter2",
        "rtsp:/me:hunter2@{}/camera",
        "me:hunter2@{}/camera",
    ],
)
def test_no_message_has_a_password(url, capfd):
    with pytest.raises(ac.AcutanceError) as caught:
        ac.stream(url.format(f"127.0.0.1:{free_port()}"))
    assert "hunter2" not in str(caught.value) + "".join(capfd.readouterr())
