"""The README and docs/: every example runs, in order, and every link leads somewhere."""

import os
import re
import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support import blurring, ffmpeg
from support.archives import archive
from support.bursts import FRAMES, write_ser
from support.system import must
from test_public_surface import surface

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Installing and building are run by tests/installs and by CI, and a cluster by tests/batch.
RUN_ELSEWHERE = re.compile(
    r"(make|pip|python3? -m (venv|build)|\S+/pip|sudo|cmake|cc|\./sharpen_pgm|qemu-\S+|dask"
    r"|auditwheel|cibuildwheel|echo .* sudo) .*|.*--install-completion.*"
)


def each_of(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def has_examples_to_run(page):
    """tests/plugins runs those of the plug-ins."""
    return page.name != "plugins.md" and EXAMPLE.search(page.read_text("utf-8"))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Those that the examples name."""
    folder = tmp_path_factory.mktemp("files")
    scene = blurring.scene(colour=True).copy()
    scene[60:170, 100:210] = np.where(np.arange(110) < 52 + np.arange(110)[:, None] / 12, 60, 190)[
        ..., None
    ]
    soft = Image.fromarray(blurring.blurred(scene, blurring.disc(3))[0])
    photos = "photo.jpg", "plate.jpg", "shaken.jpg", "backlit.jpg"
    for name in *photos, "soft.png", "chart.png", "xray.tif":
        soft.save(folder / name, quality=95)
    for number, frame in enumerate(FRAMES[:3], 1):
        Image.fromarray(frame).save(folder / f"IMG_0{number}.jpg")
    write_ser(folder / "jupiter.ser", FRAMES)
    archive(folder / "photos", "a.jpg", "2024/b.png", size=(64, 64))
    ffmpeg.make_clip(folder / "clip.mp4", size="64x48", seconds=96, rate=1)
    ffmpeg.make_clip(folder / "small.mp4", size="64x48", seconds=0.2, rate=25)
    tape = "-ar", 48000, "-ac", 2
    ffmpeg.make_clip(folder / "tape.dv", *tape, size="720x576", seconds=0.08, rate=25)
    (program := folder / "acutance").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" "{PROJECT}/tests/support/as_in_the_manual.py" "$@"\n'
    )
    program.chmod(0o755)
    return folder


@pytest.mark.slow
@each_of([page for page in PAGES if has_examples_to_run(page)])
def test_the_examples_run(page, files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "here"))
    monkeypatch.setenv("PATH", f"{Path.cwd()}:{os.environ['PATH']}")
    stream = ac.stream
    monkeypatch.setattr(ac, "stream", lambda source, *a, **k: stream(source or "clip.mp4", *a, **k))
    relay = ac.relay
    monkeypatch.setattr(ac, "relay", lambda _, *a, push=(), **k: relay("clip.mp4", *a, **k))
    with Image.open("photo.jpg") as photo:
        # The first page says what these two are, for all of the pages.
        names = {} if page.name == "README.md" else {"ac": ac, "image": np.array(photo)}
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python" and "import Client" not in code:
            exec(compile(code, page.name, "exec"), names)
        for line in code.splitlines() if language == "sh" else ():
            if not RUN_ELSEWHERE.fullmatch(line):
                must("bash", "-o", "pipefail", "-c", line.replace("~/acutance/bin/", ""))


@each_of(PAGES)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        assert (target := page.parent / (path or page.name)).exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", each.replace(" ", "-")) for each in titles]


def test_the_readme_leads_to_every_page():
    links = [f"({page.relative_to(PROJECT).as_posix()}" for page in PAGES[1:]]
    assert [link for link in links if link not in PAGES[0].read_text("utf-8")] == []


def test_the_sites_navigation_has_every_page():
    sections = tomllib.loads((PROJECT / "zensical.toml").read_text("utf-8"))["project"]["nav"]
    listed = [name for section in sections for names in section.values() for name in names]
    assert sorted(PROJECT / "docs" / name for name in listed) == PAGES[1:]


def test_the_manual_names_every_option():
    """The reference does so by itself, but does not say when an option is of use."""
    manual = "".join(page.read_text("utf-8") for page in PAGES if page.parent.name != "reference")
    options = set(re.findall(r"--[a-z-]+", "\n".join(surface())))
    assert sorted(options - set(re.findall(r"--[a-z-]+", manual))) == []
