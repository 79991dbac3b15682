"""Modules under the names that earlier releases gave them, for users' programs and pickles."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, ModuleType

# A released name, and where that module's contents are now. Never remove a row.
MOVED = {
    "moo.aiming": "moo.algorithms.spotlight.reference_points",
    "moo.algorithm": "moo.core.algorithm",
    "moo.arrays": "moo._support.arrays",
    "moo.binary_genetic": "moo.algorithms._shared.binary_genetic",
    "moo.budget": "moo.core.budget",
    "moo.evolution_strategy": "moo.algorithms._shared.evolution_strategy",
    "moo.genetic": "moo.algorithms._shared.genetic",
    "moo.homomorphous": "moo.algorithms.km.decoder",
    "moo.immune": "moo.algorithms._shared.clonal",
    "moo.library": "moo.optimize",
    "moo.limits": "moo._support.limits",
    "moo.local_front": "moo.algorithms.spotlight.front_model",
    "moo.moves": "moo.algorithms.spotlight.breeding.operator_selection",
    "moo.parameters": "moo.core.parameters",
    "moo.population": "moo.core.population",
    "moo.preference": "moo.core.preference",
    "moo.problem": "moo.core.problem",
    "moo.processes": "moo._support.processes",
    "moo.search": "moo.core.search",
    "moo.single_objective": "moo.algorithms._shared.single_objective",
    "moo.space": "moo.core.space",
    "moo.spot": "moo.algorithms.spotlight.subproblems",
    "moo.stopwatch": "moo._support.stopwatch",
    "moo.analysis.ambiguities": "moo.analysis.readers.ambiguities",
    "moo.analysis.comparison": "moo.analysis.stats.comparison",
    "moo.analysis.delimited": "moo.analysis.readers.delimited",
    "moo.analysis.flags": "moo.analysis.stats.flags",
    "moo.analysis.inference": "moo.analysis.stats.significance",
    "moo.analysis.latex": "moo.analysis.tables.latex",
    "moo.analysis.layout": "moo.analysis.tables.grid",
    "moo.analysis.point_files": "moo.analysis.readers.point_files",
    "moo.analysis.quoted": "moo.analysis.published.matching",
    "moo.analysis.ranking": "moo.analysis.stats.friedman",
    "moo.analysis.set_scores": "moo.analysis.readers.set_scores",
    "moo.analysis.single_objective": "moo.analysis.constrained_table",
    "moo.analysis.spelling": "moo.analysis.readers.number_formats",
    "moo.analysis.summary": "moo.analysis.stats.summary",
    "moo.analysis.tables": "moo.analysis.tables.table",
    "moo.jobs.backend": "moo.jobs.execution.backends.base",
    "moo.jobs.backlog": "moo.jobs.execution.backlog",
    "moo.jobs.checkpoints": "moo.jobs.storage.checkpoints",
    "moo.jobs.choices": "moo.jobs.planning.components",
    "moo.jobs.cluster": "moo.jobs.execution.backends.ray_session",
    "moo.jobs.compile_lock": "moo.jobs.execution.compile_lock",
    "moo.jobs.console": "moo.jobs._support.console",
    "moo.jobs.deadline": "moo.jobs.execution.timeout",
    "moo.jobs.dispatch": "moo.jobs.execution.dispatch",
    "moo.jobs.files": "moo.jobs._support.files",
    "moo.jobs.groups": "moo.jobs.planning.config_groups",
    "moo.jobs.identity": "moo.jobs._support.hashing",
    "moo.jobs.interrupts": "moo.jobs._support.interrupts",
    "moo.jobs.janitor": "moo.jobs.execution.backends.ray_cleanup",
    "moo.jobs.launch_options": "moo.jobs.planning.launch_options",
    "moo.jobs.loading": "moo.jobs.storage.loading",
    "moo.jobs.manifest": "moo.jobs.storage.manifest",
    "moo.jobs.mirror": "moo.jobs.tracking.mirror_process",
    "moo.jobs.mlflow_embedded": "moo.jobs.tracking.embedded_store",
    "moo.jobs.mlflow_entries": "moo.jobs.tracking.entries",
    "moo.jobs.mlflow_store": "moo.jobs.tracking.client_store",
    "moo.jobs.offline": "moo.jobs._support.offline",
    "moo.jobs.outside": "moo.jobs.commands._shared.external_runs",
    "moo.jobs.overrides": "moo.jobs.planning.overrides",
    "moo.jobs.parallel": "moo.jobs.execution.parallel_evaluation",
    "moo.jobs.plan": "moo.jobs.planning.plan",
    "moo.jobs.preflight": "moo.jobs.execution.preflight",
    "moo.jobs.progress": "moo.jobs.execution.progress",
    "moo.jobs.ray_backend": "moo.jobs.execution.backends.ray_backend",
    "moo.jobs.recorder": "moo.jobs.storage.recorder",
    "moo.jobs.records": "moo.jobs.storage.records",
    "moo.jobs.request": "moo.jobs.planning.request",
    "moo.jobs.schema": "moo.jobs.storage.schema",
    "moo.jobs.scoring_options": "moo.jobs.commands._shared.scoring_options",
    "moo.jobs.shards": "moo.jobs.storage.shards",
    "moo.jobs.sources": "moo.jobs.specs.sources",
    "moo.jobs.spec": "moo.jobs.specs.spec",
    "moo.jobs.specify": "moo.jobs.planning.make_spec",
    "moo.jobs.store": "moo.jobs.storage.folder",
    "moo.jobs.targets": "moo.jobs.specs.resolve",
    "moo.jobs.threads": "moo.jobs._support.threads",
    "moo.jobs.tracking": "moo.jobs.tracking.mirror",
    "moo.jobs.usercode": "moo.jobs.specs.user_code",
    "moo.jobs.worker": "moo.jobs.execution.worker",
    "moo.kernels.affinity": "moo.algorithms._shared.clonal",
    "moo.kernels.clonal": "moo.algorithms.icmoa.variation",
    "moo.kernels.clusters": "moo.algorithms.spotlight.geometry.clusters",
    "moo.kernels.extremes": "moo.archives",
    "moo.kernels.feasibility": "moo.algorithms._shared.feasibility",
    "moo.kernels.g_constraints": "moo.problems.g_suite.constraints",
    "moo.kernels.g_objectives": "moo.problems.g_suite.objectives",
    "moo.kernels.graph": "moo.isomap.graph",
    "moo.kernels.gray": "moo.algorithms._shared.binary_genetic",
    "moo.kernels.moves": "moo.algorithms.spotlight.breeding.operators",
    "moo.kernels.quadric": "moo.algorithms.spotlight.geometry.quadric",
    "moo.kernels.rays": "moo.algorithms.km.rays",
    "moo.kernels.seats": "moo.algorithms.spotlight.scalarizing",
    "moo.kernels.steady_state": "moo.algorithms._shared.steady_state",
    "moo.kernels.strategy": "moo.algorithms._shared.evolution_strategy",
    "moo.kernels.strength": "moo.algorithms.spea2.strength",
    "moo.kernels.violation": "moo.core.violation",
    "moo.pymoo_bridge.spread": "moo.directions",
}
_LINKED = ("moo.analysis", "moo.conf", "moo.jobs")


class _Finder:
    """Gives a moved module its old name too. It is one module, so its classes stay the same."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        # Where a module has become a package, `lazy_names` passes on what the module held.
        if name in MOVED and not MOVED[name].startswith(f"{name}."):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name in _LINKED:
            # An unpacked sdist lacks the links to these folders, which lie beside the package.
            package = Path(__file__).parents[1]
            return PathFinder.find_spec(name, [str(package), str(package.parent)])
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        program = f"import runpy; runpy.run_module({MOVED[name]!r}, run_name='__main__')"
        return compile(program, name, "exec")


def keep_old_paths() -> None:
    # First, so that it also wins over a file that an earlier build left behind.
    sys.meta_path.insert(0, _Finder())
