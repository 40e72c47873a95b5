"""acutance restore, on stills and video."""

import html
import io
import re
import shlex

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import acutance as ac
from support import blurring, ffmpeg
from support.blurring import blurred, edge_scene, light_misplaced, scene
from support.pictures import noise, psnr
from support.system import acutance

MOTION = blurring.line(14, 30)
SPEC = "motion:length=14,angle=30"


def restore(*arguments, status=0, **options):
    result = acutance("restore", *arguments, **options)
    assert result.returncode == status, result.stderr
    return result


def saved(path, pixels, **options):
    Image.fromarray(pixels).save(path, **options)
    return path


def seen(path):
    with Image.open(path) as image:
        return np.asarray(ImageOps.exif_transpose(image))


@pytest.mark.slow
def test_with_no_options_and_a_report_whose_command_repeats_it(tmp_path):
    picture, sharp = blurred(scene(colour=True), MOTION)
    name = "-<img src=x onerror=alert(1)> $name's.png"
    saved(tmp_path / name, picture)
    arguments = "-o", "out.png", "--report", "r.html", "--save-psf", "k.npy", "--strength", "0.9"
    said = restore(*arguments, "--", name, cwd=tmp_path).stderr
    assert re.search(r"Found motion of 1[34]\.\d px at 30 degrees \(confidence 0\.9", said)
    first = seen(tmp_path / "out.png")
    assert psnr(first, sharp) > psnr(picture, sharp) + 4
    assert light_misplaced(np.load(tmp_path / "k.npy"), MOTION) < 0.03

    report = (tmp_path / "r.html").read_text()
    assert "<img src=x" not in report
    assert not re.search(r'(src|href)="(?!data:)', report)
    command = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", report)[1]))
    restore(*command[2:], "--overwrite", cwd=tmp_path)
    assert (seen(tmp_path / "out.png") == first).all()
    restore(f"./{name}", "-o", "again.png", "--psf", "k.npy", "--strength", "0.9", cwd=tmp_path)
    assert (seen(tmp_path / "again.png") == first).all()


def test_angles_and_regions_are_on_the_upright_picture(tmp_path):
    picture = blurred(scene(), MOTION)[0][:200]
    exif = Image.Exif()
    exif[274] = 6
    source = saved(tmp_path / "in.png", np.rot90(picture), exif=exif)
    restore(source, "-o", tmp_path / "out.png", "--psf", SPEC, "--region", "20,30,200,100")
    wanted = ac.restore.deblur(picture, SPEC, region=(20, 30, 200, 100))
    assert (seen(tmp_path / "out.png") == wanted).all()


def test_depth_and_alpha_are_kept_and_hidden_colours_stay_hidden(tmp_path):
    picture, sharp = blurred(scene(128, colour=True), MOTION)
    alpha = noise(picture.shape[:2], np.uint16) | 1
    alpha[:, :30] = 0
    results = []
    for hidden in 0, 65535:
        deep = np.dstack([picture * np.uint16(257), alpha])
        deep[:, :30, :3] = hidden
        tifffile.imwrite(tmp_path / "in.tif", deep, photometric="rgb", extrasamples=["unassalpha"])
        restore(tmp_path / "in.tif", "-o", tmp_path / "out.tif", "--psf", SPEC, "--overwrite")
        results.append(tifffile.imread(tmp_path / "out.tif")[:, 30:])
    assert (results[0] == results[1]).all()
    assert (results[0][..., 3] == alpha[:, 30:]).all()
    assert (
        psnr(results[0][:, 20:, :3] / 257, sharp[:, 50:]) > psnr(picture[:, 50:], sharp[:, 50:]) + 2
    )


@pytest.mark.slow
def test_an_edge(tmp_path):
    source = saved(tmp_path / "in.png", blurred(edge_scene(7), MOTION)[0])
    arguments = source, "-o", tmp_path / "out.png", "--edge", "35,35,90,90"
    assert "runs along this edge" in restore(*arguments, "--angle", "97", status=2).stderr
    assert re.search(r"motion of 1[34]\.\d px", restore(*arguments, "--angle", "30").stderr)
    assert np.count_nonzero(abs(seen(tmp_path / "out.png")[90] - 125.0) < 55) <= 2


@pytest.mark.slow
def test_a_blur_that_cannot_be_found_is_refused_with_advice(tmp_path):
    source, output = saved(tmp_path / "in.png", blurring.bricks()), tmp_path / "out.png"
    said = restore(source, "-o", output, "--report", tmp_path / "r.html", status=1).stderr
    assert re.search("does not fit.*--psf FILE", said)
    assert not output.exists()
    assert "does not fit" in (tmp_path / "r.html").read_text()


