"""Batches from the command line: messages, statuses, signals and crashes."""

import io
import os
import re
import signal
import subprocess

import numpy as np
import psutil
import pytest
from PIL import Image

from acutance import psf, restore
from support import ffmpeg
from support.archives import archive, assert_mirrored, files_in
from support.blurring import blurred, scene
from support.system import ACUTANCE, Running, acutance, eventually, must


def test_messages_and_statuses(tmp_path):
    source = archive(tmp_path / "in", "a.png", "b/[bold]c.jpg")
    ffmpeg.make_clip(source / "clip.mp4")
    for name in "Thumbs.db", "bad.png":
        (source / name).write_text("no picture")
    first = acutance("sharpen", "in", "-o", "out", "--jobs", 2, "--crf", 30, cwd=tmp_path)
    assert (first.returncode, first.stdout) == (1, "")
    for line in (
        f"Error: cannot read 'in{os.sep}bad.png'",
        "Wrote 3 files",
        "1 passed over",
        "1 of 4 files",
    ):
        assert line in first.stderr
    assert len(ffmpeg.tracks(tmp_path / "out/clip.mp4")) == 2

    second = acutance("sharpen", "a.png", "b", "Thumbs.db", "-o", "../out", cwd=source)
    assert second.returncode == 0
    assert "2 skipped" in second.stderr
    assert "Warning: 'Thumbs.db' is not named like a still" in second.stderr


@pytest.mark.parametrize("output", ["out.png/", "out --jobs 2"])
def test_one_file_into_a_folder(tmp_path, output):
    source = archive(tmp_path / "in", "a.png")
    assert acutance("sharpen", "in/a.png", "-o", *output.split(), cwd=tmp_path).returncode == 0
    assert_mirrored(tmp_path / output.split()[0], source)


@pytest.mark.posix
def test_with_standard_error_closed(tmp_path):
    source = archive(tmp_path / "in", "a.png")
    assert (
        must("sh", "-c", '"$@" 2>&-', "-", *ACUTANCE, "sharpen", "in", "-o", "out", cwd=tmp_path)
        == ""
    )
    assert_mirrored(tmp_path / "out", source)


@pytest.mark.posix
def test_one_progress_bar_on_a_terminal(tmp_path):
    source = archive(tmp_path / "in", "a.png", "b.png", "c.png")
    (source / "[red]bad.png").write_text("no picture")
    ours, theirs = os.openpty()
    command = *ACUTANCE, "sharpen", source, "-o", tmp_path / "out"
    settings = os.environ | {"TERM": "xterm", "COLUMNS": "300"}
    with subprocess.Popen(command, stderr=theirs, env=settings), io.FileIO(ours) as terminal:
        os.close(theirs)
        shown = b""
        while b"failed" not in shown:
            shown += terminal.read(4096)
    assert set(re.findall(rb"\d/(\d)\x1b", shown)) == {b"4"}
    assert b"4/4" in shown
    assert b"[red]bad.png" in shown


@pytest.mark.slow
@pytest.mark.posix
def test_the_bar_moves_with_the_frames_of_a_long_video(tmp_path):
    (tmp_path / "in").mkdir()
    ffmpeg.make_clip(tmp_path / "in/long.y4m", size="320x240", seconds=20, sound=False)
    ours, theirs = os.openpty()
    command = *ACUTANCE, "restore", "in", "-o", "out", "--psf", "disc:radius=2"
    options = {"stderr": theirs, "env": os.environ | {"TERM": "xterm"}, "cwd": tmp_path}
    with subprocess.Popen(command, **options) as batch, io.FileIO(ours) as terminal:
        os.close(theirs)
        shown = b""
        while len(set(re.findall(rb"0/1 files, and (\d+) frames", shown))) < 2:
            shown += terminal.read(4096)  # which fails once the program has ended
        batch.send_signal(signal.SIGINT)
        batch.wait()
    assert files_in(tmp_path / "out") == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sharpen in/a.png in/b.png -o out.png", "names a file"),
        ("sharpen in/a.png -o out", "in / for a folder"),
        ("sharpen in - -o out", "a pipe"),
        ("sharpen in -o -", "a pipe"),
        ("sharpen in -o out --jobs 0", "--jobs"),
        ("sharpen in -o out --crf 99", "crf must be"),
        ("sharpen in/a.png -o out.png --format tif", "--format is for a batch"),
        ("sharpen in -o out --scheduler tcp://me:s3cret@127.0.0.1:1", "takes an address"),
        ("restore in", "name the output"),
        ("restore in -o out --report r.html", "for one file"),
        ("restore in -o out --psf dsic:radius=3", "did you mean 'disc'"),
    ],
)
def test_wrong_usage(tmp_path, arguments, cause):
    archive(tmp_path / "in", "a.png", "b.png")
    result = acutance(*arguments.split(), cwd=tmp_path)
    assert result.returncode == 2
    assert cause in result.stderr
    assert "s3cret" not in result.stderr
    assert [*tmp_path.iterdir()] == [tmp_path / "in"]


