"""Auto with earlier frames: what it gains, what it must not leave, and where it is switched on."""

import numpy as np
import pytest
import tifffile

import acutance as ac
from support import ffmpeg
from support.pictures import degraded, leaves, psnr, with_clumps

SHARP, OTHER = leaves(192), leaves(192, seed=1)
SOFT = degraded(SHARP, 1)
STILL = np.array([degraded(SOFT, noise=5, seed=seed) for seed in range(16)])
EFFORTS = "low", "normal", "high"


def run(frames, temporal=1, effort=None, **options):
    sharpener = ac.Sharpener(ac.Auto(temporal=temporal, effort=effort), **options)
    return np.array([sharpener(frame) for frame in frames])


def flicker(frames):
    return np.diff(frames[8:] / 1, axis=0).std()


def on_a_wall(noise, draw):
    """A flat wall beside things that stand still, with and without what `draw` adds to a frame."""
    scene = np.hstack([np.full((192, 192), 100.0), SOFT[:, :64]])
    empty = np.array([degraded(scene, noise=noise, seed=seed) for seed in range(20)])
    frames = empty.copy()
    for time, frame in enumerate(frames):
        draw(frame, time)
    return frames, empty


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_still_scene_is_truer_and_steadier(effort):
    alone, steady = run(STILL, 0, effort), run(STILL, 1, effort)
    assert np.array_equal(steady[0], alone[0])
    assert psnr(steady[-1], SHARP) > psnr(alone[-1], SHARP) + (0.3 if effort == "low" else 0.7)
    assert flicker(steady) < 0.5 * min(flicker(alone), flicker(STILL))


def test_less_temporal_lies_between():
    none, little, full = (flicker(run(STILL, temporal)) for temporal in (0, 0.1, 1))
    assert 0.9 * none > little > 1.3 * full


def test_noise_in_clumps_is_steadied_too():
    frames = [with_clumps(SOFT, 4, seed) for seed in range(16)]
    assert flicker(run(frames)) < 0.6 * flicker(run(frames, 0))


def test_a_plain_wall_stays_steady_while_something_passes():
    frames = np.array([degraded(np.full(SOFT.shape, 100), noise=6, seed=t) for t in range(24)])
    for time in range(6, 24):
        frames[time, 130:] = degraded(np.roll(SOFT, 9 * time, 1)[130:], noise=6, seed=time)
    assert flicker(run(frames)[:, :100]) < 0.5 * flicker(run(frames, 0)[:, :100])


@pytest.mark.parametrize("speed", [1, 3, 11])
def test_a_pan_loses_nothing(speed):
    frames = [degraded(np.roll(SOFT, speed * t, 1), noise=5, seed=t) for t in range(12)]
    truth = np.roll(SHARP, speed * 11, 1)
    assert psnr(run(frames)[-1], truth) > psnr(run(frames, 0)[-1], truth) - 0.1


@pytest.mark.parametrize("noise", [0, 2, 4])
@pytest.mark.parametrize("speed", [1, 2, 7])
@pytest.mark.parametrize("effort", ["low", "normal"])
def test_a_faint_square_leaves_no_trail(noise, speed, effort):
    def draw(frame, time):
        frame[61:93, 11 + speed * time :][:, :32] += 10

    frames, empty = on_a_wall(noise, draw)
    truth = frames - empty + 100.0
    alone, steady = (run(frames, temporal, effort) - truth for temporal in (0, 1))

    def error(errors, ahead, width):
        parts = [errors[t, 61:93, 11 + speed * t + ahead :][:, :width] for t in range(8, 20)]
        return abs(np.mean(parts))

    for part in (-4, 4), (-10, 6), (0, 32), (28, 4):
        assert error(steady, *part) < max(2, error(alone, *part))


@pytest.mark.parametrize(("side", "contrast"), [(1, 45), (3, 16), (6, 8)])
def test_a_small_fast_object_does_not_vanish(side, contrast):
    def place(time):
        top, left = 20 + 7 * time, 9 * time
        return np.s_[top : top + side, left : left + side]

    def draw(frame, time):
        frame[place(time)] += contrast

    frames, empty = on_a_wall(3, draw)
    alone, steady = (run(frames, temporal) / 1 - run(empty, temporal) for temporal in (0, 1))
    seen_alone, seen = (np.mean([e[t][place(t)] for t in range(8, 20)]) for e in (alone, steady))
    assert seen > 0.85 * min(seen_alone, contrast)
    assert abs(np.mean([steady[t][place(t - 1)] for t in range(8, 20)])) < 0.12 * contrast


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_cut_leaves_no_trace(effort):
    after = [degraded(OTHER, 1.6, 2, seed) for seed in range(3)]
    assert psnr(run([*STILL, *after], 1, effort)[-3:], run(after, 1, effort)) > 50


@pytest.mark.parametrize("light", [4, 60])
def test_a_flash_comes_and_goes_at_once(light):
    frames = STILL.copy()
    frames[12] = (frames[12] + np.int16(light)).clip(0, 255)
    added = run(frames) / 1 - run(frames, 0)
    assert abs(added[12:].mean(axis=(1, 2))).max() < 0.6


def test_frames_that_are_sent_twice_do_not_make_it_pulse():
    errors = [psnr(frame, SHARP) for frame in run(STILL.repeat(2, axis=0))[16:]]
    assert abs(np.diff(errors)).max() < 0.3
    assert min(errors) > psnr(run(STILL, 0)[-1], SHARP) + 0.5


