"""`moo report` on real folders, read in a real browser."""

import re
import shutil

import numpy as np
import pytest
from browser import chromium
from selenium.webdriver.common.by import By

from moo.analysis.report import drawing
from moo.analysis.report.gallery import Gallery
from moo.analysis.report.study import study_of
from moo.jobs import load, sweep
from moo.jobs.cli import main

MARKUP = "<b>a_b&%"
PROBLEM = "_truss $1$"
ERROR = "</pre><script>document.title = 'run'</script>"
SOURCE = f"""
import numpy as np
import moo

def objectives(X):
    return np.column_stack([X[:, 0], 1000 * np.sqrt(X[:, 0]) * (1 - X[:, 1])])

def breaks(X):
    if len(X) > 4:  # not the trial evaluation
        raise ValueError({ERROR!r})
    return objectives(X)

good = moo.Problem(objectives, [0, 0], [1, 1], 2, lambda X: 0.1 - X[:, 0], maximize=[1])
broken = moo.Problem(breaks, [0, 0], [1, 1], 2)
hopeless = moo.Problem(objectives, [0, 0], [1, 1], 2, lambda X: 1 + X[:, 0])
"""


def run(out, *overrides):
    small = ("population=20", "generations=10", "backend=serial", "tracking=none")
    return sweep(*small, *overrides, out=out)


def report(folder, *options):
    assert main(["report", str(folder), *options]) == 0
    return (folder / "report" / "index.html").read_text(encoding="utf-8")


def figure_names(folder):
    return {path.stem for path in (folder / "report" / "figures").iterdir()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("user") / "mine.py"
    path.write_text(SOURCE, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory, source):
    """A user's constrained, maximised problem with no true front, and one that fails."""
    out = tmp_path_factory.mktemp("results")
    good = (f"problem={source}:good", f"problem.name={PROBLEM}", "seed=range(6)")
    run(out, *good, "algorithm=nsga2", f"algorithm.name={MARKUP}")
    run(out, *good, "algorithm=nsga2", "population=4")
    run(out, f"problem={source}:broken", "problem.name=桁架", "algorithm=nsga2", "seed=3,4")
    report(out, "--indicator", "hv", "--baseline", "nsga2")
    return out


@pytest.fixture(scope="module")
def page(folder, tmp_path_factory):
    # Away from its folder, as when it is mailed.
    alone = shutil.copy(folder / "report" / "index.html", tmp_path_factory.mktemp("mail"))
    with chromium() as driver:
        driver.get(f"file://{alone}")
        yield driver


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())"
    return page.execute_script(script, selector)


def test_the_page_is_whole_on_its_own(page):
    assert texts(page, "h2") == ["Findings", "Tables", "Figures", "Failures", "Reproduce"]
    widths = page.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 6 and min(widths) > 0
    assert page.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.get_log("browser") == []


def test_names_and_errors_stay_text(page):
    assert MARKUP in texts(page, "#tables thead th")
    assert f"{PROBLEM} (M = 2)" in texts(page, "#tables tbody th")
    assert any(MARKUP in command for command in texts(page, "#reproduce pre"))
    assert "nsga2 on 桁架 n_obj=2. Seeds: 3, 4." in texts(page, "#failures summary")[0]
    assert ERROR in texts(page, "#failures code")[0]
    assert texts(page, "script, b:not(figcaption > b)") == []


def test_the_findings_name_the_winner_and_what_it_was_scored_against(page):
    assert texts(page, "#extent") == ["12 runs of 2 contenders on 1 instance. 2 runs failed."]
    assert texts(page, "dd strong")[0] == f"{MARKUP} has the best mean on {PROBLEM} (M = 2)."
    assert f"Against NSGA-II, {MARKUP} is significantly better on 1," in texts(page, "dd p")[0]
    caveats = " ".join(texts(page, "#findings aside li"))
    assert "pooled non-dominated set" in caveats and "Unequal budgets" in caveats


def test_a_click_shows_the_traceback(page):
    traceback = page.find_element(By.CSS_SELECTOR, "#failures pre")
    assert not traceback.is_displayed()
    page.find_element(By.CSS_SELECTOR, "#failures summary").click()
    assert "in breaks" in traceback.text


