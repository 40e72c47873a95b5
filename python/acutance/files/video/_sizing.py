"""Chooses a quality at which the output is about twice the input's size at most.

At a fixed quality, an encoder spends most of its bits on a coarse input's own artefacts. A cap on
the rate would starve the busy scenes, and with threads differ from run to run. So a few short
stretches are encoded on trial, and one quality is chosen for the whole.
"""

import math
from collections.abc import Iterator
from itertools import dropwhile, islice

from acutance.files._operations import Filtering
from acutance.files.video._setup import Setup
from acutance.filters import Rational
from acutance.media.report import Report
from acutance.media.video.reading.base import Index
from acutance.media.video.reading.part import Part

_AIM, _ENOUGH = 1.7, 1.9  # times the input's size; trials err, so the aim is lower
# The bits that each codec needs for the same picture, where H.264 needs 1. Older ones count as 1
# too: so small a file would lose the sharpening.
_BITS_NEEDED = {"hevc": 0.65, "vp9": 0.7, "av1": 0.55, "vvc": 0.45}
# Of each encoder: its codec, the steps of CRF that about halve the size, and the coarsest allowed.
_SCALES = {
    "libx264": ("h264", 5.5, 36),
    "libx265": ("hevc", 5.5, 36),
    "libvpx-vp9": ("vp9", 10, 52),
    "libsvtav1": ("av1", 10, 52),
}
_AMPLE = 1.5  # bits a pixel, which the usual qualities do not reach
_STRETCHES, _STRETCH = 4, 24  # the most, and the frames of each
_FRAMES_A_STRETCH = 120  # of the video, so that a trial costs a fifth of the job at most
_KEY_EVERY = 250
_TRIALS = 3


def sized_options(setup: Setup, report: Report) -> dict[str, str]:
    """What the encoder is to be told, if its usual quality would take too much."""
    job, encoder, first = setup.job, setup.encoder, setup.first
    if encoder is None or encoder.is_lossless or encoder.name not in _SCALES:
        return {}
    if job.encoding.crf is not None or job.input.path is None:
        return {}
    codec, steps, coarsest = _SCALES[encoder.name]
    index, input_codec = setup.index, setup.params.codec or ""
    # A brief excerpt is mostly its key frame, which the input's own bytes do not allow for.
    if not index.coded_bytes or len(index.times) < (_STRETCH if job.encoding.is_excerpt else 2):
        return {}
    pixels = encoder.picture.width * encoder.picture.height
    growth = (pixels / (first.width * first.height)) ** (1 if job.encoding.compare else 0.75)
    efficiency = max(_BITS_NEEDED.get(codec, 1) / _BITS_NEEDED.get(input_codec, 1), 1)
    like_input = index.coded_bytes * growth * efficiency
    if 8 * _ENOUGH * like_input > _AMPLE * pixels * len(index.times):
        return {}

    usual = crf = float(encoder.options["crf"])
    ratio = _size_at(crf, setup, index) / like_input
    for trial in range(1, _TRIALS + 1):
        if ratio <= _ENOUGH and (crf == usual or ratio > _AIM**2 / _ENOUGH):
            break
        former, former_ratio = crf, ratio
        crf = min(max(round(crf + steps * math.log2(ratio / _AIM)), usual), coarsest)
        if abs(crf - former) <= steps / 2 or trial == _TRIALS:  # so short a step is safe
            break
        ratio = _size_at(crf, setup, index) / like_input
        if (halvings := math.log2(former_ratio / ratio)) * (crf - former) > 0:
            steps = min((crf - former) / halvings, 2 * steps)
    if crf == usual:
        return {}
    report.notes.append(
        f"the quality is CRF {crf:g}, to keep within about twice the input's size; "
        f"--crf {usual:g} keeps more of its grain"
    )
    return {"crf": f"{crf:g}"}


def _size_at(crf: float, setup: Setup, index: Index) -> float:
    """In bytes. Key frames are counted apart, since a short stretch has far too many."""
    keys, others = [], []
    for first, *rest in _trials(crf, setup, index):
        keys.append(first)
        others += rest
    frames, mean_key = len(index.times), sum(keys) / max(len(keys), 1)
    key_frames = math.ceil(frames / _KEY_EVERY)
    return max(key_frames * mean_key + (frames - key_frames) * sum(others) / max(len(others), 1), 1)


def _trials(crf: float, setup: Setup, index: Index) -> Iterator[list[int]]:
    """The sizes of each stretch's packets."""
    job, frames = setup.job, len(index.times)
    # A restoration is too slow to try, and a caller's function must see each frame once.
    operation = job.operation if isinstance(job.operation, Filtering) else Filtering(Rational())
    count = min(math.ceil(frames / _FRAMES_A_STRETCH), _STRETCHES)
    for stretch in range(count):
        middle = round((stretch + 0.5) * frames / count)
        if not index.can_seek:  # then it must not lie far in
            middle = min(middle, (stretch + 1) * _FRAMES_A_STRETCH)
        begins = index.times[max(middle - _STRETCH // 2, 0)]
        work = setup.work(operation)
        with (
            Part(job.input, job.encoding, setup.input_range, scan=job.scan) as part,
            setup.detached_track({"crf": f"{crf:g}"}) as track,
        ):
            decoded = part.frames(index.key_before(begins))
            chosen = islice(dropwhile(lambda frame: frame.time < begins, decoded), _STRETCH)  # noqa: B023
            packets = [packet for frame in chosen for packet in track.encode(work(frame, part))]
            if sizes := [packet.size for packet in (*packets, *track.encode(None))]:
                yield sizes
