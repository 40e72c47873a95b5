"""Only the sharpness changes, as the system's FFmpeg sees it."""

from fractions import Fraction

import numpy as np
import pytest

import acutance as ac
from support import ffmpeg, reference
from support.ffmpeg import make_clip
from support.pictures import detail, psnr

NOTHING = ac.Gaussian(amount=0)
PICTURE = ("width", "height", "pix_fmt")
TAGS = ("color_range", "color_space", "color_transfer", "color_primaries", "chroma_location")
SAMPLES = """chapters.mp4 hdr10_hevc.mp4 interlaced_360.mp4 logo_animated.y4m natural_1080p_aac.mp4
natural_720p_aac.mp4 newtonscradle.gif odd_175x143.ivf phone_hlg10_dovi_rot90.mp4
phone_rot180_vfr.mp4 prores422_sar.mov subs8_audio2.mkv vfr_screen.mp4 vp9_alpha.webm""".split()  # noqa: SIM905


def pick(track, *keys):
    return {key: track.get(key) for key in keys}


def labels(track):
    return track["codec_type"], track.get("tags", {}).get("language", "und"), track["disposition"]


def packet_times(path, track):
    packets = ffmpeg.probe(path, "-select_streams", track, "-show_entries", "packet=pts_time")
    return [float(packet["pts_time"]) for packet in packets["packets"]]


def frame_hashes(path, *options):
    """Each frame's time in seconds, and a hash of its samples."""
    arguments = "-map", "0:V:0", "-vsync", "passthrough", "-enc_time_base", "1/10000"
    listing = ffmpeg.ffmpeg(
        "-copyts", "-noautorotate", *options, "-i", path, *arguments, "-f", "framecrc", "-"
    )
    rows = [line.split(",") for line in listing.decode().splitlines() if line[0] != "#"]
    return [int(row[2]) / 10000 for row in rows], [row[5] for row in rows]


