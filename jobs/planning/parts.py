"""Dealing a sweep's runs out into parts of similar cost, for the tasks of a job array.

The deal depends on the command alone, so tasks that share nothing agree on it.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo.errors import InputError

from ..specs.spec import Spec

MAX_PARTS = 10_000


class Part(NamedTuple):
    number: int
    of: int

    def __str__(self) -> str:
        return f"{self.number}/{self.of}"

    @classmethod
    def parsed(cls, text: object) -> "Part":
        match = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", str(text))
        if match is None or not 1 <= int(match[1]) <= int(match[2]) <= MAX_PARTS:
            raise InputError(
                f"part={text} must be K/N, such as 2/8 for the second of eight parts. K counts "
                f"from 1 to N, and N is at most {MAX_PARTS:,}"
            )
        return cls(int(match[1]), int(match[2]))

    def deal(self, specs: Sequence[Spec], seeds: list[int]) -> tuple[list[int], dict[str, int]]:
        """The seeds that this part has of every setting, and one more for some `setting_id`s.

        The seeds that do not divide evenly go to the parts with the least work so far. Costs
        compare well only for one algorithm on one problem, so that work counts first.
        """
        dealt, own = len(seeds) - len(seeds) % self.of, self.number - 1
        left_over, extra = seeds[dealt:], {}
        total = np.zeros(self.of)
        alike = defaultdict[tuple[str, str], np.ndarray](lambda: np.zeros(self.of))
        for spec in sorted(specs, key=lambda spec: (-spec.cost, spec.problem, spec.algorithm)):
            work = alike[spec.algorithm, spec.problem]
            takers = np.lexsort((total, work))[: len(left_over)]
            work[takers] += spec.cost
            total[takers] += spec.cost
            for place in np.flatnonzero(takers == own):
                extra[spec.setting_id] = left_over[place]
        return seeds[own : dealt : self.of], extra