def test_the_page_names_its_versions_and_links_every_file(page, folder):
    assert np.__version__ in texts(page, "#reproduce th")
    script = "return [...document.querySelectorAll('.files a')].map(a => a.getAttribute('href'))"
    files = {
        path.relative_to(folder / "report").as_posix() for path in folder.glob("report/**/*.*")
    }
    assert set(page.execute_script(script)) == files - {"index.html"}
    assert {name.rpartition(".")[2] for name in files} == {"html", "tex", "svg", "pdf", "png"}


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_window_size(420, 800)
    root = page.find_element(By.TAG_NAME, "html")
    assert root.get_property("scrollWidth") <= root.get_property("clientWidth")


@pytest.mark.parametrize("option", ["--indicator", "--baseline"])
def test_bad_input_is_named_and_leaves_the_report_alone(folder, option, capsys):
    before = (folder / "report" / "index.html").stat().st_mtime_ns
    assert main(["report", str(folder), option, "nonesuch"]) == 2
    assert "nonesuch" in capsys.readouterr().err
    assert (folder / "report" / "index.html").stat().st_mtime_ns == before


def test_other_processes_draw_the_same_bytes(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(drawing, "FIGURES_A_PROCESS", 1)
    drawing.draw_all(list(Gallery(study_of(load(folder), ["hv"])))[:2], tmp_path)
    drawn = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert len(drawn) == 6
    assert drawn == {name: (folder / "report" / "figures" / name).read_bytes() for name in drawn}


def test_a_folder_of_failures_has_a_report(tmp_path, source):
    run(tmp_path, f"problem={source}:broken", "algorithm=nsga2")
    html = report(tmp_path)
    assert "No run has finished. 1 run failed." in html
    assert "in breaks" in html and "moo run " in html and "<img" not in html


def test_one_imported_run_has_a_report_and_stale_figures_go(tmp_path):
    points, out = tmp_path / "FUN.txt", tmp_path / "out"
    points.write_text("0 1\n0.25 0.5\n1 0\n")
    assert main(["import", str(points), f"--out={out}", "--algorithm=x", "--problem=zdt1"]) == 0
    assert "The value is 1.00 on ZDT1" in report(out, "--indicator=max_spread")
    (out / "report" / "figures" / "mine.png").touch()
    assert "no run has a value: best f" in report(out, "--indicator=best_f")
    assert figure_names(out) == {"front-zdt1-m2", "mine"}


def test_a_preset_that_names_the_whole_front_still_opens_with_the_region(tmp_path, monkeypatch):
    asked = ("algorithm=lbs_nsga2,nsga2", "problem=zdt1", "seed=0,1", "indicators=[igd_plus]")
    run(tmp_path, *asked)
    run(tmp_path, "algorithm=spea2,nsga2", "problem=zdt2", "seed=0,1")
    results = load(tmp_path)
    captions = {
        plate.name: plate.caption for plate in Gallery(study_of(results, defaults=["igd_plus"]))
    }
    assert [name for name in captions if name.startswith(("box", "targets"))] == [
        *("box-region_igd_plus", "box-igd_plus", "box-cpu_seconds"),
        *("targets-region_igd_plus", "targets-igd_plus"),
    ]
    assert "20 targets" in captions["targets-region_igd_plus"]
    assert "judge by region IGD⁺" in captions["box-igd_plus"]
    assert "region was asked" not in captions["targets-igd_plus"]  # it has ZDT2 alone
    assert "from NSGA-II" in captions["attainment-diff"]
    monkeypatch.setattr(Gallery, "__iter__", lambda _: iter(()))  # drawing is slow
    assert re.findall("<dt>(.*?),", report(tmp_path)) == ["Region IGD⁺", "IGD⁺", "CPU seconds"]


def test_a_single_objective_paper_gets_its_quoted_table_and_no_fronts(tmp_path):
    run(tmp_path, "experiment=icmoa", "algorithm=icmoa", "problem=g06", "seed=0,1")
    html = report(tmp_path)
    best = load(tmp_path).runs.best_f.min()
    assert f"<td>{best:.4f}</td>" in html and ">quoted<" in html and "ICMOA paper" in html
    assert figure_names(tmp_path) == {
        *(f"{kind}-optimum_gap" for kind in ("box", "targets", "curve")),
        "box-cpu_seconds",
    }
