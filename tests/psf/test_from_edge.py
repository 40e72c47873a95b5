import numpy as np
import pytest

from acutance import psf
from support import blurring
from support.blurring import blurred, edge_scene, light_misplaced, scene

BOX = 35, 35, 90, 90


def measured(kernel, normal=7, is_line=False, **options):
    picture = blurred(edge_scene(normal, is_line=is_line), kernel, noise=1)[0]
    return psf.from_edge(picture, BOX, **options)


@pytest.mark.parametrize(("normal", "is_line"), [(0, False), (187, False), (52, False), (8, True)])
def test_the_reports_trials(normal, is_line):
    trials = [
        (blurring.gaussian(1), {"kind": "gaussian"}, {"sigma": 1}),
        (blurring.disc(4, 2), {}, {"radius": 4, "fringe": 2}),
        (blurring.line(12, 30), {"kind": "motion", "angle": 30}, {"length": 12, "angle": 30}),
        (blurring.line(30, 15), {"kind": "motion", "angle": 195}, {"length": 30, "angle": 15}),
    ]
    for kernel, options, sizes in trials:
        found = measured(kernel, normal, is_line, **options)
        assert {name: getattr(found, name) for name in sizes} == pytest.approx(sizes, rel=0.15)
        assert light_misplaced(found.kernel, kernel) < 0.06
        assert found.confidence > 0.7


def test_a_dark_line():
    picture = blurred(255 - edge_scene(100, is_line=True), blurring.disc(4), noise=1)[0]
    assert psf.from_edge(picture, BOX).radius == pytest.approx(4, abs=0.3)


def test_a_disc_that_is_dark_in_the_middle():
    kernel = blurring.round_kernel(lambda r: (r < 6) - 0.7 * (r < 3.5), 7)
    assert light_misplaced(measured(kernel).kernel, kernel) < 0.07
    assert light_misplaced(blurring.disc(6), kernel) > 0.15


@pytest.mark.parametrize("normal", [0, 180, 40])
def test_a_changing_speed_keeps_its_direction(normal):
    kernel = blurring.line(20, 20, np.linspace(0.3, 1.7, 2000))
    found = measured(kernel, normal, kind="motion", angle=20).kernel
    assert light_misplaced(found, kernel) < 0.09 < 0.15 < light_misplaced(found[::-1, ::-1], kernel)


@pytest.mark.parametrize(
    ("picture", "box", "options", "cause"),
    [
        (edge_scene(7), BOX, {"kind": "motion", "angle": 95}, "runs along this edge"),
        (edge_scene(7), BOX, {"kind": "motion"}, "needs the motion's angle"),
        (edge_scene(7), BOX, {"angle": 3}, "is for kind='motion'"),
        (edge_scene(7), BOX, {"kind": "shake"}, "unknown kind"),
        (edge_scene(7), (0, 0, 40, 40), {}, "too little contrast"),
        (edge_scene(7), (150, 0, 90, 90), {}, "outside the picture"),
        (scene(), BOX, {}, "no usable edge"),
        (blurred(edge_scene(0), blurring.disc(20))[0], (69, 40, 20, 60), {}, "draw it wider"),
    ],
)
def test_refusals(picture, box, options, cause):
    with pytest.raises(ValueError, match=cause):
        psf.from_edge(picture.astype(np.uint8), box, **options)
