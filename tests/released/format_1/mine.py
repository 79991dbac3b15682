from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import moo.analysis
import moo.jobs
from moo.selection import nondominated, random_rows


def plant(solver: str = "sound"):
    def objectives(X):
        if solver == "faulty" and len(X) > 4:
            raise ValueError("the mesh did not converge")
        return np.column_stack([X[:, 0] * X[:, 1], X[:, 0] + X[:, 1]])

    return moo.Problem(objectives, [0.5, 1], [4, 12], 2, maximize=[1], integer=[1])


class State(NamedTuple):
    front: moo.Population


@dataclass(frozen=True)
class Climber(moo.GeneticAlgorithm):
    def start(self, search):
        return State(search.evaluate(search.random_points(self.population)))

    def step(self, state, search):
        X = self.mutate(random_rows(state.front.X, self.population, search.rng), search)
        return State(nondominated(state.front + search.evaluate(X)))

    def result(self, state, search):
        return state.front
