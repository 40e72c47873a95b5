"""What an output lacks of its input, as ExifTool and ffprobe see the two."""

import json
import re

from support import ffmpeg
from support.system import program, run

# They tell how the samples are laid out or coded, which a new file says in its own way.
LAYOUT = re.compile(
    r"""Warning|Unknown_(0x0000|alis|btrt|edts|skip|mp4a|lid[pl]|JUNK)|Free|Wide|Encoder|Compress.*
    |PlanarConfiguration|Predictor|FillOrder|SampleFormat|ColorMap|Palette|Transparency|.*Mask
    |DCTEncodeVersion|APP14Flags.|ColorTransform|MetaImageSize|InitialObjectDescriptor
    |.*(Aperture|Pixels)Dimensions|Handler.*|Gen[A-Z].*|MetaFormat|PurchaseFileFormat|.*CodecID
    |Composition.*|IdependentAnd.*|SyncSampleTable|SampleGroup.*|SampleToGroup|DefaultDuration
    |MajorBrand|MinorVersion|CompatibleBrands|OutputAudioSampleRate|Display(Width|Height|Unit)
    |MediaLanguageCode|PixelAspectRatio|ColorSpace|RenderingIntent|Rotation|.*Bitrate|BufferSize""",
    re.VERBOSE,
)
# ExifTool's name for what a warning calls otherwise.
CALLED = {
    "UIC1Tag": "MetaMorph",
    "SignificantBits": "sBIT",
    "PaletteHistogram": "hIST",
    "PlayMode": "SDLN",
    "Unknown_s(aut|rfr)": "smta",
    "SamsungTrailer.*": "Samsung",
    "AndroidVideoTemporalLayersCount": "temporal_layers_count",
    "StartTimecode": "©TIM",
    "StartTimeScale": "©TSC",
    "StartTimeSampleSize": "©TSZ",
    "DateTimeOriginal": "'date'",
}
RENAMED = {"GPSCoordinates": "LocationInformation"}


def exiftool(*paths, options=()):
    """Each file's tags, without their groups."""
    command = program("exiftool", "libimage-exiftool-perl"), "-j", "-a", "-u", "-n", "-e", *options
    return json.loads(run(*command, "--System:all", *paths).stdout)


def unnamed_losses(pairs_and_warnings):
    """From (input, output, warnings) to the names of what was lost with no word."""
    sources, results, warnings = zip(*pairs_and_warnings, strict=True)
    silent = []
    for source, before, after, said in zip(
        sources, exiftool(*sources), exiftool(*results), map(" ".join, warnings), strict=True
    ):
        for name in before:
            if LAYOUT.fullmatch(name) or name in after or RENAMED.get(name) in after:
                continue
            called = (word for pattern, word in CALLED.items() if re.fullmatch(pattern, name))
            if next(called, name.removeprefix("Unknown_")) not in said:
                silent.append(f"{source.name}: {name}")
    return silent


def unnamed_video_losses(source, result, warnings):
    said, (before, after) = " ".join(warnings).lower(), map(_seen_by_ffprobe, (source, result))
    return [name for name in before - after if not re.search(name, said)]


def _seen_by_ffprobe(path):
    """As patterns that a warning of their loss would match."""
    first = "-read_intervals", "%+#8", "-show_frames"
    seen = ffmpeg.probe(path, "-show_streams", "-show_format", "-show_chapters", *first)
    kinds = [track["codec_type"] for track in seen["streams"]]
    found = {f"{kind} track(?#{kinds[:n].count(kind)})" for n, kind in enumerate(kinds)}
    found |= {f"chapters(?#{n})" for n in range(len(seen["chapters"]))}
    words = {"DOVI": "dolby", "Dolby": "dolby", "HDR Dynamic": "hdr10", "H.26": "sei"}
    for part in (seen["format"], *seen["streams"], *seen["frames"]):
        found |= {re.escape(key.lower()) for key in part.get("tags", ())}
        for kind in (each.get("side_data_type", "") for each in part.get("side_data_list", ())):
            kind = kind.replace("Display Matrix", "3x3 displaymatrix")
            found.add(next((w for k, w in words.items() if kind.startswith(k)), re.escape(kind)))
    of_the_muxer = "encoder duration handler_name vendor_id major_brand minor_version sei"
    return found - {
        *of_the_muxer.split(),
        "compatible_brands",
        "CPB\\ properties",
        "Skip\\ Samples",
    }
