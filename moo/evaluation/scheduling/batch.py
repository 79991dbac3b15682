"""One batch of designs, while its answers come in."""

import json
import math
from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from moo._support.arrays import Floats
from moo._support.noise import Noise
from moo.evaluation.cache import Answer, Cache, Evaluation
from moo.evaluation.failures import NOT_FINITE
from moo.evaluation.values import Values, uneven
from moo.variables.legend import Legend

_KEY_BYTES = 16


class Batch:
    """`places` says where each row stands among the run's evaluations, or among its probes."""

    def __init__(
        self,
        X: Floats,
        places: Sequence[int],
        noise: Noise | None,
        *,
        probing: bool,
        cache: Cache | None,
        legend: Legend | None,
    ) -> None:
        self.X, self.places, self.noise, self.probing = X, places, noise, probing
        self.cache = cache
        self.answers: list[Answer | None] = [None] * len(X)
        self.answered = 0
        self.slips: set[int] = set()
        self.called: set[int] = set()
        self.keys = self._keys(cache.lineage) if cache else []
        # Under each design's first row, the later rows that repeat it.
        self._repeats: dict[int, list[int]] = {}
        first: dict[bytes, int] = {}
        for row, key in enumerate(self.keys):
            if first.setdefault(key, row) != row:
                self._repeats.setdefault(first[key], []).append(row)
        self.distinct = list(first.values() if cache else range(len(X)))
        self._designs = _designs(X, legend) if cache and legend else None

    def settle(self, rows: Sequence[int], answers: Sequence[Answer], *, called: bool) -> None:
        evaluations = []
        self.called.update(rows if called else ())
        for first, answer in zip(rows, answers, strict=True):
            for row in (first, *self._repeats.get(first, ())):
                self.answers[row] = answer
                self.answered += 1
                if self.cache:
                    evaluations.append(self._evaluation(row, answer, called and row == first))
        if self.cache and evaluations:
            self.cache.record(evaluations)

    def first_answers(self) -> list[Answer]:
        """Up to the first row that has none."""
        found = []
        for answer in self.answers:
            if answer is None:
                break
            found.append(answer)
        return found

    def _evaluation(self, row: int, answer: Answer, called: bool) -> Evaluation:
        order = None if self.probing else self.places[row]
        design = self._designs[row] if self._designs else None
        return Evaluation(self.keys[row], order, self.X[row].tolist(), design, answer, called)

    def _keys(self, lineage: str | None) -> list[bytes]:
        if lineage is None:
            return [_key(x.tobytes()) for x in self.X]
        # What a row draws depends on its place, and on the rows that share its generator.
        first, size = (self.noise.first, self.noise.block) if self.noise else (self.places[0], 1)
        keys = []
        for start in range(0, len(self.X), size):
            rows = self.X[start : start + size]
            block = _key(f"{lineage} {self.probing} {first + start} ".encode() + rows.tobytes())
            keys += [_key(b"%b %d" % (block, row)) for row in range(len(rows))]
        return keys


def cause_of_failure(answer: Answer) -> str | None:
    finite = all(map(math.isfinite, (*answer.f, *answer.g, *answer.h)))
    return answer.error or (None if finite else NOT_FINITE)


def values_of(answers: Sequence[Answer], widths: Sequence[int]) -> Values:
    """The answers as matrices of these `widths`, with NaN where a design has failed."""
    matrices = []
    for part, width in enumerate(widths):
        rows: list[Sequence[float]] = [answer[:3][part] for answer in answers]
        for i, row in enumerate(rows):
            if len(row) != width:
                if cause_of_failure(answers[i]) is None:
                    role = ("objectives", "inequalities", "equalities")[part]
                    raise uneven(role, len(row), width)
                rows[i] = [math.nan] * width
        matrices.append(np.array(rows, dtype=np.float64).reshape(len(rows), width))
    names = dict.fromkeys(name for answer in answers for name in answer.outputs)
    outputs = {name: [answer.outputs.get(name) for answer in answers] for name in names}
    F, G, H = matrices
    return Values(F, G, H, outputs)


def _key(data: bytes) -> bytes:
    return blake2b(data, digest_size=_KEY_BYTES).digest()


def _designs(X: Floats, legend: Legend) -> list[str]:
    columns = [variable.stored(X[:, span]) for _, variable, span in legend.spans()]
    named = (zip(legend.variables, row, strict=True) for row in zip(*columns, strict=True))
    return [json.dumps(dict(design)) for design in named]
