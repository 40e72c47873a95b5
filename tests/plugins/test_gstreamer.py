"""The GStreamer element under gst-launch-1.0, and in an application that drives it."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import acutance as ac
from acutance.filters._planar import PlanarSharpener
from support.pictures import still_scene
from support.system import program, run

pytestmark = [pytest.mark.plugins, pytest.mark.usefixtures("element")]

APP = Path(__file__).parents[1] / "support/gstreamer_app.py"
VIDEO_AUTO = "auto:temporal=1"
WIDTH, HEIGHT = 96, 72
YUV = {"range": "limited"}
# The shape of an array of each format, and what a Sharpener must be told of it.
AS_ARRAYS = {
    "GRAY8": ((HEIGHT, WIDTH), {}),
    **dict.fromkeys(["RGB", "BGR"], ((HEIGHT, WIDTH, 3), {})),
    **dict.fromkeys(["RGBA", "BGRA", "RGBx", "BGRx"], ((HEIGHT, WIDTH, 4), {})),
    **dict.fromkeys(["I420", "YV12"], ((HEIGHT * 3 // 2, WIDTH), YUV | {"layout": "i420"})),
    **dict.fromkeys(["NV12", "NV21"], ((HEIGHT * 3 // 2, WIDTH), YUV | {"layout": "nv12"})),
    "YUY2": ((HEIGHT, WIDTH, 2), YUV | {"layout": "yuyv"}),
    "UYVY": ((HEIGHT, WIDTH, 2), YUV | {"layout": "uyvy"}),
    "GRAY16_LE": ((HEIGHT, WIDTH), {"bits": 16}),
    "I420_10LE": ((HEIGHT * 3 // 2, WIDTH), YUV | {"layout": "i420", "bits": 10}),
}
GREY = still_scene((HEIGHT, WIDTH), 6)


def caps(format, width=WIDTH, height=HEIGHT, more=""):
    return "caps", f"video/x-raw,format={format},width={width},height={height},framerate=25/1{more}"


def frames_of(video):
    return [("frame", frame.tobytes()) for frame in video]


def in_python(video, filter=VIDEO_AUTO, **options):
    sharpener = ac.Sharpener(filter, **options)
    return [sharpener(frame).tobytes() for frame in video]


def in_an_app(*steps, errors=0):
    result = run("/usr/bin/python3", APP, input=pickle.dumps(steps), text=False)
    assert (result.returncode, result.stderr.decode()) == (0, "")
    frames, said = pickle.loads(result.stdout)
    assert len(said) == errors, said
    return (frames, said) if errors else frames


def launch(*words):
    return run(program("gst-launch-1.0", "gstreamer1.0-tools"), "--quiet", *words)


@pytest.mark.parametrize("format", AS_ARRAYS)
@pytest.mark.parametrize("filter", [None, "gaussian:sigma=2,light=linear rational"])
def test_gst_launch_gives_pythons_bytes(tmp_path, format, filter):
    shape, options = AS_ARRAYS[format]
    bits = options.get("bits", 8)
    video = still_scene(shape, 4, np.uint16 if bits > 8 else np.uint8, bits)
    np.array(video).tofile(tmp_path / "in")
    result = launch(
        *("filesrc", f"location={tmp_path}/in", f"blocksize={video[0].nbytes}", "!"),
        *(caps(format)[1], "!", "acutance", *([f"filter={filter}"] if filter else []), "!"),
        *("filesink", f"location={tmp_path}/out"),
    )
    assert (result.returncode, result.stderr) == (0, "")
    expected = in_python(video, filter or VIDEO_AUTO, **options)
    assert (tmp_path / "out").read_bytes() == b"".join(expected)


@pytest.mark.parametrize("format", AS_ARRAYS)
@pytest.mark.parametrize("filter", [VIDEO_AUTO, "rational"])
def test_it_enlarges_to_the_size_that_its_caps_ask_for(tmp_path, format, filter):
    shape, options = AS_ARRAYS[format]
    bits = options.get("bits", 8)
    video = still_scene(shape, 3, np.uint16 if bits > 8 else np.uint8, bits)
    np.array(video).tofile(tmp_path / "in")
    site = ",chroma-site=mpeg2" * ("layout" in options)
    result = launch(
        *("filesrc", f"location={tmp_path}/in", f"blocksize={video[0].nbytes}", "!"),
        *(caps(format, more=site)[1], "!", "acutance", f"filter={filter}", "!"),
        *("video/x-raw,height=180", "!", "filesink", f"location={tmp_path}/out"),
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "out").read_bytes() == b"".join(
        in_python(video, filter, scale=2.5, **options)
    )


@pytest.mark.parametrize(
    ("given", "wanted", "expected"),
    [
        ("", "", "width=96 height=72 pixel-aspect-ratio=1/1"),
        (
            ",pixel-aspect-ratio=4/3",
            ",height=360",
            "width=640 pixel-aspect-ratio=1/1 colorimetry=bt601",
        ),
        ("", ",width=1280", "height=960 colorimetry=bt601"),
        ("", ",width=192,height=72", "pixel-aspect-ratio=1/2"),
        ("", ",height=36", None),
        (",interlace-mode=interleaved", ",height=144", None),
    ],
)
def test_the_caps_keep_the_shape_and_the_colours(given, wanted, expected):
    result = run(
        *(
            program("gst-launch-1.0", "gstreamer1.0-tools"),
            "-v",
            "videotestsrc",
            "num-buffers=1",
            "!",
        ),
        *(caps("I420", more=given or ",pixel-aspect-ratio=1/1")[1], "!", "acutance", "!"),
        *(f"video/x-raw{wanted}", "!", "fakesink"),
    )
    assert (result.returncode == 0) == bool(expected)
    if expected:
        [line] = re.findall(r"GstFakeSink.*caps = (.*)", result.stdout)
        assert set(expected.split()) <= set(re.sub(r"\(\w+\)", "", line).split(", "))


def padded(planes):
    """Each lies after a gap, and has a stride of its own, as a hardware decoder's do."""
    data, places = b"", []
    for number, plane in enumerate(planes):
        rows = np.pad(plane, [(3, 1), (0, 10 + 6 * number)], constant_values=77)
        places.append((len(data) + 3 * rows.strides[0], rows.strides[0]))
        data += rows.tobytes()
    return data, places


