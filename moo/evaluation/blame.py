"""Saying which design an exception came from."""

import time
from collections.abc import Callable
from typing import Any

from moo._support.answers import NothingReturned
from moo._support.arrays import Floats
from moo.errors import InputError
from moo.variables.legend import Legend

ADVICE = 'With errors="skip", such a design counts as invalid and the run goes on.'
_OPENING = "The design was "
_LONGEST_TEXT = 2000
# The run has failed already, and each design that is tried again may be expensive.
_SEARCH_SECONDS = 30.0


def is_slip(error: BaseException) -> bool:
    """Whether the function's answer had the wrong form, so that its code is at fault."""
    return isinstance(error, InputError) and not isinstance(error, NothingReturned)


def cause_of(error: BaseException) -> str:
    return encodable(f"{type(error).__name__}: {error}")[:_LONGEST_TEXT]


def notes_of(error: BaseException) -> str:
    """Each on a line of its own, to follow the message."""
    return "".join(f"\n{note}" for note in getattr(error, "__notes__", ()))


def without_design(error: str) -> str:
    """What the errors of runs that failed for one reason have in common."""
    return error.partition(f"\n{_OPENING}")[0]


def encodable(text: str) -> str:
    """A message can hold what UTF-8 cannot, such as an undecodable file name."""
    return text.encode(errors="backslashreplace").decode()


def by_name(x: Floats, legend: Legend | None) -> dict[str, Any]:
    """The design in values that JSON can hold."""
    if legend is None:
        return {"x": x.tolist()}
    return {name: variable.stored(x[None, span])[0] for name, variable, span in legend.spans()}


def blame(error: BaseException, x: Floats, legend: Legend | None) -> None:
    """Note the design on the exception, which keeps its type for callers who catch it."""
    design = ", ".join(f"{name}={value!r}" for name, value in by_name(x, legend).items())
    if len(design) > _LONGEST_TEXT:
        design = f"{design[:_LONGEST_TEXT]}…"
    _note(error, f"{_OPENING}{design}." + ("" if is_slip(error) else f" {ADVICE}"))


def blame_batch(
    error: BaseException, X: Floats, legend: Legend | None, again: Callable[[int], Any]
) -> None:
    """`blame` for a call that had many designs. `again` evaluates one row by itself."""
    if is_slip(error) or _OPENING in notes_of(error):
        return
    end, row = time.monotonic() + _SEARCH_SECONDS, 0
    while row < len(X) and time.monotonic() < end:
        if len(X) == 1 or _fails_alike(error, again, row):
            blame(error, X[row], legend)
            return
        row += 1
    tried = "none" if row == len(X) else f"none of the first {row}"
    _note(error, f"{_OPENING}one of a batch of {len(X)}, but {tried} fails by itself. {ADVICE}")


def _fails_alike(error: BaseException, again: Callable[[int], Any], row: int) -> bool:
    try:
        again(row)
    except (Exception, SystemExit) as alone:
        return type(alone) is type(error)
    return False


def _note(error: BaseException, text: str) -> None:
    # A function may raise one and the same exception object again and again.
    kept = [note for note in getattr(error, "__notes__", ()) if not note.startswith(_OPENING)]
    vars(error)["__notes__"] = [*kept, text]
