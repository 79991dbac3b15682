import io
import shlex
from types import SimpleNamespace

import pandas as pd
import pytest

from moo.jobs.cli import main


@pytest.fixture
def moo(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, after writing the files that are given by name."""
    monkeypatch.chdir(tmp_path)

    def moo(command, files=(), status=0):
        for name in files:
            (tmp_path / name).write_text(files[name])
        monkeypatch.setattr("sys.argv", ["moo", *shlex.split(command)])
        assert main(shlex.split(command)) == status
        out, err = capsys.readouterr()
        table = pd.read_csv(io.StringIO(out)) if "--format csv" in command and not status else None
        return SimpleNamespace(out=out, err=err, table=table)

    return moo
