"""Users' stored runs are reused by their ids, so one id must always mean one result."""

import pytest
from pins import commands, observe, pinned

from moo.algorithms import NSGA2

PINS = pinned()


def check(command):
    now, then = observe(command), PINS.get(command)
    assert then and now["revisions"] == then["revisions"], "not pinned yet: run `make pins`"
    assert now["run_id"] == then["run_id"], (
        "the id changed, so users would redo this run. A new parameter needs `formerly=`"
    )
    changed = "the results changed, so raise the `revision` and run `make pins`"
    assert now["figures"] == pytest.approx(then["figures"], rel=1e-9), changed
    assert now.get("bits") == then.get("bits"), changed


@pytest.mark.parametrize("command", commands())
def test_a_run_keeps_its_id_and_its_results_while_its_revision_stays(command):
    check(command)


@pytest.mark.parametrize(("problem", "factor"), [("zdt1", 1 - 1e-15), ("f1", 1 - 1e-6)])
def test_a_small_change_is_caught(monkeypatch, problem, factor):
    mutate = NSGA2.mutate
    monkeypatch.setattr(NSGA2, "mutate", lambda *given: mutate(*given) * factor)
    with pytest.raises(AssertionError, match="the results changed"):
        check(f"problem={problem} algorithm=nsga2 population=10 evaluations=40")
