"""All that an algorithm may know and use during a run."""

from functools import cached_property, partial

import numpy as np

from moo._support.arrays import Floats, Mask
from moo._support.noise import Noise
from moo.core.budget import Budget
from moo.core.population import Population
from moo.core.preference import Beams
from moo.core.problem import Problem
from moo.core.space import Space
from moo.core.violation import total_violation
from moo.evaluation.archive import Archive
from moo.evaluation.blame import blame_batch
from moo.evaluation.direct.problem import DirectProblem, direct_problem
from moo.evaluation.ledger import Ledger
from moo.evaluation.pulse import pulse
from moo.evaluation.scales import Scales
from moo.evaluation.scheduling.evaluator import Evaluator
from moo.evaluation.values import Values
from moo.evaluation.within import Within
from moo.start.newcomers import Newcomers


class Search:
    """All that an algorithm may know and use during a run.

    Every objective is minimised here, and every variable is a column of floats. The true front
    and the known optimum are out of sight. The run builds it, and hands it to the algorithm's
    methods.

    Args:
        problem: the problem to be solved.
        beams: the checked preference, if there is one.
        budget: what the run may spend. `budget.progress` is the share that it has spent.
        seed: the seed of `rng`.
        evaluator: stands between the search and the problem, for a cache, cores or failures.
        within: the run's own limits, which narrow the box and follow the problem's inequalities.

    Attributes:
        lower, upper: the box. Variables that the problem holds fixed are left out.
        n_var, n_obj: the numbers of variables and objectives.
        genes: the types of a `Model`'s variables, which `recombine` and `mutate` respect.
        rng: the only source of randomness.
        constrained, tolerance: whether there are constraints, and how closely equalities must hold.
        has_preference: whether `beams` may be read.
    """

    def __init__(
        self,
        problem: Problem,
        beams: Beams | None,
        budget: Budget,
        seed: int,
        evaluator: Evaluator | None = None,
        within: Within | None = None,
    ) -> None:
        self._evaluator, self.within = evaluator, within
        # While a batch is in hand: the evaluations before it, and the pulse at its start.
        self._batch_began: tuple[int, int] | None = None
        self._evaluate, self._constraints = problem.evaluate, problem.constraints
        self._repair = problem.apply_repair if problem.has_repair else None
        in_full = problem.has_repair or any((problem.model_legend, evaluator, within))
        self._evaluate_with_outputs = problem.evaluate_with_outputs if in_full else None
        unscaled = problem.unscaled_constraints
        self.ledger, self.scales = Ledger(), None if unscaled is None else Scales(unscaled)
        self._signs = problem.signs
        self._noisy, self._vectorized, self.seed = problem.noisy, problem.vectorized, seed
        self._beams, self.legend, self.pymoo_problem = (
            beams,
            problem.model_legend,
            problem.pymoo_problem,
        )
        self.space = Space(problem, within)
        self.lower, self.upper, self.genes = self.space.lower, self.space.upper, self.space.genes
        self.n_var, self.n_obj = len(self.lower), problem.n_obj
        self.constrained, self.tolerance = problem.constrained or bool(within), problem.tolerance
        self.has_preference = beams is not None
        self.budget = budget
        self.rng = np.random.default_rng(seed)
        # Only while the algorithm's `start` runs, and only if the run has designs to begin from.
        self.newcomers: Newcomers | None = None
        self.archive: Archive | None = None
        self._direct = None if in_full or problem.noisy else partial(direct_problem, problem)

    @property
    def beams(self) -> Beams:
        """The preference, for algorithms that set `needs_preference`."""
        assert self._beams is not None, "this run has no preference: set needs_preference = True"
        return self._beams

    @property
    def evaluated(self) -> int:
        """How many evaluations are done. The budget also counts those that are under way."""
        began, booked = self._batch_began, self.budget.evaluations
        if began is None:
            return booked
        done = self._evaluator.answered if self._evaluator else pulse.designs - began[1]
        return min(began[0] + done, booked)

    @cached_property
    def direct(self) -> DirectProblem | None:
        """The problem as our kernels call it, if it is compiled and nothing stands in between."""
        return self._direct(self.space) if self._direct else None

    def random_points(self, count: int) -> Floats:
        """Draw points uniformly from the box, or from the designs of a `Model`.

        Within the algorithm's `start`, the `known_points` take the place of the first ones.

        Args:
            count: how many.

        Returns:
            Their variables, with a row for each point.
        """
        X = self.lower + self.rng.random((count, self.n_var)) * (self.upper - self.lower)
        X, known = self.genes.drawn(X), self.known_points(count)
        X[: len(known)] = known
        return X

    def known_points(self, count: int) -> Floats:
        """Take the designs that the user gave as `start`, for a first population of your own.

        The algorithm's `start` must evaluate them all, unchanged. Each is handed out once, here or
        by `random_points`.

        Args:
            count: the most to take.

        Returns:
            Their variables, with a row for each point. There are none in a run without `start`.
        """
        return np.empty((0, self.n_var)) if self.newcomers is None else self.newcomers.take(count)

    def evaluate(self, X: Floats) -> Population:
        """Evaluate points, and count them against the budget.

        Args:
            X: variables, with a row for each point.

        Returns:
            The first rows, as many as the budget has left, which may be none. A point that gives
            NaN or infinity gets an infinite violation, and one outside the bounds is infeasible.
            If the problem has a `repair`, the population holds the repaired points.
        """
        return self.evaluate_with_constraints(X)[0]

    def evaluate_with_constraints(self, X: Floats) -> tuple[Population, Floats, Floats]:
        """As `evaluate`, for algorithms that weigh each constraint by itself.

        Args:
            X: variables, with a row for each point.

        Returns:
            The population, and the raw inequalities and equalities of its members. If every point
            has failed, a `Problem` may give one column for any number of constraints.
        """
        before = self.budget.evaluations
        X = np.ascontiguousarray(X[: self.budget.spend(len(X))], dtype=np.float64)
        decoded = self.space.decode(X)
        if self.newcomers is not None:
            self.newcomers.note_evaluated(X)
        noise = self._noise(len(X), before, alone=False) if self._noisy else ()
        self._batch_began = before, pulse.designs
        if self._evaluate_with_outputs is None:
            try:
                F, G, H = self._evaluate(decoded, *noise)
            except (Exception, SystemExit) as error:
                self._blame(error, decoded, noise)
                raise
            violation, invalid = total_violation(F, G, H, self._signs, self.tolerance)
        else:
            X, decoded, valid = self._repaired(X, decoded, noise, before)
            F, G, H, outputs = self._values(decoded, valid, noise, before)
            if len(F) < len(X):  # the time ran out in mid-batch
                X, decoded = X[: len(F)], decoded[: len(F)]
                self.budget.evaluations = before + len(F)
                self.budget.stop("seconds")
            if self.within is not None:
                if not before:
                    self.within.check_outputs(F, outputs)
                G = np.hstack([G, self.within.inequalities(decoded, F, outputs)])
            violation, invalid = total_violation(F, G, H, self._signs, self.tolerance)
            inexact = self._repair is not None and self.space.logarithmic
            self.ledger.record(X, F, outputs, decoded if inexact else None)
            self.genes.remember(X)
        self._batch_began = None
        self.space.enforce_bounds(decoded, violation)
        return self._noted(Population(X, F, violation), invalid), G, H

    def book(self, evaluated: Population) -> None:
        """Count against the budget the points that a kernel has evaluated through `direct`.

        Args:
            evaluated: no more than `budget.affords`.
        """
        self.budget.evaluations += len(evaluated)
        self._noted(evaluated, int(np.count_nonzero(evaluated.violation == np.inf)))

    def constraints(self, X: Floats) -> tuple[Floats, Floats]:
        """Evaluate the constraints alone. These calls are counted apart from the budget.

        Args:
            X: variables, with a row for each point.

        Returns:
            The problem's raw inequalities and equalities, without those of `within`.
        """
        before = self.budget.constraint_evaluations
        noise = self._noise(len(X), before, alone=True) if self._noisy else ()
        self.budget.constraint_evaluations += len(X)
        decoded = self._repaired(X, self.space.decode(X), noise, None)[1]
        if self._evaluator is not None:
            return self._evaluator.constraints(decoded, before, *noise)
        return self._constraints(decoded, *noise)

    def _noted(self, evaluated: Population, invalid: int) -> Population:
        self.budget.invalid_evaluations += invalid
        if self.archive is not None:
            self.archive.add(evaluated)
        return evaluated

    def _repaired(
        self, X: Floats, decoded: Floats, noise: tuple[Noise, ...], first: int | None
    ) -> tuple[Floats, Floats, Mask | None]:
        """Both forms after the repair. If it failed on any rows, also those where it did not."""
        if self._repair is None:
            return X, decoded, None
        if self._evaluator is None:
            repaired = self._repair(decoded, *noise)
        else:
            repaired = self._evaluator.repaired(decoded, first, *noise)
        valid: Mask = np.asarray(np.isfinite(repaired).all(axis=1))
        repaired[~valid] = decoded[~valid]
        return self.space.following(X, decoded, repaired), repaired, None if valid.all() else valid

    def _values(
        self, decoded: Floats, valid: Mask | None, noise: tuple[Noise, ...], first: int
    ) -> Values:
        """For all rows, or for the first ones if the time has run out."""
        assert self._evaluate_with_outputs is not None
        X = decoded if valid is None else decoded[valid]
        if self._evaluator is not None:
            rows = np.arange(len(X)) if valid is None else np.flatnonzero(valid)
            places = (first + rows).tolist()
            values = self._evaluator.values(X, places, self.budget.overdue, *noise)
            if valid is not None and len(values.F) < len(X):
                valid = valid[: rows[len(values.F)]]
        else:
            try:
                values = self._evaluate_with_outputs(X, *noise)
            except (Exception, SystemExit) as error:
                self._blame(error, X, noise)
                raise
        if valid is not None:
            values = values.spread_over(valid)
        if self.scales is None:
            return values
        G, H = self.scales.applied(values.G, values.H, self.tolerance)
        return values._replace(G=G, H=H)

    def _blame(self, error: BaseException, X: Floats, noise: tuple[Noise, ...]) -> None:
        def again(row: int) -> None:
            self._evaluate(X[row : row + 1], *(each.for_row(row) for each in noise))

        blame_batch(error, X, self.legend, again)

    def _noise(self, rows: int, before: int, *, alone: bool) -> tuple[Noise, ...]:
        """As arguments, which only a noisy problem gets: a subclass's `evaluate` may take none."""
        return (Noise.for_batch(rows, self._vectorized, self.seed, before, alone),)
