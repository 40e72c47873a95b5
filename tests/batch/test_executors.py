"""`process_batch` on the standard library's executors, and on ones that misbehave."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

import acutance as ac
from acutance.media.drafts import whole_or_nothing
from support.archives import archive, assert_mirrored, files_in

Processes = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))


@pytest.fixture
def source(tmp_path):
    return archive(tmp_path / "in", *(f"{n % 3}/{n}.png" for n in range(12)))


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, Processes])
def test_an_executor_is_used_and_left_running(source, tmp_path, kind):
    with kind(2) as executor:
        assert ac.process_batch(source, tmp_path / "out", executor=executor).written == 12
        assert executor.submit(abs, -1).result() == 1
    assert_mirrored(tmp_path / "out", source)


def test_only_so_many_jobs_are_handed_over(source, tmp_path):
    handed, done, most = [], [], 0

    class Counting(ThreadPoolExecutor):
        def submit(self, *call):
            nonlocal most
            handed.append(call)
            most = max(most, len(handed) - len(done))
            return super().submit(*call)

    with Counting(1) as executor:
        options = {"executor": executor, "jobs": 3, "progress": lambda *_: done.append(1)}
        ac.process_batch(source, tmp_path / "out", **options)
    assert (len(handed), most) == (12, 3)


class Twice(Executor):
    """As when a worker dies after it has written the output, but before it could say so."""

    def submit(self, call, *arguments):
        call(*arguments)
        (future := Future()).set_result(call(*arguments))
        return future


def test_a_job_may_run_twice(source, tmp_path):
    assert ac.process_batch(source, tmp_path / "out", executor=Twice()) == ac.BatchSummary(
        0, 12, 0, {}, {}
    )
    assert_mirrored(tmp_path / "out", source)


def test_a_worker_that_writes_to_a_disk_of_its_own(source, tmp_path):
    class Unshared(Twice):
        def submit(self, call, work, pair, settings, overwrite):
            own = pair._replace(output=tmp_path / "own.png")
            return super().submit(call, work, own, settings, True)

    summary = ac.process_batch(source, tmp_path / "out", executor=Unshared())
    assert summary.written == 0
    assert all("must share the folder" in each for each in summary.failures.values())


def test_a_broken_executor_stops_the_batch(source, tmp_path):
    with Processes(1, initializer=os._exit, initargs=(1,)) as executor:  # noqa: SIM117
        with pytest.raises(ac.AcutanceError, match=r"the batch stopped .*BrokenProcessPool"):
            ac.process_batch(source, tmp_path / "out", executor=executor)


def test_an_error_in_the_callers_function_fails_one_file(source, tmp_path):
    divisors = iter(range(12))
    summary = ac.process_batch(
        source, tmp_path / "out", lambda bgr: bgr // (1 // next(divisors) + 1)
    )
    assert summary.written == 11
    assert summary.failures[source / "0/0.png"].startswith("ZeroDivisionError: ")


def test_the_draft_of_another_job_is_left_alone(source, tmp_path):
    (tmp_path / "out/0").mkdir(parents=True)
    with whole_or_nothing(tmp_path / "out/0/other.png", overwrite=False):
        ac.process_batch(source, tmp_path / "out")
    os.utime(finished := tmp_path / "out/0/0.png", (0, 0))
    with whole_or_nothing(finished, overwrite=True):
        ac.process_batch(source, tmp_path / "out")
    assert len(files_in(tmp_path / "out")) == 13


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"executor": "tcp://host:1"}, "must be an Executor"),
        ({"codec": "nonsense"}, "there is no encoder"),
        ({"jobs": 2}, "goes with an executor"),
        ({"format": "pngg"}, "did you mean 'png'"),
        ({"format": "jpg", "lossless": True}, "cannot be lossless"),
        ({"losless": True}, "did you mean 'lossless'"),
    ],
)
def test_bad_options(source, tmp_path, options, cause):
    with pytest.raises(ac.AcutanceError, match=cause):
        ac.process_batch(source, tmp_path / "out", **options)
