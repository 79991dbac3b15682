"""Errors and slips that a user can mend."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import SequenceMatcher, get_close_matches
from traceback import walk_stack


class InputError(ValueError):
    """Bad input, as a `ValueError` whose message names the key and the value.

    The `moo` command shows it without a traceback, and exits with status 2.
    """


class InputWarning(UserWarning):
    """A slip in your code that a run goes on with, though it is probably not what you meant.

    The `moo` command shows each one once, however many runs meet it.
    """


_collectors: list[dict[str, None]] = []
_given: ContextVar[set[str]] = ContextVar("given")


def remark(message: str) -> None:
    """Give an `InputWarning`, unless remarks are being collected."""
    if _collectors:
        _collectors[-1][message] = None
    elif message not in (given := _given.get(set())):
        given.add(message)
        warnings.warn(message, InputWarning, stacklevel=_depth_of_users_call())


def _depth_of_users_call() -> int:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe(1)))
    ours = "moo.", "contextlib"
    return next((n for n, name in enumerate(modules, 1) if not name.startswith(ours)), 1)


@contextmanager
def each_remark_once() -> Iterator[None]:
    """Python's own filter forgets what it has shown whenever a library changes the filters."""
    token = _given.set(set())
    try:
        yield
    finally:
        _given.reset(token)


@contextmanager
def collected_remarks() -> Iterator[dict[str, None]]:
    """The block's distinct remarks as keys, in order, for a worker to send to its driver."""
    _collectors.append({})
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = sorted(known)
    spelt = {each.lower(): each for each in names}
    typed = str(name).lower()
    close = sorted(get_close_matches(typed, spelt, n=len(spelt) or 1))
    # Of equally near names the first wins, as nsga2 does over nsga3.
    close.sort(key=lambda each: -SequenceMatcher(None, each, typed).ratio())
    nearest = [spelt[each] for each in close]
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."
    return InputError(f"unknown {kind} {name!r}. {hint if names else 'There are none.'}")
