"""The five types of variable, and how each maps onto columns of floats.

A declaration is checked by the model that names it, so that an error can give the name.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moo._support.arrays import Floats
from moo._support.checks import checked
from moo._support.limits import MAX_VARIABLES
from moo.errors import InputError
from moo.variables.labels import as_array, label_of, labels_of

# Past these, a double holds neither every whole number nor an accurate logarithm.
LARGEST_INTEGER = 10**15
LOG_RANGE = 1e-300, 1e300


class Variable(ABC):
    """One named input of a model: a single value, or an array of `size`."""

    size: int | None

    @abstractmethod
    def checked(self) -> Self:
        """This declaration in canonical form, or an `InputError` that says what is wrong."""

    @abstractmethod
    def bounds(self) -> tuple[Any, Any]:
        """Of its columns: a number for all, or one for each."""

    @abstractmethod
    def typed(self, columns: Floats) -> NDArray[Any]:
        """A fresh array of the values that these columns stand for."""

    def description(self) -> dict[str, Any]:
        return {"type": type(self).__name__.lower(), "size": self.size}

    @property
    def width(self) -> int:
        return self.size or 1

    def batch(self, columns: Floats) -> NDArray[Any]:
        """As a vectorized function gets it: with a row for each design."""
        return self.typed(columns if self.size else columns[:, 0])

    def each(self, columns: Floats) -> list[Any]:
        """As a function of one design gets it, for each design."""
        return list(self.batch(columns)) if self.size else self.batch(columns).tolist()

    def stored(self, columns: Floats) -> list[Any]:
        """As JSON holds it, for each design."""
        return self.batch(columns).tolist()

    def columns(self, values: Any) -> Floats:
        """The reverse of `each`. Raises `ValueError` or `TypeError` for other values."""
        return np.array(values, dtype=np.float64)


@dataclass(frozen=True)
class Real(Variable):
    """A variable that takes any number in a range. The function gets a `float`.

    Args:
        lower, upper: the least and the most that it may be. Equal bounds hold it fixed. Lists
            make it an array, with bounds for each element.
        log: search it by its logarithm, so that each decade gets the same attention. The range
            must then lie above 0.
        size: makes it an array of this many numbers.
    """

    lower: ArrayLike
    upper: ArrayLike
    _: KW_ONLY
    log: bool = False
    size: int | None = None

    def checked(self) -> Self:
        lower, upper, size = _range(self.lower, self.upper, self.size, float)
        if checked("log", self.log, bool):
            if np.min(lower) <= 0:
                raise InputError("a logarithmic range must lie above 0")
            checked("lower", lower, Any, at_least=LOG_RANGE[0])
            checked("upper", upper, Any, at_most=LOG_RANGE[1])
        return replace(self, lower=lower, upper=upper, size=size)

    def bounds(self) -> tuple[Any, Any]:
        return self.lower, self.upper

    def typed(self, columns: Floats) -> NDArray[Any]:
        return columns.copy()

    def description(self) -> dict[str, Any]:
        return super().description() | {"lower": self.lower, "upper": self.upper, "log": self.log}


@dataclass(frozen=True)
class Integer(Variable):
    """A variable that takes whole numbers in a range. The function gets an `int`.

    Args:
        lower, upper: the least and the most that it may be, both included. Lists make it an
            array, with bounds for each element.
        size: makes it an array of this many numbers.
    """

    lower: ArrayLike
    upper: ArrayLike
    _: KW_ONLY
    size: int | None = None

    def checked(self) -> Self:
        limits = {"at_least": -LARGEST_INTEGER, "at_most": LARGEST_INTEGER}
        lower, upper, size = _range(self.lower, self.upper, self.size, int, **limits)
        return replace(self, lower=lower, upper=upper, size=size)

    def bounds(self) -> tuple[Any, Any]:
        return self.lower, self.upper

    def typed(self, columns: Floats) -> NDArray[Any]:
        return np.rint(columns).astype(np.int64)

    def description(self) -> dict[str, Any]:
        return super().description() | {"lower": self.lower, "upper": self.upper}


@dataclass(frozen=True)
class Choice(Variable):
    """A variable that takes one of some options, in no order. The function gets the option itself.

    Args:
        options: any objects, such as a list of names, an `Enum`, or the keys of a dict. Stored
            results hold numbers and text as they are, and the name of any other object.
        size: makes it an array of this many choices.
    """

    options: Iterable[Any]
    _: KW_ONLY
    size: int | None = None

    def checked(self) -> Self:
        given: Any = self.options
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise InputError("the options must be a list")
        if isinstance(given, set | frozenset):  # its order differs between processes
            given = sorted(given, key=lambda option: repr(label_of(option)))
        options = tuple(given.tolist() if getattr(given, "ndim", 0) == 1 else given)
        if not options:
            raise InputError("a choice needs at least one option")
        labels_of(options)
        return replace(self, options=options, size=_size("size", self.size))

    def bounds(self) -> tuple[Any, Any]:
        return 0, len(tuple(self.options)) - 1

    def typed(self, columns: Floats) -> NDArray[Any]:
        return as_array(tuple(self.options))[columns.astype(np.int64)]

    def description(self) -> dict[str, Any]:
        return super().description() | {"options": labels_of(tuple(self.options))}

    def each(self, columns: Floats) -> list[Any]:
        options = tuple(self.options)
        return super().each(columns) if self.size else [options[int(i)] for i in columns[:, 0]]

    def stored(self, columns: Floats) -> list[Any]:
        labels = np.array(labels_of(tuple(self.options)), dtype=object)
        return labels[(columns if self.size else columns[:, 0]).astype(np.int64)].tolist()

    def columns(self, values: Any) -> Floats:
        if self.size:
            return super().columns([list(map(self._index, row)) for row in values])
        return super().columns(list(map(self._index, values)))

    def _index(self, value: Any) -> float:
        if isinstance(value, float) and np.isnan(value):
            return value
        options = tuple(self.options)
        found = next((i for i, option in enumerate(options) if option is value), None)
        if found is None and value not in options:
            raise ValueError(f"{value!r} is not one of its options")
        return options.index(value) if found is None else found


@dataclass(frozen=True)
class Binary(Variable):
    """Switches that are on or off. The function gets an array of booleans.

    Args:
        n: how many. Without it there is one switch, and the function gets a `bool`.
    """

    n: int | None = None

    @property
    def size(self) -> int | None:  # type: ignore[override]
        """The length of its array."""
        return self.n

    def checked(self) -> Self:
        return replace(self, n=_size("n", self.n))

    def bounds(self) -> tuple[Any, Any]:
        return 0, 1

    def typed(self, columns: Floats) -> NDArray[Any]:
        return columns > 0.5


@dataclass(frozen=True)
class Permutation(Variable):
    """An order of some things. The function gets an array with each of 0 to n − 1 once.

    Args:
        n: how many things.
    """

    n: int

    @property
    def size(self) -> int:  # type: ignore[override]
        """The length of its array."""
        return self.n

    def checked(self) -> Self:
        return replace(self, n=checked("n", self.n, int, at_least=1, at_most=MAX_VARIABLES))

    def bounds(self) -> tuple[Any, Any]:
        return 0, self.n - 1

    def typed(self, columns: Floats) -> NDArray[Any]:
        return columns.astype(np.int64)

    def columns(self, values: Any) -> Floats:
        orders = super().columns(values)
        if orders.shape[1:] == (self.n,):
            given = orders[np.isfinite(orders).all(axis=1)]
            for order in given[(np.sort(given) != np.arange(self.n)).any(axis=1)]:
                raise ValueError(f"{order.tolist()} does not hold each of 0 to {self.n - 1} once")
        return orders


ORDERED_TYPES = (Real, Integer)
ALL_TYPES = (Real, Integer, Choice, Binary, Permutation)


def _size(key: str, size: Any) -> int | None:
    return checked(key, size, int | None, at_least=1, at_most=MAX_VARIABLES)


def _range(lower: Any, upper: Any, size: Any, kind: Any, **limits: float) -> tuple[Any, Any, Any]:
    sides = {"lower": lower, "upper": upper}
    lower, upper = (checked(key, v, kind | tuple[kind, ...], **limits) for key, v in sides.items())
    sizes = {len(side) for side in (lower, upper) if isinstance(side, tuple)} | {size}
    if len(sizes - {None}) > 1:
        raise InputError("lower, upper and size disagree on the length of the array")
    size = _size("size", next(iter(sizes - {None}), None))
    if np.any(np.greater(lower, upper)):
        raise InputError("the bounds are reversed")
    return lower, upper, size