@pytest.mark.parametrize(
    ("format", "bits", "down", "across", "height", "interlaced"),
    [
        ("I420", 8, 2, 2, 71, False),
        ("I420", 8, 2, 2, 140, True),
        ("I420", 8, 2, 2, 142, True),  # a field lacks a row of chroma
        ("Y42B", 8, 1, 2, 141, True),
        ("Y444", 8, 1, 1, 71, False),
        ("I422_10LE", 10, 1, 2, 71, False),
        ("Y444_10LE", 10, 1, 1, 71, False),
        ("I420_12LE", 12, 2, 2, 71, False),
    ],
)
def test_strides_come_from_the_buffer_and_fields_go_apart(
    format, bits, down, across, height, interlaced
):
    more = ",interlace-mode=interleaved" * interlaced + ",colorimetry=1:4:0:0"  # full range
    steps, expected = [caps(format, 91, height, more)], []
    filter = ac.parse_filter(VIDEO_AUTO)
    sharpen = PlanarSharpener(filter, bits=bits, range="full", interlaced=interlaced)
    for frame in still_scene((height, 91, 3), 3, np.uint16 if bits > 8 else np.uint8, bits):
        luma, chroma = frame[..., 0].copy(), [frame[::down, ::across, i].copy() for i in (1, 2)]
        data, places = padded([luma, *chroma])
        steps.append(("frame", data, False, places))
        sharpen(luma, chroma)
        expected.append(padded([luma, *chroma])[0])
    assert in_an_app(*steps) == expected


def test_the_spare_luma_of_an_odd_width_is_not_a_part_of_the_picture():
    [pairs] = still_scene((HEIGHT, WIDTH, 2), 1)
    pairs[:, -1, 0] = 255
    [frame] = in_an_app(("set", "filter", "rational"), caps("YUY2", WIDTH - 1), *frames_of([pairs]))
    luma = np.frombuffer(frame, np.uint8).reshape(pairs.shape)[:, :-1, 0]
    assert np.array_equal(luma, ac.sharpen(pairs[:, :-1, 0], "rational"))