def hdr_data(path):
    first = "-select_streams", "V:0", "-read_intervals", "%+#12", "-show_frames"
    side_data = ffmpeg.probe(path, *first)["frames"][0].get("side_data_list", [])
    static = (
        each for each in side_data if each["side_data_type"].startswith(("Mastering", "Content"))
    )
    return {
        k: float(Fraction(v)) for each in static for k, v in each.items() if k != "side_data_type"
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_lossless_run_gives_back_each_sample_video(samples, tmp_path, name):
    source, result = samples / "video" / name, tmp_path / "out.mkv"
    if seconds := {"vp9_alpha.webm": 1, "hdr10_hevc.mp4": 0.4}.get(name):  # the rest says no more
        ffmpeg.ffmpeg("-i", source, "-t", seconds, "-c", "copy", source := tmp_path / name)
    preset = {"preset": "ultrafast"} if name.startswith("hdr10") else {}
    ac.process(source, result, NOTHING, lossless=True, **preset)

    times, hashes = frame_hashes(source, *["-c:v", "libvpx-vp9"] * name.startswith("vp9"))
    assert frame_hashes(result) == (pytest.approx(times, abs=0.0011), hashes)
    before, after = ffmpeg.video(source), ffmpeg.video(result)
    stated = [key for key in TAGS if key in before]
    assert pick(after, *stated) == pick(before, *stated)
    assert after.get("sample_aspect_ratio", "1:1") == before.get("sample_aspect_ratio", "1:1")
    assert (after.get("field_order") in ("tt", "tb")) == (before.get("field_order") == "tt")
    assert hdr_data(result) == hdr_data(source)

    def others(path):
        return [labels(t) for t in ffmpeg.tracks(path) if t["codec_type"] in ("audio", "subtitle")]

    assert others(result) == others(source)
    for index in range(len(ffmpeg.tracks(source, "audio"))):
        heard = [t for t in ffmpeg.frame_times(source, f"a:{index}") if t > 0.05]
        assert ffmpeg.frame_times(result, f"a:{index}")[-len(heard) :] == pytest.approx(
            heard, abs=0.002
        )
    chapters = [ffmpeg.probe(path, "-show_chapters")["chapters"] for path in (source, result)]
    assert [pick(each, "start_time", "tags") for each in chapters[1]] == [
        pick(each, "start_time", "tags") for each in chapters[0]
    ]


@pytest.mark.slow
def test_real_footage_gets_crisper_and_keeps_its_frames_and_sound(samples, tmp_path):
    source, result = samples / "video/natural_1080p_aac.mp4", tmp_path / "out.mp4"
    assert ac.process(source, result, "rational", crf=17) == ac.Summary(23, ())
    before, after = ffmpeg.planes(source), ffmpeg.planes(result)
    assert detail(after[10]) > 1.3 * detail(before[10])
    assert psnr(after[10], reference.exact(before[10], ac.Rational())) > 42
    assert ffmpeg.frame_times(result) == pytest.approx(ffmpeg.frame_times(source), abs=1e-5)
    assert np.array_equal(ffmpeg.sound(result), ffmpeg.sound(source))
    assert pick(ffmpeg.video(result), "codec_name", "profile", "pix_fmt") == {
        "codec_name": "h264",
        "profile": "High",
        "pix_fmt": "yuv420p",
    }
    data = result.read_bytes()
    assert data.index(b"moov") < data.index(b"mdat")  # so it plays while it downloads


@pytest.mark.parametrize(
    ("pixel_format", "bits"),
    [("yuv420p", 8), ("yuv422p10le", 10), ("yuv444p16le", 16), ("gray", 8)],
)
def test_luma_follows_the_formula_and_chroma_is_untouched(tmp_path, pixel_format, bits):
    # With x264 the frames predict from each other, so writing into one would spoil the next.
    codec = "libx264" if pixel_format == "yuv420p" else "ffv1"
    source = make_clip(tmp_path / "in.mkv", "-pix_fmt", pixel_format, "-c:v", codec, size="162x120")
    ac.process(source, result := tmp_path / "out.mkv", "rational", lossless=True)
    for before, after in zip(ffmpeg.planes(source), ffmpeg.planes(result), strict=True):
        assert (
            reference.codes_off(after, reference.exact(before, ac.Rational(), bits=bits)).max() <= 1
        )
    assert pixel_format == "gray" or np.array_equal(
        *(ffmpeg.planes(p, "u") for p in (source, result))
    )


def test_ffmpegs_chroma_settings_reach_the_chroma(tmp_path):
    source = make_clip(tmp_path / "in.mkv")
    ac.process(source, tmp_path / "out.mkv", "ffmpeg:5:5:1:3:3:2", lossless=True)
    theirs = np.frombuffer(ffmpeg.raw_frames(source, "-vf", "unsharp=5:5:1:3:3:2"), np.uint8)
    ours = np.frombuffer(ffmpeg.raw_frames(tmp_path / "out.mkv"), np.uint8)
    assert abs(ours.astype(int) - theirs).max() <= 1


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".mov"])
@pytest.mark.parametrize(
    "tags",
    [
        "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv",
        "-colorspace smpte170m -color_primaries bt470bg -color_trc smpte170m -color_range tv",
        "-colorspace bt470bg -color_range pc -pix_fmt yuvj420p",
        "-colorspace bt709 -color_range tv -chroma_sample_location topleft",
    ],
)
def test_colour_tags_and_samples(tmp_path, tags, suffix):
    source, result = make_clip(tmp_path / "in.mp4", *tags.split()), tmp_path / f"out{suffix}"
    ac.process(source, result, NOTHING, lossless=True)
    assert pick(ffmpeg.video(result), *TAGS) == pick(ffmpeg.video(source), *TAGS)
    assert ffmpeg.raw_frames(result) == ffmpeg.raw_frames(source)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".webm"])
