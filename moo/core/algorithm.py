"""The interface that every algorithm implements."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from moo._support.limits import MAX_OBJECTIVES, MAX_POPULATION
from moo.core.parameters import check_fields, parameter
from moo.core.population import Population
from moo.core.search import Search
from moo.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Algorithm(ABC):
    """A frozen dataclass of parameters, with three methods over an explicit, picklable state.

    Each field is a config key, `algorithm.<field>`, checked against its annotation and against
    the range given to `parameter`. All randomness must come from `search.rng`.
    """

    # Raise it when a change alters results, so that stored runs are not reused.
    revision: ClassVar[int] = 1
    min_objectives: ClassVar[int] = 2
    max_objectives: ClassVar[int] = MAX_OBJECTIVES
    needs_preference: ClassVar[bool] = False
    # The budget of a run that names none; None stands for the default number of generations.
    default_evaluations: ClassVar[int | None] = None

    population: int = parameter(100, at_least=2, at_most=MAX_POPULATION)

    def __post_init__(self) -> None:
        check_fields(self, "algorithm.")

    def check(self, search: Search) -> None:
        """Raise `InputError` if this algorithm does not suit the problem. Evaluates nothing."""
        if not self.min_objectives <= search.n_obj <= self.max_objectives:
            few = search.n_obj < self.min_objectives
            wanted = f"at least {self.min_objectives}" if few else f"at most {self.max_objectives}"
            raise InputError(
                f"{type(self).__name__} needs n_obj to be {wanted}, "
                f"but the problem has n_obj={search.n_obj}"
            )
        if self.needs_preference and not search.has_preference:
            raise InputError(
                f"{type(self).__name__} needs a preference. Provide preference.aspiration (the "
                "objective values you hope for) and preference.reservation (the worst you accept)"
            )

    @abstractmethod
    def start(self, search: Search) -> Any:
        """Evaluate the initial population and return the first state."""

    @abstractmethod
    def step(self, state: Any, search: Search) -> Any:
        """Run one generation and return the next state."""

    @abstractmethod
    def result(self, state: Any, search: Search) -> Population:
        """The solutions so far. Called along the run too, so it must change and draw nothing."""
