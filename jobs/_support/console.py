"""Messages for the person at the terminal. Results go to standard output, and these do not."""

import re
import sys
from collections.abc import Iterable, Sequence


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"warning: {message}")


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/@\s]*@", "://", text)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Plain, aligned text that never cuts a value short."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
