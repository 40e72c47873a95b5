"""Makes the README's pictures with the command itself. It needs the `bench` extra, for photos."""

import subprocess
import sys
import tempfile
from pathlib import Path

import av
import cv2
import numpy as np
from bench._degrading import through
from bench._shaking import hand_path
from PIL import Image, ImageDraw
from scipy import ndimage
from skimage import data

from acutance._pixels import Pixels

_PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"
_FRAMES, _MIDDLE = 25, 12
_PANEL = 380, 190
_GAP = 4


def film(scene: Pixels, path: Path, *, tremor: float, noise: float, crf: int) -> None:
    """At half the size, through a soft lens, in H.264."""
    random, size = np.random.default_rng(0), (scene.shape[1] // 4 * 2, len(scene) // 4 * 2)
    soft = ndimage.gaussian_filter(scene[: 2 * size[1], : 2 * size[0]] / 1.0, (0.8, 0.8, 0))
    places = np.cumsum(random.normal(0, tremor, (_FRAMES, 2)), axis=0)
    with av.open(path, "w") as clip:
        track = clip.add_stream("libx264", 25, {"crf": str(crf)})
        track.width, track.height = size
        for place in places - places[_MIDDLE]:
            view = ndimage.shift(soft, (*place, 0), mode="reflect")
            small = cv2.resize(view, size, interpolation=cv2.INTER_AREA)
            small = np.rint(small + random.normal(0, noise, small.shape)).clip(0, 255)
            clip.mux(track.encode(av.VideoFrame.from_ndarray(small.astype(np.uint8), "rgb24")))
        clip.mux(track.encode())


def middle_of(path: Path) -> Image.Image:
    with av.open(path) as clip:
        return Image.fromarray(list(clip.decode(video=0))[_MIDDLE].to_ndarray(format="rgb24"))


def acutance(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "acutance", *map(str, arguments)], check=True)


def plainly_enlarged(clip: Path, like: Image.Image) -> Image.Image:
    return middle_of(clip).resize(like.size, Image.Resampling.LANCZOS)


def enlarged(folder: Path) -> dict[str, Image.Image]:
    film(data.astronaut(), clip := folder / "small.mp4", tremor=0.5, noise=3, crf=20)
    acutance("sharpen", clip, "-o", folder / "large.mp4", "--fit", "720p")
    after = middle_of(folder / "large.mp4")
    return {"Lanczos": plainly_enlarged(clip, after), "Acutance": after}


def fused(folder: Path) -> dict[str, Image.Image]:
    scene, card = Image.fromarray(data.coffee()), Image.new("RGB", (400, 220), (225, 220, 205))
    pen, lines = ImageDraw.Draw(card), "TABLE 14\nESPRESSO  2.60\nORDER  KX 5083"
    pen.multiline_text((30, 24), lines, (30, 30, 35), font_size=44, spacing=20)
    scene.paste(card.reduce(4), (415, 255))
    film(np.asarray(scene), clip := folder / "clip.mp4", tremor=1.2, noise=12, crf=18)
    acutance("fuse", clip, "-o", folder / "still.bmp", "--frame", _MIDDLE + 1, "--scale", 4)
    after = Image.open(folder / "still.bmp")
    return {"One frame": plainly_enlarged(clip, after), f"{_FRAMES} frames, fused": after}


def restored(folder: Path) -> dict[str, Image.Image]:
    shaken, sharp = folder / "shaken.jpg", folder / "sharp.png"
    Image.fromarray(through(data.chelsea(), hand_path(1, 20))[0]).save(shaken, quality=92)
    acutance("restore", shaken, "-o", sharp)
    return {"Shaken": Image.open(shaken), "Restored": Image.open(sharp)}


def side_by_side(panels: dict[str, Image.Image], left: int, top: int) -> Image.Image:
    width, height = _PANEL
    row = Image.new("RGB", (2 * width + _GAP, height), "white")
    for start, (label, picture) in zip((0, width + _GAP), panels.items(), strict=True):
        row.paste(picture.crop((left, top, left + width, top + height)), (start, 0))
        place = start + 6, height - 22
        ImageDraw.Draw(row).text(place, label, font_size=14, stroke_width=2, stroke_fill="black")
    return row


def main() -> None:
    _PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for make, corner in (enlarged, (150, 85)), (fused, (660, 460)), (restored, (20, 60)):
            row = side_by_side(make(Path(folder)), *corner)
            row.save(_PICTURES / f"{make.__name__}.webp", quality=95)


if __name__ == "__main__":
    main()
