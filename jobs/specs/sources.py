"""Finding the files that a user's module needs: the neighbours it imports, and theirs."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path


def imported_files(entry: Path) -> dict[str, bytes]:
    """The contents of `entry` and of all that it imports from its folder, by relative path.

    Imports are read from the source, so those inside functions count too.
    """
    root, files, pending = entry.parent, {}, [Path(entry.name)]
    while pending:
        relative = pending.pop()
        if relative.as_posix() in files or not (root / relative).is_file():
            continue
        source = files[relative.as_posix()] = (root / relative).read_bytes()
        for parts in _imports(source, relative.parent.parts):
            if parts and parts[0] != "moo" and parts[0] not in sys.stdlib_module_names:
                for depth in range(1, len(parts) + 1):
                    package = Path(*parts[:depth])
                    pending += [package.with_name(f"{package.name}.py"), package / "__init__.py"]
    return dict(sorted(files.items()))


def _imports(source: bytes, package: tuple[str, ...]) -> Iterator[list[str]]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # running the file reports it, with the line
    for node in ast.walk(tree):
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
