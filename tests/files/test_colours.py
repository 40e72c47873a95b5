"""Colours that the output cannot state are converted, or refused."""

import io
import struct
import zlib

import imagecodecs
import numpy as np
import OpenEXR
import pytest
from PIL import Image, ImageCms, PngImagePlugin

import acutance as ac
from support import ffmpeg
from support.colours import codes_between, patches, srgb_of

NOTHING = "rational:amount=0"
SRGB = "tin=iec61966-2-1:pin=bt709:rin=full:min=gbr"


def as_ffmpeg_shows(path):
    data = ffmpeg.ffmpeg("-i", path, "-frames:v", 1, "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
    return np.frombuffer(data, np.uint8).reshape(patches().shape)


@pytest.fixture
def adobe(tmp_path):
    profile = imagecodecs.cms_profile("adobergb")
    (tmp_path / "a.icc").write_bytes(profile)
    own, picture = ImageCms.createProfile("sRGB"), Image.fromarray(patches())
    wide = ImageCms.profileToProfile(picture, own, str(tmp_path / "a.icc"))
    assert codes_between(wide, patches()) > 20
    wide.save(tmp_path / "1.png", icc_profile=profile)
    return tmp_path / "1.png"


@pytest.mark.parametrize("name", ["a.jxl", "a.bmp", "a.gif", "a.mkv"])
def test_a_profile_that_cannot_be_held_is_applied(adobe, name):
    source = adobe.with_name("%d.png") if name == "a.mkv" else adobe
    summary = ac.process(source, result := adobe.with_name(name), NOTHING)
    assert "converted to sRGB" in str(summary.notes)
    assert codes_between(as_ffmpeg_shows(result), patches()) <= 2
    with pytest.raises(ValueError, match="colour space"):
        ac.process(source, result, lossless=True, overwrite=True)


def test_an_srgb_profile_changes_no_sample(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    Image.fromarray(patches()).save(tmp_path / "in.png", icc_profile=profile)
    ac.process(tmp_path / "in.png", tmp_path / "a.bmp", NOTHING, lossless=True)
    assert np.array_equal(as_ffmpeg_shows(tmp_path / "a.bmp"), patches())


@pytest.mark.parametrize("suffix", [".bmp", ".tif"])
def test_a_pngs_own_gamma(tmp_path, suffix):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", (100_000).to_bytes(4))
    Image.fromarray(patches()).save(tmp_path / "in.png", pnginfo=chunks)
    ac.process(tmp_path / "in.png", tmp_path / f"a{suffix}", NOTHING)
    with Image.open(tmp_path / f"a{suffix}") as result:
        if suffix == ".tif":
            assert np.array_equal(result, patches())
            profile = io.BytesIO(result.info["icc_profile"])
            result = ImageCms.profileToProfile(result, profile, ImageCms.createProfile("sRGB"))
        assert codes_between(result, np.rint(255 * srgb_of(patches() / 255))) <= 1


def video_in(path, curve, primaries="bt2020"):
    """The patches as FFmpeg's zimg converts them, with HDR's white at 203 cd/m²."""
    Image.fromarray(patches()).save(still := path.with_name("patches.png"))
    to_light = f"zscale={SRGB}:t=linear:p={primaries}:m=gbr:agamma=0,format=gbrpf32le"
    to_signal = f"zscale=tin=linear:t={curve}:npl=203:m=bt2020nc:r=limited:agamma=0"
    steps = f"format=gbrp,{to_light},{to_signal},format=yuv444p10le"
    tags = "-color_trc", curve, "-color_primaries", primaries, "-colorspace", "bt2020nc"
    ffmpeg.ffmpeg("-i", still, "-vf", steps, *tags, "-c:v", "ffv1", path)
    return path


@pytest.mark.parametrize(
    ("curve", "primaries"), [("smpte2084", "bt2020"), ("iec61966-2-1", "smpte432")]
)
def test_wide_and_hdr_video_as_jpeg_and_live(tmp_path, curve, primaries):
    source = video_in(tmp_path / "in.mkv", curve, primaries)
    ac.process(source, tmp_path / "%d.jpg", NOTHING)
    assert codes_between(as_ffmpeg_shows(tmp_path / "1.jpg"), patches()) <= 4
    with ac.stream(source, NOTHING) as frames:
        assert codes_between(next(frames).image[..., ::-1], patches()) <= 4


def test_hlgs_reference_white_and_peak(tmp_path):
    """By ITU-R BT.2408, an 18 % grey card is at 38 % of the signal and white at 75 %."""
    signal = np.rint(65535 * np.array([[0.38, 0.75, 1]])).astype(np.uint16)
    png = imagecodecs.png_encode(np.dstack([signal] * 3))
    chunk = b"cICP\x09\x12\0\1"
    tag = b"\0\0\0\4" + chunk + zlib.crc32(chunk).to_bytes(4)
    (tmp_path / "in.png").write_bytes(png[:33] + tag + png[33:])
    assert "tone-mapped" in str(
        ac.process(tmp_path / "in.png", tmp_path / "a.bmp", NOTHING).warnings
    )
    with Image.open(tmp_path / "a.bmp") as result:
        card, white, peak = np.asarray(result)[0, :, 1]
    assert card == pytest.approx(255 * srgb_of(26 / 203), abs=3)
    assert 215 < white < peak - 15 < 240


def test_linear_light_gets_its_curve(tmp_path):
    codes = patches() / 255
    light = np.where(codes < 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
    # ACEScg, by the matrix that the Academy publishes.
    to_aces = [[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0135], [0.0206, 0.1096, 0.8698]]
    aces = {"chromaticities": (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)}
    for name, header, pixels in ("1", {}, light), ("2", aces, light @ np.transpose(to_aces)):
        OpenEXR.File(header, {"RGB": pixels.astype("f4")}).write(str(tmp_path / f"{name}.exr"))
        ac.process(tmp_path / f"{name}.exr", tmp_path / f"{name}.png", NOTHING)
        assert codes_between(as_ffmpeg_shows(tmp_path / f"{name}.png"), patches()) <= 1
    ac.process(tmp_path / "%d.exr", tmp_path / "a.mp4", NOTHING)
    assert codes_between(as_ffmpeg_shows(tmp_path / "a.mp4"), patches()) <= 5


def with_dolby_vision(path, profile, compatibility):
    """Its configuration box takes the place of two others, so that nothing moves."""
    mp4 = path.read_bytes()
    start, end = mp4.index(b"pasp") - 4, mp4.index(b"btrt") + 16
    record = struct.pack(">BBHB", 1, 0, profile << 9 | 1 << 3 | 0b101, compatibility << 4)
    box = (end - start).to_bytes(4) + b"dvcC" + record
    path.write_bytes(mp4[:start] + box.ljust(end - start, b"\0") + mp4[end:])
    assert ffmpeg.video(path)["side_data_list"][0]["dv_profile"] == profile
    return path


def test_dolby_vision_with_no_usual_base_is_refused(tmp_path):
    def clip(name):
        options = "-c:v", "libx265", "-x265-params", "log-level=none", "-pix_fmt", "yuv420p10le"
        return ffmpeg.make_clip(tmp_path / name, *options, size="64x48", rate=2, sound=False)

    source = with_dolby_vision(clip("5.mp4"), 5, 0)
    with pytest.raises(ac.FileError, match="profile 5"):
        ac.process(source, tmp_path / "a.mkv")
    with pytest.raises(ac.SourceError, match="profile 5"):
        ac.stream(source)
    summary = ac.process(with_dolby_vision(clip("8.mp4"), 8, 1), tmp_path / "a.mkv")
    assert "Dolby Vision" in str(summary.warnings)
