"""The masking family: each formula, and what all of them must do as ordinary filters."""

import pickle
import re
import tracemalloc

import numpy as np
import pytest
from scipy import ndimage

import acutance as ac
from support import ffmpeg, reference
from support.pictures import noise, texture
from support.system import acutance

X = np.arange(1024)
FREQUENCIES = 1 / 64, 1 / 16, 1 / 8


def spot(f, sigma):
    return np.exp(-2 * (np.pi * sigma * f) ** 2)


# Each with its response to a faint grating, from Levi's survey.
PROCESSES = {
    ac.LinearMask(2, 0.6): lambda f: (1 - 0.6 * spot(f, 2)) / 0.4,
    ac.MultiplicativeMask(3, 0.7): lambda f: 1 - 0.7 * spot(f, 3),
    ac.PhotographicMask(6, 0.8): lambda f: 1 - 0.8 * spot(f, 6),
    ac.Transparencies(1, 3, 1.4, 0.6): lambda f: 1.4 * spot(f, 1) - 0.6 * spot(f, 3),
    ac.FluoroDodge(1, 2, 0.4, 0.9): lambda f: 1 - 0.4 * 0.9 * spot(f, 1) * spot(f, 2) / 0.6,
    ac.Herschel(1, 3, 1.2, 0.8, 0.5): lambda f: (1.2 * spot(f, 1) - 0.4 * spot(f, 3)) / 0.5,
    ac.DualSpot(1, 3, 2, 0.7): lambda f: 2 * spot(f, 1) - 0.7 * spot(f, 3),
    ac.VelocityDodge(2): lambda f: 1 - spot(f, 2) ** 2,
    ac.ClosedLoopDodge(2, 0.5): lambda f: 1 - spot(f, 2) ** 2 / 1.5,
    ac.Homomorphic(2, 0.6): lambda f: (1 - 0.6 * spot(f, 2)) / 0.4,
    ac.BalancedMask(1, 3, 2): lambda f: 2 * (spot(f, 1) - spot(f, 3)),
}
KINDS = [
    *map(type, PROCESSES),
    *(ac.ToneLine, ac.Relief, ac.PseudoRelief, ac.IdealMask, ac.LensMask),
    *(ac.Cubic, ac.Teager, ac.OrderStatistic, ac.RationalVariance, ac.RationalTeager),
]
DRAWINGS = ac.BalancedMask, ac.ToneLine, ac.Relief
every_kind = pytest.mark.parametrize("kind", KINDS)


def harmonics(filter, f, depth):
    """The first two, over the mean of the grating."""
    grating = np.tile(0.3 * (1 + depth * np.cos(2 * np.pi * f * X)), (5, 1))
    middle = np.s_[256:768]
    result = ac.sharpen(grating, filter)[2, middle] / 0.3
    return [2 * np.mean(result * np.cos(2 * np.pi * n * f * X[middle])) for n in (1, 2)]


@pytest.mark.parametrize("filter", PROCESSES, ids=str)
def test_faint_signal_response(filter):
    found = [harmonics(filter, f, 0.005)[0] / 0.005 for f in FREQUENCIES]
    assert found == pytest.approx([PROCESSES[filter](f) for f in FREQUENCIES], abs=0.012)


@pytest.mark.parametrize("depth", [0.2, 0.5])
def test_the_multiplicative_masks_second_harmonic(depth):
    for f in FREQUENCIES:
        second = harmonics(ac.MultiplicativeMask(2, 0.75), f, depth)[1]
        assert second == pytest.approx(-0.75 * spot(f, 2) * depth**2 / 2, rel=0.01)


def test_processes_at_full_contrast():
    s = 0.15 + 0.3 * texture((40, 60), np.float64)
    u, mean = s / s.mean(), s.mean()

    def blur(x, sigma=2):
        return reference.gaussian(x, sigma=sigma, amount=-1)

    formulas = {
        ac.PhotographicMask(2, 0.6): u * blur(u**-0.6),
        ac.Transparencies(1, 2, 1.5, 0.7): blur(u, 1) ** 1.5 * blur(u) ** -0.7,
        ac.FluoroDodge(1, 2, 0.3, 0.8): u * (1 - 0.3 * blur(blur(u, 1) ** 0.8)) / 0.7,
        ac.Herschel(1, 2, 1.2, 0.8, 0.4): (blur(1 / u, 1) ** -1.2 - 0.4 * blur(1 / u) ** -0.8)
        / 0.6,
        ac.VelocityDodge(2): u * blur(1 / blur(u)),
        ac.ClosedLoopDodge(2, 3): u * 4 * blur(1 / (blur(u) + 3)),
        ac.Homomorphic(2, 0.5): np.exp(2 * np.log(u) - blur(np.log(u))),
    }
    for filter, wanted in formulas.items():
        assert ac.sharpen(s, filter) == pytest.approx(mean * wanted, abs=1e-6), filter


