"""A design problem in its author's own terms."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

from numpy.typing import ArrayLike

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo._support.noise import Noise, blocks
from moo.core.preference import Preference
from moo.core.problem import REPAIR_STREAM, Errors, Function, Problem
from moo.errors import InputError
from moo.evaluation.blame import blame
from moo.evaluation.pulse import pulse
from moo.evaluation.values import Values
from moo.fronts import TrueFront
from moo.model.answers import Reader
from moo.model.bounds import OutputBounds
from moo.model.calls import Signature
from moo.model.repair import NamedRepair
from moo.variables.legend import Legend, checked_names, checked_variables
from moo.variables.types import Real, Variable

_DIRECTIONS = {"min": False, "minimize": False, "minimise": False}
_DIRECTIONS |= {"max": True, "maximize": True, "maximise": True}


class Model(Problem):
    """A problem stated as one simulation, with named variables and named outputs.

    The function is called once for each design, and gives objectives and constraints together.
    Its other numbers and text are kept with the design. If it has a parameter `rng`, it gets a
    NumPy generator that follows from the run's seed. docs/own-code.md is the guide.

    Args:
        simulate: takes the variables by name, each in its own type, and returns a dict of outputs.
        variables: by name, each a `Real`, `Integer`, `Choice`, `Binary` or `Permutation`.
        objectives: the outputs to optimize, each with "min" or "max".
        constraints: the outputs to bound, each with (least, most). None leaves a side open, and
            equal bounds make an equality. An array is bounded in every element. A violation
            counts as a share of its bound.
        repair: makes a design valid before it is evaluated and stored. It takes any of the
            variables by name, and returns a dict of those that it changes.
        vectorized: True if `simulate` and `repair` take and return arrays with a row for each
            design.
        tolerance: how closely an equality must hold, as a share of its bound. If the bound is 0,
            it is in the output's own units.
        preference: used where a run gives none. It may give its values by name.
        front, optimum, revision, errors, evaluation_timeout: as for a `Problem`.

    Raises:
        InputError: for a bad argument, by name. The function is not called yet.

    >>> import moo
    >>> def simulate(width, ribs):
    ...     return {"mass": width * ribs, "stiffness": width * ribs**2, "stress": 10 / width}
    >>> plate = Model(
    ...     simulate,
    ...     variables={"width": moo.Real(1, 5), "ribs": moo.Integer(2, 12)},
    ...     objectives={"mass": "min", "stiffness": "max"},
    ...     constraints={"stress": (None, 4)},
    ... )
    >>> list(moo.minimize(plate, evaluations=500).designs())
    ['width', 'ribs', 'mass', 'stiffness', 'stress', 'violation']
    """

    model_legend: Legend

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "evaluate" in vars(cls) and "evaluate_with_outputs" not in vars(cls):
            raise InputError(
                f"{cls.__name__} overrides evaluate, but a run calls a model's "
                "evaluate_with_outputs. Override that, or wrap the function"
            )

    def __init__(
        self,
        simulate: Function,
        variables: Mapping[str, Variable],
        objectives: Mapping[str, Literal["min", "max"] | str],
        constraints: Mapping[str, tuple[float | None, float | None]] | None = None,
        *,
        repair: Function | None = None,
        vectorized: bool = False,
        tolerance: float = 1e-4,
        preference: Preference | None = None,
        front: TrueFront | ArrayLike | None = None,
        optimum: float | None = None,
        revision: int = 1,
        errors: Errors = "raise",
        evaluation_timeout: float | None = None,
    ) -> None:
        if not callable(simulate):
            raise InputError(f"simulate={simulate!r} must be a function")
        maximize = _maximized(objectives)
        self.model_legend = legend = Legend(checked_variables(variables), tuple(maximize))
        bounds = OutputBounds({} if constraints is None else constraints)
        signature = Signature.of(simulate, legend.variables)
        signature.check("the function", legend.variables, takes_all=True)
        if isinstance(preference, Preference):
            preference = preference.by_position(legend.objectives)
        super().__init__(
            partial(_part, self, 0),
            *legend.bounds(),
            len(maximize),
            partial(_part, self, 1) if bounds.inequalities else None,
            partial(_part, self, 2) if bounds.equalities else None,
            maximize=list(maximize.values()),
            integer=~legend.columns_of(Real),
            vectorized=checked("vectorized", vectorized, bool),
            tolerance=tolerance,
            preference=preference,
            front=front,
            optimum=optimum,
            revision=revision,
            repair=repair,
            errors=errors,
            evaluation_timeout=evaluation_timeout,
        )
        self.function, self._reader = simulate, Reader(legend.objectives, bounds)
        self.unscaled_constraints = bounds.unscaled()
        self._named_repair = repair and NamedRepair(repair, legend, vectorized)
        self._function_draws = signature.takes_rng

    @property
    def noisy(self) -> bool:
        return self._function_draws or bool(self._named_repair and self._named_repair.takes_rng)

    def output_ranges(self) -> dict[str, tuple[float | None, float | None]]:
        """The least and the most that each constrained output may be, by name."""
        return dict(self._reader.bounds.ranges)

    def evaluate(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats, Floats]:
        return self.evaluate_with_outputs(X, noise)[:3]

    def constraints(self, X: Floats, noise: Noise | None = None) -> tuple[Floats, Floats]:
        return self.evaluate_with_outputs(X, noise)[1:3]

    def evaluate_with_outputs(self, X: Floats, noise: Noise | None = None) -> Values:
        reader, legend = self._reader, self.model_legend
        calls = blocks(self.function, self._function_draws, 0, X, self.vectorized, noise)
        if self.vectorized and len(X):
            return Values.joined(
                [reader.of_batch(call(**legend.batch(rows)), len(rows)) for call, rows in calls]
            )
        # Each answer is read at once, so that a slip costs one simulation and not a batch.
        read = []
        for call, rows in calls:
            for design in legend.each(rows):
                try:
                    read.append(reader.of_design(call(**design)))
                except (Exception, SystemExit) as error:
                    blame(error, X[len(read)], legend)
                    raise
                pulse.designs += 1
        return reader.of_designs(read)

    def _mended(self, X: Floats, noise: Noise | None) -> list[Floats]:
        repair = self._named_repair
        assert repair is not None
        calls = blocks(repair, repair.takes_rng, REPAIR_STREAM, X, self.vectorized, noise)
        return [call(rows) for call, rows in calls]


def _part(model: Model, part: int, X: Floats) -> Floats:
    """One of a `Problem`'s three functions, for code that calls it directly. Runs do not."""
    return model.evaluate(X)[part] if X.ndim > 1 else model.evaluate(X[None])[part][0]


def _maximized(objectives: Any) -> dict[str, bool]:
    given = checked_names("objectives", objectives, "{'mass': 'min', 'stiffness': 'max'}")
    if not given:
        raise InputError("objectives={} must name at least one output")
    for name, direction in given.items():
        if not isinstance(direction, str) or direction not in _DIRECTIONS:
            raise InputError(f"objective {name!r} is {direction!r}, but must be 'min' or 'max'")
    return {name: _DIRECTIONS[direction] for name, direction in given.items()}