@pytest.mark.parametrize("transfer", ["smpte2084", "arib-std-b67"])
def test_hdr_stays_hdr_and_is_sharpened(tmp_path, transfer, suffix):
    display = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)"
    options = f"-pix_fmt yuv420p10le -c:v libx265 -color_trc {transfer} -color_primaries bt2020"
    options += f" -colorspace bt2020nc -x265-params master-display={display}:max-cll=1000,400"
    source = make_clip(tmp_path / "in.mp4", *options.split(), sound=False)
    assert ac.process(source, result := tmp_path / f"out{suffix}", "rational").warnings == ()
    keys = *PICTURE, *TAGS
    assert pick(ffmpeg.video(result), *keys) == pick(ffmpeg.video(source), *keys)
    assert len(hdr_data(source)) == 12
    assert hdr_data(result) == pytest.approx(hdr_data(source), abs=1e-4)
    assert detail(ffmpeg.planes(result)[5]) > 1.15 * detail(ffmpeg.planes(source)[5])
    assert (
        "static HDR"
        in ac.process(source, tmp_path / "h264.mp4", "rational", codec="libx264").warnings[0]
    )


@pytest.mark.slow
def test_what_cannot_be_kept_is_named(samples, tmp_path):
    quick = {"duration": 0.1, "preset": "ultrafast", "overwrite": True}
    phone = ac.process(samples / "video/phone_hlg10_dovi_rot90.mp4", tmp_path / "a.mp4", **quick)
    assert "Dolby Vision" in str(phone.warnings)
    assert "data track 2" in str(phone.warnings)
    hdr = ac.process(samples / "video/hdr10_hevc.mp4", tmp_path / "a.mp4", **quick)
    assert "HDR10+" in str(hdr.warnings)
    assert ac.process(samples / "video/chapters.mp4", tmp_path / "a.mp4", **quick).warnings == ()


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_rotation(tmp_path, degrees):
    source, upright = tmp_path / "in.mp4", make_clip(tmp_path / "upright.mp4")
    ffmpeg.ffmpeg("-i", upright, "-c", "copy", "-metadata:s:v", f"rotate={degrees}", source)

    def shown(path):
        height = 120 if degrees == 180 else 160
        data = ffmpeg.ffmpeg(
            "-i", path, "-frames:v", 1, "-vf", "extractplanes=y", "-f", "rawvideo", "-"
        )
        return np.frombuffer(data, np.uint8).reshape(height, -1)

    ac.process(source, tmp_path / "out.mp4", NOTHING, lossless=True)
    assert np.array_equal(shown(tmp_path / "out.mp4"), shown(source))
    assert shown(source).tobytes() != ffmpeg.planes(upright)[0].tobytes()
    ac.process(source, tmp_path / "both.mp4", "gaussian", lossless=True, compare=True)
    left, right = np.hsplit(shown(tmp_path / "both.mp4"), 2)
    assert np.array_equal(left, shown(source))
    assert detail(right) > 1.1 * detail(left)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".webm"])
def test_an_odd_size_is_kept(tmp_path, suffix):
    source = make_clip(tmp_path / "in.mkv", "-vf", "scale=213:121,setsar=1", "-c:v", "ffv1")
    ac.process(source, result := tmp_path / f"out{suffix}", NOTHING)
    assert pick(ffmpeg.video(result), *PICTURE) == {
        "width": 213,
        "height": 121,
        "pix_fmt": "yuv420p",
    }
    assert psnr(ffmpeg.planes(result), ffmpeg.planes(source)) > 40


@pytest.mark.parametrize("lossless", [False, True])
@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".mov", ".y4m"])
def test_pixel_aspect(tmp_path, suffix, lossless):
    source = make_clip(tmp_path / "in.mov", "-vf", "setsar=16/15")
    ac.process(source, result := tmp_path / f"out{suffix}", lossless=lossless)
    assert ffmpeg.video(result)["sample_aspect_ratio"] == "16:15"


