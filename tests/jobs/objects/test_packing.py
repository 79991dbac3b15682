"""What an object's hash depends on, and that its copy behaves as it does."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from textwrap import dedent
from types import ModuleType

import numpy as np
import pytest

import moo
from moo.jobs.objects.packing import pack
from moo.jobs.objects.rebuilding import OBJECT, unpack

# Each defines `f(x)`, whose value depends on the number that stands for KNOB.
CELLS = {
    "constant": "f = lambda x: x * KNOB",
    "global": "k = KNOB\ndef f(x): return sum([k * x for _ in range(2)])",
    "default": "def f(x, a=1, k=KNOB, *, z=2): return x * k * a * z",
    "closure": """
        def make(k):
            def inner(x): return x * k if x < 9 else inner(x - 9)
            return inner
        f = make(KNOB)""",
    "long chain": "".join(f"def g{n}(x): return g{n + 1}(x)\n" for n in range(200))
    + "f, g200 = g0, lambda x: KNOB",
    "set": "names = {'a', 'bb', 'ccc', ('d', KNOB)}\nf = lambda x: ('d', 2) in names and x in {.5}",
    "array": "a = np.full((3, 4), KNOB).T[1:]\nf = lambda x: a.sum() * x",
    "partial": "from functools import partial\nf = partial(np.multiply, KNOB)",
    "path": "from pathlib import Path\np = Path('a') / str(KNOB)\nf = lambda x: int(p.name)",
    "method": """
        import abc, logging
        log, k = logging.getLogger("study"), KNOB
        class Base(abc.ABC):
            @abc.abstractmethod
            def load(self, x): ...
            @staticmethod
            def factor(): return k
        class Beam(Base):
            __slots__ = ("length",)
            def __init__(self): self.length = 2
            @property
            def double(self): return 2 * self.length
            def load(self, x):
                log.debug("called")
                return x * self.double * super().factor()
        f = Beam().load""",
    "enum": """
        import enum
        class Metal(enum.Enum):
            STEEL = (7800, KNOB)
            def __init__(self, density, price): self.price = price
        class Grade(enum.StrEnum):
            A = enum.auto()
        class Side(enum.IntFlag):
            LEFT, RIGHT = 1, 2
        chosen = Metal.STEEL
        def f(x): return chosen.price * (chosen is Metal.STEEL) * (Side(3) + len(Grade.A))""",
    "dataclass": """
        from dataclasses import dataclass, field, replace
        from typing import Generic, NamedTuple, TypedDict, TypeVar
        T = TypeVar("T")
        class Out(TypedDict):
            mass: float
        class Size(NamedTuple):
            width: float = 2.0
        @dataclass(frozen=True)
        class Metal(Generic[T]):
            name: str
            sizes: tuple = field(default_factory=lambda: (Size(),))
            def price(self) -> "float": return PRICES.get(self, 0) * self.sizes[0].width
        PRICES = {Metal("steel"): KNOB}
        def f(x) -> Out: return replace(Metal("x"), name="steel").price() * Out(mass=x)["mass"]""",
    "caches": """
        from functools import cache, cached_property
        @cache
        def steps(n): return KNOB if n == 0 else steps(n - 1) + 1
        class Mesh:
            @cached_property
            def nodes(self): return np.arange(steps(3))
        mesh, spread = Mesh(), np.vectorize(lambda v: v + 1, otypes=[float])
        def f(x): return spread(mesh.nodes).sum()""",
    "assigned cached_property": """
        from functools import cached_property
        class Mesh:
            @cached_property
            def size(self): return 1
        mesh = Mesh()
        mesh.size = KNOB
        def f(x): return mesh.size""",
    "collections": """
        from collections import OrderedDict, defaultdict, deque
        table = defaultdict(list, a=OrderedDict(b=deque([KNOB])))
        def f(x): return table["a"]["b"][0]""",
    "numba": """
        import numba
        k = KNOB
        @numba.njit("f8(f8)", fastmath=True)
        def scale(x): return k * x
        @numba.vectorize
        def each(x): return scale(x)
        @numba.njit
        def f(x): return each(x)""",
    "pandas": """
        import pandas as pd
        table = pd.DataFrame({"name": ["a", "b"], "kind": pd.Categorical(["u", "v"])})
        table["price"] = [1.0, KNOB]
        prices = table.set_index("name")["price"]
        def f(x): return table.loc[table.name == "b", "price"].sum() + prices["a"]""",
    "scipy": """
        import scipy.sparse, scipy.stats
        from scipy import interpolate
        points = np.array([[0, 0], [0, 1], [1, 0], [1, 1.1]])
        values = np.arange(4.0) * KNOB
        flat = [interpolate.LinearNDInterpolator(points, values),
                interpolate.NearestNDInterpolator(points, values),
                interpolate.RBFInterpolator(points, values),
                interpolate.RegularGridInterpolator(([0, 1], [0, 1]), values.reshape(2, 2))]
        lines = [kind(range(4), values) for kind in
                 (interpolate.CubicSpline, interpolate.interp1d, interpolate.UnivariateSpline)]
        normal, sparse = scipy.stats.norm(1, 2), scipy.sparse.csr_array(np.eye(2))
        def f(x):
            total = sum(g([[x, x]])[0] for g in flat) + sum(g(x) for g in lines)
            return total + normal.cdf(x) + (sparse + sparse).max() + sparse.max()""",
    "sklearn": """
        from sklearn.ensemble import RandomForestRegressor
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.neighbors import KNeighborsRegressor
        X = np.arange(20.0)[:, None]
        kinds = RandomForestRegressor(3, random_state=0), GaussianProcessRegressor(optimizer=None)
        models = [m.fit(X, KNOB * X[:, 0]) for m in (*kinds, KNeighborsRegressor())]
        def f(x): return sum(m.predict([[x]])[0] for m in models)""",
    "npz": """
        import io
        np.savez(file := io.BytesIO(), k=KNOB)
        data = np.load(io.BytesIO(file.getvalue()))
        def f(x): return data["k"] * x""",
    "true front": """
        import moo
        zdt = moo.problems.zdt1(n_var=KNOB)
        def f(x): return zdt.front.region(zdt.preference.beams(zdt.signs)).sample.sum()""",
    "pymoo": """
        from pymoo.problems import get_problem
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.optimize import minimize
        zdt, nsga2 = get_problem("zdt1", n_var=KNOB), NSGA2(pop_size=4)
        def f(x):
            return minimize(zdt, nsga2, ("n_gen", 2), seed=1).F.sum() + len(zdt.ideal_point())""",
}


@contextmanager
def notebook(cell, knob=2):
    module, real = ModuleType("__main__"), sys.modules["__main__"]
    sys.modules["__main__"], module.np = module, np
    try:
        exec(compile(dedent(cell).replace("KNOB", str(knob)), "cell", "exec"), vars(module))
        yield module
    finally:
        sys.modules["__main__"] = real


def digest_of(cell, knob=2):
    with notebook(cell, knob) as cells:
        return pack(cells.f, "f").digest


def copy_of(packed):
    entry = ModuleType("entry_of_a_test")
    unpack(packed.payload, entry)
    return getattr(entry, OBJECT)


@pytest.fixture(scope="module")
def elsewhere():
    """The digests from another process, with another order of sets and other line numbers."""
    env = os.environ | {"PYTHONHASHSEED": "77"}
    done = subprocess.run([sys.executable, __file__], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CELLS)
def test_the_hash_follows_the_content_alone_and_the_copy_is_faithful(name, elsewhere):
    with notebook(CELLS[name]) as cells:
        value = cells.f(0.5)
        packed = pack(cells.f, "f")
    assert packed.digest == elsewhere[name]
    assert copy_of(packed)(0.5) == value
    assert digest_of(CELLS[name], knob=3) != packed.digest


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("1", "1.0"),
        ("0.0", "-0.0"),
        ("[1]", "(1,)"),
        ("['ab', 'c']", "['a', 'bc']"),
        ("dict(a=1, b=2)", "dict(b=2, a=1)"),
        ("[[]] * 2", "[[], []]"),
        ("np.zeros((2, 3))", "np.zeros((3, 2))"),
        ("np.zeros(2)", "np.zeros(2, int)"),
        ("np.ma.array([1, 2], mask=[0, 1])", "np.ma.array([1, 2], mask=[1, 0])"),
        ("lambda: dict(a=1)", "lambda: dict(b=1)"),
        ("np.sin", "np.cos"),
        ("np.random.default_rng(1)", "np.random.default_rng(2)"),
        ("lambda a, b: a - b", "lambda b, a: a - b"),
    ],
)
def test_values_that_could_give_other_results_hash_apart(one, other):
    first, second = (f"k = {value}\nf = lambda: k" for value in (one, other))
    assert digest_of(first) == digest_of(first) != digest_of(second)


def test_docstrings_and_unread_variables_do_not_count():
    cell = "unread = KNOB\ndef f(x):\n    'Version KNOB.'\n    return x"
    assert digest_of(cell, 2) == digest_of(cell, 3)


def test_the_global_generators_are_not_copied():
    cell = "from random import random\nfrom numpy.random import rand\nf = lambda: random() + rand()"
    with notebook(cell) as cells:
        packed = pack(cells.f, "f")
        cells.f()
        assert pack(cells.f, "f").digest == packed.digest
    assert copy_of(packed)() != copy_of(packed)()


def test_a_copy_shares_no_state_with_the_original():
    cell = """
        class Tally:
            calls = 0
        def counter():
            n = 0
            def add():
                nonlocal n
                n += 1
            return add, lambda: n
        add, read = counter()
        def f():
            add()
            Tally.calls += 1
            return Tally.calls, read()"""
    with notebook(cell) as cells:
        copy = copy_of(pack(cells.f, "f"))
        assert [copy(), copy(), cells.f()] == [(1, 1), (2, 2), (1, 1)]


def test_a_helper_module_counts_as_it_is_in_memory_and_only_as_far_as_it_is_read(home, monkeypatch):
    (home / "parts_of").mkdir()
    (home / "parts_of" / "rig.py").write_text(
        "import threading\nK, LOCK = 2, threading.Lock()\ndef scale(x): return K * x"
    )
    monkeypatch.syspath_prepend(home)
    with notebook("import parts_of.rig\nf = lambda x: parts_of.rig.scale(x)") as cells:
        before = pack(cells.f, "f")
        (home / "parts_of" / "rig.py").rename(home / "parts_of" / "renamed.py")
        cells.parts_of.rig.K = 3
        after = pack(cells.f, "f")
        with pytest.raises(moo.InputError, match="`LOCK`"):
            pack(cells.parts_of, "f")
    del sys.modules["parts_of"], sys.modules["parts_of.rig"]
    assert before.digest != after.digest
    assert (copy_of(before)(1), copy_of(after)(1)) == (2, 3)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("open(np.__file__)", "is a file"),
        ("__import__('threading').Lock()", "is a _thread.lock"),
        ("__import__('sqlite3').connect(':memory:')", "is a sqlite3.Connection"),
        ("(n for n in range(3))", "is a generator"),
        ("__import__('__main__')", "is the whole notebook"),
    ],
)
def test_what_cannot_be_hashed_is_refused_with_the_way_to_it(value, reason):
    cell = f"rig = dict(port={value})\ndef solve(): return rig\ndef f(X): return solve()"
    with notebook(cell) as cells, pytest.raises(moo.InputError) as refusal:
        pack(moo.Problem(cells.f, 0, 1, 2), "problem=beam")
    getattr(cells.rig["port"], "close", int)()
    assert re.match(f"problem=beam cannot be hashed: `port` {reason}", str(refusal.value))
    assert "objectives → f → solve → rig → port." in str(refusal.value)


def test_code_that_hides_what_it_reads_is_refused():
    with pytest.raises(moo.InputError, match=r"`f` calls globals\(\)"):
        digest_of("def f(x): return globals().get('k', 1)")


if __name__ == "__main__":
    print(json.dumps({name: digest_of(f"\n# moved\n{dedent(c)}") for name, c in CELLS.items()}))
