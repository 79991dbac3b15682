"""Sweeps that are longer than their jobs. The tests move the limit, and do not wait for it."""

from lab.work import (
    EXAMPLE,
    MOODY,
    ONE_CORE_EACH,
    UNTRACKED,
    assert_as_if_serial,
    assert_nothing_is_left,
    called,
    control,
)
from sweeps import stored_runs, table

# While they are slow, these runs take several minutes.
GENERATIONS = 10_000
LONG = (*MOODY, f"generations={GENERATIONS}", "seed=0,1")


def checkpoints(host):
    return sorted((host.home / "out" / "checkpoints").glob("*.ckpt"))


def wait_for_more_calls(job, nodes):
    before = [called(node) for node in nodes]
    job.wait_for(lambda: all(called(n) > old + 20 for n, old in zip(nodes, before, strict=True)))


def test_runs_go_on_from_job_to_job_and_repeat_no_generation(slurm):
    first, second = nodes = slurm.nodes
    control("slow", *nodes)
    margin = "backend.margin=1600"
    job = slurm.submit(*ONE_CORE_EACH, "--time=30", EXAMPLE, *LONG, margin, "out=out", *UNTRACKED)

    def stop_and_requeue(*command):
        wait_for_more_calls(job, nodes)
        slurm.control("update", "PartitionName=lab", "State=DOWN")
        slurm.login.run(*command)
        job.wait_for(lambda: job.field("JobState") == "PENDING")
        assert len(checkpoints(first)) == 2
        assert_nothing_is_left(*nodes)
        slurm.control("update", f"JobId={job.id}", "TimeLimit=600")

    stop_and_requeue("scontrol", "update", f"JobId={job.id}", "TimeLimit=26")
    slurm.control("update", "PartitionName=lab", "State=UP")
    stop_and_requeue("scancel", "--signal=USR1", job.id)
    control("slow", *nodes, on=False)
    slurm.control("update", "PartitionName=lab", "State=UP")

    assert job.finish().count("Stopped before the job's end") == 2
    assert job.field("Restarts") == "2"
    assert called(first) + called(second) == 2 * (GENERATIONS + 1)
    assert not checkpoints(first)
    assert_as_if_serial(first, "out", *LONG)


def test_sigterm_to_the_whole_job_keeps_finished_runs_and_the_last_checkpoints(slurm):
    first, second = nodes = slurm.nodes
    control("slow", *nodes)
    words = (*MOODY, f"generations=5,{GENERATIONS}")
    keys = (*words, "backend.checkpoint_seconds=1", "out=out", *UNTRACKED)
    # The script outlives the signal, to tell the status.
    script = f"--wrap=trap true TERM; moo run backend=slurm {' '.join(keys)}; echo status $?"
    job = slurm.submit(*ONE_CORE_EACH, script)
    job.wait_for(lambda: called(first) + called(second) > 200)  # past several checkpoints
    job.wait_for(lambda: checkpoints(first) and stored_runs(first.home / "out"))
    slurm.login.run("scancel", job.id)
    printed = job.finish(None)
    assert "status 130" in printed
    assert "Traceback" not in printed
    assert table(first.home / "out", "failures").empty
    assert_nothing_is_left(*nodes)

    control("slow", *nodes, on=False)
    before = called(first) + called(second)
    assert (
        "1 done before" in slurm.submit("--nodes=1", "--cpus-per-task=1", EXAMPLE, *keys).finish()
    )
    assert 0 < called(first) + called(second) - before < GENERATIONS
    assert_as_if_serial(first, "out", *words)