def test_shake_is_found_reported_and_saved(tmp_path):
    picture, sharp = blurred(scene(200), blurring.hook(16))
    saved(tmp_path / "in.png", picture)
    said = restore(
        "in.png", "-o", "a.png", "--report", "r.html", "--save-psf", "k.png", cwd=tmp_path
    )
    assert re.search(r"Found camera shake over 1\d px \(confidence 0\.[789]", said.stderr)
    assert "camera shake" in (tmp_path / "r.html").read_text()
    assert blurring.gain(seen(tmp_path / "a.png"), picture, sharp) > 5
    again = ac.restore.deblur(picture, ac.load_kernel(tmp_path / "k.png"))
    assert psnr(again, seen(tmp_path / "a.png")) > 50


@pytest.mark.slow
@pytest.mark.parametrize("name", ["in.mkv", "fields.mkv", "in.tif"])
def test_each_frame_field_and_page_has_its_own_shake(tmp_path, name):
    hook = blurring.hook(18)
    (one, sharp), (other, _) = (blurred(scene(), each) for each in (hook, hook[::-1].T))
    frames, source = np.array([one, other]), tmp_path / name
    output, fields = source.with_stem("out"), name == "fields.mkv"
    if fields:
        frames[0, 1::2] = other[1::2]
    if source.suffix == ".tif":
        tifffile.imwrite(source, frames, photometric="minisblack")
    else:
        raw = "-f", "rawvideo", "-pix_fmt", "gray", "-s", "{1}x{0}".format(*one.shape), "-i", "-"
        marks = ("-vf", "setfield=tff", "-frames:v", "1") if fields else ()
        ffmpeg.ffmpeg(*raw, *marks, "-c:v", "ffv1", source, input=frames.tobytes())
    said = restore(source, "-o", output, "--lossless", "--save-psf", tmp_path / "k.npy").stderr
    assert "each frame's own" in said
    assert "one frame's kernel" in said
    if source.suffix == ".tif":
        results = tifffile.imread(output)
    else:
        grey = ffmpeg.ffmpeg("-i", output, "-vf", "extractplanes=y", "-f", "rawvideo", "-")
        results = np.frombuffer(grey, np.uint8).reshape(-1, *one.shape)
    parts = [(0, np.s_[::2]), (0, np.s_[1::2])] if fields else [(0, np.s_[:]), (1, np.s_[:])]
    for index, rows in parts:
        assert blurring.gain(results[index][rows], frames[index][rows], sharp[rows]) > 2


