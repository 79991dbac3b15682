"""pymoo's main algorithms, and the names of all. Their operator settings default to pymoo's own."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.algorithms._shared.genetic import crossover_chance, crossover_index
from moo.core.parameters import parameter
from moo.core.search import Search
from moo.directions import reference_directions
from moo.errors import InputError
from moo.kernels.beams import middle_points, veto_distance
from moo.pymoo_bridge.driver import DirectedAlgorithm, DrivenAlgorithm, PymooAlgorithm, evaluated
from moo.pymoo_bridge.families import differential, genetic, swarms
from moo.subsets import farthest_first


@dataclass(frozen=True, kw_only=True)
class PymooNSGA2(PymooAlgorithm):
    """pymoo's NSGA-II: non-dominated sorting with crowding distance."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(pop_size=self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooSMSEMOA(PymooAlgorithm):
    """pymoo's SMS-EMOA: drops the points of least hypervolume contribution."""

    # Beyond this, the exact contributions take minutes a generation.
    max_objectives = 5

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(pop_size=self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooNSGA3(DirectedAlgorithm):
    """pymoo's NSGA-III: non-dominated sorting with a niche for each reference direction."""

    def build(self, search: Search, **operators: Any) -> Any:
        return _nsga3(self.directions(search), pop_size=self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooRVEA(DirectedAlgorithm):
    """pymoo's RVEA: selection by angle-penalised distance along reference vectors."""

    alpha: float = parameter(
        2.0,
        "How late in a run the angle penalty sets in. It grows as the share of the run to this "
        "power.",
        at_least=0,
    )
    adaptation: float = parameter(
        0.1,
        "The share of the run between two adaptations of the reference vectors.",
        above=0,
        at_most=1,
    )

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.rvea import RVEA

        directions = self.directions(search)
        return RVEA(directions, self.alpha, self.adaptation, self.population, **operators)


@dataclass(frozen=True, kw_only=True)
class PymooMOEAD(DirectedAlgorithm):
    """pymoo's MOEA/D: a scalar subproblem for each reference direction. No constraints."""

    crossover_eta: float = crossover_index(20.0)
    neighbours: int = parameter(20, "The number of subproblems in a neighbourhood.", at_least=2)
    neighbour_mating: float = parameter(
        0.9,
        "The chance that parents come from the neighbourhood, and not from the whole population.",
        at_least=0,
        at_most=1,
    )

    def check(self, search: Search) -> None:
        if search.constrained:
            name = "parallel_moead" if isinstance(self, PymooParallelMOEAD) else "moead"
            raise InputError(f"algorithm=pymoo:{name} cannot handle a problem with constraints")
        super().check(search)

    def room_for_start(self, search: Search) -> int:
        return len(self.directions(search))

    def constraint_count(self) -> int:
        return 0

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.moead import MOEAD

        directions = self.directions(search)
        return MOEAD(directions, self.neighbours, None, self.neighbour_mating, **operators)

    def generation(self, engine: Any, search: Search) -> None:
        """One child at a time, for each subproblem."""
        from pymoo.core.population import Population

        if not engine.is_initialized:
            super().generation(engine, search)
            return
        number = engine.n_gen
        while engine.n_gen == number and not search.budget.exhausted:
            for child in evaluated(Population.create(engine.ask()), search):  # none if time is up
                engine.tell(infills=child)
        # A generation that the budget cut short leaves a generator, which cannot be pickled.
        engine.generator = engine.state = None


@dataclass(frozen=True, kw_only=True)
class PymooParallelMOEAD(PymooMOEAD):
    """pymoo's MOEA/D that evaluates a whole generation at once. No constraints."""

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.moead import ParallelMOEAD

        mating = {"n_neighbors": self.neighbours, "prob_neighbor_mating": self.neighbour_mating}
        return ParallelMOEAD(self.directions(search), **mating, **operators)

    def generation(self, engine: Any, search: Search) -> None:
        DrivenAlgorithm.generation(self, engine, search)

    def tell(self, engine: Any, children: Any) -> None:
        if engine.is_initialized:  # the budget may have left some subproblems without a child
            engine.indices = engine.indices[: len(children)]
        super().tell(engine, children)


@dataclass(frozen=True, kw_only=True)
class _Guided(PymooAlgorithm):
    """An algorithm with reference points: one on each beam of our preference."""

    needs_preference = True

    beam_position: float | None = parameter(
        0.5,
        "Where on each beam the reference point lies: 0 is the aspiration, and 1 the reservation."
        " If unset, it moves before each generation to where the population has reached along the"
        " beam.",
        at_least=0,
        at_most=1,
    )

    def reference_points(self, search: Search) -> Floats:
        position = 0.5 if self.beam_position is None else self.beam_position
        return search.beams.aspiration + position * search.beams.span

    def generation(self, engine: Any, search: Search) -> None:
        if self.beam_position is None and engine.is_initialized:
            F, feasible = engine.pop.get("F", "feas")
            if feasible.any():
                aspiration, span = search.beams.aspiration, search.beams.span
                reached = ((F[feasible, None] - aspiration) / span).max(axis=2).min(axis=0)
                engine.survival.ref_points = aspiration + reached[:, None] * span
        super().generation(engine, search)

    def choose(self, F: Floats, count: int, search: Search) -> Indices:
        """An even choice from within the vetoes, or else the nearest to the middle points."""
        beams = search.beams
        ranks = veto_distance(F, middle_points(F, beams.aspiration, beams.span), beams.veto)
        nearest = np.argsort(ranks, kind="stable")[: max(count, int((ranks < 1).sum()))]
        return nearest[farthest_first(F[nearest] / beams.veto.min(axis=0), count)]


@dataclass(frozen=True, kw_only=True)
class PymooRNSGA2(_Guided):
    """pymoo's R-NSGA-II: NSGA-II that prefers points near the reference points."""

    epsilon: float = parameter(
        0.001,
        "The least normalised distance between preferred points. The larger, the wider the spread.",
        above=0,
    )
    normalization: Literal["front", "ever", "no"] = parameter(
        "front",
        "What gives the objectives their ranges: the current front, all points so far, or nothing.",
    )

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.rnsga2 import RNSGA2

        points = self.reference_points(search)
        return RNSGA2(
            points, self.epsilon, self.normalization, pop_size=self.population, **operators
        )


@dataclass(frozen=True, kw_only=True)
class PymooRNSGA3(_Guided):
    """pymoo's R-NSGA-III: NSGA-III with its directions gathered around the reference points."""

    crossover_probability: float = crossover_chance(1.0)
    crossover_eta: float = crossover_index(30.0)
    mu: float = parameter(
        0.05,
        "The size of each bundle of directions, as a share of the whole simplex.",
        above=0,
        at_most=1,
    )

    def build(self, search: Search, **operators: Any) -> Any:
        from pymoo.algorithms.moo.rnsga3 import AspirationPointSurvival

        points = self.reference_points(search)
        per_beam = (self.population - search.n_obj) // len(points)
        if per_beam < 1:
            raise InputError(
                f"population={self.population} must be at least {search.n_obj + len(points)} for "
                "pymoo:rnsga3, which keeps a point for each objective and each beam"
            )
        # pymoo's RNSGA3 class wires the same parts, but only for populations that fill a lattice.
        bundle = reference_directions(search.n_obj, per_beam).copy()
        survival = AspirationPointSurvival(points, bundle, mu=self.mu)
        return _nsga3(None, pop_size=self.population, survival=survival, **operators)


def _nsga3(directions: Floats | None, **options: Any) -> Any:
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.operators.selection.tournament import TournamentSelection

    return NSGA3(directions, selection=TournamentSelection(_less_violating), **options)


def _less_violating(pop: Any, pairs: Indices, random_state: Any, **_: Any) -> Indices:
    """NSGA-III's tournament. pymoo's own breaks ties in violation with an unseeded generator."""
    winners = []
    for pair, (first, second) in zip(pairs, pop.get("CV").ravel()[pairs], strict=True):
        winners.append(random_state.choice(pair) if first == second else pair[int(second < first)])
    return np.array(winners)


ALGORITHMS: dict[str, type[DrivenAlgorithm]] = {
    "nsga2": PymooNSGA2,
    "nsga3": PymooNSGA3,
    "moead": PymooMOEAD,
    "rvea": PymooRVEA,
    "smsemoa": PymooSMSEMOA,
    "rnsga2": PymooRNSGA2,
    "rnsga3": PymooRNSGA3,
    "parallel_moead": PymooParallelMOEAD,
    "unsga3": genetic.PymooUNSGA3,
    "ctaea": genetic.PymooCTAEA,
    "spea2": genetic.PymooSPEA2,
    "agemoea": genetic.PymooAGEMOEA,
    "agemoea2": genetic.PymooAGEMOEA2,
    "omni": genetic.PymooOmni,
    "nsde": differential.PymooNSDE,
    "gde3": differential.PymooGDE3,
    "nsder": differential.PymooNSDER,
    "cmopso": swarms.PymooCMOPSO,
    "mopso_cd": swarms.PymooMOPSOCD,
}
_DYNAMIC = (
    "it is for problems that change during a run, and ours never do. "
    "Without a change it is pymoo:nsga2, with evaluations spent on looking for one"
)
# The rest of pymoo's multi-objective algorithms, each with the reason why it is not offered.
REFUSED = {
    "dnsga2": _DYNAMIC,
    "kgb": _DYNAMIC,
    "pinsga2": (
        "it asks a person to rank solutions during the run. "
        "pymoo:rnsga2 and pymoo:rnsga3 take a preference beforehand"
    ),
}
