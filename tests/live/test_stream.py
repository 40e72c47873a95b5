"""Dropping, closing and `async for`."""

import asyncio
import gc
import queue
import threading
import time

import numpy as np
import pytest

import acutance as ac
from support.contract import our_threads
from support.system import eventually, python


def numbered(number):
    return np.full((4, 4, 3), number, np.uint8)


class Tap:
    """An iterable that gives a frame when it is told to, and is stuck in between."""

    def __init__(self):
        self._numbers = queue.Queue()

    def __iter__(self):
        while (number := self._numbers.get()) is not None:
            yield numbered(number)
            self._numbers.task_done()

    def give(self, *numbers):
        for number in numbers:
            self._numbers.put(number)
        self._numbers.join()

    def end(self):
        self._numbers.put(None)


@pytest.fixture
def tap():
    tap = Tap()
    yield tap
    tap.end()
    eventually(lambda: not our_threads())


def test_a_slow_consumer_gets_the_newest_frame_and_never_one_twice(tap):
    frames = ac.stream(tap, live=True)
    for burst in ((0, 1, 2), (3,), (4, 5, 6, 7, 8, 9)):
        tap.give(*burst)
        frame = next(frames)
        assert frame.index == frame.image[0, 0, 0] == burst[-1]
    tap.end()
    assert list(frames) == []
    assert (frames.stats.delivered, frames.stats.dropped) == (3, 7)


def test_a_source_that_is_not_live_is_read_only_a_little_ahead():
    numbers = iter(range(200))
    with ac.stream(map(numbered, numbers)) as frames:
        next(frames)
        time.sleep(0.2)
    assert next(numbers) <= 5


def test_a_slow_consumer_is_not_taken_for_a_silent_source():
    frames = ac.stream(map(numbered, range(9)), timeout=0.2)
    time.sleep(0.8)
    assert [frame.index for frame in frames] == list(range(9))


def test_a_silent_source_meets_its_deadline(tap):
    frames = ac.stream(tap, timeout=0.3)
    tap.give(0)
    next(frames)
    with pytest.raises(ac.SourceError, match=r"no frame for 0\.3 s"):
        next(frames)


def test_close_frees_a_consumer_that_waits_on_a_stuck_read(tap):
    frames = ac.stream(tap)
    threading.Timer(0.1, frames.close).start()
    assert list(frames) == []


def test_a_bad_filter_leaves_the_old_one():
    with ac.stream([], "gaussian") as frames:
        with pytest.raises(ac.AcutanceError):
            frames.filter = "gausian"
        assert frames.filter == ac.Gaussian()


def test_a_forgotten_stream_releases_its_source():
    next(ac.stream("demo", size=(64, 48)))
    gc.collect()
    eventually(lambda: not our_threads())


def test_python_exits_cleanly_with_a_stream_open(clip):
    python("import sys, acutance as ac; kept = ac.stream(sys.argv[1], live=True); next(kept)", clip)


def test_async_for_gives_every_frame_and_lets_the_loop_run(tap):
    async def produce():
        for number in range(3):
            await asyncio.sleep(0.05)
            await asyncio.to_thread(tap.give, number)
        tap.end()

    async def consume():
        async with ac.stream(tap) as frames, asyncio.TaskGroup() as tasks:
            tasks.create_task(produce())
            return [frame.index async for frame in frames]

    assert asyncio.run(consume()) == [0, 1, 2]


def test_a_cancelled_wait_loses_no_frame(tap):
    async def consume():
        async with ac.stream(tap) as frames:
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(anext(frames), 0.02)
            tap.give(7, 8)
            tap.end()
            return [frame.image[0, 0, 0] async for frame in frames]

    assert asyncio.run(consume()) == [7, 8]


def test_a_cancelled_wait_leaves_no_stale_frame(tap):
    async def impatient():
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(anext(frames), 0.02)
        tap.give(1)
        await asyncio.sleep(0.05)
        tap.give(2)

    async def newest():
        return (await anext(frames)).image[0, 0, 0]

    with ac.stream(tap, live=True) as frames:
        asyncio.run(impatient())
        assert asyncio.run(newest()) == 2


def test_a_frame_cancelled_while_it_is_sharpened_comes_again(tap, monkeypatch):
    begun, cancelled, sharpened = threading.Event(), threading.Event(), ac.Stream._sharpened

    def held(*arguments):
        begun.set()
        cancelled.wait()
        return sharpened(*arguments)

    monkeypatch.setattr(ac.Stream, "_sharpened", held)

    async def consume():
        async with ac.stream(tap) as frames:
            tap.give(7, 8)
            tap.end()
            first = asyncio.create_task(anext(frames))
            await asyncio.to_thread(begun.wait)
            first.cancel()
            cancelled.set()
            await asyncio.wait([first])
            assert first.cancelled()
            return [frame.index async for frame in frames]

    assert asyncio.run(consume()) == [0, 1]


def test_two_tasks_share_the_frames():
    async def indices():
        return [frame.index async for frame in frames]

    async def both():
        return await asyncio.gather(indices(), indices())

    with ac.stream(map(numbered, range(20))) as frames:
        one, other = asyncio.run(both())
    assert sorted(one + other) == list(range(20))
