"""What a recording keeps: times, sound, depth and shape, in one file or a series."""

import signal
import threading
from contextlib import suppress

import numpy as np
import pytest
from bench._mediamtx import CLAPPER, sound_lags

import acutance as ac
from support import ffmpeg
from support.pictures import psnr, texture
from support.servers import answering
from support.system import ACUTANCE, PATIENCE, Running, acutance, eventually

pytestmark = pytest.mark.slow


def clapper(path, *options, seconds=3):
    ffmpeg.ffmpeg(*CLAPPER, "-t", seconds, *options, path)
    return path


@pytest.mark.parametrize(
    ("source", "codec", "suffix", "kept"),
    [
        ("a.mp4", "aac", ".mp4", "aac"),
        ("a.ts", "aac", ".mkv", "aac"),
        ("a.mkv", "pcm_mulaw", ".mov", "aac"),
        ("a.mkv", "libopus", ".mkv", "opus"),
        ("a.mp4", "aac", ".webm", "opus"),
    ],
)
def test_sound_is_kept_in_sync(tmp_path, source, codec, suffix, kept):
    clip, output = clapper(tmp_path / source, "-c:a", codec), tmp_path / f"out{suffix}"
    assert ac.relay(clip, record=output).delivered == 90
    assert ffmpeg.tracks(output, "audio")[0]["codec_name"] == kept
    assert len(ffmpeg.sound(output)) == pytest.approx(3 * 48_000, abs=3000)
    assert sound_lags(output) == pytest.approx([0, 0], abs=0.012)
    assert np.diff(ffmpeg.frame_times(output)) == pytest.approx([1 / 30] * 89, abs=0.0011)


def test_the_options_of_a_recording(tmp_path):
    clip, output = clapper(tmp_path / "a.mp4"), tmp_path / "out.mp4"
    options = "--duration 0:02 --codec libx264 --crf 33 --preset ultrafast --compare --no-window"
    assert acutance("live", clip, "--record", output, *options.split()).returncode == 0
    assert (ffmpeg.video(output)["width"], len(ffmpeg.frame_times(output))) == (640, 60)
    assert b"crf=33.0" in output.read_bytes()
    assert b"subme=0" in output.read_bytes()
    assert len(ffmpeg.sound(output)) == pytest.approx(2 * 48_000, abs=2000)

    ac.relay(clip, record=output, overwrite=True, sound=False, codec="libx265", frames=4)
    assert [track["codec_tag_string"] for track in ffmpeg.tracks(output)] == ["hvc1"]


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_segments_play_alone_and_lose_nothing(tmp_path, suffix):
    clip = clapper(tmp_path / "a.mp4", seconds=4)
    ac.relay(clip, record=tmp_path / "%Y" / f"%m%d-%H%M%S{suffix}", segment=1.5)
    segments = sorted(tmp_path.glob(f"*/*{suffix}"))
    pictures = [ffmpeg.planes(each) for each in segments]
    assert list(map(len, pictures)) == [45, 45, 30]
    assert psnr(np.concatenate(pictures), ffmpeg.planes(clip)) > 45
    assert sum(len(ffmpeg.sound(each)) for each in segments) == pytest.approx(192_000, abs=2500)
    assert [lag for each in segments for lag in sound_lags(each)] == pytest.approx(
        [0, 0], abs=0.012
    )


@pytest.mark.parametrize("overwrite", [False, True])
def test_segments_of_one_name_do_not_replace_each_other(clip, tmp_path, overwrite):
    for _ in range(2):
        ac.relay(clip, record=tmp_path / "%Y.mp4", segment=1, overwrite=overwrite)
    counts = [len(ffmpeg.frame_times(each)) for each in tmp_path.iterdir()]
    assert counts == [10] * (3 if overwrite else 6)


def test_a_change_of_shape_keeps_the_shape(tmp_path, caplog):
    white = "-vf", "drawbox=c=white:t=fill"
    parts = [
        ffmpeg.make_clip(tmp_path / f"{size}.ts", *white, size=size, sound=False)
        for size in ("160x120", "320x180")
    ]
    (joined := tmp_path / "joined.ts").write_bytes(b"".join(each.read_bytes() for each in parts))
    assert {each.image.shape[:2] for each in ac.stream(joined)} == {(120, 160), (180, 320)}

    ac.relay(joined, record=tmp_path / "one.mp4")
    first, *_, last = ffmpeg.planes(tmp_path / "one.mp4") > 128
    assert first.all()
    assert (last.any(axis=1).sum(), last.any(axis=0).sum()) == (90, 160)
    assert "frames are now 320x180" in caplog.text

    ac.relay(joined, record=tmp_path / "series/%H%M%S%f.mp4", segment=60)
    assert [ffmpeg.video(each)["width"] for each in sorted(tmp_path.glob("series/*"))] == [160, 320]


