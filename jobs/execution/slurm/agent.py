"""What srun runs on a node. It keeps a Ray node there for as long as its input is open.

A node that Ray has given up for dead can never return, so the agent starts a new one in its place.
"""

import os
import queue
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress

from .orders import READY, WARNED, Orders

_RETRY_SECONDS = 2.0
_CONNECT_SECONDS = 10.0
_FAREWELL_SECONDS = 10.0
_DISMISSED, _ENDED = "dismissed", "ended"


class Agent:
    def __init__(self, orders: Orders) -> None:
        self._orders, self._has_joined, self._is_dismissed = orders, False, False
        # A signal handler may put into this kind of queue.
        self._events: queue.SimpleQueue[str] = queue.SimpleQueue()

    def serve(self) -> int:
        signal.signal(signal.SIGTERM, lambda *_: self._dismiss())
        signal.signal(signal.SIGUSR1, lambda *_: _tell(WARNED))
        threading.Thread(target=self._await_dismissal, daemon=True).start()
        while not self._is_dismissed:
            self._keep_a_node()
            if not self._has_joined:
                return 1
            self._await_the_head()
        return 0

    def _keep_a_node(self) -> None:
        """Until it ends or we are dismissed."""
        node = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.ray_node"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        with suppress(OSError):
            print(self._orders.line(), end="", file=node.stdin, flush=True)
        relay = threading.Thread(target=self._relay, args=(node,), daemon=True)
        relay.start()
        self._events.get()
        with suppress(OSError):
            node.stdin.close()  # type: ignore[union-attr]
        relay.join(_FAREWELL_SECONDS)
        node.kill()
        node.wait()

    def _relay(self, node: "subprocess.Popen[str]") -> None:
        """Its output closes only when its janitor has finished too."""
        for line in map(str.strip, node.stdout or ()):
            self._has_joined |= line == READY
            _tell(line)
        self._events.put(_ENDED)

    def _await_the_head(self) -> None:
        head = self._orders.host, self._orders.port
        while not self._is_dismissed:
            with suppress(queue.Empty):
                self._events.get(timeout=_RETRY_SECONDS)
            with suppress(OSError), socket.create_connection(head, _CONNECT_SECONDS):
                return

    def _await_dismissal(self) -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        self._dismiss()

    def _dismiss(self) -> None:
        self._is_dismissed = True
        self._events.put(_DISMISSED)


def _tell(line: str) -> None:
    with suppress(OSError):
        os.write(sys.stdout.fileno(), f"{line}\n".encode())


if __name__ == "__main__":
    first_line = sys.stdin.readline()
    sys.exit(Agent(Orders.of(first_line)).serve() if first_line else 0)
