"""Drawing and saving a report's figures, on several cores if there are many."""

import gc
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import loky

from moo._support.processes import follow_parent

from ..figures import save
from .gallery import Plate

# A process takes about as long to start as three figures take to draw.
FIGURES_A_PROCESS = 8
_MISSING_GLYPH = "Glyph .* missing from"


class Drawn(NamedTuple):
    inches: tuple[float, float]
    lacks_glyphs: bool


def draw_all(plates: list[Plate], folder: Path) -> list[Drawn]:
    processes = min(loky.cpu_count(), len(plates) // FIGURES_A_PROCESS)
    if processes < 2:
        return [_draw(plate, folder) for plate in plates]
    executor = loky.ProcessPoolExecutor(
        processes, initializer=follow_parent, initargs=(os.getpid(),)
    )
    try:
        # Not `map`, which cancels its futures on Ctrl-C: loky's shutdown trips over those.
        futures = [executor.submit(_draw, plate, folder) for plate in plates]
        return [future.result() for future in futures]
    finally:
        executor.shutdown(kill_workers=True)


def _draw(plate: Plate, folder: Path) -> Drawn:
    with _rare_collections(), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _MISSING_GLYPH)
        figure = plate.draw()
        save(figure, folder / plate.name)
    others = [found for found in caught if not re.match(_MISSING_GLYPH, str(found.message))]
    for found in others:
        warnings.warn_explicit(found.message, found.category, found.filename, found.lineno)
    return Drawn((figure.get_figwidth(), figure.get_figheight()), len(others) < len(caught))


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Figures are so many small objects that collecting garbage takes a seventh of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 2)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
