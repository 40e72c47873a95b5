"""One video over several workers gives what one worker gives. Dask's part is in test_dask."""

from concurrent.futures import Future, ThreadPoolExecutor

import pytest

import acutance as ac
from support import ffmpeg
from support.archives import assert_seamless
from support.ffmpeg import make_clip
from support.pictures import psnr
from support.system import acutance


def both(source, suffix, filter="rational", pieces=3, **options):
    whole, split = (source.with_name(name + suffix) for name in ("whole", "split"))
    expected = ac.process(source, whole, filter, **options)
    with ThreadPoolExecutor(2) as executor:
        summary = ac.process(source, split, filter, executor=executor, jobs=pieces, **options)
    assert summary == expected
    assert f"split into {pieces} pieces" in summary.notes[-1]
    assert not list(source.parent.glob(".*"))
    return whole, split


def clip(path, options=""):
    return make_clip(path, "-g", 20, *options.split(), size="96x64", rate=25, seconds=4)


@pytest.mark.parametrize(
    ("name", "options", "suffix"),
    [
        ("a.mp4", "-x264-params open-gop=1", ".mkv"),
        ("a.ts", "-bf 2 -output_ts_offset 900", ".mp4"),
        ("a.mkv", "-vf setpts=PTS+gte(N\\,50)*20+mod(N\\,3)/3 -vsync vfr", ".mp4"),
        pytest.param("a.mp4", "-x264-params intra-refresh=1", ".mkv", marks=pytest.mark.slow),
        pytest.param("a.avi", "-bf 2", ".avi", marks=pytest.mark.slow),
        pytest.param("a.h264", "-an", ".ts", marks=pytest.mark.slow),
        pytest.param("a.mov", "-pix_fmt yuv420p10le", ".mov", marks=pytest.mark.slow),
        pytest.param("a.webm", "-pix_fmt yuva420p -cpu-used 8", ".webm", marks=pytest.mark.slow),
    ],
)
def test_no_seam(tmp_path, name, options, suffix):
    whole, split = both(clip(tmp_path / name, options), suffix, lossless=True)
    assert_seamless(split, whole)
    assert ffmpeg.raw_frames(split) == ffmpeg.raw_frames(whole)


@pytest.mark.parametrize("options", [{"start": 0.5, "duration": 3.3}, {"scale": 2}])
def test_lossy_pieces_with_reordered_frames_join(tmp_path, options):
    whole, split = both(clip(tmp_path / "a.mp4"), ".mp4", **options)
    assert_seamless(split, whole)
    assert min(map(psnr, ffmpeg.planes(split), ffmpeg.planes(whole))) > 33


@pytest.mark.slow
@pytest.mark.parametrize("name", ["traffic.avi", "webcam.mkv"])
def test_auto_is_warm_at_each_join(samples, tmp_path, name):
    source = tmp_path / "in.mkv"
    noisy = "-vf", "noise=alls=12:allf=t", "-c:v", "ffv1"
    ffmpeg.ffmpeg(
        "-i", samples / "cameras/footage" / name, "-t", 8, "-s", "320x240", *noisy, source
    )
    whole, split = both(source, ".mkv", "auto", pieces=4, lossless=True)
    assert min(map(psnr, ffmpeg.planes(split), ffmpeg.planes(whole))) > 45


class Losing(ThreadPoolExecutor):
    """Stands in for an executor whose workers die, and which does not try again by itself."""

    def __init__(self, losses):
        super().__init__(2)
        self.losses, self.pieces = losses, []

    def submit(self, call, order, number, piece):
        self.pieces.append(number)
        if number != 1 or self.pieces.count(1) > self.losses:
            return super().submit(call, order, number, piece)
        (future := Future()).set_exception(ConnectionError("gone"))
        return future


def test_a_lost_worker_costs_one_piece_and_a_piece_is_not_tried_for_ever(tmp_path):
    source = clip(tmp_path / "a.mp4")
    with Losing(1) as executor:
        assert ac.process(source, tmp_path / "b.mp4", executor=executor, jobs=3).frames == 100
    assert sorted(executor.pieces) == [0, 1, 1, 2]
    with Losing(99) as executor, pytest.raises(ac.FileError, match="gone"):
        ac.process(source, tmp_path / "c.mp4", executor=executor, jobs=3)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.mp4", "b.mp4"]


@pytest.mark.slow
def test_the_command_splits_only_when_asked(tmp_path):
    source = clip(tmp_path / "a.mp4")
    restoring = "restore", source, "--psf", "disc:radius=1", "--method", "wiener", "--lossless"
    assert "pieces" not in acutance(*restoring, "-o", tmp_path / "whole.mkv").stderr
    assert "2 pieces" in acutance(*restoring, "-o", tmp_path / "two.mkv", "--jobs", 2).stderr
    two, whole = (ffmpeg.planes(tmp_path / name) for name in ("two.mkv", "whole.mkv"))
    assert min(map(psnr, two, whole)) > 50


@pytest.mark.posix
def test_an_input_that_is_deleted_meanwhile_is_named(tmp_path):
    source = ffmpeg.make_clip(tmp_path / "in.mkv", "-g", 25, size="64x48", rate=50, sound=False)

    class Deleting(ThreadPoolExecutor):
        def submit(self, *call):
            source.unlink(missing_ok=True)
            return super().submit(*call)

    with Deleting(1) as executor, pytest.raises(ac.FileError, match=r"cannot read '.*in\.mkv'"):
        ac.process(source, tmp_path / "out.mp4", crf=20, executor=executor, jobs=2)
