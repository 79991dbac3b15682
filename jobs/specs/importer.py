"""Importing a user's modules from the bytes that were hashed."""

import pickle
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from os.path import normpath
from pathlib import Path
from types import CodeType, ModuleType

from ..objects.rebuilding import unpack
from .bundle import Bundle

_STUB = f"from {__name__} import adopt\nadopt(__name__, __file__)\n"
_PICKLE = "importer.pickle"


class _FrozenSource(SourceFileLoader):
    """Runs the bytes that were hashed, never a later edit or a stale .pyc."""

    source = b""
    on_loaded: Callable[[ModuleType], None] | None = None

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        if self.on_loaded is not None:
            self.on_loaded(module)

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.source, self.path, "exec", dont_inherit=True)


class Importer:
    """Finds a bundle's modules. `root` is where they will believe that its folder lies."""

    def __init__(self, bundle: Bundle, root: Path) -> None:
        self.root, self.entry_name = root, bundle.entry_name
        self._entry, self._package = bundle.entry, bundle.package
        self._modules, self._payload = bundle.modules, bundle.payload
        self._sources = {name: data for name, data in bundle.files.items() if name.endswith(".py")}
        self.names = {name.partition(".")[0] for name in bundle.modules}
        # The path as it was before the user's code could add to it.
        self.usual_path: list[str] = []
        self.on_loaded: Callable[[ModuleType], None] | None = None

    def find_spec(self, fullname: str, *_: object) -> ModuleSpec | None:
        if fullname.partition(".")[0] not in self.names:
            return None
        if fullname in self._modules:
            found = self._spec(fullname, self._modules[fullname])
            return self._put_before(fullname, found) or found
        for name, relative in self._modules.items():
            if name.startswith(f"{fullname}."):  # a package with no __init__.py
                file = self.path_of(relative)
                depth = name.count(".") - fullname.count(".") - (file.stem != "__init__")
                spec = ModuleSpec(fullname, None, is_package=True)
                spec.submodule_search_locations = [str(file.parents[depth])]
                return spec
        return None

    def load(self, name: str) -> ModuleType:
        """Run a module anew. The entry file keeps a name that is the same in every process."""
        spec = self.find_spec(name)
        if name == self.entry_name:  # its spec names its package, as under `python -m`
            spec = self._spec(f"{self._package}.{name}".lstrip("."), self._entry)
        assert spec is not None
        module = sys.modules[name] = module_from_spec(spec)
        module.__name__ = name
        try:
            if name == self.entry_name and self._payload:
                unpack(self._payload, module)
            elif isinstance(spec.loader, _FrozenSource):
                exec(spec.loader.get_code(name), vars(module))
            elif spec.loader is not None:
                spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
        return module

    def path_of(self, relative: str) -> Path:
        return Path(normpath(self.root / relative))

    def write_stubs(self, folder: Path) -> None:
        """With `folder` on its path, a process that the user's code starts imports as we do."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _PICKLE).write_bytes(pickle.dumps(self))
        for name in (self.entry_name, *self.names):
            (folder / f"{name}.py").write_text(_STUB)

    def _spec(self, name: str, relative: str) -> ModuleSpec:
        path, loader = str(self.path_of(relative)), None
        if relative in self._sources:
            loader = _FrozenSource(name, path)
            loader.source, loader.on_loaded = self._sources[relative], self.on_loaded
        spec = spec_from_file_location(name, path, loader=loader)
        assert spec is not None
        return spec

    def _put_before(self, name: str, neighbour: ModuleSpec) -> ModuleSpec | None:
        """A module in a folder that the user's code has put first on the path beats a neighbour."""
        if "." in name or self._modules[name].partition("/")[0].removesuffix(".py") != name:
            return None
        usual = next((n for n, entry in enumerate(sys.path) if entry in self.usual_path), 0)
        found = PathFinder.find_spec(name, sys.path[:usual]) if usual else None
        if found and found.origin and not Path(found.origin).samefile(neighbour.origin or ""):
            return found
        return None


def adopt(name: str, stub: str) -> None:
    """Replace the stub that is being imported by the module that it stands for."""
    importer = pickle.loads(Path(stub).with_name(_PICKLE).read_bytes())
    sys.meta_path.insert(0, importer)
    importer.load(name)
