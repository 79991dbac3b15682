"""The designs that `moo export` and `moo explore` offer. It imports nothing heavy."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from moo.errors import InputError

from ..._support.console import count, warn
from . import run_selection, scoring_options

if TYPE_CHECKING:
    from moo.analysis.designs import Solutions
    from moo.analysis.explore.suggestion import Suggestion


def add_options(parser: ArgumentParser) -> None:
    run_selection.add_filters(parser)
    group = parser.add_argument_group(
        "which design to suggest",
        "By default, the middle point of the latest preference, or else the best compromise.\n"
        "A point is a list such as 2,900, or by name, as in '{mass: 2, stiffness: 900}'.",
    )
    group.add_argument("--aspiration", metavar="Z", help="the objective values that you hope for")
    group.add_argument("--reservation", metavar="Z", help="the worst values that you accept")
    parser.set_defaults(veto=None)


def suggested(best: "Solutions", arguments: Namespace) -> list["Suggestion"]:
    from moo.analysis.explore.suggestion import suggestions

    asked = scoring_options.preference(arguments)
    try:
        return suggestions(best, asked)
    except InputError as error:
        message = str(error).replace("preference.", "--")
        raise InputError(f"{message} [on {best.instance}]") from None


def of_each_problem(arguments: Namespace, purpose: str) -> list["Solutions"]:
    """The feasible designs that no other dominates, for the problems that have any."""
    from moo.analysis.designs import solutions_by_problem

    from ...storage.loading import load

    results = load(arguments.folder, history=False)
    runs, _ = run_selection.chosen(results.runs, results.missing, arguments)
    if runs.empty:
        raise InputError(f"{arguments.folder} has no finished runs to {purpose}")
    found = [each.nondominated() for each in solutions_by_problem(runs, results.fronts)]
    hopeless = [
        f"no run found a feasible design of {each.instance}: the least violation is "
        f"{each.runs['violation'].min():.4g}"
        for each in found
        if not len(each)
    ]
    if len(hopeless) == len(found):
        raise InputError("; ".join(hopeless))
    for message in hopeless:
        warn(message)
    if imported := sum(not len(x) for each in found for x in each.fronts["x"]):
        warn(
            f"the variables are empty for {count(imported, 'imported point')}. "
            "--algorithm chooses the runs to pool"
        )
    return [each for each in found if len(each)]
