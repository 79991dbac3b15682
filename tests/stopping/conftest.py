from types import SimpleNamespace

import pytest

import moo
from moo._support import stopwatch


@pytest.fixture
def clock(monkeypatch):
    """The runs' wall clock, which stands still unless a test moves `now`."""
    clock = SimpleNamespace(now=0.0, process_time=lambda: 0.0)
    clock.perf_counter = lambda: clock.now
    monkeypatch.setattr(stopwatch, "time", clock)
    monkeypatch.setattr(stopwatch.compiling, "wall_seconds", 0.0)
    return clock


@pytest.fixture
def timed(clock):
    """Builds a problem each of whose evaluations takes one second."""

    def build(n_obj=2):
        def objectives(X):
            clock.now += len(X)
            return (X[:, :n_obj] - [0.3, 0.6][:n_obj]) ** 2 + X[:, 2:] * [1, -1][:n_obj]

        return moo.Problem(objectives, [0] * 3, [1] * 3, n_obj, preference=moo.Preference(-1, 1))

    return build
