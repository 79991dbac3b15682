"""Everything in examples/ but the cluster files, run as its own header says."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sweeps import output_of

from moo.jobs import load
from moo.testing import check_algorithm

EXAMPLES = Path(__file__).parents[1] / "examples"


def moo_run(*overrides, cwd):
    command = Path(sys.executable).with_name("moo")
    return output_of(command, "run", *overrides, "backend=serial", "tracking=none", cwd=cwd)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    assert "Differential" in moo_run(f"experiment={EXAMPLES / 'truss_study.yaml'}", cwd=folder)
    return folder / "results" / "truss_study"


def test_the_study_finds_the_trusses_that_theory_allows(study):
    runs = pd.read_parquet(study / "runs")
    assert (len(runs), runs.setting_id.nunique()) == (20, 4)
    assert (runs.evaluations == 5000).all()
    for algorithm, found in (
        pd.read_parquet(study / "fronts").merge(runs, on="run_id").groupby("algorithm")
    ):
        volume, stress = np.stack(found.f).T
        assert stress.max() <= 100_000
        # With both bars equally stressed and the joint 2 m down, volume × stress is at its least.
        assert 400 - 1e-9 <= (volume * stress).min() < np.median(volume * stress) < 440
        if algorithm == "pisa":
            # The beam meets that curve at 12.6 litres, and the veto is 1.6 litres.
            np.testing.assert_allclose(volume, 0.01265, atol=0.002)


def test_the_analysis_reads_the_study_without_our_code(study):
    script = EXAMPLES / "read_results.py"
    assert "import moo" not in script.read_text()
    printed = output_of(sys.executable, script, study, cwd=study)
    volumes, designs = printed.split("Lightest design within 32 MPa\n")
    assert volumes.count(" 5.0 ") == 4
    litres = [float(line.split()[-2]) for line in designs.splitlines()[1:]]
    assert len(litres) == 4
    assert 1000 * 400 / 32_000 <= litres[0] < 13


def test_the_external_program_is_driven_through_files(tmp_path):
    folder = EXAMPLES / "external"
    words = f"problem={folder / 'shelf.py'}:problem", f"include={folder / 'solver.py'}"
    moo_run(*words, "population=10", "evaluations=40", "cores=2", "out=shelf", cwd=tmp_path)
    solve = runpy.run_path(folder / "solver.py")["solve"]
    designs = load(tmp_path / "shelf").designs()
    assert len(designs) > 1
    for design in designs.itertuples():
        expected = solve(design.thickness, design.ribs, design.material)
        assert [design.mass, design.sag, design.safety] == list(expected.values())
        assert design.safety >= 2 and design.sag <= 0.01


def test_the_new_algorithm_keeps_the_contract():
    check_algorithm(runpy.run_path(EXAMPLES / "differential.py")["Differential"])


def test_files_and_pymoo_mix_on_the_command_line(tmp_path):
    moo_run(
        f"algorithm={EXAMPLES / 'differential.py'}:Differential,pymoo:nsga3",
        f"problem={EXAMPLES / 'truss.py'}:problem,pymoo:wfg4",
        *("n_obj=2", "evaluations=250", "out=mixed"),
        cwd=tmp_path,
    )
    runs = pd.read_parquet(tmp_path / "mixed" / "runs")
    assert runs.evaluations.tolist() == [250] * 4
    assert runs.igd_plus.notna().tolist() == (runs.problem == "pymoo:wfg4").tolist()


def test_the_plate_gives_a_design_to_choose(moo_here):
    words = f"problem={EXAMPLES / 'plate.py'}:problem", "evaluations=300", "out=plate"
    assert moo_here("run", *words, "backend=serial", "tracking=none").status == 0
    header, design = moo_here("export", "plate", "--suggested").out.splitlines()
    assert '"cost (€)"' in header and design.startswith('"plate.py:problem n_obj=3",')
