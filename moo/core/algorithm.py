"""The interface that every algorithm implements."""

import inspect
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, ClassVar

from moo._support.limits import MAX_OBJECTIVES, MAX_POPULATION
from moo.core.parameter_help import with_arguments
from moo.core.parameters import (
    REQUIRED,
    check_fields,
    declaration,
    declarations,
    hints_of,
    parameter,
)
from moo.core.population import Population
from moo.core.search import Search
from moo.errors import InputError
from moo.variables.types import ORDERED_TYPES, Variable

# For algorithms that give `population` another default or meaning.
population_size = partial(parameter, at_least=2, at_most=MAX_POPULATION)


@dataclass(frozen=True, kw_only=True)
class Algorithm(ABC):
    """The base class of all algorithms: a frozen dataclass of parameters, with three methods.

    `start`, `step` and `result` work on an explicit state, which may be anything that pickles.
    All randomness must come from `search.rng`. Each field is a config key, `algorithm.<field>`,
    and is checked against its annotation and the range given to `moo.parameter`.
    docs/own-code.md has a whole example.

    Attributes:
        revision: raise it when a change alters results, so that stored runs are not reused.
        min_objectives, max_objectives: problems outside this range are refused.
        needs_preference: whether a run with no preference is refused.
        variable_types: a `Model` with any other type of variable is refused. By default they are
            `Real` and `Integer`, which can be searched as numbers.
        default_evaluations: the budget of a run that names none. None gives 250 generations.
    """

    revision: ClassVar[int] = 1
    min_objectives: ClassVar[int] = 2
    max_objectives: ClassVar[int] = MAX_OBJECTIVES
    needs_preference: ClassVar[bool] = False
    variable_types: ClassVar[tuple[type[Variable], ...]] = ORDERED_TYPES
    default_evaluations: ClassVar[int | None] = None

    population: int = population_size(100, "The number of points in the population.")

    def __init_subclass__(cls, **options: Any) -> None:
        """List the parameters in the docstring, so that `help()` explains inherited ones too."""
        super().__init_subclass__(**options)
        # `@dataclass` has yet to see the class, so its own fields are still plain annotations.
        found = {each.name: each for base in cls.__bases__[::-1] for each in declarations(base)}
        hints = hints_of(cls)
        for name, written in inspect.get_annotations(cls).items():
            if written is not KW_ONLY and "ClassVar" not in str(written):
                assigned = getattr(cls, name, REQUIRED)
                found[name] = declaration(name, hints.get(name, written), assigned)
        cls.__doc__ = with_arguments(cls.__doc__, found.values())

    def __post_init__(self) -> None:
        check_fields(self, "algorithm.")

    def check(self, search: Search) -> None:
        """Refuse a problem that does not suit this algorithm, before any run starts.

        Args:
            search: the problem as the algorithm will see it. Nothing may be evaluated here.

        Raises:
            InputError: with the reason.
        """
        if not self.min_objectives <= search.n_obj <= self.max_objectives:
            few = search.n_obj < self.min_objectives
            wanted = f"at least {self.min_objectives}" if few else f"at most {self.max_objectives}"
            raise InputError(
                f"{type(self).__name__} needs n_obj to be {wanted}, "
                f"but the problem has n_obj={search.n_obj}"
            )
        for name, variable in search.genes.variables.items():
            if not isinstance(variable, self.variable_types):
                raise InputError(
                    f"{type(self).__name__} cannot vary the {type(variable).__name__} {name!r}. "
                    f"It takes only {' and '.join(kind.__name__ for kind in self.variable_types)} "
                    "variables, while the genetic and immune algorithms take every type"
                )
        if self.needs_preference and not search.has_preference:
            raise InputError(
                f"{type(self).__name__} needs a preference. Provide preference.aspiration (the "
                "objective values you hope for) and preference.reservation (the worst you accept)"
            )

    def room_for_start(self, search: Search) -> int:
        """Say how many known designs the first population holds. More are refused before the run.

        Args:
            search: as for `check`.

        Returns:
            `population`, unless a subclass knows better. With 0, it takes no `start` at all.
        """
        return self.population

    @abstractmethod
    def start(self, search: Search) -> Any:
        """Evaluate the initial population.

        Args:
            search: the box, the generator and `evaluate`.

        Returns:
            The first state.
        """

    @abstractmethod
    def step(self, state: Any, search: Search) -> Any:
        """Run one generation.

        Args:
            state: what `start` or the last `step` returned.
            search: as for `start`.

        Returns:
            The next state.
        """

    @abstractmethod
    def result(self, state: Any, search: Search) -> Population:
        """Pick the solutions from a state.

        It is called along the run too, so it must change nothing and draw no random numbers.

        Args:
            state, search: as for `step`.

        Returns:
            The best points so far.
        """

    def has_stages_left(self, state: Any) -> bool:
        """Tell `patience` that a lull is no sign of the end, as a later stage is planned.

        Args:
            state: as for `step`.

        Returns:
            False, unless the algorithm goes through stages by `search.budget.progress`.
        """
        return False


Algorithm.__doc__ = with_arguments(Algorithm.__doc__, declarations(Algorithm))
