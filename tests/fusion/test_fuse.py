"""`ac.fuse`, on arrays."""

import tracemalloc

import numpy as np
import pytest
import zxingcpp
from scipy import ndimage

import acutance as ac
from acutance._cpu import plane_kernels
from support.bursts import FRAMES, MIDDLE, ORIGINAL, gain, lanczos, shot, views
from support.pictures import leaves, psnr

ELSEWHERE = shot(views(scene=leaves(256, seed=1)))


def fused(frames, **options):
    return ac.fuse(frames, **{"reference": len(frames) // 2} | options)


@pytest.fixture(scope="module")
def still():
    return fused(FRAMES)


def test_many_frames_show_more_than_one(still):
    alone = ac.sharpen(FRAMES[MIDDLE], "auto:effort=high,crispness=0", scale=2)
    assert gain(still) > max(gain(alone) + 0.5, 2)


def test_strength_0_gives_the_mean_of_the_aligned_frames():
    clean = ndimage.gaussian_filter(ORIGINAL, np.hypot(1.2, 0.5))  # the lens, and the pixels
    noisy = shot(views(), noise=10)
    assert psnr(fused(noisy, strength=0), clean) > psnr(lanczos(noisy[MIDDLE]), clean) + 5


def test_codes_that_are_too_small_in_every_frame_are_read():
    code = zxingcpp.create_barcode("AB12 CDE", zxingcpp.BarcodeFormat.QRCode).to_image(scale=7)
    scene = np.pad(np.interp(code, (0, 255), (40, 200)), 290, "edge")[:768, :768]
    frames = shot(views(21, scene=scene.reshape(256, 3, 256, 3).mean(axis=(1, 3))))

    def read(picture):
        return [each.text for each in zxingcpp.read_barcodes(lanczos(picture))]

    assert not any(read(lanczos(each)) for each in frames)
    assert read(fused(frames)) == ["AB12 CDE"]


def test_a_stroke_gets_no_rim():
    scene = np.full((256, 256), 180.0)
    scene[100:156, 90:170:20] = scene[100:156, 91:170:20] = scene[100:156, 92:170:20] = 30
    result = fused(shot(views(scene=scene), noise=1))
    assert result.max() <= 184
    assert result.min() < 80


@pytest.mark.parametrize("motion", [{"turn": 0.03}, {"zoom": 0.03}, {"tremble": 12}])
def test_a_region_is_followed(motion):
    frames = shot(views(**motion))
    result = np.array(ORIGINAL)
    result[32:96, 24:104] = fused(frames, region=(12, 16, 40, 32))
    assert gain(result, frames[MIDDLE], np.s_[32:96, 24:104]) > 2


def test_air_that_bends_every_frame_is_straightened():
    random, places = np.random.default_rng(0), np.indices((256, 256))
    bends = ndimage.gaussian_filter(random.normal(0, 90, (25, 2, 256, 256)), (0, 0, 10, 10))
    bends -= ndimage.gaussian_filter(bends, (0, 0, 16, 16))  # or the whole view would move
    scenes = (ndimage.map_coordinates(leaves(256), places + each) for each in bends)
    frames = shot([views(1, scene=each)[0] for each in scenes])
    assert gain(fused(frames), frames[12]) > 2


def passer_by(index, frame):
    frame[16:48, 3 * index : 3 * index + 20] = ELSEWHERE[0][16:48, :20]


def parked_in_front(index, frame):
    frame[20:44, 20:44] = ELSEWHERE[0][:24, :24]


def wiper(index, frame):
    frame[:, 5 * index : 5 * index + 4] = 10


def cut(index, frame):
    frame[:] = ELSEWHERE[index] if index > MIDDLE + 1 else frame


@pytest.mark.parametrize("spoil", [passer_by, parked_in_front, wiper, cut])
def test_what_does_not_fit_leaves_no_ghost(still, spoil):
    frames = [each.copy() for each in FRAMES]
    for index, frame in enumerate(frames):
        if index != MIDDLE:
            spoil(index, frame)
    result = fused(frames)
    ghost = ndimage.uniform_filter(result.astype(float) - still, 9)[8:-8, 8:-8]
    assert abs(ghost).max() < 6
    assert gain(result) > 1


def test_exposure_may_change(still):
    frames = [np.uint8(each * (1 + 0.03 * (n - MIDDLE)) + 0.5) for n, each in enumerate(FRAMES)]
    assert gain(fused(frames)) > gain(still) - 0.2


def test_sharp_frames_count_more_than_smeared_ones(still):
    frames = [ndimage.uniform_filter(each, 4 * (n % 2) + 1) for n, each in enumerate(FRAMES)]
    assert gain(fused(frames)) > gain(still) - 1


def test_the_reference_is_a_clear_frame_near_the_middle():
    frames = [ndimage.gaussian_filter(each, 1.5) for each in shot(views(tremble=6))]
    frames[MIDDLE + 1] = shot(views(tremble=6))[MIDDLE + 1]
    assert np.array_equal(ac.fuse(frames), ac.fuse(frames, reference=MIDDLE + 1))


@pytest.mark.parametrize(
    ("frames", "reason"),
    [
        (FRAMES[MIDDLE : MIDDLE + 1], "there are none"),
        ([FRAMES[MIDDLE]] * 60, "frozen"),
        ([*ELSEWHERE[:2], FRAMES[MIDDLE], *ELSEWHERE[2:4]], "none shows the same view"),
    ],
)
def test_it_says_when_the_frames_added_nothing(frames, reason):
    with pytest.warns(UserWarning, match=f"added nothing.*{reason}"):
        assert gain(fused(frames)) > 0


def test_a_fixed_camera_gives_less_noise():
    frames = shot(views(tremble=0), noise=12)
    assert gain(fused(frames), frames[MIDDLE]) > 4


@pytest.mark.parametrize(
    ("dtype", "white"), [(np.uint16, 65535), (np.uint16, 4095), (np.float32, 1), (float, 1e4)]
)
def test_any_depth_keeps_its_type_and_its_units(dtype, white):
    result = fused([(each * (white / 255)).astype(dtype) for each in FRAMES])
    assert result.dtype == dtype
    assert gain(result * (255 / white)) > 2
    assert len(np.unique(result)) > 1000


def test_colours_stay_apart_and_alpha_is_the_references():
    frames = [
        np.dstack([each, 255 - each, each // 2, each * 0 + n]) for n, each in enumerate(FRAMES)
    ]
    result = fused(frames, scale=2)
    assert min(gain(result[..., 0]), gain(255 - result[..., 1]), gain(2 * result[..., 2])) > 1
    assert (result[..., 3] == MIDDLE).all()


def test_holes_are_filled_only_by_what_another_frame_saw():
    frames = [each / 255 for each in shot(views(tremble=0))]
    frames[MIDDLE][10:14, 10:14] = np.nan
    for each in frames:
        each[40:44, 40:44] = np.nan
    holes = np.zeros((128, 128), bool)
    holes[80:88, 80:88] = True
    assert np.array_equal(np.isnan(fused(frames)), holes)


@pytest.mark.parametrize("scale", [1, 1.5, 4])
def test_no_scale_shifts_the_picture(scale):
    result = fused(FRAMES, scale=scale)
    assert result.shape == (64 * scale, 64 * scale)
    back = ndimage.zoom(result.astype(float), 2 / scale, grid_mode=True, mode="nearest")
    fits = {by: gain(ndimage.shift(back, by, mode="nearest")) for by in (-0.25, 0, 0.25)}
    assert max(fits, key=fits.get) == 0


def test_any_iterable_and_any_threads_give_the_same(still):
    def into_one_array():
        array = np.empty_like(FRAMES[0])
        for array[:] in FRAMES:
            yield array

    class Again:
        __iter__ = staticmethod(into_one_array)

    before, steps = np.array(FRAMES), []
    for frames in before, into_one_array(), Again():
        result = ac.fuse(frames, reference=MIDDLE, threads=3, progress=lambda *a: steps.append(a))
        assert np.array_equal(result, still)
    assert np.array_equal(before, FRAMES)
    assert steps[-1][0] == steps[-1][1]


def test_memory_does_not_grow_with_the_frames():
    def most_for(count):
        frames = (FRAMES * 20)[:count]
        tracemalloc.start()
        fused(frames, threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert most_for(130) - most_for(39) < 91 * FRAMES[0].nbytes / 2


@pytest.mark.filterwarnings("ignore:the other frames")
@pytest.mark.parametrize("shape", [(8, 8), (8, 200, 3), (40, 9, 1)])
@pytest.mark.parametrize("grain", [0, 30])
def test_tiny_and_featureless_frames(shape, grain):
    frames = np.random.default_rng(0).normal(100, grain, (5, *shape)).astype(np.uint8)
    result = ac.fuse(frames)
    assert result.shape == (2 * shape[0], 2 * shape[1], *shape[2:])
    assert abs(result.mean() - 100) <= grain / 2


@pytest.mark.parametrize(
    ("frames", "options", "words"),
    [
        ([], {}, "no frames"),
        ("clip.mp4", {}, "iterable of arrays"),
        ([FRAMES[0], FRAMES[1][1:]], {}, "frame 1 is"),
        ([FRAMES[0], FRAMES[1] / 255], {}, "frame 1 is float64"),
        ([FRAMES[0][:7]], {}, "needs 8 pixels"),
        (FRAMES, {"reference": 13}, "reference"),
        (FRAMES, {"region": (60, 0, 8, 8)}, "outside"),
        (FRAMES, {"scale": 0.5}, "scale"),
        (FRAMES, {"strength": float("nan")}, "strength"),
        ([np.broadcast_to(np.uint8(0), (8, 17_000))], {}, "limit"),
    ],
)
def test_bad_arguments(frames, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ac.fuse(frames, **options)


def test_splatting_spreads_each_sample_by_a_tent():
    random = np.random.default_rng(0)
    places = random.uniform(-2, 9, (6, 7, 2)).astype(np.float32)
    places[0, 0] = np.nan
    weights, values = random.random((6, 7), np.float32), random.random((6, 7, 3), np.float32)
    plane_kernels().splat(places, weights, values, sums := np.zeros((5, 8, 4), np.float32))
    expected, (rows, columns) = np.zeros(sums.shape), np.indices((5, 8))
    for (x, y), weight, value in zip(
        places.reshape(-1, 2), weights.flat, values.reshape(-1, 3), strict=True
    ):
        if 0 <= x < 7 and 0 <= y < 4:
            tent = (1 - abs(columns - x)).clip(0) * (1 - abs(rows - y)).clip(0)
            expected += weight * tent[..., None] * [1, *value]
    assert expected.any()
    assert np.allclose(sums, expected, atol=1e-5)
