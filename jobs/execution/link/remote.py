"""A cache and a crew that are the driver's, as a run sees them."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from multiprocessing.connection import Connection

from moo.evaluation.cache import Cache, Evaluation, Recalled
from moo.evaluation.crews.base import Piece, Reply

from ...cache.asker import Asker
from ...specs.spec import Spec
from .address import CACHE, CREW, Address
from .service import Service


@contextmanager
def drivers_cache(address: Address, asker: Asker) -> Iterator[Cache]:
    if (service := Service.in_this_process(address)) is not None:
        assert service.store is not None
        try:
            yield service.store.view(asker)
        finally:
            service.store.release(asker.run_id)
        return
    with address.connect(CACHE, asker.run_id, asker) as connection:
        cache = _RemoteCache(address, connection, asker.lineage)
        yield cache
        cache.recall([], claim=False)  # so that the driver has it all before it has the outcome


class _RemoteCache:
    def __init__(self, address: Address, connection: Connection, lineage: str | None) -> None:
        self._address, self._connection, self.lineage = address, connection, lineage

    def recall(self, keys: Sequence[bytes], *, claim: bool) -> list[Recalled]:
        with self._address.in_use():
            self._connection.send((keys, claim))
            return list(self._connection.recv())

    def record(self, evaluations: Sequence[Evaluation]) -> None:
        with self._address.in_use():
            self._connection.send(list(evaluations))


@contextmanager
def drivers_crew(address: Address, spec: Spec, run_id: str, slots: int) -> Iterator["RemoteCrew"]:
    with address.connect(CREW, run_id, spec, run_id) as connection:
        try:
            yield RemoteCrew(address, connection, slots)
        finally:
            # The driver hangs up once it has ended the tasks and gathered their files.
            with suppress(EOFError, OSError):
                connection.send(None)
                while True:
                    connection.recv_bytes()


class RemoteCrew:
    """The driver makes a Ray task of each piece."""

    def __init__(self, address: Address, connection: Connection, slots: int) -> None:
        self._address, self._connection, self.slots = address, connection, slots
        self.capacity = 2 * slots  # so that no slot waits for the way here and back
        self._tickets, self._pieces = count(), dict[int, Piece]()

    def submit(self, piece: Piece) -> None:
        self._pieces[ticket := next(self._tickets)] = piece
        with self._address.in_use():
            self._connection.send((ticket, pickle.dumps(piece)))

    def collect(self, timeout: float | None) -> list[tuple[Piece, Reply]]:
        replies: list[tuple[Piece, Reply]] = []
        while self._connection.poll(0 if replies else timeout):
            with self._address.in_use():
                ticket, reply = self._connection.recv()
            if ticket in self._pieces:
                replies.append((self._pieces.pop(ticket), pickle.loads(reply)))
        return replies

    def abandon(self) -> None:
        self._pieces.clear()
