"""Auto on what cameras give: through a camera model beside tuned peers, and on real pictures."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean, median

import acutance as ac
from acutance import measure
from bench._cameras import (
    CAMERAS,
    frames_of,
    noise_in,
    real_pairs,
    scenes,
    steepness_and_halo,
    through,
)
from bench._degrading import psnr
from bench._denoisers import DENOISERS, mean_gain, tuned_chain, tuned_mask
from bench._measuring import Row, print_table, verdict
from bench._pictures import grey_samples, samples
from bench._tuned_peers import Sharpen

FILTERS = (
    "rational",
    "auto:effort=low",
    "auto",
    "auto:crispness=0",
    "auto:effort=high",
    "auto:effort=high,crispness=0",
)
MASK = "A tuned Gaussian mask"


def sharpening(text: str) -> Sharpen:
    return partial(ac.sharpen, filter=text)


def through_the_model() -> None:
    originals = scenes()
    shots = [through(camera, originals) for camera in CAMERAS.values()]
    methods: dict[str, Callable[..., float]] = {MASK: tuned_mask}
    methods |= {f"`{name}` and a mask, tuned": partial(tuned_chain, name) for name in DENOISERS}
    peers = list(methods)
    methods |= {f"`{text}`": partial(mean_gain, sharpen=sharpening(text)) for text in FILTERS}
    gains = {name: [method(pairs) for pairs in shots] for name, method in methods.items()}
    print_table(
        "Mean gain in dB through the camera model",
        ("Filter", *CAMERAS, "Mean"),
        ((name, *(f"{each:.2f}" for each in (*row, fmean(row)))) for name, row in gains.items()),
    )
    print()
    best = max(peers, key=lambda name: fmean(gains[name]))
    for name, peer, wanted in (
        ("`auto:effort=low`", MASK, 0),
        ("`auto`", best, 0.5),
        ("`auto:effort=high`", best, 0.9),
    ):
        lead = fmean(gains[name]) - fmean(gains[peer])
        print(f"{name} leads {peer} by {lead:.2f} dB ({wanted}, {verdict(lead >= wanted)}).")


def on_real_stills() -> Iterator[Row]:
    noisy = real_pairs("cameras/noise/*{}*", "_real", "_mean")
    lenses = [
        real_pairs(f"cameras/lens/{make}*{{}}*", "soft", "sharp") for make in ("nikon", "iphone")
    ]
    crisp = grey_samples("photos/kodak/*") + grey_samples("photos/set12/*")
    for text in FILTERS:
        sharpen = sharpening(text)
        left = [noise_in(sharpen(shot), mean) / noise_in(shot, mean) for shot, mean in noisy]
        yield (
            f"`{text}`",
            f"{median(left):.2f}, {max(left):.2f}",
            ", ".join(f"{mean_gain(pairs, sharpen):.2f}" for pairs in lenses),
            f"{min(psnr(sharpen(photo), photo) for photo in crisp):.1f}",
        )
    miss = median(abs(measure.noise(shot) / noise_in(shot, mean) - 1) for shot, mean in noisy)
    print(
        f"\n`measure.noise` is {100 * miss:.0f} % off in the median (30, {verdict(miss <= 0.3)})."
    )


def on_footage(text: str) -> Row:
    """The tenth frame of each clip, as a video."""
    cells = []
    for path in samples("cameras/footage/*"):
        sharpener = ac.Sharpener(text)
        for _, frame in zip(range(10), frames_of(path, "gray"), strict=False):
            before, after = frame, sharpener(frame)
        cells.append("{:.2f}, {:.2f}".format(*steepness_and_halo(before, after)))
    return f"`{text}`", *cells


if __name__ == "__main__":
    through_the_model()
    print_table(
        "Real stills",
        (
            "Filter",
            "Noise left: median, worst",
            "Lens pairs, dB: Nikon, iPhone",
            "Crisp photos, dB",
        ),
        on_real_stills(),
    )
    print_table(
        "Real footage: steepness, halo",
        ("Filter", *(path.stem for path in samples("cameras/footage/*"))),
        map(on_footage, FILTERS),
    )
