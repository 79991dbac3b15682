"""A count of the designs that functions have answered in this process.

Another thread can read it, and so see a slow batch advance.
"""


class _Pulse:
    __slots__ = ("designs",)

    def __init__(self) -> None:
        self.designs = 0


pulse = _Pulse()
