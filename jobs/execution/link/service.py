"""The driver's end of the link: a thread for each connection."""

import os
import secrets
import socket
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, answer_challenge, deliver_challenge
from typing import TYPE_CHECKING, Any, ClassVar

from ...cache.asker import Asker
from .address import CACHE, CREW, PROGRESS, Address, as_connection
from .underway import Report, Underway

if TYPE_CHECKING:
    from ...cache.store import Store

# Serves a connection until it ends. It also gets the rest of the first message.
Handler = Callable[..., None]
_LAST_WORDS_SECONDS = 5.0


class Service:
    # By process and key. A run in the driver's own process needs no connection.
    _open: ClassVar[dict[tuple[int, bytes], "Service"]] = {}

    def __init__(
        self,
        underway: Underway,
        store: "Store | None",
        crews: Handler | None,
        wants_checkpoints: Callable[[], bool] = bool,
    ) -> None:
        self.underway, self.store, self._wants_checkpoints = underway, store, wants_checkpoints
        self._handlers = {PROGRESS: self._take_progress, CACHE: self._serve_cache, CREW: crews}
        self._key = secrets.token_bytes(32)
        self._lines: dict[threading.Thread, socket.socket] = {}
        self._run_ids: dict[socket.socket, str | None] = {}

    @classmethod
    def in_this_process(cls, address: Address) -> "Service | None":
        return cls._open.get((os.getpid(), address.key))

    @contextmanager
    def listening(self, host: str) -> Iterator[Address]:
        with ExitStack() as stack:
            self._open[os.getpid(), self._key], port = self, 0
            stack.callback(self._open.pop, (os.getpid(), self._key))
            # A machine with no network at all can still do runs in this process.
            with suppress(OSError):
                family = socket.AF_INET6 if ":" in host else socket.AF_INET
                server = socket.create_server((host, 0), family=family, backlog=socket.SOMAXCONN)
                stack.callback(self._close, server)
                threading.Thread(target=self._accept, args=(server,), daemon=True).start()
                port = server.getsockname()[1]
            yield Address(host, port, self._key)

    def hear(self, report: Report) -> bool:
        """Note how far a run has come, and say whether it should pause."""
        self.underway.update(report)
        return self._wants_checkpoints()

    def forget(self, run_id: str) -> None:
        """For a run whose worker is lost. A node that is cut off closes no connection."""
        self.underway.remove(run_id)
        _hang_up(line for line, owner in self._run_ids.copy().items() if owner == run_id)
        if self.store is not None:
            self.store.release(run_id)

    def _accept(self, server: socket.socket) -> None:
        with suppress(OSError):
            while True:
                line = server.accept()[0]
                thread = threading.Thread(target=self._serve, args=(line,), daemon=True)
                self._lines[thread] = line
                thread.start()

    def _serve(self, line: socket.socket) -> None:
        # A full disk is an OSError too. The store keeps it, and the driver's loop asks for it.
        try:
            with (
                suppress(EOFError, OSError, AuthenticationError),
                closing(as_connection(line.dup())) as connection,
            ):
                deliver_challenge(connection, self._key)
                answer_challenge(connection, self._key)
                purpose, self._run_ids[line], *details = connection.recv()
                if (handler := self._handlers[purpose]) is not None:
                    handler(connection, *details)
        finally:
            del self._lines[threading.current_thread()]
            self._run_ids.pop(line, None)
            line.close()

    def _close(self, server: socket.socket) -> None:
        lines = dict(self._lines)
        _hang_up([server, *lines.values()])
        server.close()
        for thread in lines:
            with suppress(RuntimeError):  # it has yet to start
                thread.join(_LAST_WORDS_SECONDS)

    def _take_progress(self, connection: Connection) -> None:
        while True:
            connection.send(self.hear(connection.recv()))

    def _serve_cache(self, connection: Connection, asker: Asker) -> None:
        assert self.store is not None
        view = self.store.view(asker)
        try:
            while True:
                request: Any = connection.recv()
                if isinstance(request, list):
                    view.record(request)
                else:
                    connection.send(view.recall(request[0], claim=request[1]))
        finally:
            self.store.release(asker.run_id)


def _hang_up(lines: Iterable[socket.socket]) -> None:
    for line in lines:
        with suppress(OSError):
            line.shutdown(socket.SHUT_RDWR)
