"""Whatever an output lacks is named in a warning, though no list of ours has heard of it."""

import shutil
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

import acutance as ac
from support import ffmpeg
from support.losses import exiftool, unnamed_losses, unnamed_video_losses
from support.pictures import texture
from support.system import acutance, run

VIDEOS = (".mp4", ".mov", ".mkv", ".avi", ".webm", ".ivf", ".y4m")
XMP = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-'
    'syntax-ns#"><rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:format="ours" '
    'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0"/>'
    "</rdf:RDF></x:xmpmeta>"
)


def said(source, output, filter="rational", **options):
    return " ".join(ac.process(source, output, filter, **options).warnings)


def box(kind, data):
    return (8 + len(data)).to_bytes(4) + kind + data


def segment(marker, data):
    return bytes([0xFF, marker]) + (len(data) + 2).to_bytes(2) + data


def chunk(kind, data):
    return len(data).to_bytes(4) + kind + data + zlib.crc32(kind + data).to_bytes(4)


def saved(path, **options):
    Image.fromarray(texture((48, 64, 3))).save(path, **options)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["video", "formats", "reports"])
def test_every_sample(samples, tmp_path, folder):
    done = []
    for source in sorted(each for each in (samples / folder).rglob("*") if each.is_file()):
        result, options = tmp_path / source.name, {}
        if source.suffix in VIDEOS:  # what is kept does not depend on how many frames there are
            is_vp9 = source.suffix in (".webm", ".ivf")
            quick = {"crf": 30} | ({} if is_vp9 else {"preset": "ultrafast"})
            is_plain = source.suffix == ".y4m" or source.name.startswith("prores")
            options = {} if is_plain else quick
            options |= {"duration": 0.2} if source.stat().st_size > 2_500_000 else {}
        elif source.name == "arrow.heic":  # its encoder takes a quarter of a minute
            continue
        done.append((source, result, ac.process(source, result, **options).warnings))
        if source.suffix in VIDEOS:
            assert unnamed_video_losses(*done[-1]) == [], source.name
    assert len(done) >= 8
    assert unnamed_losses(done) == []
    if folder == "reports":
        assert unnamed_losses([(source, result, ()) for source, result, _ in done]) != []


def test_xmp_and_slow_motion_in_real_clips(samples, tmp_path):
    source, result = samples / "reports/xmp480qt.mov", tmp_path / "a.mov"
    assert "XMP" not in said(source, result, duration=0.1)
    assert exiftool(result)[0]["Headline"] == "Baltic sea timelapse title"
    assert "XMP" in said(source, tmp_path / "a.mkv", duration=0.1)
    slow = samples / "reports/sample_sef_slow_motion.mp4"
    assert "slow-motion" in said(slow, tmp_path / "b.mp4", duration=0.1)


def test_boxes_of_gopro_and_of_no_one(tmp_path):
    source = ffmpeg.make_clip(tmp_path / "in.mp4", "-metadata", "title=Ours", seconds=0.2)
    data = source.read_bytes()
    moov, udta = data.rindex(b"moov") - 4, data.rindex(b"udta") - 4  # both reach to the end
    added = box(b"LENS", b"LKO1234") + box(b"GPMF", b"DEVC\1\2") + box(b"zzzz", b"\1")
    inside = data[moov + 8 : udta] + box(b"udta", data[udta + 8 :] + added)
    source.write_bytes(data[:moov] + box(b"moov", inside) + box(b"uuid", bytes(range(20))))
    warnings = said(source, tmp_path / "out.mp4")
    for word in ("LENS", "GoPro", "zzzz", "uuid 000102"):
        assert word in warnings
    assert "nam" not in warnings
    assert exiftool(tmp_path / "out.mp4")[0]["Title"] == "Ours"


def test_matroskas_crop(tmp_path):
    source = ffmpeg.make_clip(tmp_path / "in.mkv", "-write_crc32", "0", seconds=0.2, sound=False)
    assert said(source, tmp_path / "plain.mkv") == ""
    # It takes the room of two flags, for lacing and for interlacing, so that nothing moves.
    data = source.read_bytes()
    data = data.replace(b"\x9c\x81\0", b"", 1).replace(b"\x9a\x81\2", b"\x54\xaa\x83\0\0\x10", 1)
    size = data.index(b"\xb0\x81\xa0") - 1  # of the video's element, which starts with the width
    source.write_bytes(data[:size] + bytes([data[size] + 3]) + data[size + 1 :])
    assert exiftool(source)[0]["CropBottom"] == 16
    assert "crop" in said(source, tmp_path / "out.mkv")


def test_tags_that_a_container_drops(tmp_path):
    tags = "-metadata", "weather=fair", "-metadata:s:a", "microphone=left"
    source = ffmpeg.make_clip(tmp_path / "in.mkv", *tags, seconds=0.2)
    assert said(source, tmp_path / "out.mkv") == ""
    assert "tags 'microphone'" in said(source, tmp_path / "out.mp4")
    assert "'microphone', 'weather'" in said(source, tmp_path / "out.ts")


@pytest.mark.parametrize("comment", [b"JP's photo", b"Adobe was here", b"JFIF\0", b"MPF\0"])
def test_a_jpegs_comment_whatever_it_says(tmp_path, comment):
    assert said(saved(tmp_path / "in.jpg", comment=comment), tmp_path / "out.jpg") == ""
    with Image.open(tmp_path / "out.jpg") as result:
        assert result.info["comment"] == comment


