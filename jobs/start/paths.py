"""The paths under `start=`, which hold characters that Hydra's grammar has other uses for."""

import json
import re
from contextlib import suppress
from pathlib import Path

_ITEM = re.compile(r"""\s*("(?:\\.|[^"\\])*"|'[^']*'|[^,]*?)\s*(?:,|$)""")


def split_paths(text: str) -> list[str | None]:
    """Commas part a sweep, unless they are in quotes or the whole is a path that exists.

    >>> split_paths("null,run (2).csv,'a, b.csv'")
    [None, 'run (2).csv', 'a, b.csv']
    """
    if text != "null" and exists(text):
        return [text]
    inner = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [None if item == "null" else _unquoted(item) for item in _ITEM.findall(inner) if item]


def expanded(path: str | Path) -> Path:
    with suppress(RuntimeError):  # a name that starts with ~, but is no user's
        return Path(path).expanduser()
    return Path(path)


def exists(path: str | Path) -> bool:
    with suppress(OSError):  # such as a name that is too long
        return path != "" and expanded(path).exists()
    return False


def _unquoted(item: str) -> str:
    if len(item) < 2 or item[0] != item[-1] or item[0] not in "'\"":
        return item
    with suppress(ValueError):
        return str(json.loads(item))
    return item[1:-1]
