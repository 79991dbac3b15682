"""Take explore.png: the page of examples/plate.py, with two limits and two pinned designs.

python docs/images/explore.py     # needs chromium and chromedriver
"""

import io
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

from moo.jobs.cli import main

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "_support"))
from browser import chromium  # noqa: E402
from explorer import PARALLEL, Explorer  # noqa: E402

SWEEP = "problem=plate.py:problem evaluations=3000 seed=range(5) out=plate"

with tempfile.TemporaryDirectory() as folder, chdir(folder), chromium() as driver:
    shutil.copy(ROOT / "examples" / "plate.py", folder)
    main(["run", *SWEEP.split(), "backend=serial", "tracking=none"])
    main(["explore", "plate"])
    driver.set_window_size(1200, 1800)
    page = Explorer(driver, Path("plate/explore/index.html"))
    page.drag(PARALLEL, (1, 0.2), (1, 0.72))
    page.type_limit(2, "most", "1200")
    page.press("#designs tbody tr:nth-child(9) button")
    page.press("#designs th:nth-child(4) button")
    page.press("#designs tbody tr:nth-child(2) button")
    page.choose("#colour", "mass (kg)")
    page.press("h1")
    box = page.find("#middle").rect
    picture = Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
    picture = picture.crop(
        (0, 0, round(box["width"] + 2 * box["x"]), round(box["y"] + box["height"]) + 8)
    )
    picture.quantize().save(ROOT / "docs" / "images" / "explore.png", optimize=True)
