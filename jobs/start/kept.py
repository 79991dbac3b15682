"""The designs that a folder's runs began from, in DIR/starts/. Their `config` has only a hash."""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from moo._support.arrays import Floats

from .._support.hashing import digest
from ..storage.folder import Folder


def as_bytes(X: Floats) -> bytes:
    return X.astype("<f8").tobytes()


def config_entry(X: Floats) -> dict[str, Any]:
    return {"designs": len(X), "digest": digest(as_bytes(X))}


def keep(folder: Folder, designs: Mapping[str, Floats]) -> None:
    for name, X in designs.items():
        stored = recall(folder.path, name)
        if stored is None or as_bytes(stored) != as_bytes(X):
            np.save(data := io.BytesIO(), X)
            folder.write(_file(folder.path, name), data.getvalue())


def recall(folder: Path, name: str) -> Floats | None:
    try:
        return np.load(_file(folder, name), allow_pickle=False)
    except (OSError, ValueError, EOFError):
        return None


def designs_of(folder: Path, config: str) -> Floats | None:
    """Those of a run that had a start, unless their file is gone or has changed."""
    entry = json.loads(config)["start"]
    X = recall(folder, entry["digest"])
    return X if X is not None and config_entry(X) == entry else None


def _file(folder: Path, name: str) -> Path:
    return folder / "starts" / f"{name}.npy"