def test_deep_grey_is_sharpened_and_recorded_at_its_depth(tmp_path, caplog):
    thermal = texture((48, 64)).astype(np.uint16) + 30_000
    raw = "-f", "rawvideo", "-pix_fmt", "gray16le", "-s", "64x48", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", clip := tmp_path / "a.mkv", input=thermal.tobytes() * 3)
    ac.process(clip, as_a_file := tmp_path / "file.mkv", "gaussian")
    expected = np.frombuffer(ffmpeg.raw_frames(as_a_file), "<u2").reshape(3, 48, 64)[0]
    assert abs(expected.astype(int) - ac.sharpen(thermal, "gaussian")).max() <= 1
    frame = next(ac.stream(clip, "gaussian"))
    assert np.array_equal(frame.full_depth, expected)
    assert (frame.image.dtype, frame.image.shape) == (np.uint8, (48, 64, 3))
    assert np.ptp(frame.original) == 255

    ac.relay(clip, "gaussian", record=tmp_path / "deep.mkv")
    assert ffmpeg.raw_frames(tmp_path / "deep.mkv") == expected.tobytes() * 3
    ac.relay(clip, "gaussian", record=tmp_path / "shown.mp4")
    assert psnr(ffmpeg.bgr_frames(tmp_path / "shown.mp4")[0], frame.image) > 28
    assert "stretched to 8 bits" in caplog.text


@pytest.mark.parametrize(("suffix", "sound"), [(".mp4", True), (".mkv", True), (".mp4", False)])
def test_a_stall_leaves_every_frame_on_the_disk(tmp_path, suffix, sound):
    endless = "-flvflags", "no_duration_filesize"
    clip = clapper(tmp_path / "a.flv", *endless, *[] if sound else ["-an"], seconds=1.4)
    output, over = tmp_path / f"out{suffix}", threading.Event()

    def stall(request):
        request.begin()
        request.wfile.write(clip.read_bytes())
        over.wait(PATIENCE)

    def frames_on_disk():
        with suppress(AssertionError):
            return len(ffmpeg.frame_times(output))

    options = "--no-window", "--timeout", 60, "--record", output
    with answering(stall) as url, Running(*ACUTANCE, "live", url, *options) as live:
        eventually(lambda: frames_on_disk() == 42)
        live.stop(signal.SIGKILL)
        over.set()
    assert frames_on_disk() == 42


def test_an_outage_does_not_stretch_the_segment_before_it(tmp_path):
    away = "-vf", "select='lt(t,1)+gt(t,6.2)'", "-af", "aselect='lt(t,1)+gt(t,6)'", "-vsync", "vfr"
    ac.relay(clapper(tmp_path / "a.mkv", *away, seconds=7), record=tmp_path / "%M%S.mp4", segment=4)
    seconds = [len(ffmpeg.sound(each)) / 48_000 for each in tmp_path.glob("*.mp4")]
    assert sorted(seconds) == pytest.approx([0.8, 1], abs=0.1)


def test_standard_input_to_standard_output(tmp_path):
    clip = ffmpeg.make_clip(tmp_path / "a.y4m", sound=False)
    piped = acutance(
        "live", "-", "--no-window", "--record", "-", input=clip.read_bytes(), text=False
    )
    (tmp_path / "piped.y4m").write_bytes(piped.stdout)
    ac.process(clip, tmp_path / "whole.y4m")
    assert ffmpeg.raw_frames(tmp_path / "piped.y4m") == ffmpeg.raw_frames(tmp_path / "whole.y4m")


def test_a_stream_can_be_steered_while_it_is_relayed(tmp_path):
    frames = ac.stream("demo", size=(64, 48))
    relaying = threading.Thread(
        target=ac.relay, args=[frames], kwargs={"record": tmp_path / "a.mkv"}
    )
    relaying.start()
    eventually(lambda: frames.stats.delivered > 3)
    frames.close()
    relaying.join()
    assert len(ffmpeg.frame_times(tmp_path / "a.mkv")) == frames.stats.delivered


def test_the_time_is_up_also_while_the_camera_is_away(network_camera, tmp_path):
    options = "--no-window", "--duration", 2, "--record", tmp_path / "a.mp4"
    with Running(*ACUTANCE, "live", network_camera.url, *options) as live:
        eventually((tmp_path / "a.mp4").exists)
        network_camera.kill()
        assert live.wait() == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"record": "a.mp4", "segment": 5}, "need a pattern"),
        ({"record": "%H.mp4", "segment": 0}, "segment"),
        ({"segment": 5}, "goes with --record"),
        ({"record": "rtsp://127.0.0.1/a"}, "use --push"),
        ({"record": "a.webm", "codec": "libx264"}, "webm"),
        ({"record": "a.mp4", "codec": "nonsense"}, "nonsense"),
        ({"record": "a.mp4", "preset": "nonsense"}, "nonsense"),
        ({"crf": 20}, "go with"),
        ({"push": "srt://127.0.0.1:9"}, "MediaMTX"),
        ({"push": 5}, "push must be"),
        ({"duration": "soon"}, "duration"),
        ({"controls": {"gain": 1}}, "only a local camera"),
        ({"recrod": "a.mp4"}, "recrod"),
    ],
)
def test_mistakes_are_named_and_leave_nothing(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ac.AcutanceError, match=cause):
        ac.relay("demo", frames=1, **options)
    assert not list(tmp_path.iterdir())


def test_the_input_of_an_open_stream_is_not_replaced(tmp_path):
    clip = ffmpeg.make_clip(tmp_path / "a.mp4")
    with ac.stream(clip) as frames, pytest.raises(ac.FileError, match="it is the input"):
        ac.relay(frames, record=clip, overwrite=True)