def test_the_filter_and_the_threads_change_while_it_plays():
    video = still_scene((240, 320), 6)
    changes = [
        (VIDEO_AUTO, 1),
        (VIDEO_AUTO, 3),
        ("auto:strength=0.5,temporal=1", 2),
        ("laplacian", 4),
        (VIDEO_AUTO, 0),
        ("rational auto:temporal=1", 3),
    ]
    steps, expected, sharpener = [caps("GRAY8", 320, 240)], [], ac.Sharpener()
    for (filter, threads), frame in zip(changes, video, strict=True):
        steps += ("set", "filter", filter), ("set", "threads", threads), *frames_of([frame])
        sharpener.filter = filter
        expected.append(sharpener(frame).tobytes())
    assert in_an_app(*steps) == expected


@pytest.mark.parametrize(
    "between", [[("flush",), *frames_of(GREY[3:4])], [("frame", GREY[3].tobytes(), True)]]
)
def test_a_flush_or_an_untimed_discontinuity_starts_a_new_video(between):
    expected = in_python(GREY[:3]) + in_python(GREY[3:])
    assert expected != in_python(GREY)
    assert (
        in_an_app(caps("GRAY8"), *frames_of(GREY[:3]), *between, *frames_of(GREY[4:])) == expected
    )


def test_new_caps_midway():
    colour = still_scene((120, 160, 3), 2)
    steps = caps("GRAY8"), *frames_of(GREY[:2]), caps("BGR", 160, 120), *frames_of(colour)
    frames = in_an_app(*steps, caps("GRAY8"), *frames_of(GREY[2:]))
    assert frames == in_python(GREY[:2]) + in_python(colour) + in_python(GREY[2:])


@pytest.mark.parametrize("text", ["sharpest", "auto:strength=-1", '""', "matched", "%s%n" * 500])
def test_a_bad_filter_is_an_ordinary_error(text):
    result = launch(
        "videotestsrc", "num-buffers=2", "!", "acutance", f"filter={text}", "!", "fakesink"
    )
    assert result.returncode in (1, 255)
    assert "Bad filter: " in result.stderr


def test_so_is_one_that_is_set_while_it_plays():
    bad, good = ("set", "filter", "auto:strenght=1"), ("set", "filter", "auto")
    steps = *frames_of(GREY[:1]), bad, *frames_of(GREY[1:2]), good, *frames_of(GREY[1:2])
    frames, [error] = in_an_app(caps("GRAY8"), *steps, errors=1)
    assert 'at "strenght=1"' in error
    assert frames == in_python(GREY[:2])


def test_a_dropped_frame_keeps_the_history_and_a_gap_does_not():
    times = 0, 0.04, 0.12, 0.2, 5, 5.04
    steps = [
        ("frame", frame.tobytes(), n in (2, 3), None, times[n]) for n, frame in enumerate(GREY)
    ]
    assert in_an_app(caps("GRAY8"), *steps) == in_python(GREY[:4]) + in_python(GREY[4:])


def test_mixed_interlacing_gives_the_bytes_of_a_file(tmp_path):
    video, marks = still_scene((HEIGHT, WIDTH), 8), [0, 0, 1, 1, 0, 1, 0, 1]
    y4m = b"YUV4MPEG2 W%d H%d F25:1 Im Cmono\n" % (WIDTH, HEIGHT)
    for frame, mark in zip(video, marks, strict=True):
        y4m += b"FRAME %b\n%b" % (b"Itii" if mark else b"I1pp", frame.tobytes())
    (tmp_path / "in.y4m").write_bytes(y4m)
    ac.process(tmp_path / "in.y4m", tmp_path / "out.y4m", "auto")
    expected = re.split(rb"FRAME I...\n", (tmp_path / "out.y4m").read_bytes())[1:]
    steps = [("frame", video[n].tobytes(), False, None, n / 25, marks[n]) for n in range(8)]
    assert in_an_app(caps("GRAY8", more=",interlace-mode=mixed"), *steps) == expected
    assert [
        each.image[..., 0].tobytes() for each in ac.stream(tmp_path / "in.y4m", "auto")
    ] == expected
