"""The renderings of a table, and the tables that close a sweep."""

import csv
import io
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import fronts_of, runs_of, sample
from markdown_it import MarkdownIt

from moo.analysis import Table, compare, render_all
from moo.analysis.comparison_tables import comparison_tables
from moo.analysis.overview import overview
from moo.analysis.published import quotes
from moo.analysis.tables.table import as_printed, number
from moo.jobs.planning.config_groups import PACKAGED

NAMES = ["<b>a_b&%", "=1+1", r"\input{x}$^~#", "[a]|*b*`c`", "α--Ω é 免疫"]


@pytest.fixture(scope="module")
def tables():
    rng = np.random.default_rng(0)
    runs = runs_of(*(sample(a, p, hv=rng.normal(size=3)) for a in NAMES for p in NAMES[:2]))
    return list(comparison_tables(compare(runs, "hv", NAMES[0])).values())


def large_table():
    rows = [[f"row{i}", *(f"{i}.{j:03d}e-5 (1.2e-6)" for j in range(12))] for i in range(60)]
    return Table("Large", ["instance", *(f"pisa epsilon=0.{j}" for j in range(12))], rows)


def texts_in(markup, *tags):
    root = ElementTree.fromstring(f"<root>{markup}</root>")
    return {"".join(node.itertext()) for tag in tags for node in root.iter(tag)}


def test_names_stay_text_in_html(tables):
    markup = render_all(tables, "html")
    assert set(NAMES) <= texts_in(markup, "th")
    assert not texts_in(markup, "b")


def test_names_stay_text_in_markdown(tables):
    markup = MarkdownIt().enable("table").render(render_all(tables, "markdown"))
    assert set(NAMES) <= texts_in(markup, "th") & texts_in(markup, "td")
    assert not texts_in(markup, "b", "em", "code")


def test_csv_holds_no_formula_and_keeps_numbers_whole(tables):
    text = tables[0].render("csv")
    read = pd.read_csv(io.StringIO(text), converters={"mean": float})
    assert set(read["label"]) == {NAMES[0], "'=1+1", *NAMES[2:]}
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(text)) for cell in row)
    assert list(read["mean"]) == list(tables[0].data["mean"]) and read["mean"].min() < 0
    assert Table("", ["=1+1"], [["@a"], ["-b"]]).render("csv") == "'=1+1\n'@a\n'-b"


def test_latex_escapes_names_and_sets_the_best_in_bold(tables):
    source = tables[0].render("latex")
    assert r"\textless{}b\textgreater{}a\_b\&\%" in source
    assert r"\input" not in source and source.count(r"\textbf") == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("main", ["tables", "paper"])
def test_latex_compiles_alone_and_within_a_paper(tables, tmp_path, main):
    (tmp_path / "tables.tex").write_text(render_all([*tables, large_table()], "latex"), "ascii")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}"
        r"\input{tables}\typeout{THE PAPER GOES ON}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout and "too large" not in done.stdout
    assert ("THE PAPER GOES ON" in done.stdout) == (main == "paper")
    if shutil.which("pdftotext"):
        printed = subprocess.check_output(["pdftotext", tmp_path / f"{main}.pdf", "-"], text=True)
        # The default font draws an underscore as a rule.
        assert "<b>a b&%" in printed.replace("_", " ")


def test_text_fits_100_columns_with_every_figure_whole():
    table = large_table()
    text = table.render("text")
    assert max(map(len, text.splitlines())) <= 100
    assert all(f"  {cell}" in text for row in table.rows for cell in row[1:])


@given(st.floats(-1e300, 1e300), st.integers(2, 8))
def test_a_printed_number_keeps_its_digits(value, digits):
    assert float(number(value, digits)) == pytest.approx(value, rel=0.51 * 10.0 ** (1 - digits))


@pytest.mark.parametrize("experiment", ["pisa_dtlz", "pisa_timing", "npca", "icmoa"])
def test_a_quoted_figure_is_printed_unrounded(experiment):
    assert all(float(as_printed(quote.value)) == quote.value for quote in quotes(experiment))


def cells_of(table):
    return [[getattr(cell, "text", cell) for cell in row] for row in table.rows]


def test_the_pisa_preset_gives_a_table_for_each_problem_with_the_quoted_rows():
    columns = {"front_distance": [1.0, 3.0], "region_share": [1.0, 1.0]}
    runs = runs_of(*(sample("pisa", p, n_obj=3, **columns) for p in ("dtlz2", "dtlz3")))
    four, five = overview(runs, indicators=list(columns), experiment="pisa_dtlz")
    assert "Table 4" in four.title and "Table 5" in five.title
    assert four.header == ["indicator", "instance", "source", "pisa", "lbs_nsga2"]
    assert cells_of(four) == [
        ["front_distance", "dtlz2 n_obj=3", "ours", "2.000 (1.4)", "–"],
        ["front_distance", "dtlz2 n_obj=3", "quoted", "2.7e-4 (1.1e-4)", "7.7e-4 (2.6e-4)"],
        ["region_share", "dtlz2 n_obj=3", "ours", "1.000 (0)", "–"],
    ]
    assert "Only quoted: lbs_nsga2." in " ".join(four.notes)
    assert "quoted" not in overview(runs, indicators=["front_distance"])[0].render()