@pytest.mark.parametrize("order", ["tff", "bff"])
@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".y4m"])
def test_fields_are_not_mixed(tmp_path, order, suffix):
    weave = "-vf", f"interlace=scan={order}:lowpass=0", "-flags", "+ildct+ilme", "-qp", 0
    source, result = make_clip(tmp_path / "in.mp4", *weave), tmp_path / f"out{suffix}"
    ac.process(source, result, "laplacian", lossless=True)
    before, after = ffmpeg.planes(source)[2], ffmpeg.planes(result)[2]
    for rows in (np.s_[::2], np.s_[1::2]):
        assert (
            reference.codes_off(after[rows], reference.exact(before[rows], ac.Laplacian())).max()
            == 0
        )
    ac.process(result, again := tmp_path / "again.mp4")
    for path in (result, again):
        frames = ffmpeg.probe(path, "-select_streams", "v", "-show_frames")["frames"]
        flags = {(frame["interlaced_frame"], frame["top_field_first"]) for frame in frames}
        assert flags == {(1, int(order == "tff"))}


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".webm"])
def test_a_variable_rate_and_late_sound(tmp_path, suffix):
    plain, source = make_clip(tmp_path / "plain.mp4", seconds=2), tmp_path / "in.mkv"
    uneven = "-vf", "select='lt(n,4)+gt(n,12)'", "-vsync", "vfr", "-c:a", "pcm_s16le"
    ffmpeg.ffmpeg(
        "-i", plain, "-itsoffset", 0.5, "-i", plain, "-map", "0:v", "-map", "1:a", *uneven, source
    )
    ac.process(source, result := tmp_path / f"out{suffix}")
    assert ffmpeg.frame_times(result) == pytest.approx(ffmpeg.frame_times(source), abs=0.001)

    def onset(path):
        padded = (
            "-copyts",
            "-i",
            path,
            "-af",
            "aresample=8000:async=1:first_pts=0:min_hard_comp=0.001",
        )
        sound = np.frombuffer(ffmpeg.ffmpeg(*padded, "-f", "s16le", "-"), "<i2")
        return np.argmax(abs(sound) > 1000) / 8000

    assert onset(source) > 0.45
    assert onset(result) == pytest.approx(onset(source), abs=0.005)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_an_edit_list(tmp_path, suffix):
    whole, source = make_clip(tmp_path / "whole.mp4", seconds=3), tmp_path / "in.mp4"
    ffmpeg.ffmpeg("-ss", 1.2, "-i", whole, "-c", "copy", source)
    assert min(packet_times(source, "v")) < -1
    ac.process(source, result := tmp_path / f"out{suffix}", NOTHING, lossless=True)
    times, hashes = frame_hashes(source)
    assert frame_hashes(result) == (pytest.approx(times, abs=0.001), hashes)
    assert packet_times(result, "a")[-1] == pytest.approx(packet_times(source, "a")[-1], abs=0.001)
    assert len(ffmpeg.sound(result)) == pytest.approx(len(ffmpeg.sound(source)), abs=2500)


@pytest.mark.slow
def test_the_last_frame_is_shown_as_long(samples, tmp_path):
    source = samples / "video/vfr_screen.mp4"
    ac.process(source, tmp_path / "out.mp4", preset="ultrafast")
    assert ffmpeg.video(tmp_path / "out.mp4")["duration"] == ffmpeg.video(source)["duration"]


def test_joined_broadcasts_play_on(tmp_path):
    part = make_clip(tmp_path / "part.ts", "-c:v", "libx264", seconds=2).read_bytes()
    (tmp_path / "in.ts").write_bytes(part + part)
    assert ac.process(tmp_path / "in.ts", result := tmp_path / "out.mp4").frames == 40
    assert np.diff(ffmpeg.frame_times(result)) == pytest.approx(0.1, abs=0.06)
    assert packet_times(result, "a")[-1] == pytest.approx(ffmpeg.frame_times(result)[-1], abs=0.15)


