"""Arrays as people have them, and the faults that other sharpeners have."""

import numpy as np
import pytest

import acutance as ac
from support import reference
from support.pictures import texture

each_filter = pytest.mark.parametrize(
    "filter", [ac.Rational(), ac.Laplacian(), ac.Gaussian()], ids=repr
)


def read_only(a):
    a = a.copy()
    a.flags.writeable = False
    return a


def unaligned(a):
    return np.frombuffer(bytearray(b"\0" + a.tobytes()), a.dtype, offset=1).reshape(a.shape)


VIEWS = {
    "region": lambda a: a[3:-2, 5:-7],
    "every other": lambda a: a[::2, ::2],
    "upside down": lambda a: a[::-1],
    "mirrored": lambda a: a[:, ::-1],
    "channels reversed": lambda a: a[..., ::-1],
    "one channel": lambda a: a[..., 1],
    "one row": lambda a: a[4:5],
    "one column": lambda a: a[:, 4:5],
    "transposed": lambda a: a.transpose(1, 0, 2),
    "Fortran": np.asfortranarray,
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "broadcast": lambda a: np.broadcast_to(a[:1], a.shape),
    "read-only": read_only,
    "unaligned": unaligned,
}


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32, np.float64])
def test_any_memory_layout(view, dtype):
    image = VIEWS[view](texture((20, 45, 3), dtype))
    plain = np.array(image, dtype, order="C")
    expected = ac.sharpen(plain)

    result = ac.sharpen(image)
    assert result.dtype == image.dtype
    assert np.array_equal(result, expected)
    assert np.array_equal(image, plain)
    if image.flags.writeable:
        assert ac.sharpen(image, out=image) is image
        assert np.array_equal(image, expected)


@each_filter
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "overlap",
    [
        np.s_[5:85, 4:68],
        np.s_[3:83, 4:68],
        np.s_[4:84, 5:69],
        np.s_[83:3:-1, 4:68],
        np.s_[:80, :64],
    ],
)
def test_out_may_overlap_the_input(filter, threads, overlap):
    canvas = texture((90, 72))
    image = canvas[4:84, 4:68]
    expected = ac.sharpen(image.copy(), filter)
    assert np.array_equal(ac.sharpen(image, filter, out=canvas[overlap], threads=threads), expected)


def test_a_region_in_place_leaves_its_surroundings():
    canvas = texture((40, 200, 3))
    expected = canvas.copy()
    expected[5:30, 7:150] = ac.sharpen(canvas[5:30, 7:150].copy())
    ac.sharpen(canvas[5:30, 7:150], out=canvas[5:30, 7:150])
    assert np.array_equal(canvas, expected)


@pytest.mark.parametrize("channels", ["luma", "all"])
def test_i420_with_rubbish_in_its_padding(channels):
    buffer = texture((36, 512))
    before = buffer.copy()
    expected = ac.sharpen(buffer[:, :456].copy(), layout="i420", channels=channels)
    ac.sharpen(buffer[:, :456], out=buffer[:, :456], layout="i420", channels=channels)
    assert np.array_equal(buffer[:, :456], expected)
    assert np.array_equal(buffer[:, 456:], before[:, 456:])


@pytest.mark.parametrize(
    "filter", ["rational", "laplacian:passes=3", "gaussian", "gaussian:sigma=30"]
)
@pytest.mark.parametrize("shape", [(1, 1), (1, 17), (17, 1), (3, 3), (33, 65), (3, 3, 3)])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_constant_is_unchanged(filter, shape, dtype):
    assert (ac.sharpen(np.full(shape, 100, dtype), filter) == 100).all()


def test_faint_settings_act_in_order_and_alike_at_each_depth():
    def effect(bits, sigma, amount):
        peak = 2**bits - 1
        step = np.repeat([[round(0.2 * peak), round(0.8 * peak)]], 8, axis=1)
        step = step.astype(np.uint8 if bits == 8 else np.uint16)
        result = ac.sharpen(step, ac.Gaussian(sigma, amount), bits=bits)
        return (int(result.max()) - int(step.max())) * 255 / peak

    deep, medium, shallow = (
        np.array([[effect(bits, s, a) for a in (0, 0.05, 0.1)] for s in (0.3, 0.5, 1)])
        for bits in (16, 10, 8)
    )
    assert not np.any([deep[:, 0], medium[:, 0], shallow[:, 0]])
    assert (np.diff(deep, axis=1) > 0).all()
    assert (np.diff(deep[:, 1:], axis=0) > 0).all()
    np.testing.assert_allclose(medium, deep, atol=0.15)
    np.testing.assert_allclose(shallow, deep, atol=0.55)


