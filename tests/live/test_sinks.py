"""Several sinks at once, recordings, pipes and the virtual camera."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
import types
from pathlib import Path

import numpy as np
import pytest

import acutance as ac
from acutance.live._run import run
from acutance.live.sinks._base import Sink
from acutance.live.sinks._recorder import Recorder
from acutance.live.sinks._virtual_camera import VirtualCamera
from support import ffmpeg, system
from support.pictures import detail, psnr, texture
from support.system import ACUTANCE, PATIENCE, Running, acutance, eventually, files_up_to

DEMO = "live", "demo", "--size", "320x180", "--no-window"


class Collector(Sink):
    name = "the collector"

    def __init__(self, *, every_frame=True, gate=None):
        self.wants_every_frame = every_frame
        self.frames = []
        self._gate = gate

    def write(self, frame):
        if self._gate:
            self._gate()
        self.frames.append(frame)


@pytest.mark.parametrize("every_frame", [False, True])
def test_a_stuck_sink_holds_up_no_other(every_frame, caplog):
    turn = threading.Semaphore()

    def generate():  # in step, so that frames queue for the stuck sink alone
        while turn.acquire(timeout=PATIENCE):
            yield texture((24, 32, 3))

    quick = Collector(gate=turn.release)
    stuck = Collector(
        every_frame=every_frame, gate=lambda: eventually(lambda: len(quick.frames) == 120)
    )
    run(ac.stream(generate(), live=True), [stuck, quick], limit=120)
    assert len(quick.frames) == 120
    assert stuck.frames[-1] is quick.frames[-1]
    assert len(stuck.frames) < 100
    assert ("the collector skipped" in caplog.text) == every_frame


def test_a_file_waits_for_a_recording(clip):
    slow = Collector(gate=lambda: time.sleep(0.01))
    run(ac.stream(clip), [slow])
    assert [frame.index for frame in slow.frames] == list(range(30))


def test_a_failed_sink_ends_the_run_even_while_the_source_is_stuck():
    release = threading.Event()

    def generate():
        yield texture((8, 8, 3))
        release.wait()

    with pytest.raises(ZeroDivisionError):
        run(ac.stream(generate()), [Collector(gate=lambda: 1 / 0), Collector()])
    release.set()


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".webm", ".mov"])
def test_a_recording_has_true_times_and_colours(tmp_path, suffix):
    def generate():
        for pause in (0, 0.05, 0.05, 0.5, 0.05, 0.2):
            time.sleep(pause)
            yield np.full((48, 64, 3), (40, 200, 90), np.uint8)

    path, seen = tmp_path / f"a{suffix}", Collector()
    run(ac.stream(generate(), live=True), [Recorder(path, overwrite=False), seen])
    times = [frame.time - seen.frames[0].time for frame in seen.frames]
    assert ffmpeg.frame_times(path) == pytest.approx(times, abs=0.002)
    assert abs(ffmpeg.bgr_frames(path) - np.array([40, 200, 90])).max() <= 4


def test_a_recording_outlasts_a_change_of_size(tmp_path, caplog):
    pictures = [texture((47, 63, 3)), texture((90, 120, 3)), texture((90, 120, 3))]
    run(ac.stream(pictures), [Recorder(tmp_path / "a.mp4", overwrite=False)])
    assert ffmpeg.bgr_frames(tmp_path / "a.mp4").shape == (3, 47, 63, 3)
    assert caplog.text.count("now 120x90") == 1


def test_before_and_after_of_a_file(clip, tmp_path):
    path = tmp_path / "both.mp4"
    assert acutance("live", clip, "--record", path, "--compare", "-f", "gaussian").returncode == 0
    before, after = np.split(ffmpeg.bgr_frames(path), 2, axis=2)
    assert psnr(before, ffmpeg.bgr_frames(clip)) > 28
    assert detail(after[5]) > 1.1 * detail(before[5])
    assert ffmpeg.frame_times(path) == pytest.approx(ffmpeg.frame_times(clip), abs=1e-4)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
@pytest.mark.posix
@pytest.mark.slow
def test_a_recording_plays_however_the_program_ends(tmp_path, suffix, how):
    path = tmp_path / f"a{suffix}"
    with Running(*ACUTANCE, *DEMO, "--record", path) as live:
        live.says("Sharpening")
        time.sleep(1.5)
        eventually(lambda: path.exists() and path.stat().st_size > 10_000)
        assert live.stop(signal.Signals[how]) == (130 if how == "SIGINT" else -signal.Signals[how])
    recorded = len(ffmpeg.bgr_frames(path))
    if how == "SIGKILL":
        assert recorded >= 15
    else:
        # On a busy machine Ctrl-C cuts the backlog short, and says so.
        skipped = sum(map(int, re.findall(r"recording skipped (\d+)", live.log)))
        assert recorded >= max(int(live.says(r"(\d+) frames, ")[1]) - skipped - 1, 15)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
@pytest.mark.posix
def test_a_disk_that_fills_is_a_clear_error(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    result = acutance(*DEMO, "--record", path, preexec_fn=files_up_to(150_000))
    assert result.returncode == 1
    assert f"cannot record to '{path}': File too large" in result.stderr
    assert len(ffmpeg.frame_times(path)) >= 15


def test_a_recording_harms_no_file(clip, tmp_path):
    kept = tmp_path / "kept.mp4"
    kept.write_bytes(clip.read_bytes())
    assert "already exists" in acutance(*DEMO, "--record", kept).stderr
    assert "it is the input" in acutance("live", kept, "--record", kept, "--overwrite").stderr
    assert acutance("live", "missing.mp4", "--record", kept, "--overwrite").returncode == 1
    assert kept.read_bytes() == clip.read_bytes()


def test_y4m_on_standard_output(clip, tmp_path):
    result = acutance("live", clip, "--record", "-", "-f", "laplacian:amount=0", text=False)
    (tmp_path / "a.y4m").write_bytes(result.stdout)
    assert ffmpeg.video(tmp_path / "a.y4m")["r_frame_rate"] == "10/1"
    assert psnr(ffmpeg.bgr_frames(tmp_path / "a.y4m"), ffmpeg.bgr_frames(clip)) > 32


def test_a_closed_pipe_ends_quietly():
    with Running(*ACUTANCE, *DEMO, "--record", "-", stdout=subprocess.PIPE) as live:
        assert live.process.stdout.read(9) == b"YUV4MPEG2"
        live.process.stdout.close()
        assert live.wait() == 0


@pytest.mark.posix
def test_ctrl_c_does_not_wait_for_a_full_pipe():
    with Running(*ACUTANCE, *DEMO, "--record", "-", stdout=subprocess.PIPE) as live:
        live.process.stdout.read(9)
        time.sleep(0.3)
        live.process.send_signal(signal.SIGINT)
        assert live.process.wait(PATIENCE) == 130


@pytest.mark.posix
def test_opencvs_log_stays_out_of_the_pipe(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    clip, noisy = ffmpeg.make_clip(tmp_path / "a.mp4"), {"OPENCV_FFMPEG_LOGLEVEL": "48"}
    script = """
