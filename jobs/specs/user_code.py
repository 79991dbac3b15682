"""A user's source files, frozen when a sweep is planned and run from that copy on any machine."""

import atexit
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from .._support.hashing import digest
from .sources import imported_files


@dataclass(frozen=True)
class Bundle:
    root: Path
    entry: str
    files: dict[str, bytes]
    digest: str

    @classmethod
    def of(cls, entry: Path, include: Sequence[Path] = ()) -> "Bundle":
        """`entry` with the neighbours it imports, and those of `include` that lie beside it."""
        files = imported_files(entry)
        for path in include:
            if path.is_relative_to(entry.parent):
                files[path.relative_to(entry.parent).as_posix()] = path.read_bytes()
        hashed = [part for name in sorted(files) for part in (name, files[name])]
        return cls(entry.parent, entry.name, files, digest(entry.name, *hashed))


class _FrozenSource(SourceFileLoader):
    """Runs the bytes that were hashed, never a later edit or a stale .pyc."""

    source = b""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.source, self.path, "exec", dont_inherit=True)


class UserCode:
    """A bundle that can be imported in this process, apart from modules of the same names."""

    def __init__(self, bundle: Bundle) -> None:
        self.bundle, self.root = bundle, _materialise(bundle)
        self._names = {
            Path(name).parts[0].removesuffix(".py") for name in bundle.files if name.endswith(".py")
        } - {"moo", *sys.stdlib_module_names}
        self._modules: dict[str, ModuleType] = {}

    def find_spec(self, fullname: str, *_: object) -> ModuleSpec | None:
        if fullname.partition(".")[0] not in self._names:
            return None
        stem, files = fullname.replace(".", "/"), self.bundle.files
        for relative in (f"{stem}/__init__.py", f"{stem}.py"):
            if relative in files:
                return self._spec(fullname, relative)
        if any(name.startswith(f"{stem}/") for name in files):
            return ModuleSpec(fullname, None, is_package=True)
        return None

    @contextmanager
    def active(self) -> Iterator[None]:
        """While this holds, `import neighbour` finds the bundle's."""
        others = self._take_modules()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            self._modules = self._take_modules()
            sys.modules.update(others)

    def module(self) -> ModuleType:
        """The entry file, under a name of its own that is the same in every process."""
        name = f"moo_user_{self.bundle.digest}"
        if name not in sys.modules:
            spec = self._spec(name, self.bundle.entry)
            module = sys.modules[name] = module_from_spec(spec)
            try:
                with self.active():
                    spec.loader.exec_module(module)  # type: ignore[union-attr]
            except BaseException:
                del sys.modules[name]
                raise
        return sys.modules[name]

    def _spec(self, name: str, relative: str) -> ModuleSpec:
        loader = _FrozenSource(name, str(self.root / relative))
        loader.source = self.bundle.files[relative]
        spec = spec_from_file_location(name, loader.path, loader=loader)
        assert spec is not None
        return spec

    def _take_modules(self) -> dict[str, ModuleType]:
        ours = [name for name in list(sys.modules) if name.partition(".")[0] in self._names]
        return {name: sys.modules.pop(name) for name in ours}


_installed: dict[str, UserCode] = {}


def install(bundle: Bundle) -> None:
    known = _installed.get(bundle.digest)
    if known is None or known.bundle.root != bundle.root:
        sys.modules.pop(f"moo_user_{bundle.digest}", None)
        _installed[bundle.digest] = UserCode(bundle)


def is_installed(bundle_digest: str) -> bool:
    return bundle_digest in _installed


def installed(bundle_digest: str) -> UserCode:
    return _installed[bundle_digest]


def _materialise(bundle: Bundle) -> Path:
    """The user's own folder if this machine has it unchanged, or else a private copy."""
    try:
        if all((bundle.root / name).read_bytes() == data for name, data in bundle.files.items()):
            return bundle.root
    except OSError:
        pass
    root = Path(tempfile.mkdtemp(prefix="moo-code-"))
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    for name, data in bundle.files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    return root
