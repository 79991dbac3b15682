"""Draw spotlight.png: the three phases of a run on ZDT1, and the end of one on ZDT3.

python docs/images/spotlight.py
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

import moo
from moo.run import Run
from moo.setting import Setting

# The problem, its veto, the share of the budget that is spent, and the title.
PANELS = [
    ("zdt1", 0.2, 0.15, "1. Approach, along the beam"),
    ("zdt1", 0.2, 0.48, "2. Survey of the region"),
    ("zdt1", 0.2, 1.0, "3. Settled"),
    ("zdt3", [0.22, 0.45], 1.0, "The same on a front in pieces"),
]
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#777777"


def draw(axes: Axes, run: Run) -> None:
    part, beams, front = run.state.by_beam[0], run.search.beams, run.setting.problem.front
    assert front is not None
    middle, veto, aspiration = part.smoothed.F[0], beams.veto[0], beams.aspiration[0]
    axes.plot(*front.sample(2000).T, ".", color="#bbbbbb", markersize=2)
    axes.plot([], color="#bbbbbb", linewidth=2, label="true front")
    beam = np.array([aspiration, aspiration + 2 * beams.span[0]])
    axes.plot(*beam.T, "--", color=GREY, linewidth=1, label="beam")
    region = Rectangle(middle - veto, *(2 * veto), color="#f0e442", alpha=0.25, linewidth=0)
    axes.add_patch(region).set_label("within the veto")
    if run.finished:
        axes.plot(*run.result().F.T, "o", color=BLUE, markersize=4)
    else:
        references = part.references.coordinates.objectives(part.references.reference_points)
        axes.plot(*references.T, "x", color=ORANGE, markersize=5, label="reference points")
        axes.plot(*part.incumbents.F.T, "o", color=BLUE, markersize=4, label="solutions")
    axes.plot(*middle, "k*", markersize=11, label="middle point")
    axes.set(xlim=(-0.03, 1), ylim=(front.extent[0][1] - 0.05, 1.15), xlabel="$f_1$")
    axes.spines[["top", "right"]].set_visible(False)


def main() -> None:
    algorithm = moo.algorithms.Spotlight(solutions=15, repair="reflect")
    figure, panels = plt.subplots(1, 4, figsize=(11.5, 3.5), layout="constrained")
    for axes, (name, veto, progress, title) in zip(panels, PANELS, strict=True):
        problem, preference = moo.problems.get(name, n_var=15), moo.Preference(veto=veto)
        run = Run(Setting(problem, algorithm, evaluations=10_000, preference=preference), seed=0)
        while run.search.budget.progress < progress:
            run.advance(1)
        draw(axes, run)
        axes.set_title(title, loc="left", fontsize=11)
    panels[0].set_ylabel("$f_2$")
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()
