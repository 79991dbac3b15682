import shutil
from pathlib import Path

import pytest

_OF_A_LIVING_PROCESS = shutil.ignore_patterns("*.lease", "writer.json")


@pytest.fixture
def kills(monkeypatch, tmp_path):
    """Gives a copy of a folder as a kill would leave it, before each change to a name in it."""

    def during(action, folder):
        copies, originals = (
            [],
            {name: getattr(Path, name) for name in ("replace", "unlink", "rename")},
        )

        def watched(name):
            def change(path, *arguments, **options):
                copy = tmp_path / f"killed-{len(copies)}"
                copies.append(shutil.copytree(folder, copy, ignore=_OF_A_LIVING_PROCESS))
                return originals[name](path, *arguments, **options)

            return change

        with monkeypatch.context() as patch:
            for name in originals:
                patch.setattr(Path, name, watched(name))
            action()
        return copies

    return during
