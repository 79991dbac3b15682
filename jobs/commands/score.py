"""Print the indicators of the point sets in files."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from moo.errors import InputError

from ._shared import scoring_options

if TYPE_CHECKING:
    from moo._support.arrays import Floats
    from moo.analysis.readers.file_groups import FileGroup
    from moo.indicators import Yardstick


def add_arguments(parser: ArgumentParser) -> None:
    scoring_options.add_files(parser, needs_problem=False)
    scoring_options.add_format(parser)
    parser.add_argument("--front", type=Path, metavar="FILE", help="points of the true front")
    parser.add_argument(
        "--maximize",
        metavar="1,3",
        help="with no problem, the objectives to maximise, by name or number from 1",
    )
    scoring_options.add_yardstick(parser)
    scoring_options.add_exact(parser)


def run(arguments: Namespace) -> int:
    from dataclasses import replace

    import numpy as np

    from moo.analysis.readers.set_scores import score_table
    from moo.fronts import SampledFront

    files = scoring_options.read_files(arguments)
    yardstick = replace(_yardstick(arguments, files), exact=arguments.exact)
    signs = np.asarray(yardstick.signs)
    if arguments.front:
        front = files.front(arguments.front, signs, arguments.negated)
        yardstick = replace(yardstick, front=SampledFront(front * signs))
    found = scoring_options.signed_sets(files, signs, arguments)
    sets, sets_in = {}, Counter(path for path, _ in found)
    for path, points in found:
        parts = [str(path)] * (len(sets_in) > 1) + [points.name] * (sets_in[path] > 1)
        sets[" ".join(parts) or points.name] = points
    has_volume = yardstick.front or yardstick.beams or yardstick.reference_point is not None
    if arguments.exact and has_volume:
        largest = max(len(points.nondominated(signs).F) for points in sets.values())
        scoring_options.warn_if_slow(largest, len(signs))
    try:
        table = score_table(sets, yardstick, arguments.problem)
    except MemoryError:
        raise InputError("there is not enough memory to score so many points") from None
    print(table.render(arguments.format))
    return 0


def _yardstick(arguments: Namespace, files: "FileGroup") -> "Yardstick":
    from moo.core.parameters import in_order, per_objective
    from moo.indicators import Yardstick
    from moo.variables.legend import numbered

    n_obj = len(files.objectives)
    point = scoring_options.reference_point(arguments)
    preference = scoring_options.preference(arguments)
    if arguments.problem:
        from ._shared.external_runs import find_task

        if arguments.maximize:
            raise InputError(f"--maximize {arguments.maximize}: --problem says that already")
        parameters = scoring_options.problem_parameters(arguments)
        return find_task(arguments.problem, n_obj, parameters, preference, point).yardstick
    if arguments.set:
        raise InputError(f"--set {arguments.set[0]} needs --problem")
    names = files.objectives if all(files.objectives) else numbered("f", n_obj)
    signs = _signs(arguments.maximize, names) if arguments.maximize else _stated_signs(files, names)
    point, preference = in_order("reference_point", point, names), preference.by_position(names)
    point = None if point is None else per_objective("reference_point", point, n_obj)
    return Yardstick(None, preference.beams(signs), point, None, signs)


def _signs(maximize: str, names: Sequence[str]) -> "Floats":
    import numpy as np

    places = {name: j for j, name in enumerate(names)} | {str(j + 1): j for j in range(len(names))}
    signs = np.ones(len(names))
    for word in map(str.strip, maximize.split(",")):
        if word not in places:
            raise InputError(
                f"--maximize {maximize} must list numbers from 1 to {len(names)}, "
                f"or some of {', '.join(names)}"
            )
        signs[places[word]] = -1
    return signs


def _stated_signs(files: "FileGroup", names: Sequence[str]) -> "Floats":
    from moo.analysis.readers.layouts import optuna_trials

    signs = files.stated_signs()
    maximised = ", ".join(name for name, sign in zip(names, signs, strict=True) if sign < 0)
    for path, source in files.sources:
        if "max" in source.directions:
            files.note(path, f"{maximised} is maximised, as the file says")
        elif source.tool == optuna_trials.TOOL and not maximised:
            files.note(
                path,
                "Optuna's table does not give the directions, so all objectives are minimised. "
                "--maximize or --problem says otherwise",
            )
    return signs
