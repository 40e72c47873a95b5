"""What only Windows does: patterns left to programs, files held open, and its own error numbers."""

import os
import signal
import socket
import subprocess

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support.archives import RECORD, archive, files_in
from support.system import ACUTANCE, Running, acutance, eventually, free_port

pytestmark = pytest.mark.windows


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pixels(path):
    with Image.open(path) as picture:
        return np.asarray(picture)


def test_brackets_stand_for_themselves(tmp_path):
    archive(tmp_path, "shot[1].png", "shot1.png", "keep1.png")
    kept = pixels("keep1.png")
    assert acutance("sharpen", "shot[1].png", "-o", "keep[1].png", "--overwrite").returncode == 0
    assert np.array_equal(pixels("keep[1].png"), ac.sharpen(pixels("shot[1].png")))
    assert np.array_equal(pixels("keep1.png"), kept)
    assert (
        "cannot read 'keep[0-9].png'" in acutance("sharpen", "keep[0-9].png", "-o", "a.png").stderr
    )


def test_only_inputs_are_patterns(tmp_path):
    archive(tmp_path, "[a]/1.png", "[a]/2.png", "[a]/3.jpg", "a/4.png", "out.png")
    assert acutance("sharpen", r"[a]\*.png", "-o", "out").returncode == 0
    assert files_in(tmp_path / "out") == ["1.png", "2.png"]
    said = acutance("sharpen", r"a\4.png", "-o", "o*.png", "--overwrite").stderr
    assert "cannot write 'o*.png': Windows allows no '*' in a name" in said


@pytest.mark.parametrize("name", ["12:30.png", "nul.png", "COM1.png"])
def test_a_name_that_windows_refuses_is_found_before_the_work(tmp_path, name):
    archive(tmp_path, "a.png")
    with pytest.raises(ac.FileError, match="cannot write"):
        ac.process("a.png", name, lambda _: pytest.fail("the work began"))


def test_an_output_that_a_player_has_open(tmp_path):
    archive(tmp_path, "in/a.png", "out/a.png")
    with (tmp_path / "out/a.png").open("rb"):
        with pytest.raises(ac.FileError, match=r"'out\\a.png': another program has it open"):
            ac.process("in/a.png", "out/a.png", lambda _: pytest.fail("it began"), overwrite=True)
        assert ac.process_batch("in", "out").skipped == 1


def test_one_that_a_player_opens_during_the_work(tmp_path):
    archive(tmp_path, "a.png", "b.png")
    old, held = pixels("b.png"), []

    def invert(picture):
        held.append((tmp_path / "b.png").open("rb"))
        return ~picture

    with pytest.raises(ac.FileError, match=r"the result is in '.*b \(2\).png'"):
        ac.process("a.png", "b.png", invert, overwrite=True)
    held[0].close()
    assert np.array_equal([pixels("b.png"), pixels("b (2).png")], [old, ~pixels("a.png")])
    assert files_in(tmp_path) == ["a.png", "b (2).png", "b.png"]


def test_a_read_only_output_is_replaced_as_on_linux(tmp_path):
    archive(tmp_path, "a.png", "b.png")
    (tmp_path / "b.png").chmod(0o444)
    ac.process("a.png", "b.png", overwrite=True)
    assert np.array_equal(pixels("b.png"), ac.sharpen(pixels("a.png")))


def test_ctrl_c_ends_a_batch_and_leaves_no_draft(tmp_path):
    archive(tmp_path / "in", *(f"{n}.png" for n in range(12)), size=(600, 800))
    with Running(*ACUTANCE, "sharpen", "in", "-o", "out", "-f", "auto:effort=high", "-j", 1) as run:
        eventually((tmp_path / "out/0.png").exists)
        assert run.stop(signal.SIGINT) == 130
    assert [each.name for each in tmp_path.glob("out/.*")] == [RECORD]


def test_a_reader_that_has_had_enough():
    pipes = {"stdout": subprocess.PIPE}
    with Running(*ACUTANCE, "live", "demo", "--no-window", "--record", "-", **pipes) as live:
        assert live.process.stdout.read(9) == b"YUV4MPEG2"
        live.process.stdout.close()
        assert live.wait() == 0


@pytest.mark.parametrize("command", ["filters", "design --blur 1"])
def test_text_into_a_pipe_that_is_closed_or_has_no_greek(command):
    assert (
        acutance(*command.split(), env=os.environ | {"PYTHONIOENCODING": "ascii"}).returncode == 0
    )
    with Running(*ACUTANCE, *command.split(), stdout=subprocess.PIPE) as run:
        run.process.stdout.close()
        run.wait()
    assert run.log == ""


def test_the_network_is_explained_as_on_linux():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        port = silent.getsockname()[1]
        said = acutance("live", "demo", "--no-window", "--serve", port).stderr
        assert f"port {port}: Address already in use" in said
    with pytest.raises(ac.SourceError, match=r"Connection refused|does not answer"):
        ac.stream(f"http://127.0.0.1:{free_port()}/a")
