"""What a decision maker asks for: beams from an aspiration to a reservation point."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo.core.parameters import PerObjective, in_order, per_objective
from moo.errors import InputError

VETO_SHARE = 0.1
BOXES_PER_REGION = 100


@dataclass(frozen=True)
class Preference:
    """The part of the front that you want, in the problem's own signs and units.

    A beam runs from the aspiration to the reservation, and meets the front at its middle point.
    The preferred region is the part of the front within the veto of that point. Each argument is
    a number, a vector over the objectives, a dict by their names, or a list of those for several
    beams.

    Args:
        aspiration: the objective values that you hope for.
        reservation: the worst values that you accept.
        veto: how far a solution may lie from the middle point in each objective. The default is a
            tenth of the range from aspiration to reservation.

    Source: the light-beam model, as in Yang, Jiao, Gong and Yu, Journal of Software 21(1), 2010.

    >>> Preference(aspiration=0, reservation=[10, 20]).beams(np.ones(2)).veto
    array([[1., 2.]])
    """

    aspiration: Any = None
    reservation: Any = None
    veto: Any = None

    def by_position(self, names: Sequence[str]) -> "Preference":
        """Turn the values that are given by name into vectors.

        Args:
            names: the objectives, in their order.

        Returns:
            The same preference, without dicts.

        Raises:
            InputError: for a name that is unknown or left out.
        """
        given = vars(self).items()
        return Preference(**{key: in_order(f"preference.{key}", v, names) for key, v in given})

    def beams(self, signs: Floats, default: "Preference | None" = None) -> "Beams | None":
        """Check this preference, and turn it into arrays for minimised objectives.

        Args:
            signs: 1 for each minimised objective and −1 for each maximised one.
            default: fills in the keys that this preference leaves as None.

        Returns:
            `aspiration`, `reservation`, `veto` and their `span`, each with a row for a beam. None
            if nothing is given.

        Raises:
            InputError: for a missing key, a wrong length, or a reservation that is no worse than
                the aspiration.
        """
        given = {
            key: getattr(default, key, None) if value is None else value
            for key, value in vars(self).items()
        }
        rows = {key: _rows(key, v, len(signs)) for key, v in given.items() if v is not None}
        if not rows:
            return None
        for key in ("aspiration", "reservation"):
            if key not in rows:
                raise InputError(
                    f"preference.{key} is missing: give both an aspiration and a reservation"
                )
        count = max(map(len, rows.values()))
        for key, value in rows.items():
            if len(value) not in (1, count):
                raise InputError(
                    f"preference.{key}={given[key]} has {len(value)} beams, but another "
                    f"preference key has {count}"
                )
            rows[key] = np.tile(value, (count // len(value), 1))
        aspiration, reservation = rows["aspiration"] * signs, rows["reservation"] * signs
        if not (reservation > aspiration).all():
            raise InputError(
                f"preference.reservation={given['reservation']} must be above "
                f"preference.aspiration={given['aspiration']} in every minimised objective"
                + (", and below it in every maximised one" if (signs < 0).any() else "")
            )
        veto = rows.get("veto", VETO_SHARE * (reservation - aspiration))
        if not (veto > 0).all():
            raise InputError(f"preference.veto={given['veto']} must be above 0")
        return Beams(aspiration, reservation, veto)


@dataclass(frozen=True, eq=False)
class Beams:
    """A checked preference on minimised objectives: arrays of shape (beams, n_obj)."""

    aspiration: Floats
    reservation: Floats
    veto: Floats
    _epsilons: dict[PerObjective | None, Floats] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.veto)

    @cached_property
    def span(self) -> Floats:
        return self.reservation - self.aspiration

    def epsilon(self, given: PerObjective | None) -> Floats:
        """`given` as a vector, or else the box size that cuts a region into about 100 boxes."""
        if given not in self._epsilons:  # asked for in every generation
            n_obj = self.veto.shape[1]
            derived = 2 * self.veto.min(axis=0) / BOXES_PER_REGION ** (1 / max(n_obj - 1, 1))
            chosen = derived if given is None else given
            self._epsilons[given] = per_objective("algorithm.epsilon", chosen, n_obj)
        return self._epsilons[given]


def _rows(key: str, value: Any, n_obj: int) -> Floats:
    key = f"preference.{key}"
    value = checked(key, value, float | tuple[PerObjective, ...])
    nested = isinstance(value, tuple) and any(isinstance(item, tuple) for item in value)
    return np.array([per_objective(key, row, n_obj) for row in (value if nested else [value])])
