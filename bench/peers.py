"""Acutance beside a copy and every other sharpener, as a table and a chart: 1080p, one thread."""

import sys
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

import acutance as ac
from acutance._pixels import Pixels
from bench import _peers
from bench._measuring import Case, interleaved, machine, print_table
from bench._ours import ours
from bench._pictures import grey, photos

REFERENCE = "Acutance Rational"


def cases(image: Pixels) -> dict[str, Case]:
    found = {
        "A memory copy": _peers.copy(image),
        "Acutance Laplacian": ours(ac.Laplacian(), image),
        REFERENCE: ours(ac.Rational(), image),
        "OpenCV filter2D, 3x3": _peers.filter2d(image),
        "Rational in Halide": _peers.halide_rational(image),
        "Rational in NumPy": _peers.numpy_rational(image),
        "Pillow UnsharpMask": _peers.pillow(image),
        "scikit-image unsharp_mask": _peers.scikit_image(image),
        "libvips sharpen": _peers.libvips(image),
    }
    for sigma in (1, 5, 20):
        found[f"Acutance Gaussian, sigma {sigma}"] = ours(ac.Gaussian(sigma), image)
        found[f"OpenCV Gaussian mask, sigma {sigma}"] = _peers.gaussian_blur(image, sigma)
    if image.ndim == 2:
        found["FFmpeg unsharp"] = _peers.ffmpeg(image, "unsharp", "5:5:1")
        found["FFmpeg cas"] = _peers.ffmpeg(image, "cas", "0.5")
    if sys.version_info >= (3, 12):
        found |= _peers.vapoursynth(image)
    return found


def draw(ms: dict[str, float], path: Path) -> None:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    colours = ["#d1495b" if name.startswith("Acutance") else "#8d99ae" for name in ms]
    # Dots, since a bar's length means nothing on a logarithmic scale.
    axes.scatter(list(ms.values()), list(ms), c=colours, zorder=2)
    for row, time in enumerate(ms.values()):
        axes.text(1.15 * time, row, f"{time:.2f}" if time < 10 else f"{time:.0f}", va="center")
    for label, colour in zip(axes.get_yticklabels(), colours, strict=True):
        label.set_color(colour if label.get_text().startswith("Acutance") else "black")
    axes.set(xscale="log", xlabel=f"Milliseconds for 1080p grey, one thread ({machine()})")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(x=0.1)
    axes.invert_yaxis()
    axes.grid(axis="y", color="#eeeeee")
    axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "acutance"}):
        figure.savefig(path)


def main(chart: Path) -> None:
    photo = next(iter(photos().values()))
    on_grey, on_bgr = (interleaved(cases(image), 15) for image in (grey(photo), photo))
    on_grey = dict(sorted(on_grey.items(), key=lambda item: item[1]))

    def cells(ms: dict[str, float], name: str) -> tuple[str, str]:
        return (f"{ms[name]:.2f}", f"{ms[name] / ms[REFERENCE]:.1f}") if name in ms else ("", "")

    print_table(
        f"Milliseconds, and times those of {REFERENCE} ({machine()})",
        ("Sharpener", "Grey", "Ratio", "BGR", "Ratio"),
        ((name, *cells(on_grey, name), *cells(on_bgr, name)) for name in on_grey),
    )
    if sys.version_info < (3, 12):
        print("\nVapourSynth is left out: it needs Python 3.12 or later.")
    draw(on_grey, chart)
    print(f"\nThe chart is {chart}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "build/speed.svg"))
