"""Auto on video: with and without earlier frames, beside denoisers that are followed by a mask."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from statistics import fmean

import cv2
import numpy as np
from training.camera import Camera, Lens, Sensor, luma_of

import acutance as ac
from acutance._pixels import Pixels
from acutance.filters import Layout
from bench._cameras import CAMERAS, Pair, frames_of, steepness_and_halo
from bench._degrading import psnr
from bench._denoisers import ffmpeg_on, through_ffmpeg, tuned_mask
from bench._measuring import Row, interleaved, machine, print_table, verdict
from bench._pictures import grey, photos, samples
from bench._tuned_peers import climbed
from bench._video import video

VIDEO_CAMERAS = {
    "dim, JPEG": Camera(Lens(0.8), Sensor(300), codec="jpeg", quality=80),
    **{name: CAMERAS[name] for name in ("dim", "webcam", "grain", "sharpened")},
}
# atadenoise also looks ahead, by half of its frames.
PEERS: dict[str, tuple[str, tuple[Sequence[float], ...]]] = {
    "hqdn3d": ("luma_spatial={}:luma_tmp={}", ((0.1, 1, 2, 4, 7, 11), (0.1, 2, 5, 9, 15, 24, 40))),
    "atadenoise": ("0a={0}:0b={0}*4:s={1}", ((0.002, 0.01, 0.025, 0.05, 0.09, 0.15), (5, 9, 23))),
    "nlmeans": ("s={}:p=5:r=11", ((1, 1.5, 2, 3, 4, 5.5, 7.5, 10),)),
}
ALONE, STEADY = "auto:temporal=0", "auto:temporal=1"
FRAMES = 24
SCORED = np.s_[8::5]

Treat = Callable[[Pixels], Pixels]  # a stack of frames


def sharpened(filter: str, frames: Pixels) -> Pixels:
    return np.array(list(map(ac.Sharpener(filter), frames)))


def scored(results: Sequence[Pixels], clips: list[Pair]) -> list[Pair]:
    both = zip(results, clips, strict=True)
    return [p for a, (_, b) in both for p in zip(a[SCORED], b[SCORED], strict=True)]


def mean_psnr(results: Sequence[Pixels], clips: list[Pair]) -> float:
    return fmean(psnr(*pair) for pair in scored(results, clips))


def tuned_peer(name: str, clips: list[Pair]) -> float:
    arguments, choices = PEERS[name]

    def score(*settings: float) -> float:
        filter = f"{name}={arguments.format(*settings)}"
        calmed = [through_ffmpeg(shots, filter) for shots, _ in clips]
        return mean_psnr(calmed, clips) + tuned_mask(scored(calmed, clips))

    return climbed(choices, score)[1]


def gains_table(title: str, scenes: list[list[Pixels]]) -> None:
    columns = []
    for camera in VIDEO_CAMERAS.values():
        random = np.random.default_rng(0)
        clips = [
            (np.array(camera.shoot(each, random)), 255 * np.array(list(map(luma_of, each))))
            for each in scenes
        ]
        before = mean_psnr([shots for shots, _ in clips], clips)
        alone, steady = (
            np.array([mean_psnr([sharpened(text, clip[0])], [clip]) for clip in clips]) - before
            for text in (ALONE, STEADY)
        )
        peers = [tuned_peer(name, clips) - before for name in PEERS]
        columns.append([*peers, alone.mean(), steady.mean(), (steady - alone).min()])
    names = *(f"`{name}` and a mask" for name in PEERS), f"`{ALONE}`", f"`{STEADY}`"
    rows = zip((*names, "Its least lead on a clip"), np.transpose(columns), strict=True)
    print_table(
        f"{title}: gain in dB",
        ("Filter", *VIDEO_CAMERAS),
        ((name, *(f"{each:.2f}" for each in row)) for name, row in rows),
    )


def through_the_model() -> None:
    clips: dict[str, list[Pixels]] = {
        path.stem: [f.astype(np.float32) / 255 for f in islice(frames_of(path, "rgb24"), FRAMES)]
        for path in samples("cameras/clean/*")
    }
    gains_table("Still scenes", [[each[0]] * FRAMES for each in clips.values()])
    gains_table("A fixed camera, with people walking", [clips.pop("square")])
    gains_table("Moving clips", list(clips.values()))


def flicker(before: Pixels, after: Pixels) -> float:
    """The change between frames, after over before, in the stillest 40 % of the picture."""
    broad = np.array([cv2.GaussianBlur(each.astype(np.float32), (0, 0), 2) for each in before])
    motion = cv2.dilate(broad.std(axis=0), np.ones((7, 7), np.uint8))
    is_still = motion <= max(np.quantile(motion, 0.4), 0.3)
    first, second = (np.diff(each[:, is_still] / 1, axis=0).std() for each in (before, after))
    return float(second / first)


def encoded_size(frames: Pixels) -> int:
    return len(ffmpeg_on(frames, "-c:v", "libx264", "-crf", "23", "-f", "h264"))


def on_footage() -> None:
    """With no originals to tune them by, the peers have their defaults and a mild mask."""

    def peer(name: str, frames: Pixels) -> Pixels:
        return sharpened("gaussian:amount=0.6", through_ffmpeg(frames, name))

    treats: dict[str, Treat] = {f"`{name}` and a mask": partial(peer, name) for name in PEERS}
    treats |= {f"`{text}`": partial(sharpened, text) for text in ("rational", ALONE, STEADY)}
    paths = samples("cameras/footage/*")
    clips = [np.array(list(islice(frames_of(path, "gray"), 30))) for path in paths]
    sizes = list(map(encoded_size, clips))

    def cell(treat: Treat, before: Pixels, size: int) -> str:
        after = treat(before)
        steepness, _ = steepness_and_halo(before[-1], after[-1])
        size_ratio = encoded_size(after) / size
        return f"{flicker(before[6:], after[6:]):.2f}, {steepness:.2f}, {size_ratio:.2f}"

    print_table(
        "Real footage, after over before: flicker, steepness, size at CRF 23",
        ("Filter", *(path.stem for path in paths)),
        ((name, *map(partial(cell, treat), clips, sizes)) for name, treat in treats.items()),
    )


def trails() -> Iterator[Row]:
    """What earlier frames leave in the four columns behind the square."""
    random = np.random.default_rng(0)
    for noise in 1, 2, 5:
        cells = []
        for speed in 1, 2, 5:
            frames = random.normal(100, noise, (30, 192, 256))
            frames[:, :48] += 60 * (np.arange(256) // 9 % 2)  # so that the camera is seen to rest
            lefts = 11 + speed * np.arange(30)
            for frame, left in zip(frames, lefts, strict=True):
                frame[101:133, left : left + 32] += 10
            shots = np.rint(frames).astype(np.uint8)
            left_over = sharpened(STEADY, shots) / 1 - sharpened(ALONE, shots)
            behind = (left_over[t, 101:133, lefts[t] - 4 : lefts[t]].mean() for t in range(10, 30))
            cells.append(fmean(behind))
        yield noise, *(f"{each:.1f}" for each in cells), f"2, {verdict(max(cells) < 2)}"


def speeds() -> Iterator[Row]:
    """On a still scene whose colour is noisy too, which is the most work."""
    photo = cv2.GaussianBlur(next(iter(photos((1920, 1080)).values())), (0, 0), 1.2)
    random = np.random.default_rng(0)
    colour = [random.normal(photo, 5).clip(0, 255).astype(np.uint8) for _ in range(6)]
    greys = list(map(grey, colour))
    planar = [cv2.cvtColor(each, cv2.COLOR_BGR2YUV_I420) for each in colour]

    kinds: dict[str, tuple[str, Sequence[Pixels], Layout | None]] = {
        "Grey": ("normal", greys, None),
        "I420": ("normal", planar, "i420"),
        "BGR": ("normal", colour, None),
        "Grey, low effort": ("low", greys, None),
    }
    for name, (effort, frames, layout) in kinds.items():
        cases = {text: video(f"{text},effort={effort}", frames, layout) for text in (ALONE, STEADY)}
        ms = interleaved(cases, 5)
        more = ms[STEADY] / ms[ALONE] - 1
        target = f"25 %, {verdict(more <= 0.25)}" if effort == "normal" else ""
        yield name, f"{ms[ALONE]:.1f}", f"{ms[STEADY]:.1f}", f"{100 * more:.0f} %", target


if __name__ == "__main__":
    header = "Frames", "`temporal=0`, ms", "`temporal=1`, ms", "More", "Target"
    print_table(f"1080p on one thread ({machine()})", header, speeds())
    print_table(
        "The trail of a square of 10 codes, in codes",
        ("Noise", "1 pixel a frame", "2", "5", "Target"),
        trails(),
    )
    on_footage()
    through_the_model()
