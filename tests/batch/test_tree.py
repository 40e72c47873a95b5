"""Which files a batch takes, and where each one goes."""

import os
import shutil

import pytest
from PIL import Image

import acutance as ac
from acutance.files.batch._clashes import Clashes
from support import ffmpeg
from support.archives import archive, assert_mirrored, contents_of, files_in, is_sharpened
from support.bursts import FRAMES, write_ser
from support.system import IS_WINDOWS, names_allowed_here


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_tree_is_mirrored(tmp_path):
    odd = names_allowed_here(b"caf\xe9.png", "-f.png", "line\nbreak.png", "x" * 251 + ".png")
    source = archive(tmp_path / "in", "a.png", "2024/a.PNG", "2024/b.png/c.tif", ".hid.bmp", *odd)
    seen = []
    summary = ac.process_batch("in", "new/out", progress=lambda *counts: seen.append(counts))
    assert summary == ac.BatchSummary(total := 4 + len(odd), 0, 0, {}, {})
    assert seen == [(done + 1, total) for done in range(total)]
    assert_mirrored(tmp_path / "new/out", source)


def test_several_inputs_keep_their_names(tmp_path):
    archive(tmp_path, "one/a.png", "two/a.png", "loose/b.png")
    assert ac.process_batch(["one", "two/", "loose/b.png", "./one"], "out").written == 3
    assert files_in(tmp_path / "out") == ["b.png", "one/a.png", "two/a.png"]
    assert is_sharpened("out/two/a.png", "two/a.png")


def test_strays_are_passed_over(tmp_path):
    source = archive(tmp_path / "in", "a.jpg", "@eaDir/a.jpg/thumb.jpg", ".thumbnails/t.png")
    for name in "Thumbs.db", ".DS_Store", "._a.jpg", "a.xmp", "a.jpg.json", "README":
        (source / name).write_text("no picture")
    for name in "a.THM", "a.jpg_original", "a.dng":
        shutil.copy(source / "a.jpg", source / name)
    assert ac.process_batch("in", "out") == ac.BatchSummary(1, 0, 11, {}, {})
    assert files_in(tmp_path / "out") == ["a.jpg"]


def test_a_bad_file_is_named_and_the_rest_are_done(tmp_path, caplog):
    source = archive(tmp_path / "in", "a.png", "cut.png", "z.png")
    os.truncate(source / "cut.png", 100)
    (source / "empty.mp4").touch()
    (source / "text.jpg").write_text("<html>")
    if not IS_WINDOWS:
        (source / "dangling.png").symlink_to("nowhere")
        (source / "circle.png").symlink_to("circle.png")
        (source / "2019").symlink_to("/unmounted/2019")
        os.mkfifo(source / "pipe.png")
    summary = ac.process_batch(["in", "missing"], "out")
    assert files_in(tmp_path / "out") == ["in/a.png", "in/z.png"]
    assert len(summary.failures) == (4 if IS_WINDOWS else 8)
    for path, reason in summary.failures.items():
        assert reason.startswith(f"cannot read '{path}': ")
        assert reason in caplog.text


def test_formats_that_cannot_be_written_or_are_not_named(tmp_path):
    source = archive(tmp_path / "in", "scan", "1998.png")
    (source / "1998.png").rename(source / "Scan 1998.07")
    Image.new("1", (8, 8)).save(source / "fax.pbm")
    for name in "clip.mpg", "clip.mkv", "tape.flv":
        ffmpeg.make_clip(source / name, seconds=0.2, rate=25, sound=False)
    write_ser(source / "venus.ser", FRAMES)
    assert ac.process_batch("in", "out", crf=30).failures == {}
    expected = ["Scan 1998.07.png", "clip.mkv", "clip.mpg.mkv", "fax.pgm", "scan.png", "tape.mkv"]
    assert files_in(tmp_path / "out") == [*expected, "venus.mkv"]


@pytest.mark.parametrize("options", [{"format": ".PNG"}, {"lossless": True}])
def test_a_new_format_brings_no_two_onto_one_output(tmp_path, options):
    source = archive(tmp_path / "in", "a.jpg", "a.png", "b.jpg")
    ffmpeg.make_clip(source / "b.mp4", seconds=0.2)
    ac.process_batch("in", "out", **options)
    assert files_in(tmp_path / "out") == ["a.jpg.png", "a.png", "b.mp4", "b.png"]
    assert is_sharpened("out/a.jpg.png", "in/a.jpg")
    assert is_sharpened("out/a.png", "in/a.png")


