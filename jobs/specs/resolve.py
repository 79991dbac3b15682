"""From a name to the problem or algorithm it stands for: ours, pymoo's or a user's."""

import dataclasses
import inspect
import traceback
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from os.path import normpath
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from moo import problems, pymoo_bridge
from moo.core.algorithm import Algorithm
from moo.core.parameters import REQUIRED, call_with, defaults_of, former_values
from moo.core.problem import Problem
from moo.errors import InputError, unknown
from moo.evaluation.blame import notes_of

from .._support.hashing import digest
from ..isolation.working_folder import working_folder
from ..objects.rebuilding import OBJECT
from . import discovery, user_code
from .bundle import Bundle, Packed, Uses
from .sources import is_users_own, modules_along

Role = Literal["algorithm", "problem"]


@dataclass(frozen=True)
class Target:
    """`package.module.Name`, `pymoo:name`, `file.py:name`, or `<name>` for an object.

    Code that is neither ours nor pymoo's has the digest of its bundle.
    """

    role: Role
    text: str
    bundle: str | None = None

    @property
    def is_builtin(self) -> bool:
        return self.bundle is None and self.text.startswith("moo.")

    def active(self) -> AbstractContextManager[None]:
        return nullcontext() if self.bundle is None else user_code.installed(self.bundle).active()

    def load(self) -> Any:
        """A problem, ours or pymoo's, or what makes one; an algorithm or its class."""
        if self.text.startswith(pymoo_bridge.PREFIX):
            finder = getattr(pymoo_bridge, f"find_{self.role}")
            return finder(self.text.removeprefix(pymoo_bridge.PREFIX))
        module, name = self._module(), self.text.rpartition(":" if self._is_script else ".")[2]
        name = OBJECT if is_object(self.text) else name
        if not hasattr(module, name):
            public = [key for key in vars(module) if not key.startswith("_")]
            raise InputError(f"{self.role}={self.text}: {unknown('name', name, public)}")
        found = getattr(module, name)
        if self.role == "problem" and not (_is_problem(found) or callable(found)):
            raise InputError(f"problem={self.text} must be a moo.Problem, not {found!r}")
        kind = found if isinstance(found, type) else type(found)
        if self.role == "algorithm" and pymoo_bridge.is_pymoos("algorithm", kind):
            with self.blamed("could not be built"), self.active():
                return pymoo_bridge.adapted(found() if found is kind else found)
        if self.role == "algorithm" and not issubclass(kind, Algorithm):
            raise InputError(f"algorithm={self.text} must be a moo.Algorithm, not {found!r}")
        return found

    def defaults(self) -> dict[str, Any]:
        """The parameters that config keys may set. Those with no default map to `REQUIRED`."""
        found = self.load()
        if isinstance(found, Algorithm):
            return {field.name: getattr(found, field.name) for field in dataclasses.fields(found)}
        return {} if _is_problem(found) else defaults_of(found)

    def former_values(self) -> dict[str, Any]:
        """The values of the parameters that a stored `config` may leave out."""
        return former_values(self.load())

    def rebuild(self, stored: dict[str, Any]) -> Any:
        """`build` from the parameters in a stored `config`."""
        return self.build(self.former_values() | stored)

    def build(self, parameters: dict[str, Any]) -> Any:
        found = self.load()
        for name, default in self.defaults().items():
            if default is REQUIRED and name not in parameters:
                raise InputError(
                    f"{self.role}={self.text} needs {self.role}.{name}"
                    + (", or should name a moo.Problem" if self.role == "problem" else "")
                )
        with self.blamed("could not be built"), self.active():
            if isinstance(found, Algorithm):
                return dataclasses.replace(found, **parameters)
            if not _is_problem(found):
                found = call_with(found, parameters, f"parameter of {self.text}")
            built = pymoo_bridge.adapted(found)
        if self.role == "problem" and not isinstance(built, Problem):
            raise InputError(f"problem={self.text} must return a moo.Problem, not {built!r}")
        return built

    def source_revision(self) -> str | None:
        """What changes when the code behind the name does, beyond its declared `revision`."""
        if self.text.startswith(pymoo_bridge.PREFIX):
            return pymoo_revision()
        files = user_code.installed(self.bundle).bundle.files if self.bundle else {}
        written = [data for data in files.values() if data]
        if self.is_builtin or self._is_script or len(written) > 1:
            return self.bundle
        return digest(*written or [Path(inspect.getfile(self._module())).read_bytes()])

    @contextmanager
    def blamed(self, what: str) -> Iterator[None]:
        """Turn whatever a user's code raises into a message with the cause and the line."""
        try:
            yield
        except (Exception, SystemExit) as error:
            if isinstance(error, InputError) and self.is_builtin:
                raise
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            message = f"{self.role}={self.text} {what}: {kind}{error}{self._line_of(error)}"
            message += notes_of(error)
            raise InputError(working_folder().real(message) if self.bundle else message) from error

    @property
    def _is_script(self) -> bool:
        return ":" in self.text or is_object(self.text)

    def _module(self) -> ModuleType:
        home = None if self._is_script else self.text.rpartition(".")[0]
        with self.blamed("could not be loaded"):
            return user_code.load(self.bundle, home) if self.bundle else import_module(home or "")

    def _line_of(self, error: BaseException) -> str:
        if self.bundle is None:
            return ""
        code = user_code.installed(self.bundle)
        theirs = {normpath(code.root / name): name for name in code.bundle.files}
        for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
            file, module = frame.f_code.co_filename, frame.f_globals.get("__name__", "")
            if file in theirs:
                return f" ({theirs[file]}, line {line})"
            if module.startswith(f"{code.bundle.entry_name}.") and file != "<string>":
                return f" (in {frame.f_code.co_qualname}, line {line})"
        return ""