@pytest.mark.parametrize("suffix", [".webm", ".mkv", ".mov"])
def test_alpha(tmp_path, suffix):
    fade = "-vf", "format=yuva420p,geq=lum='p(X,Y)':cb=128:cr=128:a=X", "-pix_fmt", "yuva420p"
    source = make_clip(tmp_path / "in.webm", *fade, "-qmin", 1, "-crf", 1, sound=False)
    assert ac.process(source, result := tmp_path / f"out{suffix}").warnings == ()
    decoder = [] if suffix == ".mov" else ["-c:v", "libvpx-vp9"]
    extract = "-frames:v", 1, "-vf", "format=rgba,alphaextract", "-f", "rawvideo", "-"
    alpha = np.frombuffer(ffmpeg.ffmpeg(*decoder, "-i", result, *extract), np.uint8)
    assert abs(alpha.reshape(120, 160) - np.arange(160)).max() <= 3
    assert "transparency" in ac.process(source, tmp_path / "opaque.mp4").warnings[0]


def test_prores_stays_prores(samples, tmp_path):
    source = samples / "video/prores422_sar.mov"
    ac.process(source, tmp_path / "out.mov")
    keys = "codec_name", "profile", "sample_aspect_ratio", *PICTURE, "color_space"
    assert pick(ffmpeg.video(tmp_path / "out.mov"), *keys) == pick(ffmpeg.video(source), *keys)


def test_rgb_becomes_ordinary_video_with_the_same_colours(tmp_path):
    solid = "-f", "lavfi", "-i", "color=0x28c85a:64x48:10:d=0.5,format=rgb24"
    ffmpeg.ffmpeg(*solid, "-c:v", "png", source := tmp_path / "in.mov")
    [warning] = ac.process(source, result := tmp_path / "out.mp4").warnings
    assert "compressed with loss" in warning
    assert ffmpeg.video(result)["pix_fmt"] == "yuv420p"
    assert abs(ffmpeg.bgr_frames(result).astype(int) - ffmpeg.bgr_frames(source)).max() <= 3


@pytest.mark.parametrize("suffix", [".avi", ".ts", ".ivf", ".M4V", ".y4m"])
def test_other_containers(tmp_path, suffix):
    source, result = make_clip(tmp_path / "in.mp4"), tmp_path / f"out{suffix}"
    summary = ac.process(source, result, NOTHING)
    assert psnr(ffmpeg.planes(result), ffmpeg.planes(source)) > 40
    assert ffmpeg.video(result)["r_frame_rate"] == "10/1"
    assert bool(ffmpeg.tracks(result, "audio")) != (
        "audio track 1 ('aac') was not kept" in summary.warnings
    )


def test_a_change_of_size_is_handled_or_refused(tmp_path):
    parts = (
        make_clip(tmp_path / f"{size}.h264", size=size, sound=False)
        for size in ("160x120", "320x240")
    )
    (source := tmp_path / "in.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    summary = ac.process(source, tmp_path / "out.mp4")
    assert "changes midway" in summary.warnings[0]
    assert ffmpeg.planes(tmp_path / "out.mp4").shape == (20, 120, 160)
    with pytest.raises(ac.FileError, match="changes midway"):
        ac.process(source, tmp_path / "out.mkv", lossless=True)
    assert not (tmp_path / "out.mkv").exists()


def test_a_slight_rotation_that_yuv4mpeg2_loses_is_named(tmp_path):
    upright, source = ffmpeg.make_clip(tmp_path / "a.mp4", sound=False), tmp_path / "in.mp4"
    ffmpeg.ffmpeg("-i", upright, "-c", "copy", "-metadata:s:v", "rotate=20", source)
    warnings = ac.process(source, tmp_path / "out.y4m").warnings
    assert "the output does not keep the input's rotation" in warnings
