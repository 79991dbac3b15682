"""The page of `moo explore` in real Chromium, from a sweep to its refinement and back."""

import io
import json
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from browser import chromium
from explorer import PARALLEL, SCATTER, Explorer
from made_up_designs import run_of, stored
from matplotlib.image import imread
from sweeps import BRIEF, MOO, wait_until

import moo
from moo.analysis.explore import thinning
from moo.jobs import load, sweep

MASS = "mass (kg) </script><b>x</b>"
GAIN = 'it\'s "$(touch hit)" `touch hit` $$x$$ \\'
STRESS = "=σ, {max}: ${a}"
MATERIALS = ["<img src=x onerror=alert(1)>", 'o\'ak "7\\" ; touch hit', "钢\\"]
MODEL = f"""
import moo

MATERIALS = {MATERIALS!r}

def simulate(width, ribs, material, slack):
    k = MATERIALS.index(material)
    mass = (k + width) + ribs / 100 + slack[0] + slack[1]
    return {{{MASS!r}: mass, {GAIN!r}: (k + width) ** 0.5 + ribs / 50, {STRESS!r}: 1 / width}}

model = moo.Model(
    simulate,
    {{
        "width": moo.Real(0.01, 1, log=True),
        "ribs": moo.Integer(1, 4),
        "material": moo.Choice(MATERIALS),
        "slack": moo.Real(0, 1, size=2),
    }},
    {{{MASS!r}: "min", {GAIN!r}: "max"}},
)
"""
OUT = "my results; $(touch hit)"


@pytest.fixture(scope="module")
def driver():
    with chromium(log_requests=True) as driver:
        driver.set_window_size(1280, 1600)
        yield driver


@pytest.fixture
def explore(driver, home, moo_here):
    """Opens a folder's page. Afterwards no page may have asked for anything, or complained."""
    downloads = {"behavior": "allow", "downloadPath": str(home / "downloads")}
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    driver.get("about:blank")
    driver.get_log("performance")
    pages = set()

    def opened(folder, *options):
        done = moo_here("explore", folder, *options)
        assert done.status == 0, done.err
        pages.add(Path(done.out.strip()).resolve().as_uri())
        return Explorer(driver, Path(done.out.strip()))

    yield opened
    events = [json.loads(entry["message"])["message"] for entry in driver.get_log("performance")]
    sent = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    asked = {each["request"]["url"] for each in sent if each["documentURL"] in pages}
    assert {url for url in asked if not url.startswith("data:")} == pages
    assert driver.get_log("browser") == []


def downloaded(page, button):
    page.press(button)
    [path] = wait_until(lambda: list(Path("downloads").glob("*.csv")))
    data = wait_until(path.read_bytes)
    path.unlink()
    return data


def frame_of(data):
    frame = pd.read_csv(io.BytesIO(data), engine="pyarrow")
    return frame.rename(columns=lambda name: name.removeprefix("'"))


def limits_of(page, axis):
    fields = (f"#limits > :nth-child({axis + 1}) [name={side}]" for side in ("least", "most"))
    return [float(page.find(field).get_property("value") or "nan") for field in fields]


def column_of(page, name):
    return page.texts(f"#designs td:nth-child({page.texts('#designs th').index(name) + 1})")


