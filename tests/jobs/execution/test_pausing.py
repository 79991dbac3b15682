"""Runs that pause by the clock, and runs that lose their driver."""

import threading

import numpy as np
import pytest
from sweeps import wait_until

from moo.jobs.cache.asker import Asker
from moo.jobs.cache.store import Store
from moo.jobs.execution.link.address import LinkLost
from moo.jobs.execution.link.remote import drivers_cache
from moo.jobs.execution.link.service import Service
from moo.jobs.execution.link.underway import Underway
from moo.jobs.execution.worker import Job, Terms, run_batch
from moo.jobs.isolation.fresh_process import ProcessLost
from moo.jobs.planning.plan import make_plan
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.records import Paused

PLAIN = Terms(timeout=None, checkpoint_every=None, cores=1, may_exit=False)


def job_of(*words):
    return Job(make_plan(["problem=zdt1", "population=12", *words]).specs[0], 0)


def outcome_of(job, terms):
    return run_batch([job], terms)[0].outcome


@pytest.mark.parametrize("algorithm", ["nsga2", "eps_moea", "spotlight"])
def test_a_run_that_pauses_at_every_chance_gives_the_same_bits(home, algorithm):
    job, pauses = job_of(f"algorithm={algorithm}", "generations=25"), 0
    whole = outcome_of(job, PLAIN)
    while isinstance(last := outcome_of(job, PLAIN._replace(pause_after=0.0)), Paused):
        job.checkpoint, pauses = last.checkpoint, pauses + 1
    assert pauses == whole.row["generations"]
    assert np.array_equal(last.X, whole.X) and last.history == whole.history


def test_a_run_pauses_when_the_driver_asks(home):
    underway = Underway()
    with Service(underway, None, None, lambda: True).listening("127.0.0.1") as link:
        terms = PLAIN._replace(link=link, pause_after=1e9)
        paused = outcome_of(job_of("generations=1000000000"), terms)
    assert isinstance(paused, Paused) and underway.reports()


def test_the_driver_hangs_up_on_a_run_that_it_has_given_up(home, monkeypatch):
    monkeypatch.setattr(Service, "in_this_process", lambda _: None)
    lost, other = (Asker(name, "problem", None, False, None) for name in ("lost", "other"))
    with Store(Folder(home / "out")) as store:
        service, threads = Service(Underway(), store, None), threading.active_count()
        with service.listening("127.0.0.1") as link, drivers_cache(link, other) as kept:
            with pytest.raises(LinkLost), drivers_cache(link, lost) as cache:
                assert cache.recall([b"design"], claim=True) == [None]
                assert kept.recall([b"design"], claim=False) != [None]
                service.forget("lost")
            assert kept.recall([b"design"], claim=False) == [None]
        wait_until(lambda: threading.active_count() <= threads)


def test_a_run_that_cannot_reach_its_driver_is_lost_and_not_failed(home):
    with Service(Underway(), None, None).listening("127.0.0.1") as link:
        pass
    with pytest.raises(ProcessLost, match="cannot reach the driver"):
        outcome_of(job_of(), PLAIN._replace(link=link, cache=True))