def test_a_jpegs_unknown_segment(tmp_path):
    source = saved(tmp_path / "in.jpg", extra=segment(0xE5, b"THERMAL\0data"))
    assert said(source, tmp_path / "out.jpg") == ""
    assert b"THERMAL\0data" in (tmp_path / "out.jpg").read_bytes()
    assert "APP5 THERMAL" in said(source, tmp_path / "out.png")


def embedded(path, tag):
    return run("exiftool", "-b", f"-{tag}", path, text=False).stdout


def test_a_gain_map_stays_where_its_index_says_or_is_no_longer_declared(tmp_path):
    source, gain_map = tmp_path / "in.jpg", Image.fromarray(texture((12, 16)))
    options = {"save_all": True, "append_images": [gain_map], "xmp": XMP.encode()}
    saved(source, format="MPO", **options)
    assert said(source, result := tmp_path / "out.jpg") == ""
    assert result.stat().st_size != source.stat().st_size
    assert embedded(result, "MPImage2") == embedded(source, "MPImage2") != b""
    assert exiftool(result)[0]["Version"] == 1.0

    for name, options in (("out.png", {}), ("both.jpg", {"compare": True})):
        assert "gain map" in said(source, tmp_path / name, **options)
        [tags] = exiftool(tmp_path / name)
        assert tags["Format"] == "ours"
        assert not {"Version", "MPImageStart"} & tags.keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pixel-motion-photo-shortened.jpg", "sample_MP.heic"])
def test_a_motion_photos_video(samples, tmp_path, name):
    source, result = samples / "reports" / name, tmp_path / name
    assert said(source, result) == ""
    length = exiftool(result, options=["-G4"])[0]
    length = max(value for key, value in length.items() if key.endswith("DirectoryItemLength"))
    video = result.read_bytes()[-length:]
    assert video == source.read_bytes()[-length:]
    assert video[4:8] == b"ftyp"

    assert "motion photo's video" in said(source, tmp_path / "out.tif")
    assert not [
        key for key in exiftool(tmp_path / "out.tif")[0] if "Motion" in key or key[:3] == "Dir"
    ]


def with_chunks(path, before=b"", after=b""):
    data = saved(path).read_bytes()
    path.write_bytes(data[:33] + before + data[33:-12] + after + data[-12:])
    return path


def test_unknown_png_chunks_go_by_their_last_letter(tmp_path):
    early, late = chunk(b"prIv", b"1") + chunk(b"prIV", b"2"), chunk(b"laTe", b"3")
    source = with_chunks(tmp_path / "in.png", early, late)
    assert said(source, tmp_path / "out.png").endswith("PNG chunks 'prIV'")
    data = (tmp_path / "out.png").read_bytes()
    assert data.index(b"prIv") < data.index(b"IDAT") < data.index(b"laTe")
    assert b"prIV" not in data
    with pytest.raises(ac.FileError, match="critical chunk, 'NEWS'"):
        ac.process(with_chunks(tmp_path / "new.png", chunk(b"NEWS", b"")), tmp_path / "b.png")


def test_a_png_of_narrow_range(tmp_path):
    source = with_chunks(tmp_path / "in.png", chunk(b"cICP", bytes([1, 13, 0, 0])))
    pixels, linear = texture((48, 64, 3)), "gaussian:light=linear"
    assert said(source, tmp_path / "out.png", linear) == ""
    with Image.open(tmp_path / "out.png") as result:
        assert np.array_equal(result, ac.sharpen(pixels, linear, range="limited"))
    assert b"cICP\1\x0d\0\0" in (tmp_path / "out.png").read_bytes()
    ac.process(source, tmp_path / "out.tif", "rational:amount=0")
    full = np.clip((pixels - 16.0) * 255 / 219, 0, 255)
    assert abs(tifffile.imread(tmp_path / "out.tif") - full).max() <= 0.501


def test_a_tiffs_private_tags_stay_unless_they_point_into_the_file(tmp_path):
    source = tmp_path / "in.tif"
    tags = [(65000, "I", 1, 0xAABBCCDD), (65001, "I", 1, 700), (65002, "s", 0, "mine")]
    tifffile.imwrite(source, texture((48, 64)), extratags=tags)
    data = source.read_bytes()
    source.write_bytes(
        data.replace(b"\xdd\xcc\xbb\xaa", struct.pack("<I", len(data) + 8)) + bytes(64)
    )
    assert said(source, tmp_path / "out.tif").endswith("tags '65000'")
    with tifffile.TiffFile(tmp_path / "out.tif") as result:
        assert [result.pages[0].tags.valueof(code) for code, *_ in tags] == [None, 700, "mine"]


def test_metamorph(samples, tmp_path):
    source, result = samples / "reports/microscope_metamorph.tif", tmp_path / "out.tif"
    assert "MetaMorph" in said(source, result, "auto")
    assert np.array_equal(tifffile.imread(result), ac.sharpen(tifffile.imread(source), bits=12))


def test_a_sharp_photo_is_restored_to_the_same_bytes(tmp_path):
    from support.pictures import leaves

    source, result = tmp_path / "in.jpg", tmp_path / "out.jpeg"
    Image.fromarray(leaves(256).astype(np.uint8)).save(source, quality=92)
    assert "nothing undone" in acutance("restore", source, "-o", result).stderr
    assert result.read_bytes() == source.read_bytes()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (bytes(128) + b"DICM" + bytes(99), "DICOM file; export"),
        (b"%PDF-1.7\n", "PDF document; take"),
    ],
)
def test_a_foreign_file_is_named(tmp_path, content, words):
    (source := tmp_path / "scan").write_bytes(content)
    for input in (source, shutil.copy(source, tmp_path / "scan.png")):
        with pytest.raises(ac.FileError, match=words):
            ac.process(input, tmp_path / "out.png")
