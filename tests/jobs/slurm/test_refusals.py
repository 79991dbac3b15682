"""What `backend=slurm` refuses. Nothing here runs Slurm: tests/hosts does."""

import pytest


@pytest.fixture(autouse=True)
def _no_slurm(monkeypatch, home):
    monkeypatch.delenv("SLURM_JOB_ID", raising=False)
    monkeypatch.setenv("PATH", str(home))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("backend=slurm", "backend=slurm works inside a Slurm job"),
        ("backend=slurm backend.workers=2", "backend.workers=2 has no meaning with backend=slurm"),
        ("backend=slurm backend.address=auto", "backend.address=auto has no meaning with"),
        ("backend.margin=30", "backend.margin=30 has no meaning with backend=ray"),
        ("backend=slurm backend.margin=0", "backend.margin=0"),
        ("backend=slurm backend.checkpoint_seconds=soon", "backend.checkpoint_seconds='soon'"),
    ],
)
def test_bad_input_is_refused_before_any_work(moo_here, home, keys, message):
    done = moo_here("run", "problem=zdt1", *keys.split())
    assert done.status == 2 and message in done.err
    assert not list(home.iterdir())


def test_a_job_without_slurms_commands_is_refused(moo_here, monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("SLURM_JOB_NODELIST", "node1")
    done = moo_here("run", "problem=zdt1", "backend=slurm")
    assert done.status == 2 and "backend=slurm cannot run scontrol" in done.err


def test_a_dry_run_needs_no_job(moo_here):
    done = moo_here("run", "problem=zdt1", "backend=slurm", "backend.margin=30", "--dry-run")
    assert done.status == 0 and "1 to do" in done.out
