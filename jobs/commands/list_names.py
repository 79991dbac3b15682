"""`moo list`."""

import argparse
import textwrap
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError, unknown

from .._support.console import columns

if TYPE_CHECKING:
    from ..planning.components import Choice
    from ..planning.config_groups import Groups

_KINDS = ("algorithms", "problems", "experiments", "indicators")
_FRONT = "For a whole Pareto front. Try nsga2 first."
_REGION = (
    "For a preferred region of the front, which you give as a preference. Try spotlight first."
)
_SINGLE = "For one objective under constraints. Try icmoa first."
_UNUSABLE = "Unusable as they are configured."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        nargs="?",
        help=f"{', '.join(_KINDS)} or keys; or any value of algorithm= or problem=, "
        "to explain its parameters",
    )
    parser.add_argument("--config-dir", type=Path, help="your config groups (default: ./conf)")


def run(arguments: argparse.Namespace) -> int:
    from ..planning.config_groups import open_groups

    with open_groups(arguments.config_dir) as groups:
        wanted = [arguments.what] if arguments.what else _KINDS
        print("\n\n".join(_listing(what, groups) for what in wanted))
    if arguments.what in (None, "algorithms", "problems"):
        print("\n`moo list NAME` explains an algorithm or a problem, and its parameters.")
    return 0


def _listing(what: str, groups: "Groups") -> str:
    from moo.indicators import INDICATORS

    from ..planning.config_groups import PACKAGED

    if what == "keys":
        return (PACKAGED / "config.yaml").read_text(encoding="utf-8").rstrip()
    if what == "indicators":
        rows = [
            (name, "lower" if indicator.lower_is_better else "higher", indicator.meaning)
            for name, indicator in INDICATORS.items()
        ]
        return columns(("INDICATOR", "BETTER", ""), rows)
    if what == "algorithms":
        return _algorithms(groups)
    if what in _KINDS:
        group = what.removesuffix("s")
        summaries = [(name, _summary(group, name, groups)) for name in groups.options(group)]
        return columns((group.upper(), ""), summaries)
    return _explanation(_named(what, groups))


def _algorithms(groups: "Groups") -> str:
    names, sections = groups.options("algorithm"), defaultdict(list)
    summaries = [(name, _summary("algorithm", name, groups)) for name in names]
    header, *lines = columns(("ALGORITHM", ""), summaries).split("\n", len(names))
    for name, line in zip(names, lines, strict=True):
        sections[_purpose(name, groups)].append(line)
    purposes = [key for key in (_FRONT, _REGION, _SINGLE, _UNUSABLE) if key in sections]
    return "\n\n".join([header, *("\n".join([key, *sections[key]]) for key in purposes)])


def _purpose(name: str, groups: "Groups") -> str:
    from ..planning.components import choose

    try:
        algorithm = choose("algorithm", name, groups, []).target.load()
    except InputError:
        return _UNUSABLE
    if algorithm.max_objectives == 1:
        return _SINGLE
    return _REGION if algorithm.needs_preference else _FRONT


def _summary(group: str, name: str, groups: "Groups") -> str:
    from moo.core.parameter_help import prose_of

    from ..planning.components import choose

    try:
        if group == "experiment":
            return str(groups.compose(experiment=name)["description"] or "")
        choice = choose("algorithm" if group == "algorithm" else "problem", name, groups, [])
        if not choice.target.is_builtin:
            return choice.target.text
        summary = prose_of(choice.target.load()).partition("\n")[0]
        return summary + (" Takes n_obj." if choice.takes("n_obj") else "")
    except InputError as error:
        return f"(unusable: {error})"


def _named(what: str, groups: "Groups") -> "Choice":
    """The algorithm or the problem of this name."""
    from ..planning.components import choose
    from ..specs.resolve import is_direct

    errors = []
    for role in ("algorithm", "problem"):
        if what in groups.options(role) or is_direct(what):
            try:
                choice = choose(role, what, groups, [])
                choice.target.load()
                return choice
            except InputError as error:
                errors.append(str(error))
    if not errors:
        known = [*_KINDS, "keys", *groups.options("algorithm"), *groups.options("problem")]
        raise unknown("name", what, known)
    raise InputError("\n".join(errors))


def _explanation(choice: "Choice") -> str:
    from moo.core.parameter_help import WIDTH, as_typed, explained, prose_of
    from moo.core.parameters import declarations
    from moo.core.problem import Problem

    found = choice.target.load()
    prose = "" if isinstance(found, Problem) else prose_of(found)
    parts = [textwrap.fill(paragraph, WIDTH) for paragraph in prose.split("\n\n") if paragraph]
    declared = {each.name: each for each in declarations(found)}
    values = choice.defaults | choice.configured
    if isinstance(found, Problem) and found.model_legend:
        parts.append(columns(("VARIABLE", ""), found.model_legend.variables.items()))
        senses = ("max" if maximized else "min" for maximized in found.maximize)
        parts.append(
            columns(("OBJECTIVE", ""), zip(found.model_legend.objectives, senses, strict=True))
        )
    if not values:
        return "\n\n".join([*parts, "It has no parameters."])
    rows = [(f"{choice.target.role}.{name}", as_typed(value)) for name, value in values.items()]
    header, *lines = columns(("KEY", "DEFAULT"), rows).split("\n", len(rows))
    table = [header]
    for name, line in zip(values, lines, strict=True):
        table += [line, *(explained(declared[name], "    ") if name in declared else [])]
    return "\n\n".join([*parts, "\n".join(table)])
