"""Pictures on which a sharpener can do harm, and Auto must not."""

import cv2
import numpy as np
import pytest
import zxingcpp
from PIL import Image, ImageDraw, ImageFont

import acutance as ac
from support import ffmpeg
from support.pictures import degraded, leaves, psnr

NETWORKS = "normal", "high"
EFFORTS = "low", *NETWORKS


def video(frames, filter="auto:temporal=1"):
    sharpener = ac.Sharpener(filter)
    return np.array([sharpener(each) for each in frames], float)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize(("dtype", "white"), [(np.uint16, 65535), (np.float32, 1e7)])
def test_faint_stars_keep_their_height_and_light_beside_a_bright_one(effort, dtype, white):
    random, points = np.random.default_rng(1), np.zeros((384, 384))
    rows, columns = 24 + 32 * np.indices((11, 11)).reshape(2, -1) + random.integers(-6, 7, (2, 121))
    points[rows, columns], points[6, 6] = 300, 0.9 * white
    sky = 1000 + 9.05 * cv2.GaussianBlur(points, (0, 0), 1.2) + random.normal(0, 10, points.shape)
    scale = white if dtype == np.float32 else 1
    result = ac.sharpen((sky / scale).astype(dtype), ac.Auto(effort=effort)) * float(scale) - 1000
    light = cv2.boxFilter(result, -1, (11, 11), normalize=False)[rows, columns]
    assert np.quantile(result[rows, columns], 0.1) > 0.9 * 300
    assert np.median(light) == pytest.approx(300 * 9.05, rel=0.1)
    assert result.min() > -60
    assert result[:12, 100:].std() < 0.8 * 10


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_filament_of_twice_the_noise_stays(effort):
    y, x = np.mgrid[:256, :256]
    lines = np.exp(-(((x + 0.36 * y) % 48 - 24) ** 2) / 1.4)
    shot = np.uint16(1000 + 20 * lines + np.random.default_rng(0).normal(0, 10, lines.shape))
    shot[:3, :3] = 60000
    result = ac.sharpen(shot, ac.Auto(effort=effort)) - 1000.0
    assert result[lines > 0.9].mean() > 0.7 * 20


@pytest.mark.parametrize("effort", NETWORKS)
def test_a_codecs_blocks_are_lessened(samples, tmp_path, effort):
    clean, coarse = tmp_path / "clean.mkv", tmp_path / "coarse.avi"
    source = "-i", samples / "cameras/clean/aspen.mkv", "-frames:v", "6", "-pix_fmt", "yuv420p"
    ffmpeg.ffmpeg(*source, "-c:v", "ffv1", clean)
    ffmpeg.ffmpeg(*source, "-c:v", "mpeg4", "-q:v", "12", coarse)
    original, before = ffmpeg.planes(clean), ffmpeg.planes(coarse)
    after = video(before, ac.Auto(effort=effort, temporal=1))

    def blockiness(frames):
        steps = abs(np.diff(frames.astype(float)))
        return steps[..., 7::8].mean() / steps.mean()

    assert blockiness(after) < blockiness(before)
    assert psnr(after, original) > psnr(before, original) - 0.15


