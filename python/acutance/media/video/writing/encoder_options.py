"""What each video encoder is told."""

import os

import av
from av.video.format import VideoFormat

from acutance._cpu import cpu_quota
from acutance.media.encoding import Encoding
from acutance.media.video import pixel_formats as formats
from acutance.media.video.parameters import StaticHdr, StreamParameters

_VP9_SPEED = {"cpu-used": "4", "row-mt": "1"}
# Coarser settings smooth away the very detail that was just sharpened.
DEFAULTS = {
    "libx264": {"crf": "17"},
    "libx265": {"crf": "18", "preset": "fast"},
    "libvpx-vp9": {"crf": "20", **_VP9_SPEED},
    "libsvtav1": {"crf": "22"},
    "prores_ks": {},
    "ffv1": {"level": "3"},
}
LOSSLESS = {
    "libx264": {"qp": "0", "preset": "veryfast"},
    "libx265": {"preset": "veryfast"},
    "libvpx-vp9": {"lossless": "1", **_VP9_SPEED},
    "ffv1": {"level": "3"},
    "png": {"pred": "mixed"},
}
# Fast enough for a camera, and with no frame held back.
_AT_ONCE = {"tune": "zerolatency", "forced-idr": "1"}
_REAL_TIME = {
    "libx264": {"crf": "18", "preset": "superfast", **_AT_ONCE},
    "libx265": {"crf": "20", "preset": "ultrafast", **_AT_ONCE},
    "libvpx-vp9": {"crf": "24", "deadline": "realtime", "cpu-used": "8", "lag-in-frames": "0"},
    "libsvtav1": {"crf": "26", "preset": "11"},
    "ffv1": {"level": "3", "g": "1"},
}
_BITS_A_PIXEL = 0.25  # for encoders that have no constant quality
_PRORES_PROFILES = {"Proxy": "proxy", "LT": "lt", "Standard": "standard", "XQ": "4444xq"}
# PyAV passes static HDR metadata to no container, so it must go through these.
CARRIES_HDR = ("libx265", "libsvtav1")


def options_for(
    codec: av.Codec,
    encoding: Encoding,
    picture: VideoFormat,
    params: StreamParameters,
    real_time: bool,
) -> dict[str, str]:
    name = codec.name
    options = dict((LOSSLESS if encoding.lossless else DEFAULTS).get(name, {}))
    if real_time:  # the caller asks for key frames, by the clock
        options = {"bf": "0", "g": "600"} | _REAL_TIME.get(name, {})
    if encoding.crf is not None:
        options["crf"] = f"{encoding.crf:g}"
    if encoding.preset is not None:
        options["preset"] = encoding.preset
    if name not in DEFAULTS and not has_option(codec, "crf"):
        options["b"] = str(
            round(_BITS_A_PIXEL * picture.width * picture.height * min(float(params.rate), 60))
        )
    if params.chroma_location and formats.subsampling(picture) != (1, 1):
        options["chroma_sample_location"] = params.chroma_location
    if name == "prores_ks":
        usual = "4444" if formats.subsampling(picture) == (1, 1) else "hq"
        options["profile"] = _PRORES_PROFILES.get(params.profile or "", usual)

    if name == "libx265":
        own = ["log-level=none", "lossless=1"] if encoding.lossless else ["log-level=none"]
        own += [f"pools={quota}"] if (quota := cpu_quota()) else []
        options["x265-params"] = ":".join(own + _hdr(params.hdr, "master-display", "max-cll", True))
    if name == "libsvtav1":
        os.environ.setdefault("SVT_LOG", "1")  # or it prints a page of settings
        options["svtav1-params"] = ":".join(
            _hdr(params.hdr, "mastering-display", "content-light", False)
            + ["pred-struct=1"] * real_time
        )
    return options


def _hdr(hdr: StaticHdr | None, display_key: str, light_key: str, in_sei_units: bool) -> list[str]:
    params = []
    if hdr and hdr.mastering_display:
        units = [50_000] * 8 + [10_000] * 2
        terms = [
            str(round(value * unit)) if in_sei_units else f"{value:.6f}"
            for value, unit in zip(hdr.mastering_display, units, strict=True)
        ]
        params.append(
            "{10}=G({2},{3})B({4},{5})R({0},{1})WP({6},{7})L({9},{8})".format(*terms, display_key)
        )
    if hdr and hdr.light_level:
        params.append("{}={},{}".format(light_key, *hdr.light_level))
    return params


def has_option(codec: av.Codec, option: str) -> bool:
    return any(each.name == option for each in codec.create().supported_options.private)
