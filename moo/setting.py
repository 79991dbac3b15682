"""Everything that decides a run but its seed, checked as a whole."""

from typing import Any

from moo._support.arrays import Floats
from moo._support.checks import checked, checked_seconds
from moo._support.limits import MAX_INTEGER, MAX_POPULATION_GENES
from moo.core.algorithm import Algorithm
from moo.core.budget import Budget
from moo.core.parameters import in_order, per_objective
from moo.core.preference import Preference
from moo.core.problem import Errors, Problem
from moo.core.search import Search
from moo.errors import InputError
from moo.evaluation.archive import Archive
from moo.evaluation.cache import Cache
from moo.evaluation.crews.base import Crew
from moo.evaluation.scheduling.evaluator import Evaluator, Policy
from moo.evaluation.within import Within
from moo.indicators import Yardstick
from moo.start.newcomers import Newcomers
from moo.variables.legend import numbered

DEFAULT_GENERATIONS = 250


class Setting:
    """A problem, an algorithm that suits it, a budget and a preference. See `moo.minimize`."""

    # The designs to begin from, as `moo.start` has checked them.
    start: Floats | None = None

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        *,
        generations: int | None = None,
        evaluations: int | None = None,
        preference: Preference | None = None,
        sample_every: int | None = None,
        reference_point: Any = None,
        seconds: float | None = None,
        patience: int | None = None,
        errors: Errors | None = None,
        evaluation_timeout: float | None = None,
        archive: int | None = None,
        within: Any = None,
    ) -> None:
        """With `archive`, a run returns at most that many of all the points that it evaluated."""
        self.problem, self.algorithm, self.archive = problem, algorithm, archive
        if all(limit is None for limit in (generations, evaluations, seconds, patience)):
            generations, evaluations = DEFAULT_GENERATIONS, algorithm.default_evaluations
        self.evaluations = _count("evaluations", evaluations, at_least=1)
        generations = _count("generations", generations, at_least=1)
        self.generations = generations if self.evaluations is None else None
        self.sample_every = _count("sample_every", sample_every, at_least=0)
        self.seconds = checked_seconds("seconds", seconds)
        self.patience = _count("patience", patience, at_least=1)
        self.errors: Errors = checked("errors", errors, Errors | None) or problem.on_error
        limit = checked_seconds("evaluation_timeout", evaluation_timeout)
        self.evaluation_timeout = limit or problem.evaluation_timeout
        self.limits = None if within is None or within == {} else Within(within, problem)
        self.yardstick = yardstick_for(problem, preference or Preference(), reference_point)
        self.beams = self.yardstick.beams
        if algorithm.population * problem.n_var > MAX_POPULATION_GENES:
            raise InputError(
                f"population={algorithm.population} × n_var={problem.n_var} "
                f"must be at most {MAX_POPULATION_GENES:,}"
            )
        algorithm.check(self.search(seed=0))

    @property
    def within(self) -> dict[str, list[Any]] | None:
        """The `limits` as a config holds them."""
        return self.limits.config if self.limits else None

    @property
    def policy(self) -> Policy:
        return Policy(self.errors == "skip", self.evaluation_timeout)

    @property
    def usual_generations(self) -> int:
        """What a run plans for at first, if only `seconds` or `patience` will end it."""
        usual = self.algorithm.default_evaluations
        return max(usual // self.algorithm.population, 1) if usual else DEFAULT_GENERATIONS

    def evaluator(self, crew: Crew | None = None, cache: Cache | None = None) -> Evaluator | None:
        """For one run, or None if the problem can simply be called."""
        # A run can end in mid-batch only if it goes through its designs one by one.
        timed = self.seconds is not None and not self.problem.vectorized
        if crew is None and cache is None and not (timed or self.policy.skips):
            return None
        return Evaluator(self.problem, self.policy, crew, cache)

    def search(self, seed: int, evaluator: Evaluator | None = None) -> Search:
        limit = self.evaluations or self.generations
        budget = Budget(
            limit or self.usual_generations,
            self.evaluations is not None,
            seconds=self.seconds,
            open_ended=limit is None,
        )
        search = Search(
            self.problem, self.beams, budget, checked_seed(seed), evaluator, self.limits
        )
        if self.start is not None:
            search.space.keep_exact(self.start)
        if self.archive:
            search.archive = Archive()
        return search

    def first_state(self, search: Search) -> Any:
        """Start the algorithm, and see that it evaluates the designs to begin from."""
        if self.start is None:
            return self.algorithm.start(search)
        search.newcomers = newcomers = Newcomers(search.space.encode(self.start))
        state = self.algorithm.start(search)
        search.newcomers = None
        if (left := len(newcomers.unevaluated)) and not search.budget.stopped:
            raise InputError(
                f"{type(self.algorithm).__name__} left {left} of the {len(self.start)} designs of "
                "start out of its first population. Its method `start` must evaluate, unchanged, "
                "what search.random_points or search.known_points gives"
            )
        return state


def archive_size(archive: Any, algorithm: Algorithm, solutions: Any) -> int | None:
    """How many solutions a run takes from its archive, or None if it has none."""
    if not checked("archive", archive, bool | None):
        return None
    size = _count("solutions", getattr(algorithm, "solutions", solutions), at_least=1)
    return size or algorithm.population


def objectives_of(problem: Problem) -> tuple[str, ...]:
    legend = problem.model_legend
    return legend.objectives if legend else numbered("f", problem.n_obj)


def yardstick_for(problem: Problem, preference: Preference, reference_point: Any) -> Yardstick:
    """`preference` replaces the problem's own key by key. Values may be given by name."""
    names = objectives_of(problem)
    own = problem.preference and problem.preference.by_position(names)
    beams = preference.by_position(names).beams(problem.signs, own)
    if reference_point is not None:
        reference_point = in_order("reference_point", reference_point, names)
        reference_point = per_objective("reference_point", reference_point, problem.n_obj)
    return Yardstick(problem.front, beams, reference_point, problem.optimum, problem.signs)


def checked_seed(seed: Any) -> int:
    return checked("seed", seed, int, at_least=0, at_most=MAX_INTEGER)


def _count(key: str, value: Any, at_least: int) -> int | None:
    return checked(key, value, int | None, at_least=at_least, at_most=MAX_INTEGER)
