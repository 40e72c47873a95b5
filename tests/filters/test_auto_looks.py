"""What eyes ask of Auto: steeper edges with no halo, calm colour, and legible text."""

import cv2
import numpy as np
import pytest

import acutance as ac
from support import ffmpeg
from support.pictures import degraded, leaves, psnr, real_noise, with_clumps

SHARP = leaves()
SOFT = degraded(SHARP, 1, 3)
NETWORKS = "normal", "high"


def slopes(picture):
    return np.hypot(*(cv2.Sobel(picture, cv2.CV_32F, *order) for order in ((1, 0), (0, 1))))


def steepness(before, after):
    """Along the middles of clear edges."""
    old = slopes(before)
    edges = (old > old.max() / 8) & (old > 0.9 * cv2.dilate(old, np.ones((3, 3))))
    return np.median(slopes(after)[edges] / old[edges])


@pytest.mark.parametrize("effort", ["low", *NETWORKS])
def test_crispness_steepens_and_never_passes_a_neighbour(effort):
    soft = degraded(SHARP, 0.8) / 255
    plain, *crisper = (
        ac.sharpen(soft, ac.Auto(effort=effort, crispness=c)).astype("f4") for c in (0, 1, 2)
    )
    assert 1.005 < steepness(plain, crisper[0]) < steepness(plain, crisper[1])
    if effort == "low":  # the networks' results are then held to the input's range, too
        around = np.ones((3, 3))
        assert (crisper[1] <= cv2.dilate(plain, around) + 1e-4).all()
        assert (crisper[1] >= cv2.erode(plain, around) - 1e-4).all()


@pytest.mark.parametrize("effort", NETWORKS)
@pytest.mark.parametrize("clip", ["car_park", "dashcam", "endoscope"])
def test_soft_footage_gets_steeper_edges_and_no_halo(samples, clip, effort):
    (path,) = (samples / "cameras/footage").glob(f"{clip}.*")
    # The endoscope's first frame is blocky, and it has bars. Neither is to be steepened.
    inside = np.s_[45:-45, 345:-345] if clip == "endoscope" else np.s_[:]
    before = ffmpeg.planes(path, "y", "-frames:v", "10")[-1][inside]
    after, around = ac.sharpen(before, ac.Auto(effort=effort)), np.ones((7, 7))
    low, high = cv2.erode(before, around).astype(int), cv2.dilate(before, around).astype(int)
    beyond = np.maximum(after - high, low - after)
    assert steepness(before, after) > 1.1
    assert np.quantile((beyond / (high - low).clip(1))[high - low > 30], 0.99) < 0.08


@pytest.mark.parametrize("effort", NETWORKS)
def test_real_noise_falls(samples, effort):
    auto = ac.Auto(effort=effort)
    left = [
        noise_in(ac.sharpen(shot, auto)) / noise_in(shot)
        for shot, noise_in in real_noise(samples / "cameras/noise")
    ]
    assert np.median(left) < 0.75
    assert max(left) < 1.05


def two_colours():
    """A plane of chroma with one edge, and the same with clumps of noise."""
    clean = np.where(np.arange(320) < 160, 90, 170).repeat(320).reshape(320, 320).T.astype("u1")
    return clean, with_clumps(clean, 3)


def test_the_noise_of_colour_is_calmed_and_its_edges_stay():
    clean, noisy = two_colours()
    frame = np.dstack([SOFT, np.stack([noisy[:, ::2]] * 2, axis=2).reshape(320, 320)])
    error = ac.sharpen(frame, "auto", layout="yuyv")[:, ::2, 1] - clean[:, ::2].astype(float)
    assert error.std() < 0.7 * 3
    assert abs(error.mean(axis=0)).max() < 1.5


def test_the_colour_of_rgb_is_calmed_alike():
    tint = with_clumps(np.full(SOFT.shape, 128, np.uint8), 4) - 128.0
    picture = np.dstack([SOFT + tint, SOFT, SOFT - tint]).clip(0, 255).astype(np.uint8)
    result = ac.sharpen(picture, "auto").astype(float)
    assert (result[..., 0] - result[..., 2]).std() / 2 < 0.7 * 4


def test_clean_colour_is_not_touched():
    chroma = np.hstack([degraded(SHARP[:160, :160], 1)] * 2)
    frame = np.vstack([degraded(SHARP, 1), chroma])
    assert np.array_equal(ac.sharpen(frame, "auto", layout="i420")[320:], chroma)


def test_the_colour_of_a_video_file_is_calmed(tmp_path):
    source, result = tmp_path / "noisy.mkv", tmp_path / "calm.mkv"
    noise = "format=yuv420p,lutyuv=u=128:v=128,gblur=sigma=1,noise=alls=8:allf=t"
    ffmpeg.make_clip(source, "-vf", noise, "-c:v", "ffv1", size="320x240", sound=False)
    ac.process(source, result, "auto", lossless=True)
    assert ffmpeg.planes(result, "u").std() < 0.7 * ffmpeg.planes(source, "u").std()


@pytest.mark.parametrize("effort", ["low", *NETWORKS])
@pytest.mark.parametrize(("ink", "paper"), [(0, 255), (210, 30)])
def test_a_screens_text_is_left_alone_and_blurred_text_comes_nearer(effort, ink, paper):
    page = np.full((256, 384), paper, np.uint8)
    for line in range(14):
        text, place = f"{line} Sphinx of black quartz, judge my vow", (4, 16 + 18 * line)
        cv2.putText(page, text, place, cv2.FONT_HERSHEY_SIMPLEX, 0.5, ink, 1, cv2.LINE_AA)
    auto, soft = ac.Auto(effort=effort), degraded(page, 1, 2)
    assert psnr(ac.sharpen(page, auto), page) > 38
    assert psnr(ac.sharpen(soft, auto), page) > psnr(soft, page) + 0.5
