"""What names a problem that `moo.minimize` calls in place."""

import os
import subprocess
import sys
from textwrap import dedent
from types import ModuleType

import numpy as np
import pytest

import moo
from moo.jobs.objects.live.naming import name_of
from moo.pymoo_bridge import adapted, find_problem

PRELUDE = "import moo, numpy as np\nfrom collections import Counter, defaultdict\n"
# Each counts its calls, and has a value that depends on the number that stands for KNOB.
COUNTING = {
    "global": """
        calls, k = 0, KNOB
        def f(X):
            global calls
            calls += len(X)
            return X * k""",
    "spelt out": """
        n, state = 0, {"n": 0, "k": KNOB}
        def f(X):
            global n
            n = n + 1
            state["n"] = state["n"] + 1
            return X * state["k"]""",
    "list": "seen, k = [], KNOB\ndef f(X): [seen.append(x) for x in X]; return X * k",
    "items": """
        cell, named, keyed, logs = [0, KNOB], Counter(), defaultdict(int), defaultdict(list)
        def f(X):
            cell[0] += 1
            named["n"] += 1
            keyed[len(X)] += 1
            logs["x"].append(X)
            return X * cell[-1]""",
    "closure": """
        def make(k, calls=0):
            def f(X):
                nonlocal calls
                calls += 1
                return X * k
            return f
        f = make(KNOB)""",
    "decorator": """
        def counted(function):
            def wrapper(*arguments):
                wrapper.calls += 1
                return function(*arguments)
            wrapper.calls = 0
            return wrapper
        solve = counted(lambda X: X * KNOB)
        f = lambda X: solve(X)""",
    "instance": """
        from dataclasses import dataclass, field
        @dataclass
        class Solver:
            k: int
            calls: int = 0
            seen: list = field(default_factory=list)
            def __call__(self, X):
                self.calls += 1
                self.seen.extend(X)
                return self.solve(X)
            def solve(self, X): return X * self.k
            def report(self): print(self.calls)
        f = Solver(KNOB)""",
    "model": """
        class Solver:
            calls, k = 0, KNOB
            def run(self, a):
                Solver.calls += 1
                return {"p": a * self.k, "q": a}
        solver = Solver()
        problem = moo.Model(solver.run, {"a": moo.Real(0, 1)}, {"p": "min", "q": "max"})""",
    "subclass": """
        class Shifted(moo.Problem):
            calls = 0
            def __init__(self):
                super().__init__(self.shift, [0, 0], [1, 1], 2, optimum=KNOB)
            def shift(self, X): return X + self.optimum
            def evaluate(self, X):
                self.calls += 1
                return super().evaluate(X)
        problem = Shifted()""",
    "pymoo": """
        from pymoo.core.problem import ElementwiseProblem
        class Tour(ElementwiseProblem):
            def __init__(self):
                super().__init__(n_var=2, n_obj=2, xl=0, xu=1)
                self.cities, self.calls = np.random.default_rng(KNOB).random(2), 0
            def _evaluate(self, x, out):
                self.calls += 1
                out["F"] = x * self.cities
        problem = Tour()""",
}
# In each, the value depends on the count, which starts at KNOB.
READING = {
    "helper": "n = KNOB\ndef g(): return n\ndef f(X):\n global n\n n += 1\n return X * g()",
    "sum": "n = KNOB\ndef f(X):\n global n\n n = (m := n + 1)\n return X * m",
    "other sum": "n, m = KNOB, 0\ndef f(X):\n global m\n m = n + 1\n return X * m",
    "key": "n, t = KNOB, [0] * 9\ndef f(X):\n global n\n n += 1\n t[n] += 1\n return X * t[2]",
    "last": "s = [KNOB]\ndef f(X): s.append(9); return X * s[0]",
    "alias": "c = d = {'n': KNOB}\ndef f(X): c['n'] += 1; return X * sum(d.values())",
    "default": "c = {'n': KNOB}\ndef f(X, d=c): c['n'] += 1; return X * d['n']",
    "partial": """
        from functools import partial
        c = [KNOB]
        def g(d, X): c[0] += 1; return X * d[0]
        f = partial(g, c)""",
    "library": """
        from operator import attrgetter
        class A:
            def __call__(self, X): self.n += 1; return X * attrgetter("n")(self)
        f = A()
        f.n = KNOB""",
    "property": """
        class A:
            def f(self, X): self.n += 1; return X * self.size
        class B(A):
            size = property(lambda self: self.n)
        b = B()
        b.n, f = KNOB, b.f""",
    "setter": """
        class A:
            size = property(None, lambda self, _: setattr(self, "k", self.n))
            def __call__(self, X): self.n += 1; self.size = 1; return X * self.k
        f = A()
        f.n = KNOB""",
    "not pickled": """
        class A:
            def __getstate__(self): return {}
            def __call__(self, X): self.n += 1; return X * self.n
        f = A()
        f.n, f.stream = KNOB, (line for line in "ab")""",
    "own append": """
        class Mesh:
            def append(self, X): X *= self.k
        mesh = Mesh()
        mesh.k = KNOB
        def f(X): mesh.append(X); return X""",
    "text": "n, rule = KNOB, 'X * n'\ndef f(X): return eval(rule)",
}


