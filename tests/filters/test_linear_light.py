"""`light=linear`, against the sRGB curve as its standard gives it."""

import numpy as np
import pytest

import acutance as ac
from support import reference
from support.pictures import noise, texture

DEPTHS = [(np.uint8, None, 255), (np.uint16, 10, 1023), (np.uint16, None, 65535)]


def decoded(x):
    return np.where(x > 0.04045, (abs(x + 0.055) / 1.055) ** 2.4, x / 12.92)


def encoded(light):
    return np.where(light > 0.0031308, 1.055 * abs(light) ** (1 / 2.4) - 0.055, 12.92 * light)


@pytest.mark.parametrize(("dtype", "peak"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_against_the_formula(dtype, peak):
    picture = texture((30, 40), dtype)
    wanted = peak * encoded(reference.gaussian(decoded(picture / peak), sigma=1.5, amount=0.8))
    result = ac.sharpen(picture, "gaussian:sigma=1.5,amount=0.8,light=linear")
    if peak == 1:
        assert result == pytest.approx(wanted, abs=1e-5)
    else:
        assert abs(result - wanted.clip(0, peak)).max() < 0.7
        every = np.arange(peak + 1, dtype=dtype).reshape(16, -1)
        assert (ac.sharpen(every, ac.Laplacian(0, light="linear")) == every).all()


@pytest.mark.parametrize(
    "text", ["auto:", "matched:blur=1,noise=2,", "ffmpeg:", "ffmpeg:7:7:1.5,", "pillow:2,100,0,"]
)
def test_on_any_filter(text):
    filter = ac.parse_filter(text + "light=linear")
    assert ac.parse_filter(filter.text) == filter
    assert ac.Chain(ac.parse_filter(text), light="linear") == ac.Chain(filter)
    picture = ac.sharpen(texture((64, 64, 3)), "gaussian:amount=-1")
    assert (ac.sharpen(picture, filter) != ac.sharpen(picture, text)).any()


@pytest.mark.parametrize(("dtype", "bits", "peak"), DEPTHS)
@pytest.mark.parametrize("range", ["full", "limited"])
def test_colour_gets_one_correction_in_light(dtype, bits, peak, range):
    code = (peak + 1) // 256
    black, span = (0, peak) if range == "full" else (16 * code, 219 * code)
    picture = np.random.default_rng(0).integers(peak + 1, size=(60, 131, 3)).astype(dtype)
    light = decoded((picture.astype(float) - black) / span)
    luma = light @ [0.25, 0.5, 0.25]
    light += (reference.laplacian(luma, amount=0.1) - luma)[..., None]
    wanted = (black + span * encoded(light)).clip(0, peak)
    result = ac.sharpen(picture, ac.Laplacian(0.1, light="linear"), bits=bits, range=range)
    assert abs(result - wanted).max() < (0.53 if peak < 65535 else 0.7)


@pytest.mark.parametrize("range", ["full", "limited"])
@pytest.mark.parametrize(("dtype", "bits", "peak"), DEPTHS)
def test_every_sample_comes_back(dtype, bits, peak, range):
    every = np.arange(peak + 1, dtype=dtype).reshape(16, -1)
    for filter in ac.Laplacian(0, light="linear"), ac.PseudoRelief(b=0, light="linear"):
        assert (ac.sharpen(every, filter, bits=bits, range=range) == every).all()


@pytest.mark.parametrize(("dtype", "error"), [(np.float32, 2e-6), (np.float64, 1e-13)])
def test_floats_beyond_black_and_white(dtype, error):
    picture = np.r_[-np.geomspace(1e-6, 10, 50), 0, np.geomspace(1e-6, 1e6, 500)].astype(dtype)
    steps = np.repeat(picture[None], 2, axis=0)
    steps[1] *= 0.5
    wanted = encoded(reference.gaussian(decoded(steps.astype(float)), sigma=0.5, amount=-1))
    result = ac.sharpen(steps, ac.Gaussian(0.5, -1, light="linear"))
    smooth = np.r_[:45, 55 : len(picture)]  # away from the jump at zero, where terms cancel
    np.testing.assert_allclose(result[:, smooth], wanted[:, smooth], rtol=error)


def test_what_is_not_finite_stays_near():
    picture = texture((9, 40), np.float32)
    picture[4, 10], picture[4, 30] = np.nan, np.inf
    spoilt = ~np.isfinite(ac.sharpen(picture, "laplacian:light=linear"))
    assert spoilt[4, [10, 30]].all()
    assert spoilt.sum() == 10


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("text", ["rational:light=linear", "auto:light=linear"])
def test_alpha_and_chroma_are_copied(text, dtype):
    options = {"bits": 10} if dtype is np.uint16 else {}  # alpha may have more
    for channels, layout, kept in (4, None, 3), (2, "yuyv", 1), (2, "uyvy", 0):
        picture = noise((64, 64, channels), dtype)
        result = ac.sharpen(picture, text, layout=layout, **options)
        assert (result[..., kept] == picture[..., kept]).all()
        assert (result != picture).any()


@pytest.mark.parametrize("layout", ["yuyv", "nv12"])
def test_chroma_has_no_curve(layout):
    picture = noise((30, 40, 2) if layout == "yuyv" else (30, 40))
    chroma = np.s_[..., 1] if layout == "yuyv" else np.s_[20:]
    linear, plain = (
        ac.sharpen(picture, ac.Laplacian(light=light), layout=layout, channels="all").astype(int)
        for light in ("linear", "encoded")
    )
    assert abs(linear - plain)[chroma].max() <= 1
    assert abs(linear - plain).max() > 10