@pytest.mark.parametrize("order", "<>")
def test_a_16_bit_step_keeps_its_depth(order):
    step = np.repeat([[1000, 60000]], 6, axis=1).astype(f"{order}u2")
    result = ac.sharpen(step, ac.Laplacian(0.01))
    assert result.tolist() == [[1000] * 5 + [410, 60590] + [60000] * 5]


def test_integers_saturate_at_their_depth():
    step = np.repeat([[10, 1000]], 3, axis=1).astype(np.uint16)
    assert ac.sharpen(step, "laplacian", bits=10).tolist() == [[10, 10, 0, 1023, 1000, 1000]]


@each_filter
@pytest.mark.parametrize(
    ("left", "right"), [((200, 30, 30), (30, 160, 30)), ((0, 0, 255), (255, 255, 255))]
)
def test_no_new_hue_at_a_colour_edge(filter, left, right):
    image = np.repeat([[left, right]], 6, axis=1).repeat(4, axis=0).astype(np.uint8)
    result = ac.sharpen(image, filter).astype(int)
    for a, b in ((0, 1), (1, 2), (0, 2)):
        order = np.sign(image[..., a].astype(int) - image[..., b])
        assert np.array_equal(np.sign(result[..., a] - result[..., b]), order)


@each_filter
def test_channel_order_does_not_matter(filter):
    image = texture((20, 90, 3))
    assert np.array_equal(
        ac.sharpen(image[..., ::-1], filter)[..., ::-1], ac.sharpen(image, filter)
    )


@each_filter
def test_floats_are_not_clipped(filter):
    image = np.full((15, 15), 0.01, np.float32)
    image[7, 7] = 50
    result = ac.sharpen(image, filter)
    assert result.max() >= 50
    np.testing.assert_allclose(result, reference.exact(image, filter), atol=1e-4)


@pytest.mark.parametrize(
    ("filter", "radius"),
    [
        ("rational", 1),
        ("laplacian:passes=2", 2),
        ("gaussian", 3),
        ("gaussian:sigma=4", 12),
        ("gaussian:sigma=6", 5.4 * 6),
    ],
)
@pytest.mark.parametrize("poison", [np.nan, np.inf])
def test_a_nan_spreads_no_further_than_the_stencil(filter, radius, poison):
    image = texture((80, 100), np.float32)
    image[40, 50] = poison
    spoilt = np.argwhere(~np.isfinite(ac.sharpen(image, filter)))
    assert 0 < abs(spoilt - (40, 50)).max() <= radius


GREY = np.zeros((6, 8), np.uint8)


@pytest.mark.parametrize(
    ("image", "options", "kind", "cause"),
    [
        (None, {}, TypeError, "cv2.imread"),
        ("photo.png", {}, TypeError, "acutance.process"),
        ([[1, 2]], {}, TypeError, "numpy.asarray"),
        (np.zeros((3, 20, 30), np.uint8), {}, ValueError, "channels-first"),
        (np.zeros((2, 6, 8, 3), np.uint8), {}, ValueError, "batch"),
        (np.zeros((6, 8, 2), np.uint8), {}, ValueError, "yuyv"),
        (np.zeros(5, np.uint8), {}, ValueError, "shape"),
        (np.zeros((0, 5), np.uint8), {}, ValueError, "empty"),
        (np.broadcast_to(np.uint8(0), (2**31, 2**31)), {}, ValueError, "at most"),
        (GREY.astype(int), {}, TypeError, "int64"),
        (GREY.astype(bool), {}, TypeError, "bool"),
        (GREY.astype(np.float16), {}, TypeError, "float16"),
        (GREY.astype(object), {}, TypeError, "object"),
        (GREY, {"out": GREY[:5]}, ValueError, "shape"),
        (GREY, {"out": GREY.astype(np.int8)}, ValueError, "dtype"),
        (GREY, {"out": read_only(GREY)}, ValueError, "read-only"),
        (GREY, {"out": [0]}, TypeError, "out must be"),
        (GREY, {"bits": 10}, ValueError, "uint16"),
        (GREY, {"bits": 17}, ValueError, "bits"),
        (GREY, {"threads": 0}, ValueError, "threads"),
        (GREY, {"channels": "lumma"}, ValueError, "'luma'"),
        (GREY, {"chanels": "all"}, TypeError, "'channels'"),
        (GREY[:5], {"layout": "nv12"}, ValueError, "nv12 needs"),
        (GREY, {"layout": "yuyv"}, ValueError, "HxWx2"),
        (GREY, {"filter": ac.Rational}, TypeError, r"Rational\(\)"),
        (GREY, {"filter": 1.5}, TypeError, "a filter"),
    ],
)
def test_errors_name_the_cause(image, options, kind, cause):
    with pytest.raises(kind, match=cause) as caught:
        ac.sharpen(image, **options)
    assert isinstance(caught.value, ac.AcutanceError)