@pytest.mark.slow
def test_restore_finds_each_files_own_blur_or_takes_one_for_all(tmp_path):
    (source := tmp_path / "in").mkdir()
    for name, kernel in ("disc", psf.disc(4)), ("motion", psf.motion(14, 30)):
        Image.fromarray(blurred(scene(), kernel)[0]).save(source / f"{name}.png")
    quick = "--method", "wiener"
    said = acutance("restore", "in", "-o", "own", *quick, cwd=tmp_path).stderr
    assert re.search("'in/disc.png': Found defocus .* --psf disc:radius=[34]", said)
    assert re.search("'in/motion.png': Found motion .* --psf motion:length=1[34]", said)

    acutance("restore", "in", "-o", "one", "--psf", "disc:radius=4", *quick, cwd=tmp_path)
    for name in files_in(source):
        with Image.open(source / name) as soft, Image.open(tmp_path / "one" / name) as result:
            expected = restore.deblur(np.asarray(soft), psf.disc(4), method="wiener")
            assert np.array_equal(result, expected)


class Midway(Running):
    """A batch that is held in its fifth file, whose draft is there."""

    def __init__(self, folder):
        self.source = archive(folder / "in", *(f"{n}.png" for n in (0, 1, 2, 3, 5, 6)))
        archive(self.source, "4.png", size=(1200, 1500))
        self.output = folder / "out"
        self.arguments = "sharpen", self.source, "-o", self.output, "--jobs", 1
        super().__init__(*ACUTANCE, *self.arguments, start_new_session=True)
        eventually((self.output / "3.png").exists)
        [self.worker] = psutil.Process(self.process.pid).children()
        while not [*self.output.glob(".*.part")]:
            assert not (self.output / "4.png").exists()
        self.worker.suspend()

    def worker_has_ended(self):
        try:
            return self.worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    def finish_in_a_second_run(self):
        finished = {each: each.stat().st_ino for each in self.output.glob("*.png")}
        result = acutance(*self.arguments)
        assert result.returncode == 0
        assert f"{len(finished)} skipped" in result.stderr
        assert all(each.stat().st_ino == before for each, before in finished.items())
        assert_mirrored(self.output, self.source)


@pytest.mark.posix
def test_a_second_run_after_kill_9_of_everything(tmp_path):
    with Midway(tmp_path) as batch:
        os.killpg(batch.process.pid, signal.SIGKILL)
        batch.wait()
    assert len([*batch.output.glob(".*.part")]) == 1
    batch.finish_in_a_second_run()


@pytest.mark.slow
@pytest.mark.posix
def test_no_worker_outlives_a_parent_that_is_killed(tmp_path):
    with Midway(tmp_path) as batch:
        batch.process.kill()
        batch.process.wait()
        batch.worker.resume()
        eventually(batch.worker_has_ended)
        batch.wait()
    assert not [*batch.output.glob(".*.part")]
    batch.finish_in_a_second_run()


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15)])
@pytest.mark.posix
def test_an_interruption_leaves_no_draft(tmp_path, ending, status):
    with Midway(tmp_path) as batch:
        os.killpg(batch.process.pid, ending)
        batch.says("Wrote [34] files")
        batch.worker.resume()
        assert batch.wait() == status
    assert batch.worker_has_ended()
    assert not [*batch.output.glob(".*.part")]


@pytest.mark.posix
def test_a_crash_costs_one_file(tmp_path):
    with Midway(tmp_path) as batch:
        batch.worker.kill()
        assert batch.wait() == 1
    assert re.search("4.png': its process was killed", batch.log)
    assert files_in(batch.output) == [f"{n}.png" for n in (0, 1, 2, 3, 5, 6)]
