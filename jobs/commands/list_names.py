"""`moo list`."""

import argparse
import inspect
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError, unknown

from .._support.console import columns

if TYPE_CHECKING:
    from ..planning.config_groups import Groups

_KINDS = ("algorithms", "problems", "experiments", "indicators")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        nargs="?",
        help=f"{', '.join(_KINDS)}, keys, or an algorithm or a problem to see its parameters",
    )
    parser.add_argument("--config-dir", type=Path, help="your config groups (default: ./conf)")


def run(arguments: argparse.Namespace) -> int:
    from ..planning.config_groups import open_groups

    with open_groups(arguments.config_dir) as groups:
        wanted = [arguments.what] if arguments.what else _KINDS
        print("\n\n".join(_listing(what, groups) for what in wanted))
    return 0


def _listing(what: str, groups: "Groups") -> str:
    from moo.indicators import INDICATORS

    from ..planning.components import choose
    from ..planning.config_groups import PACKAGED

    if what == "keys":
        return (PACKAGED / "config.yaml").read_text(encoding="utf-8").rstrip()
    if what == "indicators":
        rows = [
            (name, "lower" if indicator.lower_is_better else "higher", indicator.meaning)
            for name, indicator in INDICATORS.items()
        ]
        return columns(("INDICATOR", "BETTER", ""), rows)
    if what in _KINDS:
        group = what.removesuffix("s")
        summaries = [(name, _summary(group, name, groups)) for name in groups.options(group)]
        return columns((group.upper(), ""), summaries)
    for role in ("algorithm", "problem"):
        if what in groups.options(role):
            choice = choose(role, what, groups, [])
            defaults = (choice.defaults | choice.configured).items()
            keys = [(f"{role}.{k}", "null" if v is None else v) for k, v in defaults]
            return f"{_summary(role, what, groups)}\n\n{columns(('KEY', 'DEFAULT'), keys)}"
    known = [*_KINDS, "keys", *groups.options("algorithm"), *groups.options("problem")]
    raise unknown("name", what, known)


def _summary(group: str, name: str, groups: "Groups") -> str:
    from ..planning.components import choose

    try:
        if group == "experiment":
            return str(groups.compose(experiment=name)["description"] or "")
        choice = choose("algorithm" if group == "algorithm" else "problem", name, groups, [])
        if not choice.target.is_builtin:
            return choice.target.text
        summary = (inspect.getdoc(choice.target.load()) or "").partition("\n")[0]
        return summary + (" Takes n_obj." if choice.takes("n_obj") else "")
    except InputError as error:
        return f"(unusable: {error})"
