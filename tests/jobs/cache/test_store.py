import errno
import json
import os
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from sweeps import QUIET, ROOT

from moo.evaluation.cache import BUSY, Answer, Evaluation
from moo.jobs import load
from moo.jobs._support.files import StorageError
from moo.jobs.cache import entries, store
from moo.jobs.cache.asker import Asker
from moo.jobs.cache.store import Store
from moo.jobs.storage.folder import Folder

ANN = Asker("ann", "beam", None, skips=True, timeout=None)
BOB = ANN._replace(run_id="bob")
GOOD = Answer([1.0, 2.0], [-1.0], [], {"stress": 3.5}, 0.25)
BROKEN = Answer([], [], [], {}, 0.5, "ValueError: no mesh")
SLOW = Answer([], [], [], {}, 10.0, "it passed 10 s", 10.0)


@pytest.fixture(autouse=True)
def no_flush_by_the_clock(monkeypatch):
    monkeypatch.setattr(store, "FLUSH_SECONDS", 3600)


def key(number):
    return number.to_bytes(16, "little")


def made(number, answer=GOOD, **changes):
    return Evaluation(key(number), number, [number, 0.5], None, answer, True)._replace(**changes)


def keep(*evaluations, asker=ANN, path="out"):
    with Store(Folder(path)) as opened:
        opened.view(asker).record(evaluations)
    return opened


def recalled(*numbers, asker=BOB, path="out"):
    with Store(Folder(path)) as opened:
        return opened.view(asker).recall(list(map(key, numbers)), claim=False)


NUMBERS = st.lists(st.binary(min_size=8, max_size=8), max_size=3).map(
    lambda parts: np.frombuffer(b"".join(parts))
) | st.lists(st.floats(), max_size=3)
DTYPES = st.sampled_from(["?", "i1", "i8", "u8", "f2", "f4", "f8", "U3"]).map(np.dtype)
OUTPUT = st.one_of(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    DTYPES.flatmap(arrays.from_dtype),
    arrays.arrays(DTYPES, arrays.array_shapes(min_dims=0, min_side=0, max_side=2)),
    st.just(np.array([1, 2], np.longdouble) / 3),
)
OUTPUTS = st.dictionaries(st.text(max_size=3), OUTPUT, max_size=4)
ANSWERS = st.tuples(NUMBERS, NUMBERS, NUMBERS, OUTPUTS, st.floats(0)).map(lambda v: Answer(*v))


@settings(max_examples=40)
@given(st.lists(ANSWERS, max_size=4))
def test_an_answer_comes_back_as_it_was(tmp_path_factory, answers):
    path = tmp_path_factory.mktemp("cache")
    answers = [*answers, GOOD]
    keep(*(made(number, answer) for number, answer in enumerate(answers)), path=path)
    for before, after in zip(answers, recalled(*range(len(answers)), path=path), strict=True):
        assert [np.array(v).tobytes() for v in after[:3]] == [
            np.array(v).tobytes() for v in before[:3]
        ]
        assert after[4:] == before[4:] and list(after.outputs) == list(before.outputs)
        for name, value in before.outputs.items():
            assert type(after.outputs[name]) is type(value)
            np.testing.assert_array_equal(after.outputs[name], value, strict=True)
    for text in pd.read_parquet(path / "evaluations")["outputs"].dropna():
        json.loads(text, parse_constant=pytest.fail)


def test_a_claim_holds_others_off_until_it_is_recorded_or_released(home):
    keys = [key(0), key(1)]
    with Store(Folder("out")) as opened:
        ann, bob = opened.view(ANN), opened.view(BOB)
        assert bob.recall(keys, claim=False) == [None, None]
        assert ann.recall(keys, claim=True) == ann.recall(keys, claim=True) == [None, None]
        assert bob.recall(keys, claim=True) == [BUSY, BUSY]
        assert opened.view(BOB._replace(problem_id="plate")).recall(keys, claim=True)[0] is None
        ann.record([made(0)])
        assert bob.recall(keys, claim=True) == [GOOD, BUSY]
        assert pd.read_parquet("out/evaluations").empty
        opened.release("ann")
        assert bob.recall(keys, claim=True) == [GOOD, None]
        bob.record([made(1, BROKEN)])
        assert opened.view(ANN._replace(skips=False)).recall(keys, claim=True) == [GOOD, None]


def test_threads_evaluate_each_design_once_while_the_buffer_is_written(home, monkeypatch):
    monkeypatch.setattr(store, "MAX_BUFFERED_ROWS", 50)

    def run(name):
        view = opened.view(ANN._replace(run_id=name))
        for number in range(500):
            if view.recall([key(number)], claim=True) == [None]:
                view.record([made(number)])

    with Store(Folder("out")) as opened, ThreadPoolExecutor(4) as pool:
        list(pool.map(run, "abcd"))
        assert len(pd.read_parquet("out/evaluations")) > 450
    assert sorted(pd.read_parquet("out/evaluations")["order_in_run"]) == list(range(500))