def _is_problem(value: Any) -> bool:
    return isinstance(value, Problem) or pymoo_bridge.is_pymoos("problem", type(value))


@cache
def pymoo_revision() -> str:
    return f"pymoo {metadata.version('pymoo')}"


def is_object(text: str) -> bool:
    """Whether `text` stands for an object that was passed to `sweep`."""
    return text.startswith("<") and text.endswith(">")


def is_direct(text: str) -> bool:
    """Whether `text` names code itself, rather than an option of a config group."""
    return text.startswith(pymoo_bridge.PREFIX) or ".py:" in text or text.endswith(".py")


def locate(
    role: Role, text: str, folders: Sequence[Path] = (), include: Sequence[Path] = ()
) -> Target:
    """The target for `text`. A user's file is sought in the current folder, then in `folders`."""
    folders = [Path.cwd(), *folders]
    if text.startswith(pymoo_bridge.PREFIX):
        return Target(role, text)
    if working_folder().is_left_behind():
        discovery.forget()
    if is_direct(text):
        if text.endswith(".py"):
            raise InputError(f"{role}={text} must name an object in the file: {text}:NAME")
        file, _, name = text.rpartition(":")
    else:
        text = text.replace(":", ".")
        module, _, name = text.rpartition(".")
        file = f"{module}.py"
    for folder in folders:
        path = (folder / Path(file).expanduser()).resolve()
        if path.is_file():
            return _bundled(role, f"{path.name}:{name}", path, include)
    if is_direct(text):
        raise InputError(f"{role}={text}: there is no file {file}")
    return (
        Target(role, text) if text.startswith("moo.") else _in_module(role, text, folders, include)
    )


def unpacked(role: Role, name: str, packed: Packed, include: Sequence[Path]) -> Target:
    """The target for an object. It is bundled as if it were a file in the current folder."""
    entry = Path.cwd() / f"object-{packed.digest}.py"
    return _bundled(role, f"<{name}>", entry, include, packed=packed)


def _in_module(role: Role, text: str, folders: Sequence[Path], include: Sequence[Path]) -> Target:
    """For `package.module.Name`, which may be the user's own or an installed library's."""
    home = text.rpartition(".")[0]
    files = {name: file.resolve() for name, file in modules_along(home.split("."), folders)}
    if home in files and is_users_own(files[home]):
        parents = {file: frozenset([name]) for name, file in files.items()}
        return _bundled(role, text, files[home], include, parents)
    bundle = Bundle.of_library(home.partition(".")[0])
    user_code.install(bundle)
    return Target(role, text, bundle.digest)


def _bundled(
    role: Role,
    text: str,
    entry: Path,
    include: Sequence[Path],
    parents: Uses | None = None,
    packed: Packed | None = None,
) -> Target:
    for _ in range(discovery.MAX_ROUNDS):
        target = Target(role, text, discovery.install(entry, include, parents, packed))
        target.load()
        if not discovery.learn():
            break
    return target


def build_problem(name: str, **parameters: Any) -> Problem:
    """The problem for a built-in name, `pymoo:NAME` or `FILE.py:NAME`."""
    if is_direct(name):
        return locate("problem", name).build(parameters)
    return problems.get(name, **parameters)
