"""A clear error, no partial output, and the input unharmed."""

import os
import shutil
import signal
import socket
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

import acutance as ac
from support.ffmpeg import make_clip
from support.pictures import noise, texture
from support.system import (
    ACUTANCE,
    IS_WINDOWS,
    Running,
    acutance,
    eventually,
    files_up_to,
    names_allowed_here,
    python,
)

STILLS = [".png", ".jpg", ".tif", ".webp", ".avif", ".heic", ".gif", ".bmp", ".ppm"]


@pytest.fixture
def out(tmp_path):
    """A folder that must be empty after the test."""
    (folder := tmp_path / "out").mkdir()
    yield folder
    assert list(folder.iterdir()) == []


def make(path):
    if path.suffix not in STILLS:
        streamable = ["-movflags", "faststart"] * (path.suffix == ".mp4")
        return make_clip(path, *streamable, seconds=3, sound=path.suffix not in (".ivf", ".y4m"))
    Image.fromarray(texture((120, 160, 3))).save(plain := path.with_name("plain.png"))
    ac.process(plain, path)
    return path


@pytest.mark.parametrize(
    "suffix", [".mp4", ".mov", ".mkv", ".webm", ".avi", ".ivf", ".y4m", *STILLS]
)
@pytest.mark.parametrize("share", [0.001, 0.3, 0.95])
def test_a_cut_file(tmp_path, out, suffix, share):
    data = (source := make(tmp_path / f"in{suffix}")).read_bytes()
    source.write_bytes(data[: max(round(share * len(data)), 16)])
    with pytest.raises(ac.FileError, match=f"cannot read '.*in{suffix}'"):
        ac.process(source, out / source.name)


@pytest.mark.parametrize("suffix", STILLS)
def test_a_scrambled_still_is_read_or_refused_clearly(tmp_path, suffix, capfd):
    data = np.frombuffer((source := make(tmp_path / f"in{suffix}")).read_bytes(), np.uint8)
    random, refused = np.random.default_rng(0), 0
    for _ in range(12):
        scrambled = data.copy()
        scrambled[random.integers(2, 200, 4)] = random.integers(256, size=4)
        source.write_bytes(scrambled.tobytes())
        try:
            ac.process(source, tmp_path / "out.tif", overwrite=True)
        except ac.AcutanceError:
            refused += 1
    assert refused or suffix in (".gif", ".bmp", ".ppm")  # they have little but samples to hit
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mp4", "libx264"),
        ("a.mp4", "libx265"),
        ("a.mkv", "libx264"),
        ("a.mov", "prores"),
        ("a.ts", "mpeg2video"),
    ],
)
def test_damage_in_mid_stream_is_reported(tmp_path, name, codec):
    source = make_clip(
        tmp_path / name, "-c:v", codec, "-g", 10, seconds=4, size="320x240", sound=False
    )
    assert ac.process(source, tmp_path / "healthy.mkv").warnings == ()
    data = bytearray(source.read_bytes())
    middle = len(data) // 2
    data[middle : middle + 3000] = noise(3000).tobytes()
    source.write_bytes(data)
    summary = ac.process(source, tmp_path / "out.mkv")
    assert "the input is damaged near" in summary.warnings[0]
    assert summary.frames > 20


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "empty"),
        (b"<html>Not found</html>", "not a video or still"),
        (
            b"RIFF\x2c\0\0\0WAVEfmt "
            + struct.pack("<IHHIIHH4sI8x", 16, 1, 1, 8000, 16000, 2, 16, b"data", 8),
            "no video track",
        ),
    ],
)
def test_a_wrong_file(tmp_path, out, content, cause):
    if content is not None:
        (tmp_path / "in.mp4").write_bytes(content)
    result = acutance("sharpen", tmp_path / "in.mp4", "-o", out / "a.mp4")
    assert result.returncode == 1
    assert cause in result.stderr


@pytest.mark.posix
def test_a_folder_a_fifo_and_a_url(tmp_path, out):
    os.mkfifo(tmp_path / "fifo")
    for source, cause in [
        (tmp_path, "folder"),
        (tmp_path / "fifo", "regular"),
        ("rtsp://a:hunter2@b/c", "not a URL"),
    ]:
        with pytest.raises(ac.AcutanceError, match=cause) as caught:
            ac.process(source, out / "a.mp4")
        assert "hunter2" not in str(caught.value)


@pytest.mark.posix
def test_an_unreadable_file(tmp_path, out):
    (source := make(tmp_path / "in.png")).chmod(0)
    script = """
import os, sys, acutance as ac
process = ac.process
os.chdir(sys.argv[1])
if os.geteuid() == 0:
    os.seteuid(65534)
try:
    process("in.png", "out/a.png")
except ac.FileError as error:
    print(error)
"""
    assert "cannot read 'in.png': Permission denied" in python(script, source.parent)


