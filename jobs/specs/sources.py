"""Finding the files that a user's module needs: those of their own that it imports, and theirs."""

import ast
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

import moo

# Uses of these stand for an import of a library that the source does not name.
IMPLIED = {b"ctypeslib": "ctypes", b"os.system": "subprocess", b"os.popen": "subprocess"}


def imported_files(entry: Path, text: bytes | None = None) -> dict[str, bytes]:
    """The contents of `entry` and of all that it imports from its folder, by relative path.

    Imports are read from the source, so those inside functions count too. `text` stands in for an
    `entry` that is not on the disk.
    """
    root, pending = entry.parent, [Path(entry.name)]
    files: dict[str, bytes] = {}
    while pending:
        relative = pending.pop()
        source = None if files else text
        if relative.as_posix() in files or (source is None and not (root / relative).is_file()):
            continue
        source = (root / relative).read_bytes() if source is None else source
        files[relative.as_posix()] = source
        for parts in _imports(ast.walk(_parse(source)), relative.parent.parts):
            if parts and not _is_ours_or_pythons(parts[0]):
                for depth in range(1, len(parts) + 1):
                    package = Path(*parts[:depth])
                    pending += [package.with_name(f"{package.name}.py"), package / "__init__.py"]
    return dict(sorted(files.items()))


def imported_modules(source: bytes, package: str) -> Iterator[tuple[str, Path]]:
    """The name and the file of each module that `source` could import now, wherever it lies."""
    for parts in _imports(_reachable(source), tuple(package.split(".")) if package else ()):
        if parts and not _is_ours_or_pythons(parts[0]):
            yield from modules_along(parts)


def modules_along(parts: Sequence[str], folders: Sequence[Path] = ()) -> Iterator[tuple[str, Path]]:
    """The name and the file of `a`, of `a.b`, and so on. It imports none of them.

    `folders` are searched if Python's own path lacks `a`.
    """
    try:
        spec = find_spec(parts[0])
    except (ImportError, ValueError):
        return
    if spec is not None:
        if spec.has_location and spec.origin:
            yield parts[0], Path(spec.origin)
        folders = [Path(place) for place in spec.submodule_search_locations or ()]
    for depth in range(spec is not None, len(parts)):
        endings = ("/__init__.py", *EXTENSION_SUFFIXES, ".py")
        files = (folder / f"{parts[depth]}{end}" for folder in folders for end in endings)
        if (file := next(filter(Path.is_file, files), None)) is not None:
            yield ".".join(parts[: depth + 1]), file
        folders = [folder / parts[depth] for folder in folders]


def is_users_own(file: Path) -> bool:
    """Whether it is neither Python's, nor ours, nor installed. An editable install is theirs."""
    if {"site-packages", "dist-packages"} & set(file.parts) or not file.is_file():
        return False
    return not any(map(file.is_relative_to, _installed_folders())) and not any(
        _has_installed(folder, file.relative_to(folder)) for folder in file.parents[:-1]
    )


def libraries_in(sources: Iterable[bytes]) -> frozenset[str]:
    """The top-level names that they import."""
    names = set()
    for source in sources:
        # Under a nameless package, a relative import has no top-level name.
        names |= {parts[0] for parts in _imports(_reachable(source), ("",) * 9) if parts[0]}
        names |= {library for use, library in IMPLIED.items() if use in source}
    return frozenset(names)


def patched_in(sources: Iterable[bytes]) -> frozenset[str]:
    """The top-level names of the imported modules on which they set an attribute."""
    patched = set()
    for nodes in map(list, map(_reachable, sources)):
        imports = (alias for node in nodes if isinstance(node, ast.Import) for alias in node.names)
        modules = {a.asname or a.name.partition(".")[0]: a.name.partition(".")[0] for a in imports}
        for node in nodes:
            match node:
                case (
                    ast.Attribute(value=ast.Name(name), ctx=ast.Store())
                    | ast.Call(func=ast.Name("setattr"), args=[ast.Name(name), *_])
                ) if name in modules:
                    patched.add(modules[name])
    return frozenset(patched)


def package_of(entry: Path) -> str:
    """The package that a file's relative imports refer to, or "" if it has none."""
    nodes = _reachable(entry.read_bytes())
    depth = max((node.level for node in nodes if isinstance(node, ast.ImportFrom)), default=0)
    folders = entry.parents[:-1][: package_depth(entry.parent, depth) if depth else 0]
    return ".".join(folder.name for folder in reversed(folders))


def package_depth(folder: Path, at_least: int = 0) -> int:
    """How many folders, from this one up, make up a package by their `__init__.py`."""
    folders, depth = (folder, *folder.parents)[:-1], at_least
    while depth < len(folders) and (folders[depth] / "__init__.py").is_file():
        depth += 1
    return depth


def _is_ours_or_pythons(name: str) -> bool:
    return name in ("moo", "__main__") or name in sys.stdlib_module_names


@cache
def _installed_folders() -> list[Path]:
    ours = Path(moo.__file__).parent
    folders = [*map(sysconfig.get_path, ("stdlib", "platstdlib")), *site.getsitepackages()]
    return [
        path.resolve() for path in (*map(Path, folders), ours, ours / "jobs", ours / "analysis")
    ]


def _has_installed(folder: Path, file: Path) -> bool:
    """As `pip install --target` does."""
    records = folder.glob("*.dist-info/RECORD") if str(folder) in sys.path else ()
    return any(f"{file},".encode() in record.read_bytes() for record in records)


def _parse(source: bytes) -> ast.AST:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return ast.Module([], [])  # running the file reports it, with the line


def _reachable(source: bytes) -> Iterator[ast.AST]:
    """Its nodes, without those under `if __name__ == "__main__"`."""
    for statement in ast.iter_child_nodes(_parse(source)):
        guarded = isinstance(statement, ast.If) and ast.unparse(statement.test) in (
            "__name__ == '__main__'",
            "'__main__' == __name__",
        )
        for part in statement.orelse if guarded else [statement]:  # type: ignore[attr-defined]
            yield from ast.walk(part)


def _imports(nodes: Iterable[ast.AST], package: tuple[str, ...]) -> Iterator[list[str]]:
    for node in nodes:
        match node:
            case ast.Import(names=names):
                yield from (alias.name.split(".") for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                base = list(package[: len(package) - level + 1]) if level else []
                base += module.split(".") if module else []
                yield from ([*base, alias.name] for alias in names)
            case ast.Call(
                func=ast.Attribute(attr="import_module") | ast.Name("import_module" | "__import__"),
                args=[ast.Constant(str(name)), *_],
            ) if all(part.isidentifier() for part in name.split(".")):
                yield name.split(".")
