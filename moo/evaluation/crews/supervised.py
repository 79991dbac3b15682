"""A crew of supervised processes, which outlives their crashes and can end them at any time."""

import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NamedTuple

from moo.evaluation.crews import inherited, supervisor
from moo.evaluation.crews.base import Fault, Piece, Reply
from moo.evaluation.crews.supervisor import END_FORK, IS_REUSABLE, PIECE, PREPARE, QUIT, Prepare

_PROGRAM = f"""import gc, sys
gc.disable()
from multiprocessing.connection import Connection
caller = Connection(int(sys.argv.pop()))
sys.path[:], preloaded = caller.recv()
__import__(preloaded)
from {supervisor.__name__} import supervise_from_child
gc.freeze()  # or each fork would copy every object, by scanning it
gc.enable()
supervise_from_child(caller)"""


class Supervisor(NamedTuple):
    """As its caller sees it."""

    connection: Connection
    join: Callable[[], object]

    @classmethod
    def forked(cls, prepare: Prepare, files: list[Any]) -> "Supervisor":
        """A copy of this process, so that the problem need not be one that pickles."""
        ours, theirs = Pipe()
        inherited.flush(files)  # or each fork would write what is buffered again
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about other threads
            process = os.fork()
        if process == 0:
            try:
                ours.close()
                os.setsid()  # Ctrl-C is the caller's to handle
                signal.set_wakeup_fd(-1)
                for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGCHLD):
                    signal.signal(number, signal.SIG_DFL)
                supervisor.supervise(theirs, prepare)
            finally:
                os._exit(1)
        theirs.close()
        return cls(ours, lambda: os.waitpid(process, 0))

    @classmethod
    def spawned(
        cls, path: list[str], environment: Mapping[str, str], preloaded: str
    ) -> "Supervisor":
        """A new interpreter. It imports the module `preloaded`, so that its forks need not."""
        ours, theirs = Pipe()
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, str(theirs.fileno())],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            cwd="/",
            env=environment,
            start_new_session=True,
        )
        theirs.close()
        ours.send((path, preloaded))
        return cls(ours, process.wait)


class SupervisedCrew:
    """`start` gives a supervisor. They are started as they are needed, and replaced if lost."""

    def __init__(self, slots: int, start: Callable[[], Supervisor]) -> None:
        self.slots, self._start = slots, start
        self._idle: list[Supervisor] = []
        self._busy: dict[Connection, tuple[Supervisor, Piece]] = {}
        self._preparation: bytes | None = None
        self._prepared: set[Connection] = set()
        # Whether a fork may have been lost since the last `finish`.
        self._faulted = False

    @property
    def capacity(self) -> int:
        return self.slots

    def start_all(self) -> None:
        while len(self._idle) + len(self._busy) < self.slots:
            self._idle.append(self._start())

    def prepare_with(self, prepare: Prepare) -> None:
        """From the next piece on, use new forks that have called it."""
        self._preparation = PREPARE + pickle.dumps(prepare)
        self._prepared.clear()

    def submit(self, piece: Piece) -> None:
        taken = self._idle.pop() if self._idle else self._start()
        connection = taken.connection
        self._busy[connection] = taken, piece
        with suppress(OSError):  # `collect` will find it lost
            if self._preparation and connection not in self._prepared:
                connection.send_bytes(self._preparation)
                self._prepared.add(connection)
            connection.send_bytes(PIECE + pickle.dumps(piece))

    def collect(self, timeout: float | None) -> list[tuple[Piece, Reply]]:
        ready, replies = wait(list(self._busy), timeout), []
        for connection in [each for each in self._busy if each in ready]:
            taken, piece = self._busy[connection]
            try:
                replies.append((piece, connection.recv()))
                self._idle.append(taken)
            except (EOFError, OSError):
                replies.append((piece, Reply(fault=Fault("its process was lost", killed=True))))
                self._end([taken])
            del self._busy[connection]
            self._faulted |= replies[-1][1].fault is not None
        return replies

    def finish(self) -> bool:
        """After a run, end the forks unless the next can use them all. Says whether it can."""
        try:
            reusable = not self._faulted and all(
                answer in (True, None) for answer in self._ask_all(IS_REUSABLE)
            )
            if not reusable:
                self._ask_all(END_FORK)
        except (EOFError, OSError):
            self.close()
            reusable = False
        self._faulted = False
        return reusable

    def abandon(self) -> None:
        busy = [taken for taken, _ in self._busy.values()]
        self._busy.clear()
        self._end(busy)

    def close(self) -> None:
        self.abandon()
        idle, self._idle = self._idle, []
        self._end(idle)

    def _ask_all(self, message: bytes) -> list[object]:
        for each in self._idle:
            each.connection.send_bytes(message)
        return [each.connection.recv() for each in self._idle]

    def _end(self, supervisors: list[Supervisor]) -> None:
        self._faulted |= bool(supervisors)
        for each in supervisors:
            with suppress(OSError):
                each.connection.send_bytes(QUIT)
            each.connection.close()
            self._prepared.discard(each.connection)
        for each in supervisors:
            with suppress(ChildProcessError):
                each.join()
