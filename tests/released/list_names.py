"""Print the installed release's modules, names, members and arguments, as in `names.txt`."""

import ast
import inspect
from importlib import import_module
from pathlib import Path

import moo


def arguments(function):
    try:
        return list(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return []


def defined_in(module):
    for node in ast.parse(Path(module.__file__).read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))
    yield from getattr(module, "__all__", ())
    if "__getattr__" in vars(module):
        yield from (*getattr(module, "_HOMES", ()), *getattr(module, "_SUBMODULES", ()))


def entries(owner, names, prefix=""):
    for name in sorted({name for name in names if not name.startswith("_")}):
        found = getattr(owner, name)
        ours = str(getattr(found, "__module__", "")).startswith("moo")
        taken = arguments(found) if ours and callable(found) else []
        yield prefix + name + (f"({','.join(taken)})" if taken else "")
        if ours and inspect.isclass(found) and not prefix and found.__module__ == owner.__name__:
            yield from entries(found, vars(found), f"{name}.")


if __name__ == "__main__":
    root = Path(moo.__file__).parent
    for path in sorted(root.rglob("*.py")):
        name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        module = import_module(name.removesuffix(".__init__"))
        print(module.__name__, *entries(module, defined_in(module)))