@pytest.mark.parametrize("suffix", [".mp4", ".png"])
def test_the_input_and_existing_files_are_safe(tmp_path, suffix):
    source = make(tmp_path / f"in{suffix}")
    before = source.read_bytes()
    if IS_WINDOWS:  # where a link takes a privilege, but a name may be in any case
        link = source.with_name(source.name.upper())
    else:
        (link := tmp_path / f"link{suffix}").symlink_to(source)
    (hard := tmp_path / f"hard{suffix}").hardlink_to(source)
    for same in (source, link, hard):
        with pytest.raises(ac.FileError, match="it is the input"):
            ac.process(source, same, overwrite=True)

    (kept := tmp_path / f"kept{suffix}").write_bytes(b"precious")
    with pytest.raises(ac.FileError, match="--overwrite"):
        ac.process(source, kept)
    with pytest.raises(ZeroDivisionError):
        ac.process(source, kept, overwrite=True, progress=lambda *_: 1 / 0)
    assert (kept.read_bytes(), source.read_bytes()) == (b"precious", before)
    ac.process(source, kept, overwrite=True)
    assert kept.stat().st_size > 1000


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".y4m", *STILLS])
@pytest.mark.posix
def test_a_disk_that_fills(tmp_path, out, suffix):
    source = make(tmp_path / f"in{suffix}")
    result = acutance("sharpen", source, "-o", out / source.name, preexec_fn=files_up_to(3000))
    assert result.returncode == 1
    assert f"cannot write '{out / source.name}'" in result.stderr


@pytest.mark.parametrize(
    ("how", "status"),
    [(signal.SIGINT, 130), pytest.param(signal.SIGTERM, -signal.SIGTERM, marks=pytest.mark.posix)],
)
def test_an_interruption(tmp_path, out, how, status):
    source = make_clip(tmp_path / "in.mp4", "-preset", "ultrafast", size="320x240", seconds=20)
    with Running(
        *ACUTANCE, "sharpen", source, "-o", out / "a.mp4", "-f", "gaussian:sigma=300"
    ) as run:
        eventually(lambda: list(out.iterdir()))
        assert run.stop(how) == status


def forged_png():
    header = b"IHDR" + struct.pack(">IIBBBBB", 60000, 60000, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n\0\0\0\x0d" + header + zlib.crc32(header).to_bytes(4)


def forged(suffix, data):
    """The file, with a header that claims 60,000 pixels a side."""
    at, sides = {
        ".jpg": (data.find(b"\xff\xc0") + 5, struct.pack(">HH", 60000, 60000)),
        ".bmp": (18, struct.pack("<II", 60000, 60000)),
        ".gif": (6, struct.pack("<HH", 60000, 60000)),
        ".ivf": (12, struct.pack("<HH", 60000, 60000)),
        ".tif": (18, struct.pack("<IHHII", 60000, 257, 4, 1, 60000)),
    }[suffix]
    return data[:at] + sides + data[at + len(sides) :]


@pytest.mark.parametrize("suffix", [".png", ".ppm", ".jpg", ".bmp", ".gif", ".tif"])
def test_the_pixel_limit_is_checked_before_decoding(tmp_path, out, suffix):
    source = tmp_path / f"in{suffix}"
    whole = {".png": forged_png(), ".ppm": b"P6 60000 60000 255\n"}
    source.write_bytes(whole.get(suffix) or forged(suffix, make(source).read_bytes()))
    with pytest.raises(ac.FileError, match="limit of"):
        ac.process(source, out / source.name)


@pytest.mark.parametrize(
    "playlist",
    [
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n",
        "ffconcat version 1.0\nfile '{}'\n",
    ],
)
def test_a_playlist_opens_no_url(tmp_path, out, playlist):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
        (source := tmp_path / "in.m3u8").write_text(playlist.format(url))
        with pytest.raises(ac.FileError):
            ac.process(source, out / "a.mp4")
        with pytest.raises(ac.SourceError):
            ac.stream(source, timeout=1)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("suffix", [".MP4", ".JPG", ".TIF"])
@pytest.mark.parametrize(
    "stem", names_allowed_here("-a b%03d", "http:x", "写真 ü[1]", "*?", b"caf\xe9")
)
def test_names_are_just_names(tmp_path, stem, suffix):
    shutil.move(make(tmp_path / f"in{suffix.lower()}"), tmp_path / f"{stem}.dat")
    result = acutance(
        "sharpen", "-o", f"{stem}{suffix}", "--", f"{stem}.dat", cwd=tmp_path, errors="replace"
    )
    assert result.returncode == 0, result.stderr
    assert (tmp_path / f"{stem}{suffix}").stat().st_size > 1000


def test_file_jobs_do_not_load_opencv(tmp_path):
    script = """
import sys, acutance as ac
for name in sys.argv[1:]:
    ac.process(name, name.replace("in.", "out."))
print("cv2" in sys.modules)
"""
    assert python(script, make(tmp_path / "in.mp4"), make(tmp_path / "in.png")) == "False"


def test_heic_without_its_extra_names_it(tmp_path):
    script = """
import sys, acutance as ac
sys.modules["pillow_heif"] = None
try:
    ac.process(sys.argv[1], sys.argv[1] + ".png")
except ac.AcutanceError as error:
    print(error)
"""
    assert "pip install pillow-heif" in python(script, make(tmp_path / "in.heic"))
