"""Auto's networks against an independent reading of their weights, and what they must never do."""

import numpy as np
import pytest

import acutance as ac
from acutance._cpu import instruction_sets
from support import auto_reference
from support.pictures import degraded, leaves, noise, psnr, with_clumps

SHARP = leaves(512)
EFFORTS = "low", "normal", "high"
PICTURES = {
    "white noise": degraded(SHARP[:256], 1.2, 4),
    "two cameras": np.hstack(
        [with_clumps(degraded(SHARP[:128], 0.8), 3), degraded(SHARP[:128], 2)]
    ),
    "crisp": degraded(SHARP[:128, :192], 0, 1),
}


@pytest.mark.parametrize("name", PICTURES)
@pytest.mark.parametrize("effort", ["normal", "high"])
@pytest.mark.parametrize("scale", [1, 2])
def test_the_core_follows_the_weights(name, effort, scale):
    image, auto = PICTURES[name], ac.Auto(effort=effort, crispness=0)
    expected = auto_reference.restored(image.astype(float), effort, doubles=scale == 2)
    errors = abs(255 * ac.sharpen(image / 255, auto, scale=scale) - expected)
    # The core rounds after each layer, and the highest effort has three times as many.
    mean, most = (0.08, 1.5) if effort == "high" else (0.05, 1)
    most += 0.5 * (scale - 1)  # the worst of four times as many samples
    assert errors.mean() < mean
    assert errors.max() < most
    assert abs(ac.sharpen(image, auto, scale=scale) - expected.clip(0, 255)).max() < most + 0.5


def test_the_weights_are_small():
    assert sum(each.stat().st_size for each in auto_reference.MODELS.iterdir()) < 400_000


@pytest.mark.parametrize("name", ["normal", "high", "normal_2x", "high_2x"])
def test_no_sum_of_bytes_can_overflow_a_word(name):
    """Otherwise the tiers without dot products would differ from those with them."""
    layers = [each for each in auto_reference.read_model(name).values() if each.ndim == 5]
    assert layers
    for weights in layers:
        halves = weights.reshape(*weights.shape[:4], 2, 2)
        assert max((sign * halves).clip(0).sum(axis=(2, 5)).max() for sign in (1, -1)) <= 128


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("scale", [1, 1.6])
def test_every_tier_and_thread_count_gives_the_same_bytes(effort, scale, monkeypatch):
    """Large enough for the cells to take turns, and with noisy colour."""
    soft = degraded(SHARP[:451, :467], 1.1)
    frames = [np.dstack([degraded(soft, 0, 4, 3 * i + c) for c in range(3)]) for i in range(3)]
    results = []
    for threads, tier in enumerate(instruction_sets(), 1):
        monkeypatch.setenv("ACUTANCE_SIMD", tier)
        sharpener = ac.Sharpener(ac.Auto(effort=effort), threads=threads, scale=scale)
        results.append([sharpener(frame) for frame in frames])
    assert all(np.array_equal(each, results[0]) for each in results)


@pytest.mark.parametrize("effort", EFFORTS)
def test_deep_samples_keep_their_precision(effort):
    slope = np.linspace(100, 104, 256) * 257
    image = np.rint(np.vstack([np.tile(slope, (128, 1)), 257.0 * degraded(SHARP[:128, :256], 1.5)]))
    result = ac.sharpen(image.astype(np.uint16), ac.Auto(effort=effort))
    assert abs(result - image)[140:].max() > 3 * 257
    assert abs(result - image)[:100].max() < 257 / 6


@pytest.mark.parametrize("effort", ["normal", "high"])
def test_the_cells_leave_no_seams(effort):
    """A fine, even pattern gets a gain that may drift across the frame, but never jumps."""
    x = np.arange(768)
    frame = np.hstack([degraded(SHARP[:, :384], 0.6, 1), degraded(SHARP[:, :384], 2, 8)]) / 255
    frame[240:272] = 0.5 + 0.04 * np.sin(np.pi * x / 4)
    result = ac.sharpen(frame, ac.Auto(effort=effort))
    gains = result[256, 16:-16].reshape(-1, 8).std(axis=1) / frame[256, :8].std()
    steps = abs(np.diff(gains))
    assert np.ptp(gains) > 0.1
    between_cells = steps[5::8]
    assert between_cells.max() < np.ptp(gains) / 4
    assert between_cells.mean() < 1.5 * steps.mean()


@pytest.mark.parametrize("effort", ["normal", "high"])
def test_it_follows_noise_and_blur_that_vary_across_the_frame(effort):
    halves = degraded(SHARP, 1.3, 1), degraded(SHARP, 0.6, 12)
    together = np.hsplit(ac.sharpen(np.hstack(halves), ac.Auto(effort=effort)), 2)
    # Gains are blended over the two cells on either side of the seam.
    for half, result, far in zip(halves, together, (np.s_[:, :-128], np.s_[:, 128:]), strict=True):
        alone = ac.sharpen(half, ac.Auto(effort=effort))
        assert psnr(result[far], SHARP[far]) > psnr(alone[far], SHARP[far]) - 0.6
        assert psnr(result, SHARP) > psnr(half, SHARP) + 1


@pytest.mark.parametrize("effort", EFFORTS)
def test_nothing_is_drawn_where_there_was_nothing(effort):
    image = with_clumps(degraded(SHARP, 1.5), 4)
    image[100:300, 101:301] = 77
    assert (ac.sharpen(image, ac.Auto(10, effort=effort))[130:270, 130:270] == 77).all()


@pytest.mark.parametrize("effort", EFFORTS)
def test_the_harshest_pictures_do_not_overflow(effort):
    """A word that wrapped around would turn black to white."""
    image = degraded(SHARP[:256, :256], 2, 1)
    image[100:132, 100:132] = 255 * (noise((32, 32)) > 127)
    image[30:60, 30:60] = 255 * (np.add.outer(np.arange(30) // 2, np.arange(30) // 2) % 2)
    result = ac.sharpen(image / 255, ac.Auto(effort=effort))
    for part in np.s_[102:130, 102:130], np.s_[32:58, 32:58]:
        assert np.mean((result[part] > 0.5) == (image[part] > 127)) > 0.9
    assert abs(result - 0.5).max() < 1.6