def test_a_sharp_picture_is_left_alone(tmp_path):
    source = saved(tmp_path / "in.png", np.uint8(scene()))
    assert "nothing undone" in restore(source, "-o", tmp_path / "out.png").stderr
    assert (seen(tmp_path / "out.png") == seen(source)).all()


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.slow
def test_a_video_with_one_kernel(tmp_path, rotation):
    frames = [blurred(np.roll(scene(colour=True), 9 * i, 1), MOTION) for i in range(3)]
    stored = np.array([np.rot90(soft, -rotation // 90) for soft, _ in frames])
    size = "{2}x{1}".format(*stored.shape)
    raw = "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", size, "-i", "-"
    sound = "-f", "lavfi", "-i", "sine=duration=0.12"
    flat, source, output = (tmp_path / name for name in ("flat.mp4", "in.mp4", "out.mp4"))
    ffmpeg.ffmpeg(*raw, *sound, "-pix_fmt", "yuv420p", "-qp", "0", flat, input=stored.tobytes())
    ffmpeg.ffmpeg("-i", flat, "-c", "copy", "-metadata:s:v", f"rotate={rotation}", source)
    said = restore(source, "-o", output, "--crf", "4").stderr
    assert re.search(r"motion of 1[34]\.\d px at (29|30|31) degrees", said)
    assert len(ffmpeg.tracks(output, "audio")) == 1

    def error(path, mix):
        shown = np.rot90(ffmpeg.bgr_frames(path)[..., ::-1], rotation // 90, (1, 2))
        return np.std((shown - np.array([sharp for _, sharp in frames])) @ mix)

    for mix in (0.3, 0.59, 0.11), (1, 0, -1):  # brightness, and colour
        assert error(output, mix) < 0.8 * error(source, mix)


def test_a_pipe_and_interlaced_fields(tmp_path):
    clip = ffmpeg.make_clip(tmp_path / "in.y4m", "-vf", "setfield=tff", seconds=0.2, sound=False)
    arguments = "-", "-o", "-", "--method", "wiener"
    assert "give --psf" in restore(*arguments, status=2).stderr
    piped = restore(*arguments, "--psf", "gaussian:sigma=1", input=clip.read_bytes(), text=False)
    assert len(piped.stdout) == pytest.approx(clip.stat().st_size, abs=80)
    assert piped.stdout[-9000:] != clip.read_bytes()[-9000:]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("", 2, "-o FILE, or use --guide"),
        ("-o out.png --psf dsic:radius=3", 2, "did you mean 'disc'"),
        ("-o out.png --psf nowhere.npy", 1, "No such file"),
        ("-o out.png --psf disc:radius=3 --edge 0,0,20,20", 2, "use one of them"),
        ("-o out.png --kind shake --edge 0,0,20,20", 2, "cannot show the shape"),
        ("-o out.png --psf disc:radius=3 --region 0,0,900,20", 2, "outside the picture"),
        ("-o out.png --report in.png --overwrite", 1, "it is the input"),
        ("-o k.png --psf k.png --overwrite", 1, "it is the input"),
        ("-o out.png --save-psf out.png", 2, "both named"),
        ("-o out.xyz --report r.html", 2, "must end in"),
    ],
)
def test_faults_leave_nothing_behind(tmp_path, arguments, status, cause):
    before = {saved(tmp_path / name, noise((40, 40))) for name in ("in.png", "k.png")}
    assert cause in restore("in.png", *arguments.split(), status=status, cwd=tmp_path).stderr
    assert set(tmp_path.iterdir()) == before


@pytest.mark.slow
def test_an_excerpt_has_its_own_blur(tmp_path):
    shots = [blurred(scene(), each)[0][:230, :230] for each in (MOTION, blurring.disc(4))]
    frames = np.array([shots[0]] * 10 + [0 * shots[0]] + [shots[1]] * 3)
    raw = "-f", "rawvideo", "-pix_fmt", "gray", "-s", "230x230", "-r", "10", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-qp", "4", tmp_path / "in.mp4", input=frames.tobytes())
    arguments = tmp_path / "in.mp4", "-o", tmp_path / "out.mp4", "--method", "wiener"
    assert "defocus with a radius of 4.0" in restore(*arguments, "--start", "1").stderr


@pytest.mark.slow
def test_an_edge_of_no_stated_kind(tmp_path):
    for kernel, said in (blurring.line(12, 0), "motion of 12.0 px"), (blurring.disc(6), "defocus"):
        source = saved(tmp_path / "in.png", blurred(edge_scene(0), kernel)[0])
        arguments = source, "-o", tmp_path / "out.png", "--edge", "35,35,90,90", "--overwrite"
        assert said in restore(*arguments).stderr


@pytest.mark.parametrize(
    ("degrees", "mirrored"), [(0, True), (90, True), (180, True), (270, False)]
)
@pytest.mark.slow
def test_a_region_is_on_the_video_as_it_is_shown(tmp_path, degrees, mirrored):
    flat = ffmpeg.make_clip(tmp_path / "flat.mp4", "-qp", "0", seconds=0.1, sound=False)
    source, output = tmp_path / "in.mp4", tmp_path / "out.mp4"
    cos, sin = round(np.cos(np.radians(degrees))), round(np.sin(np.radians(degrees)))
    sign = -1 if mirrored else 1
    upright, turned = (
        np.array([a << 16, b << 16, 0, c << 16, d << 16, 0, 0, 0, 1 << 30], ">i4").tobytes()
        for a, b, c, d in [(1, 0, 0, 1), (sign * cos, -sin, sign * sin, cos)]
    )
    source.write_bytes(turned.join(flat.read_bytes().rsplit(upright, 1)))
    blur = "--psf", "disc:radius=3", "--method", "wiener", "--noise", "1"
    restore(source, "-o", output, *blur, "--region", "0,0,60,60", "--lossless")

    def shown(path):
        png = ffmpeg.ffmpeg(
            "-i", path, "-vf", "extractplanes=y", "-c:v", "png", "-f", "rawvideo", "-"
        )
        return np.asarray(Image.open(io.BytesIO(png)))

    changed = shown(source) != shown(output)
    assert changed[:60, :60].sum() == changed.sum() > 0


def test_a_letterboxed_videos_bars_are_not_taken_for_sharp_edges(tmp_path):
    shot = np.pad(blurred(scene(), blurring.disc(4))[0][:160, :240], [(40, 40), (0, 0)])
    raw = "-f", "rawvideo", "-pix_fmt", "gray", "-s", "240x240", "-r", "10", "-i", "-"
    ffmpeg.ffmpeg(*raw, "-c:v", "ffv1", "-g", "1", tmp_path / "in.mkv", input=shot.tobytes() * 2)
    said = restore(tmp_path / "in.mkv", "-o", tmp_path / "out.mkv", "--method", "wiener").stderr
    assert ac.psf.estimate(shot).kind == "defocus"
    assert f"radius={ac.psf.estimate(shot).radius:g}" in said