def test_quoted_times_follow_the_generations():
    runs = runs_of(
        *(sample("pisa", config={"generations": n}, cpu_seconds=[1.0]) for n in (20, 50, 200))
    )
    (table,) = overview(runs, indicators=["cpu_seconds"], experiment="pisa_timing")
    assert [(row[0].split("=")[-1], row[2]) for row in cells_of(table) if row[1] == "quoted"] == [
        ("20", "0.345 (0.037)"),
        ("200", "5.38 (0.275)"),
    ]


def test_one_objective_gives_best_mean_worst_and_the_rates():
    gaps = [0, 1e-4, 3.0, None]
    runs = runs_of(
        sample(
            "a",
            "g",
            n_obj=1,
            best_f=[1, 1, 4, None],
            optimum_gap=gaps,
            feasible=[True] * 3 + [False],
        ),
        sample("b", "g", n_obj=1, best_f=[None] * 2, feasible=False, violation=1.0),
        sample("a", "mine", n_obj=1, best_f=[1.0, 3.0], maximize=[[True]] * 2),
    )
    (table,) = overview(runs, indicators=["best_f"])
    assert cells_of(table) == [
        ["g", "a", "1.0000000", "2.0000000", "4.0000000", "1.7", "3/4", "2/4"],
        ["g", "b", "–", "–", "–", "–", "0/2", "0/2"],
        ["mine", "a", "3.0000000", "2.0000000", "1.0000000", "1.4", "2/2", "–"],
    ]


def test_the_best_mean_of_a_few_feasible_runs_is_not_marked():
    lucky = sample("a", gd=[0.0, None], feasible=[True, False])
    (table,) = overview(runs_of(lucky, sample("b", gd=[5.0, 5.0])), indicators=["gd"])
    assert table.rows[0][1:] == [("0 [1/2 feasible]", False), ("5.000 (0)", True)]


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ((1.2, 1.20001, 1.3), ["1.200", "1.200", "1.300"]),
        ((1.2, 1.3304, 1.33049), ["1.2000", "1.3304", "1.3305"]),
        ((1.0, 1.0, 1 + 1e-12), ["1.00000"] * 3),
        ((1.0, 1.0, 1.0), ["1.000"] * 3),
    ],
)
def test_a_row_has_the_digits_that_tell_its_best_from_the_rest(values, shown):
    runs = runs_of(*(sample(name, hv=[hv]) for name, hv in zip("abc", values, strict=True)))
    tables = *overview(runs, indicators=["hv"]), comparison_tables(compare(runs, "hv"))["summary"]
    for table in tables:
        assert [cell.text.split()[0] for cell in table.rows[0][1:]] == shown


def test_fronts_are_read_only_where_no_true_front_is_known():
    runs = runs_of(sample("a"), sample("b"))
    fronts = fronts_of(runs, [[[0, 100], [1, 0]], [[1, 100]]])
    volumes, distances = overview(runs, fronts=lambda: fronts)
    assert list(volumes.data["mean"]) == pytest.approx([0.21, 0.01])
    assert list(distances.data["mean"]) == [0, 1]
    assert "pooled non-dominated set" in distances.notes[0]
    assert overview(runs.assign(hv=1.0, igd_plus=1.0), fronts=lambda: pytest.fail("read"))


def test_the_overview_loads_neither_scipy_stats_nor_matplotlib():
    check = "import sys, moo.analysis.overview, moo.analysis.rescoring; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", check], text=True).split()
    assert not {"scipy.stats", "matplotlib"} & set(loaded)


def test_the_pisa_preset_closes_with_both_distances_beside_the_papers_and_with_set_sizes():
    names = yaml.safe_load((PACKAGED / "experiment/pisa_dtlz.yaml").read_bytes())["indicators"]
    columns = {"front_distance": [1.0], "sphere_excess": [3.0], "spacing": [0.5]}
    runs = runs_of(
        sample("pisa", "dtlz2", n_obj=3, n_solutions=[130], **columns),
        sample("lbs_nsga2", "dtlz2", n_obj=3, n_solutions=[96], **columns),
    )
    (table,) = overview(runs, indicators=names, experiment="pisa_dtlz")
    rows = {(row[0], row[2]): row[3:] for row in cells_of(table)}
    for distance in ("sphere_excess", "front_distance"):
        assert rows[distance, "quoted"][:2] == ["2.7e-4 (1.1e-4)", "7.7e-4 (2.6e-4)"]
    assert "sphere_excess is the formula that the paper gives" in " ".join(table.notes)
    (sizes,) = (row[3:5] for row in table.rows if row[0] == "n_solutions")
    assert [float(cell.text) for cell in sizes] == [130, 96]
    assert not any(cell.best for cell in sizes)
