"""A process that runs no user's code, and so can always end the fork that does.

It passes pieces to its fork and replies back. If the fork crashes or passes its time limit, the
supervisor ends all that it has started, reports a fault, and forks again for the next piece. When
its caller is gone, however that happened, it clears up in the same way.
"""

import ctypes
import gc
import math
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, Protocol

import psutil

from moo.errors import collected_remarks
from moo.evaluation.blame import cause_of
from moo.evaluation.crews import inherited
from moo.evaluation.crews.base import Fault, Piece, Reply, SentError
from moo.evaluation.crews.deadline import Deadline

# The first byte of a message says what follows: another `Prepare`, a piece, or nothing.
PREPARE, PIECE, IS_REUSABLE, END_FORK, QUIT = b"p", b"w", b"r", b"e", b"q"
_POLL_SECONDS = 0.1
_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36
_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT)


class Work(Protocol):
    """What a fork does."""

    def attempt(self, piece: Piece) -> Reply: ...

    def is_reusable(self) -> bool:
        """Whether another run would find it as a new one."""


# Called in each new fork.
Prepare = Callable[[], Work]


def supervise_from_child(caller: Connection) -> NoReturn:
    """Ray kills a worker's children as it ends, but not theirs, which can so clear up."""
    parent = os.getppid()
    if (child := os.fork()) == 0:
        supervise(caller)
    caller.close()
    signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(0))
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    os.waitpid(child, 0)
    os._exit(0)


def supervise(caller: Connection, prepare: Prepare | None = None) -> NoReturn:
    fork = None
    try:
        # A solver that a crashed fork leaves behind becomes our child, and so can be found.
        _linux_option(_SET_CHILD_SUBREAPER, 1)
        parent = os.getppid()
        while os.getppid() == parent:
            if not caller.poll(10 * _POLL_SECONDS):
                continue
            message = caller.recv_bytes()
            kind = message[:1]
            if fork is not None and (kind not in (PIECE, IS_REUSABLE) or fork.has_ended()):
                fork.end()
                fork = None
            if kind == QUIT:
                break
            if kind == PREPARE:
                prepare = pickle.loads(message[1:])
            elif kind == PIECE and prepare is not None:
                fork = fork or _Fork(prepare, caller)
                caller.send_bytes(fork.ask(message, caller, parent))
            else:
                caller.send_bytes(fork.ask(message, caller, parent) if fork else pickle.dumps(None))
    except (EOFError, OSError):
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        if fork is not None:
            fork.end()
        os._exit(0)


class _Fork:
    def __init__(self, prepare: Prepare, caller: Connection) -> None:
        self._deadline, self._status = Deadline(), list[int]()
        self._connection, theirs = Pipe()
        self._id = os.fork()
        if self._id == 0:
            caller.close()
            self._connection.close()
            _serve(theirs, prepare, self._deadline)
        theirs.close()

    def ask(self, message: bytes, caller: Connection, parent: int) -> bytes:
        began, timed_out = time.monotonic(), False
        with suppress(OSError):
            self._connection.send_bytes(message)
        # Its own children may keep the connection open after it has died.
        while not (timed_out or self.has_ended()):
            ready = wait([self._connection, caller], min(self._deadline.left(), _POLL_SECONDS))
            if caller in ready or os.getppid() != parent:
                raise EOFError
            if ready:
                with suppress(EOFError, OSError):
                    return self._connection.recv_bytes()
                time.sleep(0.001)  # until its status is there
            timed_out = self._deadline.left() <= 0
        self.end()
        seconds, code = time.monotonic() - began, os.waitstatus_to_exitcode(self._status[0])
        if timed_out:
            return pickle.dumps(Reply(fault=Fault("", seconds, timed_out=True)))
        how = f"with exit status {code}" if code >= 0 else f"by {_signal_name(-code)}"
        fault = Fault(f"its process ended {how}", seconds, killed=-code in _FROM_OUTSIDE)
        return pickle.dumps(Reply(fault=fault))

    def has_ended(self) -> bool:
        with suppress(ChildProcessError):
            while (reaped := os.waitpid(-1, os.WNOHANG))[0]:
                self._status += [reaped[1]] if reaped[0] == self._id else []
        return bool(self._status)

    def end(self) -> None:
        """With all that it has started, even in a session of its own."""
        if self._connection.closed:
            return
        self._connection.close()
        started = psutil.Process().children(recursive=True)
        with suppress(OSError):
            os.killpg(self._id, signal.SIGKILL)
        give_up = time.monotonic() + 5  # on one that hangs in the kernel, or is another user's
        while started and time.monotonic() < give_up:
            for process in started:
                with suppress(psutil.Error):
                    process.kill()
            time.sleep(0.001)
            self.has_ended()
            started = psutil.Process().children(recursive=True)
        self._status = self._status or [signal.SIGKILL]


def _serve(supervisor: Connection, prepare: Prepare, deadline: Deadline) -> NoReturn:
    try:
        os.setpgid(0, 0)
        _linux_option(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        deadline.adopt()
        gc.freeze()  # or the fork would copy every object, by scanning it
        work, files = None, None
        while True:
            message = supervisor.recv_bytes()
            if message == IS_REUSABLE:
                supervisor.send_bytes(pickle.dumps(work is not None and work.is_reusable()))
                continue
            piece, began = pickle.loads(message[1:]), time.process_time()
            with collected_remarks() as remarks:
                try:
                    work = work or prepare()
                except (Exception, SystemExit) as error:  # no design's fault, so never skipped
                    reply = Reply(fault=Fault(cause_of(error), error=error))
                else:
                    deadline.set(piece.time_limit or math.inf)
                    reply = work.attempt(piece)
                    deadline.set(math.inf)
            files = inherited.open_files() if files is None else files
            inherited.flush(files)
            spent = time.process_time() - began
            supervisor.send(Reply(reply.answers, _portable(reply.fault), spent, list(remarks)))
    except EOFError:
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _portable(fault: Fault | None) -> Fault | None:
    if fault is not None and isinstance(fault.error, BaseException):
        return fault._replace(error=SentError.of(fault.error))
    return fault


def _signal_name(number: int) -> str:
    return signal.Signals(number).name if number in set(signal.Signals) else f"signal {number}"


def _linux_option(option: int, value: Any) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))