def test_noise_that_stands_still_is_not_taken_for_gone():
    assert np.array_equal(run([STILL[0]] * 16)[-1], ac.sharpen(STILL[0], "auto"))


def test_a_screen_is_left_alone_as_it_fades():
    y, x = np.mgrid[:200, :200]
    frames = [degraded(np.where((x % 9 < 2) & (y % 14 < 9), 20 + t, 240 - t)) for t in range(8)]
    assert np.array_equal(run(frames), frames)


def test_every_layout_and_depth_averages_the_same_luma():
    expected, grey = run(STILL), np.full_like(STILL, 128)
    for layout, frames, luma in (
        (None, np.stack([STILL] * 3, axis=3), np.s_[..., 1]),
        ("yuyv", np.stack([STILL, grey], axis=3), np.s_[..., 0]),
        ("i420", np.hstack([STILL, grey[:, :96]]), np.s_[:, :192]),
    ):
        assert np.array_equal(run(frames, layout=layout)[luma], expected)
    assert psnr(run(STILL * np.uint16(257)) / 257, expected) > 50
    assert psnr(run(np.float32(STILL / 255)) * 255, expected) > 50


def test_a_deep_frame_keeps_its_last_bits():
    frame = (STILL[0] * np.uint16(257)) ^ np.uint16(np.arange(192) % 4)
    assert np.array_equal(run([frame])[0], ac.sharpen(frame, "auto"))


@pytest.mark.parametrize("layout", [None, "nv12", "i420", "uyvy"])
def test_colour_is_steadied_and_a_change_of_it_is_followed(layout):
    def framed(luma, colour):
        if layout is None:
            return np.dstack([luma + (colour - 128), luma, luma - (colour - 128)])
        return np.dstack([colour, luma]) if layout == "uyvy" else np.vstack([luma, colour[:96]])

    def colour_of(frames):
        if layout is None:
            return (frames[..., 0] / 1 - frames[..., 2])[:, :96] / 2 + 128
        return frames[:, :96, :, 0] if layout == "uyvy" else frames[:, 192:]

    colours = [with_clumps(np.full(SOFT.shape, 128), 3, seed) / 1 for seed in range(16)]
    colours[-1][16:40] += 10
    frames = [degraded(framed(*each)) for each in zip(STILL, colours, strict=True)]
    alone, steady = (colour_of(run(frames, temporal, layout=layout)) for temporal in (0, 1))
    assert flicker(steady[:-1]) < 0.6 * flicker(alone[:-1])
    assert steady[-1, 20:36].mean() == pytest.approx(138, abs=1.5)


def test_a_bad_sample_is_gone_with_its_frame():
    frames = np.float32(STILL / 255)
    expected = run(frames)[-1]
    frames[-3, 50, 50:53] = np.nan, np.inf, -1e30
    assert abs(run(frames)[-1] - expected).max() < 15 / 255


def test_no_strength_changes_nothing():
    sharpener = ac.Sharpener("auto:strength=0,temporal=1")
    assert np.array_equal([sharpener(frame) for frame in STILL], STILL)


def test_switching_it_keeps_the_measure_and_no_pixel():
    sharpener, never = ac.Sharpener("auto:temporal=1"), ac.Sharpener("auto")
    for time, frame in enumerate(STILL):
        sharpener.filter = ac.Auto(temporal=0 if time in (0, 1, 8) else 1)
        is_same = np.array_equal(sharpener(frame), never(frame))
        assert is_same == (time in (0, 1, 2, 8, 9))
        assert sharpener.measured == never.measured
    sharpener.reset()
    assert np.array_equal(sharpener(STILL[0]), ac.sharpen(STILL[0], "auto"))


def test_left_out_it_is_off_in_a_sharpener_and_on_in_a_stream():
    assert np.array_equal(run(STILL, None), run(STILL, 0))
    for text, temporal in ("auto", 1), ("auto:temporal=0", 0):
        with ac.stream(list(STILL), text) as stream:
            assert np.array_equal([frame.image for frame in stream], run(STILL, temporal))
            assert stream.filter.text == text


@pytest.mark.parametrize(("text", "temporal"), [("auto", 1), ("auto:temporal=0", 0)])
def test_left_out_it_is_on_in_a_video_file(tmp_path, text, temporal):
    raw = "-f", "rawvideo", "-pix_fmt", "gray", "-s", "192x192", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", tmp_path / "in.mkv", input=STILL.tobytes())
    ac.process(tmp_path / "in.mkv", tmp_path / "out.mkv", text, lossless=True)
    assert ffmpeg.raw_frames(tmp_path / "out.mkv") == run(STILL, temporal, threads=3).tobytes()


def test_the_pages_of_a_still_never_mix(tmp_path):
    tifffile.imwrite(tmp_path / "in.tif", STILL[:5])
    ac.process(tmp_path / "in.tif", tmp_path / "out.tif", "auto:temporal=1")
    expected = [ac.sharpen(page, "auto") for page in STILL[:5]]
    assert np.array_equal(tifffile.imread(tmp_path / "out.tif"), expected)


@pytest.mark.parametrize("value", [-0.1, 1.5, float("nan")])
def test_it_runs_from_0_to_1(value):
    with pytest.raises(ValueError, match="temporal"):
        ac.Auto(temporal=value)