@pytest.mark.parametrize("ignores_case", [False, True])
@pytest.mark.linux
def test_names_that_differ_only_in_case(tmp_path, monkeypatch, ignores_case):
    archive(tmp_path / "in", "A.png", "a.png", "D/x.png", "d/x.png")
    if ignores_case:  # a stand-in for such a file system
        monkeypatch.setattr(Clashes, "_ignores_case", True)
    summary = ac.process_batch("in", "out")
    assert [*map(str, summary.failures)] == ["in/a.png", "in/d"] * ignores_case
    assert summary.written == len(files_in(tmp_path / "out")) == 4 - 2 * ignores_case


@pytest.mark.parametrize(
    ("inputs", "output", "cause"),
    [
        (["one/a.png", "two/a.png"], "out", "would both be written to 'out.a.png'"),
        (["one", "two/one"], "out", "would both be written to 'out.one'"),
        ("one", "one", "both input and output"),
        ("one", "two/../one", "both input and output"),
        (["one/a.png", "two/b.png"], "one", "its own output"),
        (["one", "two"], ".", "its own output"),
        ("one", "out.png", "names a file"),
        ("one", "two/a.png", "names a file"),
        (["one", "two"], "two", "both input and output"),
        ([], "out", "no inputs"),
        ("empty", "out", "no still and no video in 'empty'"),
        ([None], "out", "must be a path"),
    ],
)
def test_refusals_come_before_any_work(tmp_path, inputs, output, cause):
    archive(tmp_path, "one/a.png", "two/a.png", "two/b.png", "two/one/c.png")
    (tmp_path / "empty").mkdir()
    before = contents_of(tmp_path)
    with pytest.raises(ac.AcutanceError, match=cause):
        ac.process_batch(inputs, output, overwrite=True)
    assert contents_of(tmp_path) == before


def test_an_output_folder_inside_the_input_is_not_read_again(tmp_path):
    source = archive(tmp_path / "in", "a.png", "z/b.png")
    ac.process_batch("in", "in/sharp")
    assert ac.process_batch(source.glob("*"), "in/sharp").skipped == 2
    assert ac.process_batch("in", "in/sharp", overwrite=True).written == 2
    if not IS_WINDOWS:
        (source / "shortcut").symlink_to("sharp/z")
        (source / "shortcut.png").symlink_to("sharp/a.png")
        assert ac.process_batch("in", source / "sharp") == ac.BatchSummary(0, 2, 2, {}, {})
    assert files_in(source / "sharp") == ["a.png", "z/b.png"]
    assert is_sharpened("in/sharp/a.png", "in/a.png")


@pytest.mark.posix
def test_no_output_falls_on_an_input(tmp_path):
    source = archive(tmp_path / "out/raw", "a.png", "b.png", "raw/a.png", "d/b.png")
    (tmp_path / "out/b.png").symlink_to("raw/a.png")
    (tmp_path / "out/d").symlink_to("raw")
    before = contents_of(source)
    summary = ac.process_batch("out/raw", "out", overwrite=True)
    assert (summary.written, len(summary.failures)) == (1, 3)
    assert contents_of(source) == before


@pytest.mark.posix
def test_an_original_that_a_link_leads_to_is_not_overwritten(tmp_path):
    archive(tmp_path / "in", "b.png", "2020/a.png")
    before = contents_of(archive(tmp_path / "out", "b.png", "2020/a.png"))
    (tmp_path / "in/favourite.png").symlink_to("../out/b.png")
    (tmp_path / "in/old").symlink_to("../out/2020")
    assert len(ac.process_batch("in", "out", overwrite=True).failures) == 2
    assert contents_of(tmp_path / "out") == before


def test_a_new_input_that_takes_the_name_of_an_earlier_output(tmp_path, caplog):
    archive(tmp_path / "in", "a.jpg")
    ac.process_batch("in", "out", format="png")
    archive(tmp_path / "in", "a.png")
    ac.process_batch("in", "out", format="png")
    assert f"'out{os.sep}a.png' may have been made from 'in{os.sep}a.jpg'" in caplog.text


@pytest.mark.posix
def test_links_are_followed_but_not_in_circles(tmp_path):
    archive(tmp_path, "in/a.png", "elsewhere/b.png")
    links = {"in/more": "../elsewhere", "in/most": "more", "in/up": "..", "elsewhere/back": "../in"}
    for link, target in links.items():
        (tmp_path / link).symlink_to(target)
    ac.process_batch("in", "out")
    assert files_in(tmp_path / "out") == ["a.png", "more/b.png"]


def test_a_second_run_skips_what_is_finished(tmp_path):
    archive(tmp_path / "in", "a.png", "b.png")
    ac.process_batch("in", "out")
    (tmp_path / "out/b.png").unlink()
    assert ac.process_batch("in", "out") == ac.BatchSummary(1, 1, 0, {}, {})
    assert ac.process_batch("in", "out", overwrite=True).written == 2
    assert_mirrored(tmp_path / "out", tmp_path / "in")
