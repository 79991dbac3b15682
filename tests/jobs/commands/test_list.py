import re

import pytest

from moo import algorithms, problems

MINE = '''
from dataclasses import dataclass
import moo

@dataclass(frozen=True)
class Jumpy(moo.algorithms.PISA):
    """Takes long steps."""
    jump: float = moo.parameter(0.1, "The longest step.", above=0, at_most=1)
    note: str = "plain"

def plant(load, safety: float = 1.5): ...

bowl = moo.Problem(abs, [0, 0], [1, 1], 2)
'''


def sections(listing):
    """The names under each heading."""
    blocks = [block.splitlines() for block in listing.split("\n\n")[1:-1]]
    return {heading: [line.split()[0] for line in lines] for heading, *lines in blocks}


def test_it_names_everything(moo_here):
    listed = moo_here("list").out
    assert "unusable" not in listed
    for name in (*algorithms.names(), *problems.names(), "pisa_dtlz", "region_share"):
        assert f"\n{name} " in listed


def test_algorithms_are_grouped_by_purpose_with_one_to_try_first(moo_here, home):
    (home / "mine.py").write_text(MINE)
    (home / "conf/algorithm").mkdir(parents=True)
    (home / "conf/algorithm/jumpy.yaml").write_text("_target_: mine.py:Jumpy\n")
    (home / "conf/algorithm/broken.yaml").write_text("_target_: gone.py:Gone\n")
    *usable, (_, unusable) = sections(moo_here("list", "algorithms").out).items()
    front, region, single = (names for _, names in usable)
    assert region == ["jumpy", "lbs_nsga2", "pisa", "rnsga2", "rnsga3", "spotlight"]
    assert single == ["icmoa", "km", "saff", "smes", "sres"]
    assert sorted(front + region[1:] + single) == algorithms.names()
    assert unusable == ["broken"]
    for heading, names in usable:
        assert re.search(r"Try (\w+) first", heading)[1] in names


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("spotlight", "algorithm.sharpness 3.0 How firmly a solution is held"),
        ("pisa", "about 100 boxes. Takes a finite number or a list of them, above 0, or null."),
        ("pisa", "Source: Yang, Jiao, Gong and Yu"),
        ("dtlz7", "problem.n_var null The number of variables, at least n_obj. If unset, it is"),
        ("osy", "It has no parameters."),
        ("pymoo:rnsga3", "algorithm.mu 0.05 The size of each bundle"),
        ("pymoo:wfg4", "problem.k null The number of position variables."),
        ("mine.py:Jumpy", "algorithm.jump 0.1 The longest step. Takes a finite number, above 0"),
        ("mine.py:plant", "problem.load (required) problem.safety 1.5 Takes a finite number."),
        ("mine.py:bowl", "It has no parameters."),
    ],
)
def test_a_name_is_explained(moo_here, home, name, expected):
    (home / "mine.py").write_text(MINE)
    assert expected in " ".join(moo_here("list", name).out.split())


@pytest.mark.parametrize(
    ("name", "message"),
    [("spotligt", "'spotlight'"), ("pymoo:wgf4", "'wfg4'"), ("gone.py:x", "no file gone.py")],
)
def test_an_unknown_name_is_bad_input(moo_here, name, message):
    done = moo_here("list", name)
    assert done.status == 2 and message in done.err
