"""Growing a bundle until it has all of the user's own code that its entry uses.

Only running a file shows where it imports from, since it may change `sys.path` or compute a name.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ..isolation.working_folder import Layout, start_anew
from . import user_code
from .bundle import Bundle, Packed, Uses

# Code that imports a new file each time it is loaded would never let us finish.
MAX_ROUNDS = 5

# For each entry file: what it is known to use, and the digest of its latest bundle.
_uses: dict[Path, dict[Path, frozenset[str]]] = {}
_latest: dict[Path, str] = {}


def install(
    entry: Path, include: Sequence[Path], parents: Uses | None = None, packed: Packed | None = None
) -> str:
    """The digest of the bundle of a script, or of a module that is named with its `parents`."""
    uses = _uses[entry] = {p: names for p, names in _uses.get(entry, {}).items() if p.is_file()}
    _merge(uses, parents or {})
    bundle = Bundle.of(entry, include, uses, script=parents is None, packed=packed)
    user_code.install(bundle)
    _latest[entry] = bundle.digest
    return bundle.digest


def learn(data: Iterable[Path] = ()) -> bool:
    """Note what the loaded bundles lack, `data` too. If they lack anything, install them again."""
    shared = dict.fromkeys(data, frozenset[str]())
    grown = [
        _merge(_uses[entry], shared | user_code.installed(digest).further_uses())
        for entry, digest in _latest.items()
    ]
    return any(grown)


def forget(layout: Layout | None = None) -> None:
    """Start over: with nothing learned, nothing loaded, and a new working folder."""
    _uses.clear()
    _latest.clear()
    user_code.uninstall_objects()
    user_code.unload()
    start_anew(layout)


def _merge(uses: dict[Path, frozenset[str]], more: Uses) -> bool:
    new = {path: names for path, names in more.items() if path not in uses or names - uses[path]}
    uses |= {path: names | uses.get(path, names) for path, names in new.items()}
    return bool(new)
