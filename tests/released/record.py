"""Records what release 0.1.0 (commit ee109a1) makes of the things that users store.

Run it only with that release installed. A later one would record its own departures.
"""

import dataclasses
import json
from pathlib import Path

import numpy as np

import acutance as ac

HERE = Path(__file__).parent
OPTIONS = {"rgb": {}, "nv12": {"layout": "nv12", "bits": 10}, "grey": {}}
# Beside each filter's name and its example.
TEXTS = (
    "rational:amount=0.7,g0=100,axes=x",
    "laplacian:neighbours=8,passes=3",
    "gaussian:sigma=6,amount=-0.5,limit=10",
    "gaussian:limit=none",
    "matched:blur=2.5,noise=9,strength=0.5",
    "ideal-mask:damped=yes,mode=multiplicative",
    "lens-mask:defocus=4,mode=multiplicative",
    "auto:strength=0.5",
    "auto:light=linear",
    "rational:light=linear",
    "gaussian:sigma=2,light=linear",
    "herschel:sigma2=4,light=linear",
    "pillow:1,80,0,light=linear",
    "ffmpeg:unsharp=lx=7:ly=3:la=1.5:cx=3:cy=3:ca=0.8",
    "ffmpeg:3:3:-1",
    "imagemagick:2x1.5+0.7+0",
    "gaussian:sigma=2,amount=0.8 rational",
    "closed-loop-dodge:sigma=3 laplacian relief",
    " Gaussian : Sigma = 2 , amount=8e-1 ",
    "Rational(amount=1.5, axes='y')",
    "RationalTeager(g0=400)",
    "Chain(Gaussian(sigma=2, light='linear'), parse_filter('ffmpeg:5:5:1'), Laplacian())",
)


def pictures():
    """A slanted edge, a chirp and a ramp, with values that clip at both ends."""
    y, x = np.mgrid[:12, :16]
    scene = 0.3 + 0.3 * np.tanh(x - 0.4 * y - 5) + 0.12 * np.sin(x * y / 7) + y / 40
    colours = np.dstack([scene, 0.8 * scene + 0.1, scene[::-1] * 0.6 + x / 50]).clip(0, 1)
    chroma = 0.5 + 0.2 * np.cos(x * 2.9 + y)[:6]
    return {
        "rgb": np.rint(255 * colours).astype(np.uint8),
        "nv12": np.rint(1023 * np.vstack([colours[..., 0], chroma])).astype(np.uint16),
        "grey": scene.astype(np.float32),
    }


def settings_of(filter):
    steps = filter.filters if isinstance(filter, ac.Chain) else [filter]
    return [{"name": step.text.partition(":")[0], **dataclasses.asdict(step)} for step in steps]


def record_filters():
    from acutance.filters._catalogue import CATALOGUE, KINDS

    examples = [text for kinds in CATALOGUE.values() for text in kinds.values()]
    texts = dict.fromkeys([*(name for name in KINDS if name != "matched"), *examples, *TEXTS])
    arrays = pictures()
    for name, options in OPTIONS.items():
        results = [ac.sharpen(arrays[name], text, **options) for text in texts]
        arrays[f"{name} results"] = np.stack(results)
    np.savez_compressed(HERE / "filters.npz", **arrays)
    with (HERE / "filters.jsonl").open("w") as file:
        for text in texts:
            filter = ac.parse_filter(text)
            forms = list(dict.fromkeys([text, filter.text, repr(filter)]))
            print(json.dumps({"forms": forms, "settings": settings_of(filter)}), file=file)


def record_kernels():
    y, x = np.mgrid[:40, :48]
    scene = 120 + 70 * np.tanh((x - 0.3 * y - 18) / 3) + 25 * np.sin(x / 3) * np.cos(y / 4)
    arrays = {"picture": np.rint(scene).astype(np.uint8)}
    lopsided = np.array([[0, 1, 0, 0, 0], [1, 6, 4, 2, 1], [0, 2, 1, 0, 0]])
    for name, kernel in {"disc": ac.psf.disc(2.5), "lopsided": lopsided}.items():
        for suffix in ".npy", ".png", ".tif":
            path = HERE / "kernels" / (name + suffix)
            ac.save_kernel(path, kernel, overwrite=True)
            arrays[path.name] = loaded = ac.load_kernel(path)
            arrays[f"{path.name} result"] = ac.restore.deblur(
                arrays["picture"], loaded, method="wiener", noise=2
            )
    np.savez_compressed(HERE / "kernels.npz", **arrays)


if __name__ == "__main__":
    record_filters()
    record_kernels()
