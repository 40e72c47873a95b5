import json
import shlex

import numpy as np
import pytest
from PIL import Image
from scipy import integrate, special

import acutance as ac
from acutance import design, measure
from support.pictures import noise
from support.system import acutance

# Levi and Mossel's Table 1: deviation, slope and overshoot, for b = 0.5, 0.75 and 0.9.
TABLE = {
    "truncated": ((0.0825, 0.327, 0.0625), (0.0694, 0.381, 0.075), (0.0593, 0.432, 0.0807)),
    "damped": ((None, 0.353, 0.107), (None, 0.456, 0.253), (None, 0.639, 0.730)),
    (1, 100): ((0.113, 0.248, 0), (0.107, 0.261, 0), (0.089, 0.298, 0.0088)),
    (2, 100): ((0.104, 0.265, 0.0013), (0.0854, 0.311, 0.021), (0.0773, 0.429, 0.1491)),
    (4, 100): ((0.0861, 0.309, 0.0355), (0.0939, 0.425, 0.184), (0.671, 0.638, 0.7081)),
    (10, 100): ((0.144, 0.377, 0.212), (0.983, 0.562, 0.699), (9.77, 0.786, 2.1878)),
    (4, 10): ((None, 0.309, 0.0392), (None, 0.424, 0.191), (None, 0.637, 0.7198)),
}


def mask_for(row, b):
    if isinstance(row, str):
        return design.ideal_mask(sigma=1, b=b, damped=row == "damped")
    return design.lens_mask(*row, b)


@pytest.mark.parametrize("row", TABLE, ids=str)
def test_levi_and_mossels_table(row):
    for b, (deviation, slope, overshoot) in zip((0.5, 0.75, 0.9), TABLE[row], strict=True):
        found = design.step_response(mask_for(row, b), sigma=1)
        assert (found.slope, found.overshoot) == pytest.approx((slope, overshoot), abs=0.004)
        assert found.q2 == pytest.approx(slope / (1 + overshoot) ** 2, abs=0.004)
        if deviation:
            assert found.deviation == pytest.approx(deviation, rel=0.015)
            assert 1 - found.q1 == pytest.approx(deviation / 0.11685, rel=0.015)


@pytest.mark.parametrize("row", ["truncated", "damped", (4, 100)], ids=str)
def test_unmasked(row):
    found = design.step_response(mask_for(row, 0))
    wanted = 0.11685, 0.2416, 0, 0
    assert (found.deviation, found.slope, found.overshoot, found.q1) == pytest.approx(
        wanted, abs=1e-4
    )


def test_a_wider_blur_only_stretches_the_response():
    one, three = (design.step_response(design.ideal_mask(sigma), sigma) for sigma in (1, 3))
    assert (three.deviation / 3, three.overshoot) == pytest.approx((one.deviation, one.overshoot))


def test_the_lens_is_its_integral():
    for f in 0.02, 0.3, 0.9:
        r = f * 6 / (2 * 3)
        wanted = integrate.quad(
            lambda u, r=r: np.sqrt(1 - u * u) * np.cos(6 * np.pi * r * (u - r)), r, 1
        )
        assert design.lens_mask(6, 3).transfer(f) == pytest.approx(4 / np.pi * wanted[0], abs=1e-4)


def test_three_bars():
    plain = design.bar_response(design.ideal_mask(b=0), width=2)
    edges = (plain.distances[:, None] - 2 * (np.arange(6) - 2.5)) / np.sqrt(2)
    assert plain.profile == pytest.approx(special.erf(edges) @ [1, -1, 1, -1, 1, -1] / 2, abs=1e-4)
    assert design.bar_response(design.ideal_mask(), width=2).contrast > 3 * plain.contrast


@pytest.mark.parametrize("row", TABLE, ids=str)
@pytest.mark.parametrize("turn", [0, 0.6])
def test_a_mask_runs_on_pictures_as_designed(row, turn):
    mask = mask_for(row, 0.75)
    y, x = np.indices((96, 96))
    for f in 0.03, 0.15, 0.3:
        wave = 0.01 * np.cos(2 * np.pi * f * (x * np.cos(turn) + y * np.sin(turn)))
        gain = (1 - 0.75 * mask.transfer(f)) / 0.25
        result = ac.sharpen(0.5 + wave, mask)[32:-32, 32:-32]
        assert result == pytest.approx(0.5 + gain * wave[32:-32, 32:-32], abs=0.0005)


def test_a_mask_applied_multiplicatively():
    x, f = np.arange(400), 0.1
    wave = 0.2 * np.cos(2 * np.pi * f * x)
    mask = design.ideal_mask(b=0.5, mode="multiplicative")
    wanted = 0.4 * (1 + wave) * (1 - 0.5 * mask.transfer(f) * wave)
    assert ac.sharpen(0.4 * (1 + wave[None]), mask)[0, 50:-50] == pytest.approx(
        wanted[50:-50], abs=0.001
    )


