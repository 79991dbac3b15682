"""What is public, and that all of it is explained."""

import inspect
import pydoc
import re
import runpy
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import pytest
from sweeps import ROOT

import moo
from moo import algorithms, problems, pymoo_bridge
from moo.core.parameters import declarations
from moo.jobs.planning.plan import make_plan

GENERATE = runpy.run_path(ROOT / "docs" / "generate.py")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in GENERATE["public_modules"]()
    for name in module.__all__
    if callable(getattr(module, name))
}


def test_the_generated_files_are_up_to_date():
    stale = [p.name for p, text in GENERATE["generated"]().items() if p.read_text("utf-8") != text]
    assert not stale, "run `make generate`"


def test_every_builtin_is_exported():
    for catalogue in (algorithms, problems):
        assert {catalogue.find(name).__name__ for name in catalogue.names()} < {*catalogue.__all__}


def unexplained(documented):
    text = inspect.getdoc(documented) or ""
    heads = re.findall(r"^    (\S.*?)(?: \(.*\))?:(?: |$)", text, re.MULTILINE)
    named = {name.strip("*") for head in heads for name in head.split(", ")}
    taken = (
        []
        if documented in (moo.InputError, moo.InputWarning)
        else inspect.signature(documented).parameters
    )
    return [name for name in taken if name not in {*named, "self", "cls"}]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_explains_its_arguments_and_its_result(name):
    found = PUBLIC[name]
    assert found.__doc__ and not unexplained(found)
    if found.__module__.startswith(("moo.algorithms.", "moo.problems.")):
        assert "Source: " in found.__doc__
    elif inspect.isfunction(inspect.unwrap(found)):
        assert "Returns:" in found.__doc__ or found.__annotations__["return"] is None
    else:
        for key, member in vars(found).items():
            if key.startswith("_") or any(hasattr(base, key) for base in found.__bases__):
                continue
            if isinstance(member, property | cached_property):
                assert member.__doc__, key
            elif inspect.isfunction(member) or isinstance(member, classmethod):
                assert member.__doc__ and not unexplained(getattr(found, key)), key


def test_every_parameter_has_a_meaning_that_help_shows():
    found = [
        catalogue.find(name) for catalogue in (algorithms, problems) for name in catalogue.names()
    ]
    found += map(pymoo_bridge.find_algorithm, pymoo_bridge.algorithm_names())
    found += map(pymoo_bridge.find_problem, pymoo_bridge.problem_names())
    for source in found:
        shown = " ".join(pydoc.getdoc(source).split())
        for each in declarations(source):
            assert each.meaning.endswith("."), (source, each.name)
            assert f"{each.name} (default {each.default!r}): {each.meaning} Takes " in shown


def test_help_follows_a_users_subclass():
    @dataclass(frozen=True)
    class Mine(algorithms.NSGA2):
        family: ClassVar[str] = "genetic"
        population: int = 30
        jump: float = moo.parameter(0.1, "The longest step.", above=0)
        order: tuple[int, ...] = field(default_factory=tuple)

    shown = " ".join(pydoc.getdoc(Mine).split())
    assert "jump (default 0.1): The longest step. Takes a finite number, above 0." in shown
    assert "population (default 30)" in shown and "mutation_eta (default 20.0)" in shown
    assert "Takes a list, with each item a whole number." in shown
    assert "family" not in shown and "required" not in shown


def test_uncommenting_the_config_files_changes_nothing(home):
    words = (
        ["algorithm=pisa,spotlight", "problem=c2_dtlz2,scaled_dtlz2"],
        ["algorithm=km", "problem=g03"],
    )
    before = [make_plan(each).specs for each in words]
    for path in (ROOT / "conf").glob("[ap]*/*.yaml"):
        copy = home / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(
            re.sub(r"^# (\w+: \S+)$", r"\1", path.read_text("utf-8"), flags=re.M), "utf-8"
        )
    assert "\nactive: 20\n" in (home / "conf/algorithm/pisa.yaml").read_text("utf-8")
    assert [make_plan(each).specs for each in words] == before