import acutance as ac, cv2, sys
def frames():
    capture = cv2.VideoCapture(sys.argv[1])
    while (frame := capture.read()[1]) is not None:
        yield frame
ac.relay(frames(), record="-")
"""
    command = sys.executable, "-c", script, clip
    quiet, logged = (
        system.run(*command, text=False, env=os.environ | each) for each in ({}, noisy)
    )
    assert len(logged.stderr) > len(quiet.stderr) + 100
    assert logged.stdout == quiet.stdout


def test_the_virtual_camera_gets_frames_of_one_even_size(monkeypatch):
    pyvirtualcam = pytest.importorskip("pyvirtualcam")
    sent = []
    backend = types.SimpleNamespace(
        send=sent.append, close=lambda: None, device=lambda: "stand-in", native_fourcc=lambda: 0
    )
    monkeypatch.setattr(pyvirtualcam.camera, "BACKENDS", {"stand-in": lambda **_: backend})

    def generate():
        for count, shape in enumerate([(49, 65, 3), (20, 40, 3)], 1):
            yield np.full(shape, (10, 20, 30), np.uint8)
            eventually(lambda count=count: len(sent) == count)

    run(ac.stream(generate()), [VirtualCamera()])
    colour, bar = bytes([10, 20, 30]) * 64, bytes(3 * 64 * 8)
    assert [frame.tobytes() for frame in sent] == [colour * 48, bar + colour * 32 + bar]


def test_a_missing_virtual_camera_driver_is_explained():
    pytest.importorskip("pyvirtualcam")
    if sys.platform != "linux" or any(Path("/dev").glob("video*")):
        pytest.skip("needs a Linux machine with no video devices")
    result = acutance(*DEMO, "--virtual-camera")
    assert result.returncode == 1
    assert "modprobe v4l2loopback" in result.stderr