def test_youngs_recipes():
    assert round(design.gimp_setting(17)) == 87
    sigma = 17 * np.sqrt(np.log(2) / 2) / np.pi
    amount = design.laplacian_passes(sigma, 2, neighbours=8).amount
    assert round(100 * amount / (1 + amount)) == 87

    f = np.array([0.01, 0.03, 0.05])
    blur = np.exp(-2 * (np.pi * 2 * f) ** 2)
    errors = [
        abs(1 - blur * design.frequency_response(design.laplacian_passes(2, n), f))
        for n in (1, 2, 4)
    ]
    assert errors[0][0] < 1e-4
    assert (np.diff(errors, axis=0) < 0).all()


@pytest.mark.parametrize("cap", [3, 10])
def test_two_masks_keep_under_the_cap_and_beat_any_one(cap):
    pair = design.two_masks(2, cap)
    assert np.prod([1 + each.amount for each in pair.filters]) <= 1 + cap
    f = np.linspace(0, np.sqrt(np.log(1 + cap) / 2) / (2 * np.pi), 30)

    def error(filter):
        return np.linalg.norm(
            np.exp(-8 * (np.pi * f) ** 2) * design.frequency_response(filter, f) - 1
        )

    singles = (ac.Gaussian(s, a) for s in np.arange(0.5, 3, 0.1) for a in (cap / 2, cap))
    assert error(pair) < min(map(error, singles))


def test_frequency_responses():
    f = np.linspace(0, 0.5, 11)
    laplacian = 1 + 0.3 * (2 - 2 * np.cos(2 * np.pi * f))
    binomial = 1 + 1.5 * (1 - np.cos(np.pi * f) ** 6)
    chain = "laplacian:amount=0.3 ffmpeg:3:7:1.5"
    assert design.frequency_response(chain, f, axis="y") == pytest.approx(
        laplacian * binomial, abs=1e-5
    )
    relief = design.frequency_response(ac.Relief(1, 0, 1), f)
    assert relief == pytest.approx(1 - np.exp(-2j * np.pi * f), abs=1e-6)
    wide = design.frequency_response(ac.PhotographicMask(300, 0.4), [0, 0.0005, 0.1])
    assert wide == pytest.approx([0.6, 1 - 0.4 * np.exp(-2 * (0.15 * np.pi) ** 2), 1], abs=0.003)
    for text in "rational", "laplacian gaussian:threshold=2", "auto", "tone-line":
        with pytest.raises(ValueError, match="not linear"):
            design.frequency_response(text, f)


def test_noise_gain():
    grain = noise((400, 400), np.float64)
    for filter in design.ideal_mask(2), ac.parse_filter("gaussian laplacian"):
        measured = ac.sharpen(grain, filter).std() / grain.std()
        assert design.noise_gain(filter) == pytest.approx(measured, rel=0.01)


@pytest.mark.slow
def test_the_command(tmp_path):
    said = acutance("design", "--blur", 1.5, "--plot", tmp_path / "plot.png").stdout
    found = json.loads(acutance("design", "--blur", 1.5, "--json").stdout)
    assert shlex.split(said.splitlines()[-1]) == ["-f", found["filter"]]
    with Image.open(tmp_path / "plot.png") as plot:
        assert np.asarray(plot).std() > 10
    edge = measure.targets.slanted_edge(blur=1.5)
    for each in found["candidates"]:
        measured = measure.edge(ac.sharpen(edge, each["filter"]))
        assert measured.overshoot == pytest.approx(each["overshoot"], abs=0.012), each["name"]
    assert measure.edge(ac.sharpen(edge, found["filter"])).mtf50 > 1.5 * measure.edge(edge).mtf50
    calm = json.loads(acutance("design", "--blur", 1.5, "--json", "--max-noise-gain", 2.5).stdout)
    assert design.noise_gain(calm["filter"]) <= 2.5 < design.noise_gain(found["filter"])
    assert acutance("design", "--blur", "nan").returncode == 2


def test_ramponi_and_polesels_table_as_measured(samples):
    with Image.open(samples / "photos/set12/08_lena.png") as photo:
        centre = np.asarray(photo)[128:384, 128:384]
    column = {
        "laplacian:amount=0": (344, 16),
        "laplacian:amount=1": (2126, 254),
        "laplacian:amount=0.55": (1168, 106),
        "teager:scale=256": (942, 88),
        "cubic:amount=0.001": (2383, 43),
        "order-statistic:amount=1": (1104, 51),
        "rational:amount=1.2,g0=400": (1272, 72),
    }
    for text, wanted in column.items():
        found = measure.detail_variance(ac.sharpen(centre, text), centre)
        assert found == pytest.approx(wanted, rel=0.01, abs=0.7), text
