"""Print the indicators of the point sets in files."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError

from ._shared import scoring_options

if TYPE_CHECKING:
    from moo.indicators import Yardstick


def add_arguments(parser: ArgumentParser) -> None:
    scoring_options.add_files(parser, needs_problem=False)
    scoring_options.add_format(parser)
    parser.add_argument("--front", type=Path, metavar="FILE", help="points of the true front")
    parser.add_argument(
        "--maximize", metavar="1,3", help="with no problem, the objectives to maximise, from 1"
    )
    scoring_options.add_yardstick(parser)


def run(arguments: Namespace) -> int:
    from moo.analysis.readers.set_scores import score_table

    found, headers = scoring_options.named_point_sets(arguments)
    yardstick = _yardstick(arguments, headers)
    paths = [path for path, _ in found]
    sets = {}
    for path, points in found:
        parts = [str(path)] * (len(set(paths)) > 1) + [points.name] * (paths.count(path) > 1)
        sets[" ".join(parts) or points.name] = points
    print(score_table(sets, yardstick, arguments.problem).render(arguments.format))
    return 0


def _yardstick(arguments: Namespace, headers: list[list[str]]) -> "Yardstick":
    from dataclasses import replace

    import numpy as np

    from moo.analysis.readers.point_files import read_points
    from moo.core.parameters import in_order, per_objective
    from moo.fronts import SampledFront
    from moo.indicators import Yardstick
    from moo.variables.legend import numbered

    n_obj = len(headers[0])
    point = scoring_options.reference_point(arguments)
    preference = scoring_options.preference(arguments)
    if arguments.problem:
        from ._shared.external_runs import find_task

        if arguments.maximize:
            raise InputError(f"--maximize {arguments.maximize}: --problem says that already")
        parameters = scoring_options.problem_parameters(arguments)
        task = find_task(arguments.problem, n_obj, parameters, preference, point)
        task.check_order(headers)
        yardstick = task.yardstick
    else:
        if arguments.set:
            raise InputError(f"--set {arguments.set[0]} needs --problem")
        numbers = [str(j + 1) for j in range(n_obj)]
        maximized = arguments.maximize.split(",") if arguments.maximize else []
        if not set(maximized) <= set(numbers):
            raise InputError(f"--maximize {arguments.maximize} must list numbers from 1 to {n_obj}")
        signs = np.where(np.isin(numbers, maximized), -1.0, 1.0)
        names = headers[0] if all(headers[0]) else numbered("f", n_obj)
        point, preference = in_order("reference_point", point, names), preference.by_position(names)
        point = None if point is None else per_objective("reference_point", point, n_obj)
        yardstick = Yardstick(None, preference.beams(signs), point, None, signs)
    if arguments.front is None:
        return yardstick
    F = np.concatenate([points.F for points in read_points(arguments.front).sets])
    if F.shape[1] != n_obj:
        raise InputError(f"--front {arguments.front} has {F.shape[1]} objectives, not {n_obj}")
    return replace(yardstick, front=SampledFront(F * yardstick.signs))
