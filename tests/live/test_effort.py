"""How a live stream chooses Auto's effort."""

import time
from itertools import groupby

import pytest

import acutance as ac
from acutance.live._effort import Governor
from support.pictures import degraded, leaves

FRAME = 1 / 30


def efforts(governor, costs, source="720p"):
    """After each frame of a source that never waits."""
    seen = []
    for number, cost in enumerate(costs):
        governor.count(source, number, number * FRAME, cost)
        seen.append(governor.effort)
    return seen


def test_a_hiccup_changes_nothing():
    costs = [0.5] * 3 + [FRAME / 2] * 100 + [0.3] * 10 + [FRAME / 2] * 100
    assert set(efforts(Governor(), costs)) == {"normal"}


def on_a_machine(seconds, normal, ratio):
    """The efforts, where normal(time) is that effort's cost, and `ratio` times the low one's."""
    governor, seen = Governor(), []
    for number in range(30 * seconds):
        cost = normal(number * FRAME) / (ratio if governor.effort == "low" else 1)
        governor.count("720p", number, number * FRAME, cost)
        seen.append(governor.effort)
    return seen


def changes_in(seen):
    return [effort for effort, _ in groupby(seen)]


def test_a_slow_machine_steps_down_once(caplog):
    seen = on_a_machine(600, lambda _: 2 * FRAME, 4)
    assert set(seen[:25]) == {"normal"}
    assert set(seen[35:]) == {"low"}
    assert caplog.text.count("effort=low") == 1


@pytest.mark.parametrize("busy_for", [1.1, 20])
def test_it_steps_up_soon_after_a_load_has_gone(busy_for):
    seen = on_a_machine(60, lambda now: (2 if now < busy_for else 0.5) * FRAME, 4)
    assert changes_in(seen) == ["normal", "low", "normal"]
    assert seen[int(30 * (busy_for + 4))] == "low"
    assert seen[int(30 * (busy_for + 8))] == "normal"


@pytest.mark.parametrize("ratio", [3, 8, 20])
def test_it_does_not_hunt_where_normal_just_misses(ratio):
    assert len(changes_in(on_a_machine(600, lambda _: 0.9 * FRAME, ratio))) <= 4


def test_a_load_that_comes_and_goes_is_tried_ever_less_often():
    seen = on_a_machine(900, lambda now: (2 if now % 12 < 3 else 0.5) * FRAME, 4)
    assert len(changes_in(seen)) <= 6


def test_another_size_is_judged_anew():
    governor = Governor()
    assert efforts(governor, [2 * FRAME] * 40)[-1] == "low"
    assert set(efforts(governor, [FRAME / 4] * 100, "360p")) == {"normal"}


def test_an_effort_that_was_asked_for_is_kept():
    governor = Governor()
    efforts(governor, [2 * FRAME] * 40)
    chain = governor.applied(ac.parse_filter("auto:effort=high rational auto:crispness=0"))
    assert chain == ac.parse_filter("auto:effort=high rational auto:effort=low,crispness=0")


def test_a_stream_that_cannot_keep_up_goes_on_at_low_effort(monkeypatch):
    monkeypatch.setattr("acutance.live._effort._BUDGET", 0)
    picture = degraded(leaves(), 1, 2)

    def camera():
        for _ in range(2000):
            time.sleep(0.01)
            yield picture

    with ac.stream(camera(), "auto", live=True) as frames:
        assert frames.effort == "normal"
        assert any(frames.effort == "low" for _ in frames)
        next(iter(frames))
        assert frames.measured.blur > 0.5
        assert frames.filter == ac.Auto()
