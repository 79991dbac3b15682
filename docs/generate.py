"""Write the files that follow from the source: docs/api.md, and conf/ for algorithms and problems.

`make generate` runs this, and a test fails while one of them is out of date.
"""

import inspect
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from moo import algorithms, problems
from moo.core.parameter_help import WIDTH, as_typed, explained, prose_of
from moo.core.parameters import declarations

ROOT = Path(__file__).parents[1]
API_INTRODUCTION = """# The Python interface

This page lists all that is public, which is what each module's `__all__` names. These names and
their arguments keep working in later releases. `help()` explains each one in full:

```python
import moo

help(moo.minimize)
help(moo.algorithms.PISA)
```

`import moo` gives all of them but `moo.jobs` and `moo.analysis`, which you import by name. Anything
that is not listed here is internal. Programs that import internal names of version 0.1.0 keep
working too, although most of those modules have moved.

`make generate` writes this page from the docstrings.
"""


def public_modules(*names: str) -> Iterator[ModuleType]:
    """Each of these, and then the modules that it exports."""
    for module in map(import_module, names or ("moo", "moo.jobs", "moo.analysis")):
        yield module
        for name in module.__all__:
            if inspect.ismodule(getattr(module, name)):
                yield from public_modules(f"{module.__name__}.{name}")


def api_page() -> str:
    lines = [API_INTRODUCTION]
    for module in public_modules():
        lines += [f"## `{module.__name__}`", "", _summary(module), "", "| name | what |"]
        lines.append("| --- | --- |")
        for name in module.__all__:
            found = getattr(module, name)
            if not inspect.ismodule(found):
                text = _summary(found) if callable(found) else _comment_on(name, module)
                lines.append(f"| `{name}` | {text} |")
        lines.append("")
    return "\n".join(lines)


def config_file(group: str, found: Any) -> str:
    """Defaults stay comments, so that they stand only in the code, and `+key=` works in Hydra."""
    lines = [*_comment(_summary(found)), f"_target_: {found.__module__}.{found.__name__}"]
    for declared in declarations(found):
        lines += [
            "",
            *explained(declared, "# "),
            f"# {declared.name}: {as_typed(declared.default)}",
        ]
    if declarations(found):
        lines.append("")
        lines += _comment(
            f"`make generate` writes this file. To change a value, give {group}.KEY=VALUE on the "
            f"command line, or copy the file to a conf/{group}/ of your own and uncomment its line."
        )
    return "\n".join(lines) + "\n"


def generated() -> dict[Path, str]:
    files = {ROOT / "docs" / "api.md": api_page()}
    for group, catalogue in (("algorithm", algorithms), ("problem", problems)):
        for name in catalogue.names():
            files[ROOT / "conf" / group / f"{name}.yaml"] = config_file(group, catalogue.find(name))
    return files


def _summary(documented: Any) -> str:
    return " ".join(prose_of(documented).partition("\n\n")[0].split())


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")


def _comment_on(constant: str, module: ModuleType) -> str:
    """A constant has no docstring, so its module's has a line for it."""
    return str(module.__doc__).partition(f"{constant}: ")[2].partition("\n")[0]


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
