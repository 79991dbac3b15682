"""What commands print stays readable in any encoding, and valid as JSON."""

import io
import json
import os
import subprocess
import sys

import pytest

from moo.jobs._support.console import print_plainly, say
from moo.jobs.cli import main


def streams(monkeypatch, encoding):
    out, err = io.BytesIO(), io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(out, encoding, write_through=True))
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(err, encoding, "backslashreplace"))
    print_plainly()
    return out, err


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("latin-1", r"-- IGD+ Delta gamma ~ Größe z \u8cea"),
        ("ascii", r"-- IGD+ Delta gamma ~ Gro\xdfe z \u8cea"),
        ("utf-8", "─− IGD⁺ Δ γ ≈ Größe ź 質"),
    ],
)
def test_both_streams_spell_out_what_they_cannot_encode(monkeypatch, encoding, expected):
    out, err = streams(monkeypatch, encoding)
    for show in (print, say):
        show("─− IGD⁺ Δ γ ≈ Größe ź 質")
    assert out.getvalue() == err.getvalue() == f"{expected}\n".encode(encoding)


def test_a_command_prints_plainly_from_its_start():
    command = [sys.executable, "-c", "from moo.jobs.cli import main; main()", "list", "indicators"]
    environment = os.environ | {"PYTHONIOENCODING": "latin-1"}
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert b"IGD+" in done.stdout


def test_a_query_gives_valid_json_with_every_column(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("0 1\n")
    folder, points = str(tmp_path / "out"), str(tmp_path / "a")
    assert main(["import", points, "--problem", "zdt1", "--algorithm", "Δ", "--out", folder]) == 0
    out, _ = streams(monkeypatch, "latin-1")
    sql = "select 1/0 a, 2.5 a, null a_1, [0/0, -1/0] b, {'k': 1/0} c, algorithm from runs"
    assert main(["query", folder, sql, "--format", "json"]) == 0
    assert json.loads(out.getvalue(), parse_constant=pytest.fail) == [
        {"a": "Infinity", "a_2": 2.5, "a_1": None, "b": ["NaN", "-Infinity"]}
        | {"c": {"k": "Infinity"}, "algorithm": "Δ"}
    ]