@pytest.mark.parametrize("effort", EFFORTS)
def test_fine_texture_is_not_taken_for_noise_or_damage(samples, effort):
    frames = ffmpeg.bgr_frames(samples / "cameras/clean/calendar.mkv")[:6]
    assert psnr(video(frames, ac.Auto(effort=effort, temporal=1)), frames) > 40


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_defocused_barcode_is_read_no_less_often(effort):
    y, x = np.mgrid[-24:25, -24:25] / 8
    disc = (np.hypot(y, x) <= 2.5).astype(float)
    reads = np.zeros(2, int)
    for number in range(30):
        text, random = f"Box {37 * number}", np.random.default_rng(number)
        code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.Code128).to_image()
        bars = np.pad(np.array(code)[0].repeat(20) > 0, 160 + number, constant_values=1)
        line = cv2.filter2D(bars[None] * 170.0 + 40, -1, disc.sum(axis=0)[None] / disc.sum())
        shot = np.full((160, len(bars) // 8), 210.0)
        shot[30:130] = line[0, : len(bars) // 8 * 8].reshape(-1, 8).mean(axis=1)
        noisy = degraded(shot + random.normal(0, 2, shot.shape))
        shot = cv2.imdecode(cv2.imencode(".jpg", noisy, [cv2.IMWRITE_JPEG_QUALITY, 75])[1], 0)
        for index, each in enumerate((shot, ac.sharpen(shot, ac.Auto(effort=effort)))):
            reads[index] += [found.text for found in zxingcpp.read_barcodes(each)] == [text]
    assert reads[1] >= reads[0] > 0


@pytest.mark.parametrize("effort", NETWORKS)
def test_small_print_that_fills_the_picture_gets_crisper(effort):
    page = Image.new("L", (640, 480), 220)
    for line in range(14):
        text = "Pack my box with five dozen liquor jugs, said the sphinx of black quartz"[line:]
        ImageDraw.Draw(page).text((2, 34 * line), text, 40, ImageFont.load_default(32))
    sharp = np.asarray(page.reduce(4))
    shot = degraded(sharp, 0.7, 2)
    result = ac.sharpen(shot, ac.Auto(effort=effort))
    assert result.std() > 1.05 * shot.std()
    assert psnr(result, sharp) > psnr(shot, sharp) + 1


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_smooth_sky_gets_no_bands(effort):
    y, x = np.mgrid[:256, :192]
    sky, random = 40 + y / 28.8, np.random.default_rng(0)
    scene = np.where(y > 200, 20 + 0.3 * degraded(leaves(), 1.2)[y, x], sky)
    frames = [degraded(scene + random.normal(0, 1.5, y.shape)) for _ in range(24)]
    errors = video(frames, ac.Auto(effort=effort, temporal=1))[12:] - sky
    assert abs(errors[:, 8:180].mean(axis=(0, 2))).max() < 0.2


@pytest.mark.parametrize("effort", NETWORKS)
def test_small_coloured_lights_keep_their_colour(effort):
    points = np.zeros((256, 320))
    points[16::24, 16::23] = 9.05
    lights = cv2.GaussianBlur(points, (0, 0), 1.2)[..., None] * [30, 45, 60]
    shot = degraded(25 + lights + np.random.default_rng(0).normal(0, 3, lights.shape))
    result = ac.sharpen(shot, ac.Auto(effort=effort))
    before, after = (each[..., 2] - each[..., 0].astype(float) for each in (shot, result))
    assert after[points > 0].mean() > 0.6 * before[points > 0].mean()
    assert after[:10].std() < 0.6 * before[:10].std()


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("is_pillarbox", [False, True])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_no_bright_line_runs_along_a_letterbox(effort, is_pillarbox, scale):
    boxed = np.pad(degraded(0.8 * leaves() + 25, 1.2, 2), ((40, 61), (0, 0)), constant_values=16)
    turned = np.transpose if is_pillarbox else np.asarray
    result = turned(ac.sharpen(turned(boxed * scale), ac.Auto(effort=effort))) / scale
    assert abs((result - boxed).mean(axis=1)).max() < 5
    assert (result - boxed)[46:354].std(axis=1).min() > 1


def test_a_repeated_frame_is_no_new_evidence():
    soft = degraded(leaves(), 1.2)
    results = video(degraded(soft, noise=5, seed=index // 6) for index in range(42))
    assert abs(np.diff(results[18:].reshape(4, 6, -1), axis=1)).mean() < 0.01
    assert psnr(results[-1], results[-7]) > psnr(results[5], results[6]) + 3


@pytest.mark.parametrize("effort", EFFORTS)
def test_what_stands_still_in_the_input_stands_still_in_the_result(effort):
    """An encoder skips the blocks in which a fixed camera sees nothing move."""
    scene = np.tile(degraded(leaves(), 1, 1), (2, 2))[:448, :512]
    frames = np.array([scene] * 20)
    for index, frame in enumerate(frames):
        frame[20:36, 20 + 2 * index : 30 + 2 * index] = 200
    results = video(frames, ac.Auto(effort=effort, temporal=1))
    assert abs(np.diff(results[:, 80:], axis=0)).mean() < 0.002


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_labels_stay_as_they_are(effort, dtype):
    labels, random = np.zeros((200, 260), dtype), np.random.default_rng(0)
    for label in range(1, 30):
        cv2.circle(labels, random.integers(200, size=2), int(random.integers(5, 30)), label, -1)
    assert np.array_equal(ac.sharpen(labels, ac.Auto(effort=effort)), labels)
