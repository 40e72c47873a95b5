"""An output gives away no more than its input did, nor what a function has hidden."""

import base64
import io
import os
import stat
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image, PngImagePlugin

import acutance as ac
from support import ffmpeg
from support.archives import archive
from support.losses import exiftool
from support.pictures import texture
from support.system import acutance, must, program

PHOTO = Image.fromarray(texture((48, 64, 3)))


def censor(bgr):
    bgr[:20, :30] = 0
    return bgr


def encoded(image, format="JPEG", **options):
    image.save(file := io.BytesIO(), format, **options)
    return file.getvalue()


PREVIEW = encoded(PHOTO.resize((32, 24)))
# Its own pixels, which no other JPEG has.
TELLTALE = PREVIEW[-60:-12]
XMP = (
    b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF '
    b'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description '
    b'xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:g="http://ns.adobe.com/xap/1.0/g/img/" '
    b'xmp:Label="mine"><xmp:Thumbnails><rdf:Alt><rdf:li rdf:parseType="Resource"><g:image>%s'
    b"</g:image></rdf:li></rdf:Alt></xmp:Thumbnails></rdf:Description></rdf:RDF></x:xmpmeta>"
) % base64.b64encode(PREVIEW)
PHOTOSHOP = b"8BIM\x04\x0c\0\0%b%b" % ((28 + len(PREVIEW)).to_bytes(4), bytes(28) + PREVIEW)


def exif_with_previews():
    """An artist, a maker's note with a preview in it, and a thumbnail."""
    size = len(PREVIEW)
    first = struct.pack("<HHHI4sHHIII", 2, 315, 2, 3, b"Me", 34665, 4, 1, 38, 56)
    inner = struct.pack("<HHHIII", 1, 37500, 7, size + 8, 86 + size, 0)
    second = struct.pack("<HHHIIHHIII", 2, 513, 4, 1, 86, 514, 4, 1, size, 0)
    return b"Exif\0\0II*\0\x08\0\0\0" + first + inner + second + PREVIEW + b"MAKER\0\0\0" + PREVIEW


def segment(marker, data):
    return bytes([0xFF, marker]) + (len(data) + 2).to_bytes(2) + data


def with_every_preview(path):
    exif = exif_with_previews()
    if path.suffix == ".jpg":
        extra = segment(0xED, b"Photoshop 3.0\0" + PHOTOSHOP) + segment(
            0xE0, b"JFXX\0\x10" + PREVIEW
        )
        extra += segment(0xE4, b"maker\0" + PREVIEW)
        path.write_bytes(encoded(PHOTO, exif=exif, xmp=XMP, extra=extra) + b"ftypmp42" + PREVIEW)
    elif path.suffix == ".png":
        chunks = PngImagePlugin.PngInfo()
        chunks.add_itxt("XML:com.adobe.xmp", XMP.decode())
        chunks.add(b"prVw", PREVIEW)
        PHOTO.save(path, exif=exif, pnginfo=chunks)
    elif path.suffix == ".tif":
        tags = [(315, "s", 0, "Me"), (700, 1, len(XMP), XMP), (34377, 1, len(PHOTOSHOP), PHOTOSHOP)]
        tifffile.imwrite(path, np.asarray(PHOTO), extratags=tags, metadata=None)
    else:
        PHOTO.save(path, exif=exif, xmp=XMP)
    return path


def shows_a_preview(path):
    data = path.read_bytes()
    return TELLTALE in data or base64.b64encode(PREVIEW)[-80:-20] in data


@pytest.mark.parametrize(
    "suffixes",
    ["jpg jpg", "jpg png", "jpg webp", "jpg tif", "png png", "tif tif", "webp avif", "avif jp2"],
)
def test_no_preview_outlives_a_function(tmp_path, suffixes):
    source, result = map(tmp_path.joinpath, "in.{} out.{}".format(*suffixes.split()).split())
    assert shows_a_preview(with_every_preview(source))
    ac.process(source, result, censor)
    assert not shows_a_preview(result)
    [tags] = exiftool(result)
    assert (tags["Artist"], tags["Label"]) == ("Me", "mine")
    assert not [name for name in tags if "Thumbnail" in name or "Preview" in name]


@pytest.mark.parametrize(
    ("filter", "options", "is_kept"),
    [
        ("rational", {}, True),
        ("rational", {"compare": True}, False),
        ("tone-line", {}, False),
        ("gaussian:sigma=9,amount=-1", {}, False),
    ],
)
def test_a_thumbnail_stays_only_while_it_shows_the_picture(tmp_path, filter, options, is_kept):
    PHOTO.save(source := tmp_path / "in.jpg", exif=exif_with_previews())
    summary = ac.process(source, result := tmp_path / "out.jpg", filter, **options)
    assert ("ThumbnailOffset" in exiftool(result)[0]) == shows_a_preview(result) == is_kept
    assert ("thumbnail" in str(summary.warnings)) != is_kept


def test_further_pictures_do_not_outlive_a_function(tmp_path):
    PHOTO.save(tmp_path / "in.jpg", "MPO", save_all=True, append_images=[PHOTO.resize((32, 24))])
    assert (
        "further pictures"
        in ac.process(tmp_path / "in.jpg", tmp_path / "a.jpg", censor).warnings[0]
    )
    assert (tmp_path / "a.jpg").read_bytes().count(b"\xff\xd8\xff") == 1

    with tifffile.TiffWriter(tmp_path / "in.tif") as tiff:
        tiff.write(np.asarray(PHOTO), metadata=None)
        tiff.write(np.asarray(PHOTO)[::2, ::2], subfiletype=1, metadata=None)
    ac.process(tmp_path / "in.tif", tmp_path / "a.tif", censor)
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert len(tiff.pages) == 1

    grey = np.asarray(PHOTO)[..., 0]
    fits.HDUList([fits.PrimaryHDU(grey), fits.ImageHDU(grey, name="ERR")]).writeto(
        tmp_path / "in.fits"
    )
    assert "ERR" in ac.process(tmp_path / "in.fits", tmp_path / "a.fits", censor).warnings[0]
    assert len(fits.info(tmp_path / "a.fits", output=False)) == 1


