"""How a live stream chooses Auto's effort."""

import time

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


def test_it_steps_down_once_and_does_not_hunt(caplog):
    seen = efforts(Governor(), [2 * FRAME] * 40 + [FRAME / 10] * 1000)
    assert set(seen[:25]) == {"normal"}
    assert set(seen[35:]) == {"low"}
    assert caplog.text.count("effort=low") == 1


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
