"""What a crew is given and hands back, and the simplest crew: this process."""

import pickle
import time
from collections.abc import Sequence
from contextlib import suppress
from traceback import format_exception
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from moo._support.arrays import Floats
from moo._support.noise import Noise
from moo.evaluation.blame import blame_batch, cause_of, is_slip
from moo.evaluation.cache import Answer
from moo.evaluation.values import Values

if TYPE_CHECKING:
    from moo.core.problem import Problem

# Quick designs travel together, but none that is finished waits much longer than this.
PIECE_SECONDS = 0.02


class Piece(NamedTuple):
    """Some rows of a batch."""

    rows: Sequence[int]
    X: Floats
    # Of the whole batch.
    noise: Noise | None
    constraints_alone: bool
    skips: bool
    # For all its rows together.
    time_limit: float | None


class _InOtherProcess(Exception):
    """Carries a traceback as text."""


class SentError(NamedTuple):
    """An exception on its way through processes that may not know its class."""

    pickled: bytes
    message: str
    cause: str
    notes: list[str]
    traceback: str

    @classmethod
    def of(cls, error: BaseException) -> "SentError":
        try:
            pickled = pickle.dumps(error)
        except Exception:
            pickled = b""
        notes, trace = getattr(error, "__notes__", []), "".join(format_exception(error))
        return cls(pickled, str(error), cause_of(error), notes, trace)

    def received(self) -> BaseException:
        """The exception itself, or a stand-in for one of the many that do not survive pickling."""
        error: BaseException = RuntimeError(self.cause)
        with suppress(Exception):
            if str(copy := pickle.loads(self.pickled)) == self.message:
                error = copy
        vars(error)["__notes__"] = self.notes
        error.__cause__ = _InOtherProcess(f"\n{self.traceback}")
        return error


class Fault(NamedTuple):
    """Why a piece was cut short."""

    cause: str
    seconds: float = 0.0
    # Whether the first row without an answer is known to be the one at fault.
    located: bool = False
    # Whether it was an exception, and one for an answer of the wrong form.
    raised: bool = False
    slip: bool = False
    timed_out: bool = False
    # Whether its process was ended from outside, which need not be the design's doing.
    killed: bool = False
    # To be raised, if failures are not skipped.
    error: BaseException | SentError | None = None


class Reply(NamedTuple):
    # For the first rows of the piece.
    answers: Sequence[Answer] = ()
    fault: Fault | None = None
    # Of another process.
    cpu_seconds: float = 0.0
    remarks: Sequence[str] = ()


class Crew(Protocol):
    @property
    def slots(self) -> int:
        """How many pieces it can work on at once."""

    @property
    def capacity(self) -> int:
        """How many it takes, with those that wait for a slot."""

    def submit(self, piece: Piece) -> None: ...

    def collect(self, timeout: float | None) -> list[tuple[Piece, Reply]]:
        """Wait for a piece to come back, and give all that have."""

    def abandon(self) -> None:
        """End the work on all pieces."""


class ThisProcess:
    slots = capacity = 1

    def __init__(self, problem: "Problem") -> None:
        self._problem = problem
        self._pieces: list[Piece] = []

    def submit(self, piece: Piece) -> None:
        self._pieces.append(piece)

    def collect(self, timeout: float | None) -> list[tuple[Piece, Reply]]:
        piece = self._pieces.pop()
        return [(piece, attempt(self._problem, piece))]

    def abandon(self) -> None:
        self._pieces.clear()


def attempt(problem: "Problem", piece: Piece) -> Reply:
    """Evaluate the first rows: up to the first failure, and as many as take `PIECE_SECONDS`."""
    X, noise, answers = piece.X, piece.noise, list[Answer]()
    step = len(X) if problem.vectorized else 1
    first = now = time.perf_counter()

    def evaluate(start: int, count: int) -> Values:
        own = noise and noise.from_row(piece.rows[start])
        arguments: tuple[Any, ...] = (X[start : start + count], *([own] if own else []))
        if piece.constraints_alone:
            return Values(arguments[0][:, :0], *problem.constraints(*arguments), {})
        return problem.evaluate_with_outputs(*arguments)

    while (start := len(answers)) < len(X) and now - first < PIECE_SECONDS:
        began = now
        try:
            values = evaluate(start, step)
        except (Exception, SystemExit) as error:
            seconds = time.perf_counter() - began
            if not piece.skips:
                rows = X[start : start + step]
                blame_batch(error, rows, problem.model_legend, lambda row: evaluate(row, 1))
            fault = Fault(cause_of(error), seconds, step == 1, raised=True, slip=is_slip(error))
            return Reply(answers, fault if piece.skips else fault._replace(error=error))
        now = time.perf_counter()
        answers += _answers(values, (now - began) / step)
    return Reply(answers)


def _answers(values: Values, seconds: float) -> list[Answer]:
    rows = zip(values.F.tolist(), values.G.tolist(), values.H.tolist(), strict=True)
    columns = values.outputs.items()
    return [
        Answer(f, g, h, {name: column[i] for name, column in columns}, seconds)
        for i, (f, g, h) in enumerate(rows)
    ]