@pytest.mark.parametrize(
    ("skips", "timeout", "expected"),
    [
        (False, 5, [None, None]),
        (True, None, [BROKEN, None]),
        (True, 10, [BROKEN, SLOW]),
        (True, 11, [BROKEN, None]),
    ],
)
def test_a_failure_is_recalled_only_where_it_would_happen_again(home, skips, timeout, expected):
    keep(made(0, BROKEN), made(1, SLOW._replace(timed_out_after=1)), made(1, SLOW), made(2))
    assert recalled(0, 1, asker=BOB._replace(skips=skips, timeout=timeout)) == expected


def test_failures_count_once_something_has_worked_and_a_success_wins(home):
    unfinished = GOOD._replace(f=[np.inf, 1.0])
    probe = made(3, GOOD._replace(f=[]), order=None)
    keep(made(0, BROKEN), made(1, BROKEN), made(2, unfinished), probe)
    assert recalled(0, 1, 2, 3) == [None, None, None, probe.answer]
    keep(made(0), made(0, BROKEN))
    assert recalled(0, 1, 2) == [GOOD, BROKEN, unfinished]


def test_a_replay_adds_no_row_but_for_real_calls(home):
    first = [made(0), made(1), made(9, order=None)]
    keep(*first)
    replayed = [each._replace(called=False) for each in first]
    opened = keep(*replayed, made(1), made(0, order=2, called=False))
    assert (opened.calls, opened.recalled) == (1, 4)
    keep(replayed[0], asker=BOB)
    sql = "select run_id, order_in_run, called from 'out/evaluations/*.parquet' order by all"
    assert duckdb.sql(sql).fetchall() == [
        ("ann", 0, True),
        ("ann", 1, True),
        ("ann", 1, True),
        ("ann", 2, False),
        ("ann", None, True),
        ("bob", 0, False),
    ]


def test_a_store_learns_what_another_has_written_since(home, monkeypatch):
    monkeypatch.setattr(entries, "LOOK_SECONDS", 0)
    with Store(Folder("out")) as opened:
        assert opened.view(BOB).recall([key(0)], claim=False) == [None]
        keep(made(0))
        assert opened.view(BOB).recall([key(0)], claim=False) == [GOOD]


def test_a_damaged_shard_troubles_only_those_who_need_it(moo_here, home):
    keep(made(0))
    keep(made(1))
    shard = sorted(home.glob("out/evaluations/*"))[0]
    shard.write_bytes(shard.read_bytes()[:-9])
    for words in (
        ("run", "algorithm=nsga2", "problem=zdt1", "generations=2", "out=out", *QUIET),
        ("status", "out"),
        ("query", "out", "select evaluations from runs"),
    ):
        done = moo_here(*words)
        assert done.status == 0 and "damaged" not in done.err
    for sql in ("select outputs->>'stress' from Evaluations", "from query_table('evaluations')"):
        done = moo_here("query", "out", sql)
        # Match the whole number, since the seconds of a timestamp may hold these digits too.
        assert re.findall(r"[\d.]+", done.out).count("3.5") == 1
        assert "its evaluations are left out" in done.err
    assert recalled(0, asker=BOB._replace(problem_id="plate")) == [None] and shard.exists()
    assert recalled(0, 1) == [None, GOOD]
    assert (home / "out/damaged/evaluations" / shard.name).exists()
    assert len(pd.read_parquet("out/evaluations")) == len(load("out").runs) == 1


def test_a_query_prints_lists_and_keys_as_csv(moo_here):
    keep(made(1))
    printed = moo_here("query", "out", "select f, key from evaluations", "--format", "csv").out
    assert printed.splitlines()[1] == f'"[1.0, 2.0]",{key(1).hex()}'


def test_a_full_disk_is_raised_and_loses_nothing_if_it_clears(home, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(store, "FLUSH_SECONDS", 0.001)
    before = set(threading.enumerate())
    with Store(Folder("out")) as opened, monkeypatch.context() as patch:
        [writing] = set(threading.enumerate()) - before
        patch.setattr(os, "fsync", full)
        with pytest.raises(StorageError, match=r"could not write out/evaluations/.*No space"):
            opened.view(ANN).record([made(0)])
            writing.join()
            opened.check()
        with pytest.raises(StorageError):
            opened.view(ANN).record([made(1)])
        assert pd.read_parquet("out/evaluations").empty
    assert recalled(0, 1) == [GOOD, GOOD]
    assert not list(home.rglob("*.part"))


def test_an_interrupt_saves_the_buffer_also_in_an_old_folder(home):
    shutil.copytree(ROOT / "tests/released/format_1/folder", "out")
    with pytest.raises(KeyboardInterrupt), Store(Folder("out")) as opened:
        opened.view(ANN).record([made(0)])
        raise KeyboardInterrupt
    with Folder("out").writing():
        assert set(pd.read_parquet("out/runs")["format_version"]) == {2}
    assert recalled(0) == [GOOD]
