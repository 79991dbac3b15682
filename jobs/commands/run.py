"""`moo run`."""

import argparse
import json
import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from .._support.console import count, say, warn

if TYPE_CHECKING:
    import pandas as pd

    from ..launch import Launched
    from ..planning.plan import Plan

_EXAMPLES = """examples:
  moo run                        a short demo
  moo run experiment=pisa_dtlz   a whole paper
  moo run algorithm=pisa,nsga2 problem=dtlz2 n_obj=3,5 seed='range(30)' out=results/mine
  moo run problem=truss.py:problem algorithm=nsga2 evaluations=20000

`moo list keys` shows the keys. Any key that decides a result can be swept."""
_LIMITS = {
    "evaluations": "{} evaluations",
    "generations": "{} generations",
    "seconds": "{:g} s",
    "patience": "patience {}",
}
_SHOWN_SETTINGS = 200
# More might need memory that the job was not given, when all its work is done.
_MOST_SCORED_SOLUTIONS = 500_000


class _TooManyToScore(Exception):
    pass


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="in Hydra's grammar")
    parser.add_argument("--dry-run", action="store_true", help="check and show the plan only")
    parser.add_argument("--config-dir", type=Path, help="your config groups (default: ./conf)")
    parser.add_argument("-m", "--multirun", action="store_true", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    from ..planning.plan import make_plan

    plan = make_plan(arguments.overrides, arguments.config_dir)
    if arguments.dry_run:
        _show_plan(plan)
        return 0
    from ..execution.slurm.ending import OutOfTime
    from ..launch import launch

    try:
        launched = launch(plan)
    except OutOfTime as stop:
        return stop.code
    _show_tables(plan, launched)
    if launched.failed:
        say(
            f"{count(launched.failed, 'run')} failed. `moo status {launched.folder.path}` "
            "gives the causes, and the same command tries them again"
        )
    return 1 if launched.failed else 0


def _show_plan(plan: "Plan") -> None:
    from .._support.console import columns
    from .._support.hashing import run_id
    from ..execution.preflight import preflight
    from ..storage.folder import Folder

    whole, _, remarks = preflight(plan)
    plan = whole.own_part()
    plan.starts.tell()
    for message in remarks:
        warn(message)
    folder = Folder(plan.options.out)
    folder.check_format()
    stored = folder.run_ids("runs", folder.intact()["runs"])
    planned = (run_id(spec.setting_id, seed) for spec in plan.specs for seed in plan.seeds_of(spec))
    done = sum(run in stored for run in planned) if stored else 0
    rows = []
    for spec in plan.specs[:_SHOWN_SETTINGS]:
        config = json.loads(spec.config)
        limits = (text.format(config[key]) for key, text in _LIMITS.items() if config.get(key))
        size, budget = config["algorithm"]["population"], " or ".join(limits)
        rows.append((spec.algorithm, spec.problem, spec.n_obj, size, budget, spec.variant))
    print(columns(("algorithm", "problem", "n_obj", "population", "budget", "variant"), rows))
    if len(plan.specs) > len(rows):
        print(f"… and {count(len(plan.specs) - len(rows), 'more setting')}")
    part = f"Part {plan.options.part} has {len(plan)}. " if plan.options.part else ""
    print(
        f"\n{count(len(whole), 'run')}: {count(len(whole.specs), 'setting')} × "
        f"{count(len(whole.seeds), 'seed')}. {part}{done} done in {folder.path}, "
        f"{len(plan) - done} to do."
    )


def _show_tables(plan: "Plan", launched: "Launched") -> None:
    from moo.analysis.overview import overview
    from moo.analysis.stats.regions import leading_indicators, region_instances

    from ..storage.loading import load_plan
    from ._shared.outline import load_outline

    folder, manifest = launched.folder, launched.manifest
    runs, missing = load_outline(folder, manifest)
    if runs.empty:
        return
    indicators = plan.options.indicators or []
    if (leading := leading_indicators(indicators)) and region_instances(runs):
        indicators = list(dict.fromkeys([*leading, *indicators]))

    def fronts() -> "pd.DataFrame":
        if runs["n_solutions"].sum() > _MOST_SCORED_SOLUTIONS:
            raise _TooManyToScore
        return load_plan(folder, manifest, history=False).fronts

    tables_with = partial(
        overview,
        runs,
        indicators=indicators,
        missing=missing,
        experiment=manifest.experiment,
    )
    try:
        tables = tables_with(fronts=fronts)
    except _TooManyToScore:
        tables = tables_with(fronts=None)
        say(
            "These tables leave out the indicators that must be computed from all the solutions. "
            f"`moo compare {shlex.quote(str(folder.path))}` gives them"
        )
    for table in tables:
        print(f"\n{table.render('text').rstrip()}")
