"""With 20,000 designs of 8 objectives, `moo explore` opens in 3 s and answers a drag in 0.3 s.

python benchmarks/explore.py [DIR]     # needs chromium and chromedriver

Times are by the browser's clock, with no graphics card, and end when the new frame is drawn. The
peer is the same page with every line and point stroked by the plotting library.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "_support"))
from browser import chromium
from explorer import PARALLEL, SCATTER, Explorer

MOO = str(Path(sys.executable).with_name("moo"))
SWEEP = "algorithm=nsga3 problem=dtlz2 n_obj=8 population=400 generations=60 seed=range(70)"
REPEATS = 5
DRAGS = {
    "nearly all designs": (PARALLEL, (0, -0.05), (0, 0.9)),
    "about half": (PARALLEL, (3, 0.15), (3, 0.7)),
    "a few hundred": (PARALLEL, (7, 0.86), (7, 1.04)),
    "a box in the scatter plot": (SCATTER, (0.02, 0.02), (0.7, 0.7)),
}
LAST_MOVE = (
    "addEventListener('pointermove', (e) => e.buttons && (window.moved = e.timeStamp), true)"
)


def timings(page: Path, repeats: int) -> tuple[float, dict[str, float]]:
    """The medians, each time in a new browser."""
    opening: list[float] = []
    answers: dict[str, list[float]] = {name: [] for name in DRAGS}
    for _ in range(repeats):
        with chromium() as driver:
            driver.set_window_size(1280, 1100)
            explorer = Explorer(driver, page)
            assert explorer.text("#count") == "20,000 of 20,000 designs selected"
            opening.append(explorer.seconds_to_open)
            driver.execute_script(LAST_MOVE)
            for name, gesture in DRAGS.items():
                drawn = explorer.drag(*gesture)
                answers[name].append(drawn - driver.execute_script("return moved / 1000"))
                explorer.press("#clear")
    return statistics.median(opening), {name: statistics.median(t) for name, t in answers.items()}


def main(folder: Path) -> bool:
    words = [*SWEEP.split(), "backend=serial", "tracking=none", f"out={folder}"]
    subprocess.run([MOO, "run", *words], check=True, stdout=subprocess.DEVNULL)
    subprocess.run([MOO, "explore", folder], check=True, stdout=subprocess.DEVNULL)
    page, stroked = folder / "explore" / "index.html", folder / "explore" / "stroked.html"
    html = page.read_text(encoding="utf-8")
    stroked.write_text(html.replace("MOST_GLYPHS = ", "MOST_GLYPHS = Infinity * "), "utf-8")
    (opening, answers), (their_opening, theirs) = timings(page, REPEATS), timings(stroked, 1)
    stroked.unlink()
    print(f"The page is {page.stat().st_size / 1e6:.1f} MB.")
    met = [
        report(f"seconds to open ({opening / their_opening:.2f} × the peer)", opening, at_most=3)
    ]
    for name, seconds in answers.items():
        what = f"seconds to select {name} ({seconds / theirs[name]:.2f} × the peer)"
        met.append(report(what, seconds, at_most=0.3))
    return all(met)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch)))
