"""What a small board must have: memory to compile with, and memory to stream with."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench._measuring import Row, print_table, verdict

_STREAM = """
import sys, time
from itertools import islice
import cv2, numpy as np

def peak():
    return int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

def camera():
    scene = (np.arange(1280) % 251).astype(np.uint8)[:, None]
    while True:
        time.sleep(1 / 100)
        frame = np.empty((720, 1280, 3), np.uint8)
        frame[:] = scene
        yield frame

filter, source = sys.argv[1:]
if source.endswith(".avi"):  # the decoder's own memory is OpenCV's
    capture = cv2.VideoCapture(source)
    capture.grab()
    capture.retrieve()
    open("/proc/self/clear_refs", "w").write("5")  # forgets the peak
before = peak()
if filter == "peer":
    for frame in islice(camera(), 100):
        sharp = cv2.filter2D(frame, -1, np.float32([[0, -1, 0], [-1, 5, -1], [0, -1, 0]]))
else:
    import acutance as ac

    chosen = capture if source.endswith(".avi") else camera() if source == "arrays" else source
    with ac.stream(chosen, filter, size=(1280, 720) if source == "demo" else None) as frames:
        for frame in islice(frames, 100):
            pass
print(peak() - before)
"""


def compiler_jobs() -> Iterator[Row]:
    """The three largest of those that `pip install` runs on a board with 1 GB."""
    peaks = {}
    with tempfile.TemporaryDirectory() as folder:
        as_pip = "-G", "Ninja", "-C", "build/python/CMakeInit.txt"
        settings = "-DACUTANCE_BUILD_MEGABYTES=1000", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"
        subprocess.check_output(["cmake", "-B", folder, *as_pip, *settings])
        for entry in json.loads(Path(folder, "compile_commands.json").read_text()):
            flags, _, rest = entry["command"].partition(" -o ")
            command = f"{flags} -o {folder}/job.o -c {entry['file']}"
            job = subprocess.Popen(command, shell=True, cwd=entry["directory"])
            _, job.returncode, usage = os.wait4(job.pid, 0)
            assert job.returncode == 0
            peaks[f"{Path(entry['file']).name} in {rest.split('/')[1]}"] = (
                usage.ru_maxrss * 1024 / 1e6
            )
    for name in sorted(peaks, key=peaks.__getitem__, reverse=True)[:3]:
        yield name, f"{peaks[name]:.0f} MB", verdict(peaks[name] < 400)


def streams() -> Iterator[Row]:
    def megabytes(*arguments: str) -> float:
        return float(subprocess.check_output([sys.executable, "-c", _STREAM, *arguments]))

    peer = megabytes("peer", "arrays")
    with tempfile.TemporaryDirectory() as folder:
        clip = f"{folder}/clip.avi"
        scene = "-f", "lavfi", "-i", "testsrc2=size=1280x720:duration=5"
        subprocess.run(["ffmpeg", "-v", "error", *scene, "-c:v", "mjpeg", clip], check=True)
        sources = {"a VideoCapture of MJPEG": clip, "arrays": "arrays", "the demo": "demo"}
        for name, source in sources.items():
            for filter in "rational", "auto":
                ours = megabytes(filter, source)
                yield f"{filter}, {name}", f"{ours:.1f} MB", f"{ours / peer:.1f}x"


if __name__ == "__main__":
    print_table(
        "Streaming 720p BGR: peak memory beyond NumPy and OpenCV",
        ("Filter", "Memory", "Over a filter2D loop"),
        streams(),
    )
    print_table("Compiling", ("Job", "Peak memory", "Under 400 MB"), compiler_jobs())
