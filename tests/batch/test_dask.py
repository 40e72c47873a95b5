"""A real Dask scheduler and two workers on loopback, each a process of its own."""

import re
import sys
from contextlib import ExitStack

import psutil
import pytest

import acutance as ac
from support import ffmpeg
from support.archives import archive, assert_mirrored, assert_seamless, files_in
from support.system import ACUTANCE, Running, acutance, eventually, free_port, python

pytestmark = pytest.mark.slow

DASK = sys.executable, "-m", "dask"
QUIET = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        (elsewhere := folder / "cluster").mkdir()  # so that relative paths would not do
        command = *DASK, "scheduler", *QUIET, "--port", 0
        self.scheduler = self.enter_context(Running(*command, cwd=elsewhere))
        self.address = self.scheduler.says(r"Scheduler at: +(\S+)")[1]
        command = *DASK, "worker", self.address, *QUIET, "--no-nanny", "--nthreads", 2
        self.workers = [
            self.enter_context(Running(*command, "--local-directory", ".", cwd=elsewhere))
            for _ in range(2)
        ]
        for worker in self.workers:
            worker.says("Registered to")


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started


def is_stopped_while_it_writes(worker):
    worker.suspend()
    return any(".part" in each.path for each in worker.open_files()) or worker.resume()


def many(folder):
    return archive(folder / "in", *(f"{n % 4}/{n}.png" for n in range(120)), size=(400, 500))


@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_every_output_appears_once_and_whole_though_a_worker_is_killed(cluster, tmp_path, options):
    source, output = many(tmp_path), tmp_path / "out"
    command = "sharpen", "in", "-o", "out", "--scheduler", cluster.address, *options
    victim = psutil.Process(cluster.workers[0].process.pid)

    with Running(*ACUTANCE, *command, cwd=tmp_path) as batch:
        eventually(lambda: len([*output.glob("*/*.png")]) >= 8)
        eventually(lambda: is_stopped_while_it_writes(victim))
        victim.kill()
        assert len([*output.glob("*/*.png")]) < 120
        assert batch.wait() == 0
    # The victim may have finished a file without saying so.
    assert sum(map(int, re.findall(r"(\d+) (?:files|skipped)", batch.log))) == 120
    assert_mirrored(output, source)


def test_videos_restoration_one_file_and_the_python_api(cluster, tmp_path):
    from distributed import Client

    source = archive(tmp_path / "in", "a.png", size=(64, 64))
    with Client(cluster.address) as client:
        ac.process_batch(source, tmp_path / "api", "gaussian", executor=client.get_executor())
    assert_mirrored(tmp_path / "api", source, "gaussian")

    there = "--scheduler", cluster.address
    ffmpeg.make_clip(source / "clip.mp4", seconds=0.3)
    (source / "bad.png").write_text("no picture")
    result = acutance("restore", "in", "-o", "out", "--psf", "disc:radius=2", *there, cwd=tmp_path)
    assert result.returncode == 1
    assert "cannot read 'in/bad.png'" in result.stderr
    assert files_in(tmp_path / "out") == ["a.png", "clip.mp4"]

    one = "sharpen", "in/clip.mp4", "-o", "clip.mkv", *there
    assert [acutance(*one, cwd=tmp_path).returncode for _ in range(2)] == [0, 1]
    assert len(ffmpeg.frame_times(tmp_path / "clip.mkv")) == 3


def test_a_lost_scheduler_ends_the_run(cluster, tmp_path):
    command = "sharpen", many(tmp_path), "-o", tmp_path / "out", "--scheduler", cluster.address
    with Running(*ACUTANCE, *command) as batch:
        eventually(lambda: [*tmp_path.glob("out/*/*.png")])
        cluster.scheduler.process.kill()
        assert batch.wait() == 1
    assert "run it again to do the rest" in batch.log


def test_a_split_video_has_no_seam_though_a_worker_is_killed(cluster, tmp_path):
    source = ffmpeg.make_clip(tmp_path / "in.mp4", "-g", 25, size="320x240", rate=25, seconds=16)
    command = "sharpen", "in.mp4", "-o", "split.mkv", "--lossless", "--scheduler", cluster.address
    command += "-f", "rational"  # with no history, the pieces give the very same pixels
    victim = psutil.Process(cluster.workers[0].process.pid)
    with Running(*ACUTANCE, *command, cwd=tmp_path) as run:
        eventually(lambda: is_stopped_while_it_writes(victim))
        victim.kill()
        assert run.wait() == 0
    assert "split into 4 pieces" in run.log
    ac.process(source, whole := tmp_path / "whole.mkv", "rational", lossless=True)
    assert_seamless(tmp_path / "split.mkv", whole)
    assert ffmpeg.raw_frames(tmp_path / "split.mkv") == ffmpeg.raw_frames(whole)
    assert not list(tmp_path.glob(".*"))


def test_a_scheduler_that_goes_silent_ends_the_run(cluster, tmp_path):
    """Its socket stays open, as when its machine loses power."""
    script = (
        "import acutance.files._workers as w, acutance.cli as c; w.SCHEDULER_PATIENCE = 3; c.main()"
    )
    command = "sharpen", many(tmp_path), "-o", tmp_path / "out", "--scheduler", cluster.address
    with Running(sys.executable, "-c", script, *command) as batch:
        eventually(lambda: [*tmp_path.glob("out/*/*.png")])
        psutil.Process(cluster.scheduler.process.pid).suspend()
        assert batch.wait() == 1
    assert "has not answered for 3 seconds" in batch.log


def test_no_scheduler(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    source = archive(tmp_path / "in", "a.png")
    result = acutance("sharpen", source, "-o", tmp_path / "out", "--scheduler", address)
    assert result.returncode == 1
    assert f"cannot reach a Dask scheduler at {address}" in result.stderr


def test_no_dask(tmp_path):
    script = """
import sys
sys.modules["distributed"], sys.stderr = None, sys.stdout
from acutance.cli import main
try:
    main()
except SystemExit as exit:
    print(exit.code)
"""
    source = archive(tmp_path / "in", "a.png")
    said = python(script, "sharpen", source, "-o", tmp_path / "out", "--scheduler", "127.0.0.1:1")
    assert said.endswith("pip install distributed\n1")
