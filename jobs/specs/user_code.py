"""A user's code as one process has it loaded, apart from all other code of the same names."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from ..isolation.ambient import Ambient
from ..isolation.audit import unheard
from ..isolation.fingerprint import Watch, fingerprint, is_stateless, variables_of
from ..isolation.replica import Frozen, Stamp
from ..isolation.working_folder import working_folder
from ..objects.rebuilding import MODULES
from .bundle import Bundle
from .importer import Importer
from .sources import package_depth
from .unbundled import Unbundled

_STARTS_PROGRAMS = {"subprocess", "multiprocessing", "concurrent"}


class UserCode:
    """One load of a bundle. `install` makes another if this one no longer serves."""

    def __init__(self, bundle: Bundle) -> None:
        self.bundle = bundle
        self._modules: dict[str, ModuleType] = {}
        self._loaded: dict[str, ModuleType] = {}
        self._ambient, self._depth = Ambient(), 0
        # What its code has put before and after the usual `sys.path`.
        self._path: tuple[list[str], list[str]] | None = None
        self._watches: list[Watch] = []
        self.unbundled = Unbundled(bundle)
        self._stamps: dict[Path, Stamp] = {}

    @property
    def root(self) -> Path:
        return self._importer.root

    def find_spec(self, fullname: str, *_: object) -> ModuleSpec | None:
        return self._importer.find_spec(fullname)

    @contextmanager
    def active(self) -> Iterator[None]:
        """While this holds, the process is as the user's code has left it, in a private folder."""
        self._depth += 1
        try:
            if self._depth > 1:
                yield
                return
            _ = self._importer
            heard = self.unbundled.listening()
            with working_folder().entered(), self._ambient.applied(), self._importing(), heard:
                yield
        finally:
            self._depth -= 1

    def module(self, name: str | None = None) -> ModuleType:
        """The entry file, under a name of its own. Or else the module of that `name`."""
        name = name or self.bundle.entry_name
        if name not in self._loaded:
            is_entry = name == self.bundle.entry_name
            with self.active():
                invalidate_caches()
                self._loaded[name] = self._importer.load(name) if is_entry else import_module(name)
            modules = list(self._all_modules())
            self._watches.append(self.watch(lambda: (self._variables(modules), self._ambient.own)))
        return self._loaded[name]

    @property
    def has_run(self) -> bool:
        return bool(self._loaded)

    def watch(self, subject: Callable[[], Any]) -> Watch:
        """Of what the function `subject` gives, from now on."""
        # Files that loading has made are gone after the first run, so only a new load has them.
        if working_folder().changes():
            return Watch(lambda: None)
        return Watch(lambda: fingerprint(subject(), self._all_modules()))

    def holds(self, value: Any) -> bool:
        """Whether it is a variable of one of its modules, and so is watched already."""
        modules = self._variables(list(self._all_modules())).values()
        return any(value is held for variables in modules for held in variables.values())

    def is_as_loaded(self) -> bool:
        """Whether nothing has changed its state, and it has none that is out of sight."""
        hidden = (name for name in self.bundle.libraries if not is_stateless(name))
        return (
            not (self.unbundled.files or self.bundle.hides_state)
            and not any(name in sys.modules for name in hidden)
            and all(watch.unchanged() for watch in self._watches)
        )

    def is_misplaced(self) -> bool:
        """Whether it runs in the user's own folder, and must now move to a private copy.

        That is so once runs write files, or once a file that it could read has been edited.
        """
        try:
            edited = any(Stamp.of(path) != stamp for path, stamp in self._stamps.items())
        except OSError:
            edited = True
        in_place = "_importer" in vars(self) and self.root == self.bundle.root
        return in_place and (edited or working_folder().layout.copying)

    def further_uses(self) -> dict[Path, frozenset[str]]:
        """The user's own files that the bundle lacks, with the names that they are imported by."""
        if not self._loaded:
            return {}
        with self.active():
            return self.unbundled.with_imports()

    @cached_property
    def _importer(self) -> Importer:
        bundle, folder, paths = self.bundle, working_folder(), self.bundle.paths
        # We do not hear of the files that compiled code and other programs write.
        unknown = (name in _STARTS_PROGRAMS or not is_stateless(name) for name in bundle.libraries)
        if bundle.hides_state or any(unknown):
            folder.copy()
        in_place = not folder.layout.copying and _are_on_disk(bundle, paths)
        if in_place:
            data = paths.keys() - {bundle.entry, *bundle.modules.values()}
            self._stamps = {paths[name]: Stamp.of(paths[name]) for name in data}
        frozen = {
            path: Frozen(bundle.files[name], *bundle.stats.get(name, (0o644, 0)))
            for name, path in paths.items()
        }
        folder.add(bundle.root, {} if in_place else frozen)
        importer = Importer(bundle, bundle.root if in_place else folder.private(bundle.root))
        with unheard():
            importer.write_stubs(self._stubs)
        importer.on_loaded = self._watch_if_late
        return importer

    @cached_property
    def _stubs(self) -> Path:
        return working_folder().base / "stubs" / self.bundle.digest

    @contextmanager
    def _importing(self) -> Iterator[None]:
        importer, usual = self._importer, list(sys.path)
        before, after = self._path or self._first_path()
        others = self._take_modules()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, importer)
        # The stubs stand where a script's own folder would.
        importer.usual_path = [str(self._stubs), *usual]
        sys.path[:] = [*before, *usual, *after]
        try:
            yield
        finally:
            self._path = _around(usual, sys.path)
            sys.path[:] = usual
            sys.meta_path.remove(importer)
            importer.names |= self.unbundled.collect()
            self._modules = self._take_modules()
            sys.modules.update(others)

    def _first_path(self) -> tuple[list[str], list[str]]:
        """The folders that a script would have come last, so that they hide no library."""
        package = self.bundle.package
        depth = len(package.split(".")) if package else package_depth(self.bundle.root)
        above = [str(self.root.parents[depth - 1])] if depth else []
        first, last = (above, []) if package else ([], above)
        return [str(self._stubs), *first], [str(self.root), *last, str(Path.cwd())]

    def _watch_if_late(self, module: ModuleType) -> None:
        """A module that a function imports is new only now."""
        if self._loaded:
            self._watches.append(self.watch(lambda: self._variables([module])))

    def _take_modules(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self._imported_names()}

    def _imported_names(self) -> list[str]:
        tops = [name for name in self._importer.names if name in sys.modules]
        packages = tuple(f"{top}." for top in tops if hasattr(sys.modules[top], "__path__"))
        return tops + [
            name for name in (list(sys.modules) if packages else ()) if name.startswith(packages)
        ]

    def _all_modules(self) -> set[ModuleType]:
        modules = [sys.modules[name] for name in self._imported_names()] if self._depth else []
        own = self._loaded.values() if self.bundle.entry else ()
        made = (module for entry in own for module in vars(entry).get(MODULES, ()))
        return {*modules, *self._modules.values(), *own, *made}

    def _variables(self, modules: list[ModuleType]) -> dict[Any, Any]:
        everyone = self._all_modules()
        return {id(module): variables_of(vars(module), everyone) for module in modules}


