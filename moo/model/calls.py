"""Matching the parameters of a user's function to the variables of a model."""

import inspect
from collections.abc import Callable, Collection
from difflib import get_close_matches
from typing import Any, NamedTuple

from moo._support.noise import awaits_generator, parameters_of
from moo.errors import InputError


class Signature(NamedTuple):
    """The parameters that can be given by name, apart from `rng`."""

    names: tuple[str, ...]
    required: tuple[str, ...]
    takes_any: bool
    takes_rng: bool

    @classmethod
    def of(cls, function: Callable[..., Any], variables: Collection[str]) -> "Signature":
        if (found := parameters_of(function)) is None:
            return cls((), (), True, False)
        named = {
            name: each.default
            for name, each in found.items()
            if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        }
        takes_rng = "rng" in named and "rng" not in variables and awaits_generator(named["rng"])
        if takes_rng:
            del named["rng"]
        return cls(
            tuple(named),
            tuple(name for name, default in named.items() if default is inspect.Parameter.empty),
            any(each.kind == each.VAR_KEYWORD for each in found.values()),
            takes_rng,
        )

    def check(self, role: str, variables: Collection[str], *, takes_all: bool) -> None:
        unused = [name for name in variables if name not in self.names]
        for name in self.required:
            if name not in variables:
                raise InputError(
                    f"{role} needs {name!r}, which is not among the variables: "
                    f"{', '.join(variables)}.{_suggestion(name, unused)}"
                )
        for name in unused if takes_all and not self.takes_any else ():
            spare = [other for other in self.names if other not in variables]
            raise InputError(
                f"variable {name!r} is not a named parameter of {role}, which takes "
                f"{', '.join(self.names) or 'none'}.{_suggestion(name, spare)}"
            )


def _suggestion(name: str, others: list[str]) -> str:
    nearest = get_close_matches(name, others, n=1)
    return f" Are {name!r} and {nearest[0]!r} meant to be the same?" if nearest else ""
