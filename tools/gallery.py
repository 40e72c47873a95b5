"""Makes docs/gallery.md and its pictures. It needs the `bench` extra, for photos."""

from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

import acutance as ac
from acutance._pixels import Pixels
from acutance.filters._catalogue import catalogue

_DOCS = Path(__file__).resolve().parent.parent / "docs"
_INTRODUCTION = """# Gallery

Each row is the original, the filter at its defaults if it has any, and the filter text that stands
above it.
`tools/gallery.py` makes this page from photos that come with scikit-image: the astronaut is NASA's
(public domain), and the cat is by Stefan van der Walt (CC0).
"""


def soft_cat(blur: float, noise: float) -> Pixels:
    soft = ac.sharpen(data.chelsea() / 1.0, ac.Gaussian(blur, -1), channels="all")
    grain = np.random.default_rng(0).normal(0, noise, (*soft.shape[:2], 1))
    return np.asarray(np.rint(soft + grain).clip(0, 255), np.uint8)


def subjects() -> dict[str, tuple[str, Pixels, int]]:
    """For each purpose: a caption, a picture, and the height to show it at."""
    astronaut = data.astronaut()
    cat = soft_cat(blur=1.2, noise=1.5)[60:230, 110:370]
    light = np.interp(np.arange(512), (200, 400), (0.35, 1))[:, None]
    return {
        "Sharpen": ("The photo is blurred by 1.2 pixels, with a little noise.", cat, 170),
        "Even out lighting": (
            "The left of the photo is put in shadow. It is shown at half size.",
            np.rint((40 + astronaut[:280] * 0.84) * light).astype(np.uint8),
            140,
        ),
        "Stylise": ("", astronaut[20:250, 100:360], 230),
        "Compare": ("The photo is as for sharpening.", cat, 170),
    }


def main() -> None:
    folder = _DOCS / "gallery"
    folder.mkdir(exist_ok=True)
    page, pictures = [_INTRODUCTION], subjects()
    for purpose, entries in groupby(catalogue(), lambda entry: entry.purpose):
        caption, picture, height = pictures[purpose]
        page.append(f"## {purpose}\n\n{caption}\n".replace("\n\n\n", "\n"))
        for entry in entries:
            name, example = entry.name, entry.example
            usual = example if entry.kind is ac.Matched else name  # which has no defaults
            row = Image.fromarray(
                np.hstack([picture, *(ac.sharpen(picture, f) for f in (usual, example))])
            )
            row.thumbnail((row.width, height), Image.Resampling.LANCZOS)
            row.save(folder / f"{name}.webp", quality=88)
            about = entry.description.splitlines()[0]
            page.append(f"**{name}.** {about} `{example}`\n")
            page.append(f"![{name}](gallery/{name}.webp)\n")
    (_DOCS / "gallery.md").write_text("\n".join(page))


if __name__ == "__main__":
    main()
