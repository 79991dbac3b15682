"""Helper processes that never outlive the one that started them."""

import os
import signal
import threading
import time


def follow_parent(parent: int) -> None:
    """In a helper process: leave Ctrl-C to `parent`, and end if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