@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
def test_iptcs_preview_does_not_outlive_a_function(tmp_path, suffix):
    PHOTO.save(source := tmp_path / f"in{suffix}")
    (tmp_path / "preview").write_bytes(PREVIEW)
    tags = f"-IPTC:ObjectPreviewData<={tmp_path / 'preview'}", "-IPTC:City=Oslo"
    must(program("exiftool", "libimage-exiftool-perl"), *tags, source)
    assert shows_a_preview(source)
    ac.process(source, result := tmp_path / f"a{suffix}", censor)
    assert not shows_a_preview(result)
    assert exiftool(result)[0]["City"] == "Oslo"


def test_a_function_reaches_a_tiffs_further_channels(tmp_path):
    pixels = texture((48, 64, 5)) | 1
    tifffile.imwrite(tmp_path / "in.tif", pixels, photometric="rgb", extrasamples=[0, 0])
    ac.process(tmp_path / "in.tif", tmp_path / "a.tif", censor)
    assert np.array_equal(tifffile.imread(tmp_path / "a.tif"), censor(pixels))


def test_a_motion_photos_video_does_not_outlive_a_function(samples, tmp_path):
    for name in "pixel-motion-photo-shortened.jpg", "sample_MP.heic":
        summary = ac.process(samples / "reports" / name, result := tmp_path / name, censor)
        assert "motion photo" in str(summary.warnings)
        assert b"moov" not in result.read_bytes()


def test_cover_art_and_other_angles_do_not_outlive_a_function(tmp_path):
    PHOTO.save(tmp_path / "cover.png")
    more = (
        "-map",
        "0",
        "-map",
        "0",
        "-attach",
        tmp_path / "cover.png",
        "-metadata:s:t",
        "mimetype=image/png",
    )
    source = ffmpeg.make_clip(tmp_path / "in.mkv", *more, size="64x48", rate=3, sound=False)
    assert len(ffmpeg.tracks(source)) == 3
    assert str(ac.process(source, tmp_path / "out.mkv", censor).warnings).count("the function") == 2
    assert len(ffmpeg.tracks(tmp_path / "out.mkv")) == 1


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def usual_umask():
    former = os.umask(0o022)
    yield
    os.umask(former)


@pytest.mark.posix
@pytest.mark.usefixtures("usual_umask")
@pytest.mark.parametrize(
    ("input", "replaced", "expected"),
    [(0o600, None, 0o600), (0o444, None, 0o644), (0o640, 0o666, 0o660), (0o644, 0o600, 0o600)],
)
def test_neither_draft_nor_output_is_more_readable(tmp_path, input, replaced, expected):
    source = ffmpeg.make_clip(tmp_path / "in.mkv", size="64x48", rate=2, sound=False)
    source.chmod(input)
    if replaced:
        (tmp_path / "out.mp4").touch()
        (tmp_path / "out.mp4").chmod(replaced)
    drafts = set()

    def look(*_):
        drafts.update(mode_of(each) & 0o066 for each in tmp_path.glob(".acutance*"))

    with ThreadPoolExecutor(1) as executor:
        ac.process(source, tmp_path / "out.mp4", overwrite=True, progress=look, executor=executor)
    assert drafts
    assert not any(mode & ~expected for mode in drafts)
    assert mode_of(tmp_path / "out.mp4") == expected


@pytest.mark.posix
@pytest.mark.usefixtures("usual_umask")
def test_sequences_recordings_and_folders_stay_private(tmp_path):
    source = ffmpeg.make_clip(tmp_path / "in.mkv", size="64x48", rate=2, sound=False)
    source.chmod(0o600)
    ac.process(source, tmp_path / "%d.png")
    ac.process(tmp_path / "%d.png", tmp_path / "a.gif")
    ac.relay(source, record=tmp_path / "b.mp4")
    ac.relay(source, record=tmp_path / "%Y.mp4", segment=9)
    restore = "restore", "1.png", "--psf", "disc:radius=1", "--save-psf", "k.npy", "-o", "r.png"
    acutance(*restore, cwd=tmp_path)
    assert [mode_of(each) for each in tmp_path.iterdir()] == [0o600] * 8
    archive(tmp_path / "in", "open/a.png", "shut/b.png")
    (tmp_path / "in/shut").chmod(0o700)
    ac.process_batch(tmp_path / "in", tmp_path / "out")
    assert [mode_of(tmp_path / "out" / name) for name in ("open", "shut")] == [0o755, 0o700]


@pytest.mark.posix
def test_a_name_is_not_taken_for_a_password(tmp_path):
    with pytest.raises(ac.FileError, match=r"12:30:00 cam@door\.png'"):
        ac.process(tmp_path / "12:30:00 cam@door.png", tmp_path / "out.png")
    for mistyped in "rtsp:/me:s3cret@cam.local/a.mp4", "me:s3cret@cam.local", "me:s3cret@cam/a.jpg":
        with pytest.raises(ac.FileError) as error:
            ac.process(mistyped, tmp_path / "out.mp4")
        assert "s3cret" not in str(error.value)
