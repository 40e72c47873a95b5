"""Between a camera and a real server: MediaMTX, with FFmpeg as the publisher and the viewer."""

import signal
import socket
from itertools import islice

import numpy as np
import pytest
from bench import _mediamtx
from bench._mediamtx import CLAPPER, MediaMtx, sound_lags, watch

import acutance as ac
from support import ffmpeg
from support.system import ACUTANCE, Running, acutance, free_port, program

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _programs():
    program("ffmpeg", "ffmpeg")
    if _mediamtx.PROGRAM is None:
        pytest.skip("needs MediaMTX: make build/mediamtx")


def pushing(source, *targets, options=()):
    pushes = [word for target in targets for word in ("--push", target)]
    return Running(*ACUTANCE, "live", source, "--no-window", *pushes, *options)


def test_in_by_rtsp_and_out_by_both_through_a_restart_of_either_end(tmp_path):
    def check_viewers():
        for path, protocol in (("a", "rtsp"), ("b", "rtmp")):
            server.awaits(path)
            # Its RTMP goes by timestamps, and not by arrival, which a busy machine would blur.
            lags = sound_lags(watch(server.url("rtmp", path), 5, tmp_path / f"{protocol}.mkv"))
            assert lags
            assert max(map(abs, lags)) < 0.08

    with MediaMtx("rtsp") as camera, MediaMtx("rtsp", "rtmp") as server:
        urls = camera.url("rtsp", "cam"), server.url("rtsp", "a"), server.url("rtmp", "b")
        with (
            camera.camera() as first,
            pushing(*urls, options=["--record", tmp_path / "a.mp4"]) as live,
        ):
            server.awaits("b")
            first.kill()
            live.says("stopped sending video")
            with camera.camera():
                live.says("is back")
                check_viewers()
                server.kill()
                live.says("cannot push to rtsp")
                live.says("cannot push to rtmp")
                server.start()
                check_viewers()
                assert live.stop(signal.SIGINT) == 130
    lags = sound_lags(tmp_path / "a.mp4")
    assert len(lags) > 15
    assert np.percentile(np.abs(lags), 80) < 0.08  # the outage cuts a flash or a beep short


@pytest.mark.parametrize("protocol", ["tcp", "udp", "rtmp", "hls"])
def test_each_protocol_is_read_with_its_sound(tmp_path, protocol):
    scheme, transport = ("rtsp", protocol) if protocol in ("tcp", "udp") else (protocol, None)
    listeners = {"rtsp", protocol} - {"tcp"}
    with MediaMtx(*listeners) as server, server.camera():
        url = server.url(scheme, "cam/index.m3u8" if protocol == "hls" else "cam")
        stats = ac.relay(
            url, record=tmp_path / "a.mkv", duration=1.5, transport=transport, timeout=20
        )
    assert stats.delivered == len(ffmpeg.frame_times(tmp_path / "a.mkv")) >= 40
    assert np.abs(ffmpeg.sound(tmp_path / "a.mkv")).max() > 10_000


@pytest.mark.parametrize(("protocol", "kept"), [("rtsp", "pcm_mulaw"), ("rtmp", "aac")])
def test_a_cameras_g711_is_pushed(tmp_path, protocol, kept):
    clip = tmp_path / "a.mkv"
    ffmpeg.ffmpeg(*CLAPPER, "-t", 30, "-c:a", "pcm_mulaw", "-ar", 8000, clip)
    with MediaMtx(protocol) as server, pushing(clip, url := server.url(protocol, "out")):
        server.awaits("out")
        seen = watch(url, 2.5, tmp_path / "seen.mkv")
    assert [track["codec_name"] for track in ffmpeg.tracks(seen, "audio")] == [kept]
    assert np.abs(ffmpeg.sound(seen)).max() > 10_000
    assert ffmpeg.video(seen)["has_b_frames"] == 0


def test_a_mute_or_absent_server_holds_up_nothing(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mute, MediaMtx("rtsp") as server:
        bad = f"rtsp://127.0.0.1:{mute.getsockname()[1]}/a", f"rtmp://127.0.0.1:{free_port()}/a"
        options = "--size", "161x91", "--record", tmp_path / "a.mkv"
        with pushing("demo", *bad, good := server.url("rtsp", "a"), options=options) as live:
            server.awaits("a")
            with ac.stream(good) as frames:
                assert [each.image.shape for each in islice(frames, 10)] == [(90, 160, 3)] * 10
            live.says("cannot push to rtmp.*refused")
            assert live.stop(signal.SIGINT) == 130
    assert "skipp" not in live.log
    assert len(ffmpeg.frame_times(tmp_path / "a.mkv")) >= 10


def test_each_refusal_is_named_and_an_odd_password_works():
    with MediaMtx("rtsp", password="p@ss#word") as server, server.camera():

        def url(password, path):
            return server.url("rtsp", path).replace("//", f"//me:{password}@")

        with pytest.raises(ac.SourceError, match="password is wrong"):
            ac.stream(url("other", "cam"))
        with pytest.raises(ac.SourceError, match="no stream at that path"):
            ac.stream(url("p@ss#word", "other"))
        with pytest.raises(ac.SourceError, match="does not take that transport"):
            ac.stream(url("p@ss#word", "cam"), transport="udp")
        with pushing(url("p@ss#word", "cam"), url("p@ss#word", "a"), url("hush", "b")) as live:
            server.awaits("a")
            live.says("cannot push.*password is wrong")
    assert "hush" not in live.log
    assert "#word" not in live.log


def test_a_push_that_never_arrives_is_a_failure():
    options = "--size", "64x48", "--no-window", "--duration", 0.5
    result = acutance("live", "demo", *options, "--push", f"rtsp://127.0.0.1:{free_port()}/a")
    assert result.returncode == 1
