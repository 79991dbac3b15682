"""When a sweep takes its job to be ending, and what it then tells the script."""

import math
import signal
from types import SimpleNamespace

import pytest

from moo.errors import InputError
from moo.jobs._support.interrupts import Interrupts
from moo.jobs.execution.slurm import ending as module
from moo.jobs.execution.slurm.allocation import TimeLimit, seconds_of
from moo.jobs.execution.slurm.ending import Ending


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(module, "time", clock)
    return clock


def ending_of(whole, left=None, margin=None):
    return Ending(lambda: TimeLimit(whole, whole if left is None else left), margin)


def test_slurms_durations():
    texts = ("0:07", "59:00", "2:00:01", "14-00:00:00", "UNLIMITED", "NOT_SET", "INVALID")
    assert list(map(seconds_of, texts)) == [7, 3540, 7201, 14 * 86400, math.inf, math.inf, 0]


@pytest.mark.parametrize(
    ("whole", "margin", "near", "due"),
    [(3600, None, 3480, 3540), (60, None, 45, 52.5), (3600, 1000, 2600, 3100)],
)
def test_half_of_the_margin_is_for_checkpoints(clock, whole, margin, near, due):
    ending, seen = ending_of(whole, margin=margin), []
    for clock.now in (near - 1, near, due - 1, due):
        seen.append(ending.is_near() + ending.is_due())
    assert seen == [0, 1, 1, 2]


def test_a_job_without_a_limit_never_ends(clock):
    ending, clock.now = ending_of(math.inf), 1e9
    assert not ending.is_near()


def test_a_margin_that_leaves_no_time_is_refused():
    with pytest.raises(InputError, match=r"backend\.margin=600 leaves nothing of the job's 600"):
        ending_of(600, margin=600)


@pytest.mark.parametrize(
    ("left", "has_progressed", "status"), [(3600, True, 75), (3600, False, 1), (500, False, 75)]
)
def test_a_job_that_would_be_requeued_in_vain_fails(clock, left, has_progressed, status):
    ending, clock.now = ending_of(3600, left), left - 100
    assert ending.is_near()
    assert ending.farewell(has_progressed).code == status


@pytest.mark.parametrize(
    ("number", "raised"), [(signal.SIGUSR1, SystemExit), (signal.SIGTERM, KeyboardInterrupt)]
)
def test_signals_warn_and_do_not_interrupt(number, raised):
    ending, before = ending_of(3600), signal.getsignal(number)
    with Interrupts() as interrupts, ending.watching(interrupts):
        assert not ending.is_near()
        signal.raise_signal(number)
        assert ending.is_near() and not ending.is_due() and not interrupts.requested
    assert isinstance(ending.farewell(has_progressed=False), raised)
    assert signal.getsignal(number) == before
