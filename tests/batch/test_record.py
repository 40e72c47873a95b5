"""A second run redoes what is out of date, and nothing that is not its own."""

import os
import shutil
import sys
from functools import partial
from types import ModuleType

import pytest

import acutance as ac
from acutance.files.batch._record import JournalWriter
from support import ffmpeg
from support.archives import RECORD, archive, assert_mirrored, files_in
from support.system import acutance


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return archive(tmp_path / "in", "a.bmp", "sub/b.bmp")


def counts(*arguments, **options):
    summary = ac.process_batch("in", "out", *arguments, **options)
    return summary.written, summary.skipped


def test_a_changed_filter_or_input_is_redone(source, tmp_path):
    assert [counts(), counts(), counts("laplacian")] == [(2, 0), (0, 2), (2, 0)]
    before = (source / "a.bmp").stat()
    shutil.copyfile(source / "sub/b.bmp", source / "a.bmp")  # of the same size
    if os.name == "posix":
        os.utime(source / "a.bmp", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert counts("laplacian") == (1, 1)
    assert_mirrored(tmp_path / "out", source, "laplacian")


def test_a_trial_does_not_count_as_the_whole(source, tmp_path):
    ffmpeg.make_clip(source / "c.mkv", size="64x48", seconds=2, rate=2, sound=False)
    assert [counts(duration=1), counts()] == [(3, 0), (1, 2)]
    assert len(ffmpeg.frame_times(tmp_path / "out/c.mkv")) == 4


def test_a_file_that_it_did_not_make_is_left(source, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/a.bmp").write_bytes(b"mine")
    assert counts() == (1, 1)
    (tmp_path / "out/sub/b.bmp").write_bytes(b"retouched")
    summary = ac.process_batch("in", "out", "laplacian")
    assert (summary.written, len(summary.warnings)) == (0, 2)
    assert (tmp_path / "out/a.bmp").read_bytes() == b"mine"
    assert counts(overwrite=True) == (2, 0)
    archive(tmp_path / "other card", "a.bmp")
    assert ac.process_batch("other card", "out").written == 0
    assert_mirrored(tmp_path / "out", source)


def test_a_copy_of_both_folders_is_still_done(tmp_path):
    counts()
    for name in "in", "out":
        shutil.copytree(name, f"copy/{name}", copy_function=shutil.copyfile)
    assert ac.process_batch("copy/in", "copy/out") == ac.BatchSummary(0, 2, 0, {}, {})
    assert ac.process_batch("out", "again").passed_over == 0


def blank(bgr, rows):
    bgr[:rows] = 0
    return bgr


def test_a_function_is_known_by_its_code_and_its_values():
    def enclosing(rows):
        return lambda bgr: blank(bgr, rows)

    runs = partial(blank, rows=1), partial(blank, rows=1), partial(blank, rows=2)
    runs += enclosing(3), enclosing(3), enclosing(4), lambda bgr: bgr + 1, lambda bgr: bgr + 2
    assert [counts(each)[0] for each in runs] == [2, 0, 2, 2, 0, 2, 2, 2]


def test_the_callers_classes_and_other_modules_count_too(monkeypatch):
    def edited(rows, offset):
        helper, main = ModuleType("helper"), ModuleType("main")
        for module in helper, main:
            monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(f"def blank(bgr):\n bgr[:{rows}] = 0\n return bgr", vars(helper))
        method = f"def __call__(self, bgr): return helper.blank(bgr) + {offset}"
        exec(f"import helper\nclass Censor:\n {method}", vars(main))
        return main.Censor()

    edits = (1, 0), (1, 0), (2, 0), (2, 1)
    assert [counts(edited(*each))[0] for each in edits] == [2, 0, 2, 2]


def test_a_run_that_dies_just_before_or_after_a_rename(tmp_path, monkeypatch):
    counts()

    def dying(self, draft, record=JournalWriter.__call__):
        record(self, draft)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(JournalWriter, "__call__", dying)
        counts("laplacian")
    with (tmp_path / "out" / RECORD).open("a") as record:
        record.write('\n["a.bmp", "half a li')
    assert [counts("laplacian"), counts("laplacian")] == [(2, 0), (0, 2)]


def test_the_commands(tmp_path):
    for radius, said in (1, "Wrote 2 files"), (1, "Wrote 0 files"), (2, "Wrote 2 files"):
        options = "--psf", f"disc:radius={radius}", "--method", "wiener", "--jobs", 1
        assert said in acutance("restore", "in", "-o", "out", *options).stderr
    assert files_in(tmp_path / "out") == ["a.bmp", "sub/b.bmp"]
