"""A node's link goes down in mid-sweep, and comes back."""

import pytest
from lab.work import (
    EXAMPLE,
    ONE_CORE_EACH,
    SIMULATED,
    UNTRACKED,
    assert_as_if_serial,
    assert_nothing_is_left,
    called,
    control,
    rays_processes,
)
from sweeps import calls, stored_runs, table, wait_until

# Ray gives a silent node up within half a minute, or not for hours.
IMPATIENT = {
    "RAY_health_check_period_ms": "500",
    "RAY_health_check_timeout_ms": "3000",
    "RAY_grpc_client_keepalive_time_ms": "10000",
    "RAY_grpc_client_keepalive_timeout_ms": "10000",
}
PATIENT = {
    "RAY_health_check_failure_threshold": "10000",
    "RAY_grpc_client_keepalive_timeout_ms": "10000000",
}
WORDS = (*SIMULATED, "seed=range(8)")


def release(node):
    control("slow", node, on=False)
    control("hold_after", node, on=False)


def callers(node):
    return {call[0] for call in calls(node.controls)}


def start_and_hold(slurm, *keys, env):
    for node in slurm.nodes:
        (node.controls / "hold_after").write_text("4")
        control("slow", node)
    job = slurm.submit(*ONE_CORE_EACH, EXAMPLE, *WORDS, *keys, "out=out", *UNTRACKED, env=env)
    job.wait_for(lambda: all(called(node) > 4 for node in slurm.nodes))
    return job


def test_a_node_that_ray_has_dropped_comes_back_to_work(slurm):
    first, second = slurm.nodes
    job = start_and_hold(slurm, "cache=true", env=IMPATIENT)
    with slurm.network.cut(second):
        release(second)
        job.wait_for(lambda: "Ray has given up node node2" in job.output())
        old = callers(second)
    job.wait_for(lambda: "Node node2 is back at work" in job.output() and callers(second) - old)
    release(first)
    job.finish()
    assert_nothing_is_left(first, second)
    rows = table(first.home / "out", "evaluations")
    assert len(rows.drop_duplicates(["run_id", "order_in_run"])) == 8 * 12 * 6
    assert_as_if_serial(first, "out", *WORDS)


@pytest.mark.parametrize("cores", [1, 2])
def test_a_sweep_ends_without_a_node_that_stays_cut_off(slurm, cores):
    first, second = slurm.nodes
    job = start_and_hold(slurm, f"cores={cores}", env=IMPATIENT)
    with slurm.network.cut(second):
        release(first)
        wait_until(lambda: not first.running("bin/moo run"))
    assert "8/8 done, 0 failed" in job.finish()
    wait_until(lambda: not rays_processes(second))
    assert_as_if_serial(first, "out", *WORDS)


def test_a_gap_that_ray_sits_out_costs_no_evaluation(slurm):
    first, second = slurm.nodes
    job = start_and_hold(slurm, "cache=true", env=PATIENT)
    with slurm.network.cut(second):
        release(second)
        release(first)
        job.wait_for(lambda: stored_runs(first.home / "out") >= 3)
    assert "given up" not in job.finish()
    assert "node2" in set(table(first.home / "out")["host"])
    made = table(first.home / "out", "evaluations")["called"].sum()
    callers_here = [call[0] for call in calls(first.controls)]
    trials = callers_here.count(callers_here[0])
    assert called(first) + called(second) == made + trials
    assert_as_if_serial(first, "out", *WORDS)