def test_from_a_sweep_to_a_refined_region_and_back(explore, moo_here, home):
    (home / "my model.py").write_text(MODEL, encoding="utf-8")
    sizes = ("population=60", "evaluations=600", "seed=0,1")
    assert moo_here("run", "problem=my model.py:model", *sizes, f"out={OUT}", *BRIEF).status == 0
    before = load(OUT).designs(nondominated=True)
    page = explore(OUT)
    names = [MASS, GAIN, "width", "ribs", "material", STRESS, "slack[0]", "slack[1]"]
    assert sorted(page.texts("#titles span")) == sorted(names)
    assert page.texts("#titles small")[:2] == ["↓ lower is better", "↑ higher is better"]
    assert page.texts("img, main script, th b b") == []

    assert moo_here("export", OUT, "--out", "all.csv").status == 0
    assert downloaded(page, "#download") == Path("all.csv").read_bytes()

    page.drag(PARALLEL, (0, 0.15), (0, 0.85))
    page.drag(PARALLEL, (4, 0.4), (4, 1.04))
    page.type_limit(page.texts("#titles span").index(STRESS), "most", "6")
    least, most = limits_of(page, 0)

    def in_region(designs):
        kept = designs[MASS].between(least, most) & designs["material"].isin(MATERIALS[1:])
        return designs[kept & (designs[STRESS] <= 6)]

    wanted = in_region(before)
    assert 1 < len(wanted) < len(before)
    assert page.text("#count") == f"{len(wanted)} of {len(before)} designs selected"
    assert frame_of(downloaded(page, "#download"))[MASS].tolist() == wanted[MASS].tolist()
    assert np.allclose(np.array(column_of(page, MASS), float), wanted[MASS][:20], rtol=1e-4)
    drawn = "return explorer.plots.map((plot) => plot.selection.glyphs.get_length())"
    assert page.driver.execute_script(drawn) == [len(wanted)] * 2

    page.press("#designs th:nth-child(3) button")
    assert np.allclose(np.array(column_of(page, MASS), float), wanted[MASS][::-1][:20], rtol=1e-4)
    page.press("#designs tbody tr:has(button:enabled) button")
    assert moo_here("export", OUT, "--suggested", "--out", "one.csv").status == 0
    pinned = downloaded(page, "#download-pinned")
    assert pinned.startswith(Path("one.csv").read_bytes())
    star, heavy = frame_of(pinned)[MASS]
    assert heavy in wanted[MASS].tolist()[-2:]
    assert page.texts("#pinned thead b") == ["★", "A"]
    assert page.texts("#pinned .worse")[0] == f"+{heavy - star:.3g}"

    command = page.text("#command")
    path = f"{Path(MOO).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-c", command], env=os.environ | {"PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    assert not list(home.rglob("hit"))
    results = load(OUT)
    [config] = results.runs.query("algorithm == 'spotlight'")["config"]
    assert json.loads(config)["start"]["designs"] >= len(wanted)
    found = results.designs().query("algorithm == 'spotlight'")
    assert len(found) > len(wanted) and len(in_region(found)) == len(found)

    page, after = explore(OUT), results.designs(nondominated=True)
    assert page.texts("#problem option") == ["my model.py:model n_obj=2"]
    assert page.text("#count").startswith(f"{len(after)} of")
    assert set(after["algorithm"]) == {"nsga2", "spotlight"}
    assert "middle point" in page.text("#reasons")
    assert len(in_region(frame_of(downloaded(page, "#download-pinned")))) == 1


def test_the_plots_select_pin_and_zoom(explore, home):
    line = [
        {"kind": "ab"[n % 2], "n": n, "cost": n, "gain": n, "heat": 10.0 * n if n else None}
        for n in range(11)
    ]
    single = run_of([{"w": 1.5, "loss": 2.0}], {"loss": "min"}, problem="one")
    aims = {"cost": "min", "gain": "max"}
    whole = run_of([{"n": n, "cost": n, "gain": n} for n in range(11)], aims, problem="whole")
    whole.row["variables"] = json.dumps({"n": {"type": "integer"}})
    page = explore(stored(home / "out", run_of(line, aims), single, whole))
    assert page.texts("#pinned tbody tr")[0] == "cost5"

    page.drag(SCATTER, (0.8, 0.8))
    page.drag(PARALLEL, (0.5, 0.2))
    assert page.texts("#pinned tbody tr:first-child td") == ["5", "8+3", "2−3"]
    page.press("#pinned th:nth-child(4) input")
    assert page.texts("#pinned tbody tr:first-child td") == ["5+3", "8+6", "2"]
    page.drag(SCATTER, (0.8, 0.8))
    assert page.texts("#pinned thead b") == ["★", "B"]

    page.drag(SCATTER, (0.15, 0.25), (0.65, 0.95))
    assert column_of(page, "cost") == ["3", "4", "5", "6"]
    assert page.find("#refine-caveat").is_displayed()
    page.drag(PARALLEL, (1, 0.5))
    page.drag(PARALLEL, (0, 0.3), (0, 0.6))
    assert column_of(page, "cost") == ["5", "6", "7", "8", "9"]
    assert not page.find("#refine-caveat").is_displayed()
    page.drag(PARALLEL, (2, 1))
    assert column_of(page, "cost") == ["5", "7", "9"]

    page.press("#zoom")
    page.drag(PARALLEL, (4, 0.25), (4, 1.04))
    assert column_of(page, "heat") == ["70", "90"]
    page.choose("#problem", "one")
    assert page.text("#refine-note") == "Spotlight needs two objectives or more."
    page.choose("#problem", "beam n_obj=2")
    page.type_limit(4, "least", "many")
    assert column_of(page, "heat") == ["70", "90"]
    page.type_limit(4, "least", "1e3")
    assert page.text("#count") == "0 of 11 designs selected"
    assert not page.find("#command").is_displayed() and not page.find("#download").is_enabled()
    page.type_limit(4, "least", "")
    assert page.text("#count") == "3 of 11 designs selected"
    page.type_limit(0, "least", "")
    assert page.text("#count") == "5 of 11 designs selected, 2 outside the zoom"
    page.press("#clear")
    page.type_limit(4, "most", "25")
    assert column_of(page, "cost") == ["1", "2"]

    page.choose("#problem", "whole n_obj=2")
    page.drag(PARALLEL, (2, 0.15), (2, 0.45))
    page.drag(PARALLEL, (2, 0.3), (2, 0.37))
    assert limits_of(page, 2) == [3, 5]


def test_a_crowd_is_drawn_where_it_is_and_a_larger_one_is_thinned(explore, home, monkeypatch):
    monkeypatch.setattr(thinning, "MAX_DESIGNS", 2400)
    crowd = [{"n": n, "up": n / 2999, "down": 1 - n / 2999} for n in range(3000)]
    page = explore(stored(home / "out", run_of(crowd, {"up": "min", "down": "min"})))
    assert "2,400 of the 3,000 non-dominated designs" in page.find("#thinned").text
    page.drag(PARALLEL, (0, 0.52), (0, 1.04))
    assert 1000 < int(page.text("#count").split()[0].replace(",", "")) < 1300
    picture = imread(io.BytesIO(page.driver.get_screenshot_as_png()))

    def look_of(plot, point):
        x, y = page.pixel(plot, point)
        colour = picture[y, x, :3]
        return "colour" if np.ptp(colour) > 0.15 else "grey" if colour.min() < 0.97 else "white"

    # Halfway between the axes, all lines cross in the middle.
    points = [(0.1, 0.8), (0.1, 0.2), (0.9, 0.2), (0.9, 0.8), (0.5, 0.8)]
    assert [look_of(PARALLEL, each) for each in points] == ["colour", "grey"] * 2 + ["white"]
    points = [(0.7, 0.3), (0.3, 0.7), (0.3, 0.3)]
    assert [look_of(SCATTER, each) for each in points] == ["colour", "grey", "white"]


def test_a_problem_of_a_notebook_gets_a_call_of_sweep(explore, home):
    plate = moo.Problem(lambda X: np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]]), [0, 0], 1, 2)
    sweep(
        *BRIEF, problem=plate, within={"f1": [0.1, 0.9], "x2": [0.2, 1]}, generations=3, out="out"
    )
    page = explore("out")
    page.type_limit(0, "most", "0.5")
    assert '"within={f1:[0.1,0.5],x2:[0.2,1.0]}"' in page.text("#command")
    results = eval(page.text("#command"), {"moo": moo, "plate": plate})
    assert 0 < len(results.designs()) == (results.designs()["f1"] <= 0.5).sum()
    assert len(set(load("out").designs()["instance"])) == 1
    assert shlex.split(results.runs["command"].item())[2] == "algorithm=spotlight"