def _around(usual: list[str], path: list[str]) -> tuple[list[str], list[str]]:
    """The entries that `path` has before the `usual` ones, and the others that it adds."""
    start = next((n for n in range(len(path)) if path[n : n + len(usual)] == usual), None)
    if start is None:
        start = next((n for n, entry in enumerate(path) if entry in usual), len(path))
    before, after = dict.fromkeys(path[:start]), dict.fromkeys(path[start:])
    return list(before), [entry for entry in after if entry not in usual]


def _are_on_disk(bundle: Bundle, paths: dict[str, Path]) -> bool:
    try:
        return all(
            path.read_bytes() == bundle.files[name]
            and (path.stat().st_mode ^ bundle.stats.get(name, (0, 0))[0]) & 0o100 == 0
            for name, path in paths.items()
        )
    except OSError:
        return False


_installed: dict[str, UserCode] = {}


def install(bundle: Bundle) -> None:
    known = _installed.get(bundle.digest)
    if known is None or known.bundle != bundle:
        _replace(bundle)


def is_installed(bundle_digest: str) -> bool:
    return bundle_digest in _installed


def installed(bundle_digest: str) -> UserCode:
    return _installed[bundle_digest]


def load(bundle_digest: str, name: str | None = None) -> ModuleType:
    """`UserCode.module`, done again if loading shows that the code `is_misplaced`."""
    code = installed(bundle_digest)
    if code.has_run:
        return code.module(name)
    try:
        module = code.module(name)
    except (Exception, SystemExit):
        if not relocate():
            raise
    else:
        if not relocate():
            return module
    return installed(bundle_digest).module(name)


def uninstall() -> None:
    _installed.clear()


def uninstall_objects() -> None:
    """A notebook would otherwise keep every version of every object that it has swept."""
    for bundle in [code.bundle for code in _installed.values() if code.bundle.payload]:
        _drop_entry(bundle)
        del _installed[bundle.digest]


def unload() -> None:
    """Have all code loaded again when it is next needed."""
    for code in list(_installed.values()):
        _replace(code.bundle)


def relocate() -> bool:
    """Unload the code that `is_misplaced`. If there is any, what it last did must be done again."""
    misplaced = [code for code in _installed.values() if code.is_misplaced()]
    if misplaced:
        working_folder().copy()
        working_folder().tidy(None)
        unload()
    return bool(misplaced)


def _replace(bundle: Bundle) -> None:
    _drop_entry(bundle)
    _installed[bundle.digest] = UserCode(bundle)


def _drop_entry(bundle: Bundle) -> None:
    for module in getattr(sys.modules.pop(bundle.entry_name, None), MODULES, ()):
        sys.modules.pop(module.__name__, None)
