"""Hashes that name settings and runs."""

import hashlib
import json
from typing import Any

_DIGITS = 20


def digest(*parts: Any) -> str:
    """A stable hash of bytes and of values that JSON can hold."""
    hasher = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else json.dumps(part, sort_keys=True).encode()
        hasher.update(b"%d:%b" % (len(data), data))
    return hasher.hexdigest()[:_DIGITS]


def run_id(setting_id: str, seed: int) -> str:
    return hashlib.sha256(f"{setting_id}/{seed}".encode()).hexdigest()[:_DIGITS]
