"""Our figures beside those of the papers."""

import math
from collections.abc import Iterator

import acutance as ac
from acutance import design, measure
from bench._measuring import Row, print_table
from bench._pictures import grey_samples

# Levi and Mossel's Table 1: deviation, slope and overshoot, for each b. Where the paper has an
# overshoot of 0.0212, its own Q2 shows that it means 0.212.
_LEVI_AND_MOSSEL: dict[str, tuple[tuple[float | None, float, float], ...]] = {
    "ideal-mask:": ((0.0825, 0.327, 0.0625), (0.0694, 0.381, 0.075), (0.0593, 0.432, 0.0807)),
    "ideal-mask:damped=true,": ((None, 0.353, 0.107), (None, 0.456, 0.253), (None, 0.639, 0.73)),
    "lens-mask:diameter=1,": ((0.113, 0.248, 0), (0.107, 0.261, 0), (0.089, 0.298, 0.0088)),
    "lens-mask:diameter=2,": (
        (0.104, 0.265, 0.0013),
        (0.0854, 0.311, 0.021),
        (0.0773, 0.429, 0.1491),
    ),
    "lens-mask:diameter=4,": (
        (0.0861, 0.309, 0.0355),
        (0.0939, 0.425, 0.184),
        (0.671, 0.638, 0.7081),
    ),
    "lens-mask:diameter=10,": ((0.144, 0.377, 0.212), (0.983, 0.562, 0.699), (9.77, 0.786, 2.1878)),
    "lens-mask:diameter=4,defocus=10,": (
        (None, 0.309, 0.0392),
        (None, 0.424, 0.191),
        (None, 0.637, 0.7198),
    ),
}
_RAMPONI_AND_POLESEL = {
    "laplacian:amount=0": (365, 14),
    "laplacian:amount=1": (1995, 276),
    "laplacian:amount=0.55": (1181, 118),
    "teager:scale=256": (1124, 87),
    "cubic:amount=0.001": (1263, 25),
    "order-statistic:amount=1": (1188, 56),
    "rational:amount=1.2,g0=400": (1169, 57),
}


def masks() -> Iterator[Row]:
    for text, columns in _LEVI_AND_MOSSEL.items():
        for b, published in zip((0.5, 0.75, 0.9), columns, strict=True):
            step = design.step_response(f"{text}b={b}")
            pairs = zip((step.deviation, step.slope, step.overshoot), published, strict=True)
            yield f"{text}b={b}", *(f"{a:.4f} ({'none' if p is None else p})" for a, p in pairs)


def variances() -> Iterator[Row]:
    [photo] = grey_samples("photos/set12/08_*")
    centre = photo[128:384, 128:384]
    for text, published in _RAMPONI_AND_POLESEL.items():
        found = measure.detail_variance(ac.sharpen(centre, text), centre)
        yield text, *(f"{a:.0f} ({p})" for a, p in zip(found, published, strict=True))


def settings() -> Iterator[Row]:
    yield "his rule", f"{design.gimp_setting(17):.1f} (87)"
    sigma = 17 * math.sqrt(math.log(2) / 2) / math.pi
    for passes, published in (2, 87), (3, 80):
        amount = design.laplacian_passes(sigma, passes, neighbours=8).amount
        yield f"{passes} Laplacians", f"{100 * amount / (1 + amount):.1f} ({published})"


if __name__ == "__main__":
    print("The published figure is in brackets.")
    print_table("Levi and Mossel", ("Mask", "Deviation", "Slope", "Overshoot"), masks())
    print_table("Ramponi and Polesel, on the middle of Lena", ("Filter", "DV", "BV"), variances())
    print_table("Young, for a period of 17", ("By", "GIMP's setting"), settings())