@pytest.mark.parametrize("filter", [ac.MultiplicativeMask(), ac.FluoroDodge(a=0.5, gamma=1)])
def test_a_lamp_at_night_does_not_turn_black(filter):
    night = np.full((300, 600), 6, np.uint8)
    night[75:225, 100:250] = 250
    result = ac.sharpen(night, filter)
    assert result[150, 175] > 2 * result[150, 500]


def test_comparators():
    picture = texture((30, 40))
    x = picture.astype(float)
    pairs = [(reference.shifted(x, -y, y - 1), reference.shifted(x, y, 1 - y)) for y in (0, 1)]

    def rational(g, g0):
        return sum(
            1.5 * (2 * x - a - b) * 2 * g0 * g(a, b) / (g(a, b) ** 2 + g0**2) for a, b in pairs
        )

    mean, median = (
        f(x, 3, mode="nearest") for f in (ndimage.uniform_filter, ndimage.median_filter)
    )
    corrections = {
        ac.Cubic(0.001): 0.001 * sum((2 * x - a - b) * (a - b) ** 2 for a, b in pairs),
        ac.Teager(200): sum(x * x - a * b for a, b in pairs) / 200,
        ac.OrderStatistic(0.7): 4 * 0.7 * (median - mean),
        ac.RationalVariance(1.5, 80): rational(lambda a, b: np.var([a, x, b], axis=0), 80),
        ac.RationalTeager(1.5, 500): rational(lambda a, b: abs(x * x - a * b), 500),
    }
    for filter, correction in corrections.items():
        assert abs(ac.sharpen(picture, filter) - (x + correction).clip(0, 255)).max() < 0.52, filter


def test_drawings():
    ramp = np.tile(np.linspace(0, 1, 60), (20, 1))
    assert ac.sharpen(ramp, ac.BalancedMask())[:, 10:-10] == pytest.approx(0.5)
    assert (ac.sharpen(ramp, ac.ToneLine())[:, 10:-10] == 1).all()
    step = np.repeat(np.uint8([[80, 160]]), 10, axis=1)
    assert np.flatnonzero(ac.sharpen(step, ac.ToneLine()) < 30).tolist() == [8, 9]
    assert ac.sharpen(step, ac.Relief(2, 0, 1))[0, 9:13].tolist() == [128, 208, 208, 128]
    assert ac.sharpen(step.T, ac.PseudoRelief(0, -1, 0.2))[8:11, 0].tolist() == [80, 60, 160]


@every_kind
def test_a_value_with_a_text_form(kind):
    for filter in kind(), kind(light="linear"):
        assert ac.parse_filter(filter.text) == ac.parse_filter(repr(filter)) == filter
        assert eval(repr(filter), {kind.__name__: kind}) == pickle.loads(pickle.dumps(filter))


@every_kind
@pytest.mark.parametrize("light", ["encoded", "linear"])
def test_black_stays_finite(kind, light):
    speckled = (noise((20, 30), np.float32) > 0.7).astype(np.float32)
    for picture in speckled, 0 * speckled, speckled - 0.5, np.zeros((1, 1, 3)):
        assert np.isfinite(ac.sharpen(picture, kind(light=light))).all()
    if kind not in DRAWINGS:
        assert not ac.sharpen(np.zeros((9, 9), np.uint8), kind(light=light)).any()


@every_kind
def test_the_same_at_every_depth(kind):
    picture = texture((40, 50, 3))
    wanted = (255 * ac.sharpen(picture / 255, kind())).clip(0, 255)
    assert abs(wanted - picture).mean() > 0.3
    # Formulas round once, from floats. LinearMask runs in the core's fixed point: within a code.
    assert abs(ac.sharpen(picture, kind()) - wanted).max() < (1 if kind is ac.LinearMask else 0.55)
    deep = ac.sharpen(picture.astype(">u2")[::-1, ::-1] * np.uint16(257), kind())
    if kind not in (ac.Relief, ac.PseudoRelief):
        assert abs(deep[::-1, ::-1] / 257 - wanted).max() < 0.6
    ten = ac.sharpen(np.uint16(np.rint(picture * (1023 / 255))), kind(), bits=10)
    assert ten.max() <= 1023
    assert abs(ten * (255 / 1023) - wanted).mean() < 1


@pytest.mark.parametrize("filter", [ac.DualSpot(), ac.Gaussian(light="linear")], ids=str)
def test_layouts_chains_and_awkward_memory(filter):
    luma, chroma = texture((12, 16)), noise((6, 16))
    wanted = ac.sharpen(luma, filter)
    for layout in "nv12", "i420":
        result = ac.sharpen(np.vstack([luma, chroma]), filter, layout=layout)
        assert (result == np.vstack([wanted, chroma])).all()
    packed = np.dstack([noise((12, 16)), luma])
    result = ac.sharpen(packed, filter, layout="uyvy", channels="all")
    assert (result[..., 1] == wanted).all()
    assert (result[..., 0] != packed[..., 0]).any()

    colour = texture((12, 16, 4))
    each = ac.sharpen(colour, filter, channels="all")
    assert (each[..., 1] == ac.sharpen(colour[..., 1], filter)).all()
    assert (each[..., 3] == colour[..., 3]).all()

    in_turn = ac.sharpen(ac.sharpen(ac.sharpen(luma, filter), "rational"), filter)
    strided = np.asfortranarray(luma)
    ac.sharpen(strided, ac.Chain(filter, ac.Rational(), filter), out=strided)
    assert (strided == in_turn).all()


