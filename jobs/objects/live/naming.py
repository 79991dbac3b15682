"""The hash of an object without what cannot change its values."""

import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from moo.core.problem import Problem

from ..._support.hashing import digest
from ...isolation.fingerprint import is_stateless
from ...specs.sources import is_users_own
from .. import bytecode, rebuilding
from ..identity import Identity, is_equal
from ..ownership import Ownership
from ..packing import hashing
from ..parts import Call, Parts, Reduction, Unsendable, usual_reduction
from .adding import KEYED
from .reach import Reach, imported

# These steer or score a run, and decide no value.
_ASIDES = {"on_error", "evaluation_timeout", "preference", "front", "optimum"}
_PICKLING = {"__getstate__", "__reduce__", "__reduce_ex__"}
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_ADVICE = (
    "The cache must know when it changes, so use plain values or make it inside your function. "
    "Or give the problem a name of your own, with problem_id, and raise its revision on each change"
)


class Name(NamedTuple):
    digest: str
    # Whether it takes random numbers from a generator that it is not given.
    draws: bool
    # Each variable and attribute in turn, with the start of the hash so far.
    trail: list[tuple[str, bytes]]

    def first_change(self, later: "Name") -> str | None:
        """The name of something that differs."""
        pairs = zip(self.trail, later.trail, strict=False)
        return next((after[0] for before, after in pairs if before != after), None)


def name_of(value: Any, key: str) -> Name:
    """`key` is what a refusal calls it."""
    with hashing(key, _ADVICE):
        ownership = _InPlace()
        reach = Reach(value, ownership)
        parts = _Parts(ownership, reach)
        identity = _Identity(parts)
        hashed = identity.of(value)
        libraries = map(_edition, sorted(identity.modules | parts.imports))
        return Name(digest(hashed, sorted(set(libraries) - {""})), reach.draws, identity.trail)


class _InPlace(Ownership):
    def is_in_hand(self, module: str, namespace: dict[str, Any]) -> bool:
        """No import can miss what was set in memory, since nothing is sent anywhere."""
        return False


class _Parts(Parts):
    def __init__(self, ownership: Ownership, reach: Reach) -> None:
        super().__init__(is_equal)
        self.ownership, self.tallies, self._reach = ownership, reach.tallies(), reach

    def _reduce(self, value: Any) -> Reduction | None:
        if isinstance(value, _LOCKS):
            return rebuilding.same, ("lock",)
        reduction = super()._reduce(value)
        unread = self.tallies.get(id(value), set())
        if isinstance(value, Problem):
            unread = unread | (_ASIDES - self._reach.attributes)
        if not reduction or len(reduction) < 3 or not unread or isinstance(value, FunctionType):
            return reduction
        state = reduction[2]
        if isinstance(value, type):
            state = (_without(state[0], unread), *state[1:])
        elif type(state) is dict:
            state = _without(state, unread) or None
        return *reduction[:2], state, *reduction[3:]

    def _function(self, function: FunctionType) -> Reduction:
        reduction = super()._function(function)
        variables, closure, defaults, keyword_defaults, attributes, home = reduction[2]
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        closure = _without(closure, {name for name, cell in cells if id(cell) in self.tallies})
        attributes = _without(attributes, self.tallies.get(id(function), set()))
        if not self.ownership.holds_library(function.__globals__):
            variables = variables | self._unnamed(function.__code__, function.__globals__)
        state = variables, closure, defaults, keyword_defaults, attributes, home
        return *reduction[:2], state, *reduction[3:]

    def _instance(self, value: Any) -> Reduction | None:
        """The calls also see what the user's class keeps out of a pickle."""
        reduction = super()._instance(value)
        bases = (kind for kind in type(value).__mro__ if self.ownership.is_own(kind.__module__))
        if not hasattr(value, "__dict__") or not any(_PICKLING & vars(b).keys() for b in bases):
            return reduction
        if isinstance(whole := reduction or usual_reduction(value), str):
            return reduction
        maker, arguments, state, *rest = (*whole, None)[: max(len(whole), 3)]
        # What cannot be hashed, such as a connection, is the reason for such a class.
        held = {name: part for name, part in vars(value).items() if is_equal(part, part)}
        return maker, arguments, held | (state if type(state) is dict else {"": state}), *rest

    def _variable(self, namespace: dict[str, Any], name: str) -> tuple[Call, Any]:
        module, value = super()._variable(namespace, name)
        return module, None if name in self.tallies.get(id(namespace), ()) else value

    def _unnamed(self, code: CodeType, namespace: dict[str, Any]) -> dict[str, Any]:
        """What it reaches through an import in its body, through text, or from outside."""
        names = {name for part in bytecode.nested(code) for name in part.co_names}
        if computed := names & (bytecode.COMPUTED_IMPORTS | {"run_path", "exec_module"}):
            raise Unsendable(f"loads code with {min(computed)}(), which `import` would show")
        found: dict[str, Any] = {}
        for name in sorted(bytecode.imports(code, namespace.get("__package__"))):
            top = name.partition(".")[0]
            if (module := imported(name, self.ownership)) is not None:
                found[f"import {name}"] = module
            elif top not in sys.modules and {"sys", "path"} <= names and not find_spec(top):
                raise Unsendable(f"imports {top} from a folder that is not on sys.path yet")
        for name in sorted(self._reach.in_text.get(id(namespace), ())):
            found[name] = self._variable(namespace, name)
        if names & {"environ", "getenv"}:
            named = sorted(self._reach.texts & set(os.environ))
            found |= {f"environ.{name}": os.environ[name] for name in named}
        if names & {"argv", "parse_args", "parse_known_args"}:
            found["sys.argv"] = sys.argv[1:]
        return found


class _Identity(Identity):
    def __init__(self, parts: _Parts) -> None:
        super().__init__(parts)
        self._tallies = parts.tallies
        self.trail: list[tuple[str, bytes]] = []

    def _add(self, value: Any, step: str | None = None) -> None:
        super()._add(value, step)
        if step is not None and step.rpartition(".")[2].isidentifier():
            self.trail.append((step, self._hash.digest()[:8]))

    def _add_new(self, value: Any) -> None:
        unread = self._tallies.get(id(value)) if type(value) in KEYED else None
        if not unread:
            return super()._add_new(value)
        self._seen[id(value)] = len(self._seen), value
        items = dict(enumerate(value)) if isinstance(value, list) else value
        default = getattr(value, "default_factory", None)
        return self._add((type(value), default, _without(items, unread)))


def _without(items: dict[Any, Any], keys: Iterable[Any]) -> dict[Any, Any]:
    return {key: item for key, item in items.items() if key not in keys}


def _edition(module: str) -> str:
    """What tells one build of a module from another, where it may well hold the simulation."""
    file = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if file.name.endswith(tuple(EXTENSION_SUFFIXES)) and is_users_own(file.resolve()):
        return f"{module} {digest(file.read_bytes())}"
    library = module.partition(".")[0]
    if library == "pymoo" or not is_stateless(library):
        with suppress(metadata.PackageNotFoundError, ValueError):
            return f"{library} {metadata.version(library)}"
    return ""