def problem_of(source, knob=1):
    cell = ModuleType("__main__")
    exec(PRELUDE + dedent(source).replace("KNOB", str(knob)), vars(cell))
    if hasattr(cell, "problem"):
        return adapted(cell.problem)
    return moo.Problem(cell.f, [0, 0], [1, 1], 2)


def name(problem):
    return name_of(problem, "the problem")


def call(problem):
    return problem.evaluate(np.full((1, problem.n_var), 0.5))[0].tolist()


@pytest.mark.parametrize("source", COUNTING.values(), ids=COUNTING)
def test_counting_calls_keeps_the_name(source):
    problem, other = problem_of(source), problem_of(source, knob=2)
    before = name(problem)
    assert call(problem) != call(other)
    assert name(problem).digest == before.digest != name(other).digest
    assert name(problem_of(f"\n# a comment\n{dedent(source)}")).digest == before.digest
    assert not before.draws


@pytest.mark.parametrize("source", READING.values(), ids=READING)
def test_a_count_that_is_read_is_part_of_the_name(source):
    problem, other = problem_of(source), problem_of(source, knob=2)
    assert name(problem).digest != name(other).digest
    assert call(problem) != call(other)


@pytest.mark.parametrize(
    ("source", "draws"),
    [
        ("own = np.random.default_rng(7)\nf = lambda X: X + own.normal()", True),
        ("f = lambda X: X + np.random.normal()", True),
        ("f = lambda X: X + np.random.default_rng().normal()", True),
        ("from numpy.random import normal\nf = lambda X: X + normal()", True),
        ("from random import gauss, random\nf = lambda X: X + gauss()", True),
        ("def f(X):\n import random\n return X + random.random()", True),
        ("s = {'own': [np.random.RandomState(1)]}\nf = lambda X, s=s: X", True),
        ("class A:\n def __init__(s): s.e = np.random.normal()\nf = lambda X: X + A().e", True),
        ("from scipy.stats import norm\nf = lambda X: X + norm.rvs()", True),
        ("from scipy.stats import norm\nd = norm(1)\nf = lambda X: d.cdf(X)", False),
        ("data = np.random.default_rng(7).random(2)\nf = lambda X: X * data", False),
    ],
)
def test_drawing_is_told_from_data_that_was_drawn(source, draws):
    assert name(problem_of(source)).draws is draws


def test_only_what_can_change_a_value_names_it():
    def made(upper=1, **options):
        return moo.Problem(np.sqrt, [0, 0], [1, upper], 2, **options)

    lenient = made(front=[[0, 1]], optimum=3, preference=moo.Preference(0, 1))
    lenient.on_error, lenient.evaluation_timeout = "skip", 5.0
    assert name(lenient).digest == name(made()).digest
    assert len({name(each).digest for each in (made(), made(2), made(revision=2))}) == 3


def test_a_module_counts_as_it_is_in_memory(home, monkeypatch):
    monkeypatch.syspath_prepend(home)
    (home / "lab_solver.py").write_text("K, seen = 2, []\ndef run(X): seen.extend(X); return K * X")
    late = problem_of("def f(X):\n from lab_solver import run\n return run(X)")
    try:
        before = [name(late).digest]
        early = problem_of("import lab_solver\nf = lambda X: lab_solver.run(X)")
        before.append(name(early).digest)
        call(late)
        assert [name(late).digest, name(early).digest] == before
        sys.modules["lab_solver"].K = 3
        assert not {name(late).digest, name(early).digest} & set(before)
    finally:
        del sys.modules["lab_solver"]


def test_ready_made_problems_differ_and_use_leaves_their_names():
    problems = [moo.problems.get(each) for each in moo.problems.names()]
    problems += [moo.problems.dtlz2(n_obj=4, n_var=12), moo.problems.scaled_dtlz2(n_obj=4)]
    theirs = [find_problem(each)() for each in ("zdt1", "wfg4", "wfg5", "mw1")]
    names = [name(problem) for problem in problems + theirs]
    assert len({each.digest for each in names}) == len(names)
    assert not any(each.draws for each in names)
    list(map(call, theirs))
    assert [name(problem) for problem in theirs] == names[len(problems) :]


def test_a_new_process_gives_the_same_names():
    sources = [source for case, source in COUNTING.items() if case != "pymoo"]
    program = (
        f"import runpy, moo; t = runpy.run_path({__file__!r})\n"
        f"for p in [*map(t['problem_of'], {sources}), moo.problems.dtlz2()]:"
        " print(t['name'](p).digest)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "5"}
    there = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    here = [*map(problem_of, sources), moo.problems.dtlz2()]
    assert there.split() == [name(problem).digest for problem in here]