def test_a_nan_spreads_no_further_than_the_spot():
    picture = texture((40, 40), np.float32)
    picture[20, 20] = np.nan
    assert np.isnan(ac.sharpen(picture, ac.PhotographicMask(1))).sum() == 49


def test_a_drawing_has_no_colour(tmp_path):
    result = ac.sharpen(texture((20, 20, 3)), ac.ToneLine())
    assert (result == result[..., :1]).all()
    assert (ac.sharpen(noise((12, 8)), ac.Relief(), layout="nv12")[8:] == 128).all()
    clip = ffmpeg.make_clip(tmp_path / "in.mkv", seconds=0.2)
    ac.process(clip, tmp_path / "out.mkv", ac.ToneLine(), lossless=True)
    assert (ffmpeg.planes(tmp_path / "out.mkv", "u") == 128).all()
    luma = ffmpeg.planes(tmp_path / "out.mkv")
    assert (luma.min(), luma.max()) == (16, 235)


def test_a_lifted_shadow_keeps_its_colour(tmp_path):
    picture = np.full((32, 256, 3), (200, 140, 100), np.uint8)
    picture[:, :128] //= 4
    dodge = ac.VelocityDodge(8)
    raw = "-f", "rawvideo", "-pix_fmt", "bgr24", "-s", "256x32", "-i", "-", "-pix_fmt", "yuv420p"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", tmp_path / "in.mkv", input=picture.tobytes())
    ac.process(tmp_path / "in.mkv", tmp_path / "out.mkv", dodge, lossless=True)
    for result in ac.sharpen(picture, dodge), ffmpeg.bgr_frames(tmp_path / "out.mkv")[0]:
        assert result[16, 20].tolist() == pytest.approx((125, 88, 63), abs=7)
    i420 = np.vstack([picture[..., 1], np.full((16, 256), 138, np.uint8)])
    assert ac.sharpen(i420, dodge, layout="i420")[32, [5, 120]].tolist() == pytest.approx(
        (151, 134), abs=1
    )


def test_live():
    frames = [texture((30, 40, 3), seed=seed) for seed in range(2)]
    with ac.stream(frames, "herschel:sigma2=5 rational") as stream:
        for frame, original in zip(stream, frames, strict=True):
            assert (frame.image == ac.sharpen(original, stream.filter)).all()


def test_the_list_has_every_filter_and_its_lines_run():
    listed = acutance("filters").stdout
    assert re.findall("^[A-Z ]+$", listed, re.M) == [
        "SHARPEN",
        "EVEN OUT LIGHTING",
        "STYLISE",
        "COMPARE",
    ]
    lines = [ac.parse_filter(each) for each in re.findall(r"Try: -f (.*)", listed)]
    public = {getattr(ac, name) for name in ac.__all__}
    kinds = {each for each in public if isinstance(each, type) and issubclass(each, ac.Filter)}
    assert kinds - set(map(type, lines)) == {ac.Filter, ac.Chain}
    assert ac.sharpen(texture((20, 20)), ac.Chain(*lines)).shape == (20, 20)
    assert "response is" in acutance("filters", "Herschel").stdout
    assert "did you mean 'herschel'" in acutance("filters", "hershel").stderr


@pytest.mark.parametrize(
    ("dtype", "bits", "code"), [("u1", None, 1), ("u2", 10, 4), ("f4", None, 1 / 255)]
)
@pytest.mark.parametrize("text", ["photographic-mask:sigma=4", "gaussian:light=linear", "relief"])
def test_a_limited_range_has_its_own_black_and_white(text, dtype, bits, code):
    codes = np.random.default_rng(0).integers(110, 150, (20, 30))
    expected = 16 + 219 * ac.sharpen((codes - 16) / 219, text)
    result = ac.sharpen((codes * code).astype(dtype), text, bits=bits, range="limited")
    np.testing.assert_allclose(result / code, expected, atol=0.51)


def test_an_unknown_range_is_refused():
    with pytest.raises(ValueError, match="unknown range 'tv'"):
        ac.Sharpener(range="tv")


def test_a_formula_reuses_its_planes():
    image = np.random.default_rng(0).integers(256, size=(900, 1200, 3), dtype=np.uint8)
    sharpener = ac.Sharpener("herschel")
    sharpener(image, out=image)
    tracemalloc.start()
    sharpener(image, out=image)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4 * 900 * 1200 / 2  # half a plane of floats


def test_ffmpegs_chroma_settings_work_on_deep_rgb():
    image, text = np.random.default_rng(0).integers(400, 600, (9, 9, 3)), "ffmpeg:3:3:0:3:3:1"
    result = ac.sharpen(image.astype(np.uint16), text, bits=10)
    np.testing.assert_allclose(result, 1023 * ac.sharpen(image / 1023, text), atol=0.51)
    assert not np.array_equal(result, image)
