"""Models that several tests share."""

import numpy as np

import moo

COSTS = {"oak": 3.0, "steel": 2.0, "=glass": 5.0, "007": 1.0}
VARIABLES = {
    "thickness": moo.Real(0.001, 0.1, log=True),
    "ribs": moo.Integer(2, 12),
    "material": moo.Choice(COSTS),
    "braces": moo.Binary(4),
    "order": moo.Permutation(5),
}


def simulate(thickness, ribs, material, braces, order):
    """Every variable but `thickness` has one best value, whatever the others are."""
    assert (type(thickness), type(ribs), type(material)) == (float, int, str)
    assert braces.dtype == bool and sorted(order.tolist()) == [0, 1, 2, 3, 4]
    assert 0.001 <= thickness <= 0.1 and 2 <= ribs <= 12
    waste = abs(ribs - 7) + COSTS[material] - 1 + (braces != [1, 0, 0, 1]).sum()
    waste += np.abs(order - [3, 1, 4, 0, 2]).sum() / 2
    return {
        "mass": 10 * thickness + waste,
        "stiffness": 10 * thickness - waste,
        "stress": 1 / thickness,
        "waste": waste,
        "tag": f"{material}/{ribs}",
    }


def mixed(n_obj=2, function=simulate, **options):
    objectives = dict([("mass", "min"), ("stiffness", "max")][:n_obj])
    if n_obj == 2:
        hoped, accepted = {"mass": 0, "stiffness": 1}, {"stiffness": -1, "mass": 2}
        options = {"preference": moo.Preference(hoped, accepted)} | options
    return moo.Model(function, VARIABLES, objectives, {"stress": (None, 250)}, **options)


def assert_outputs_belong(designs):
    assert len(designs)
    for design in designs.to_dict("records"):
        outputs = simulate(**{name: design[name] for name in VARIABLES})
        assert {name: design[name] for name in outputs if name in design} == {
            name: value for name, value in outputs.items() if name in design
        }
        assert design["tag"] == outputs["tag"]


# No gene gives the first two thicknesses back by way of exp, and they share their logarithm.
KNOWN = [
    dict(zip(VARIABLES, values, strict=True))
    for values in (
        (0.0123, 7, "007", [True, False, False, True], [3, 1, 4, 0, 2]),
        (0.012300000000000002, 2, "=glass", [False] * 4, [0, 1, 2, 3, 4]),
        (0.1, 12, "oak", [True] * 4, [4, 3, 2, 1, 0]),
    )
]


def recorded(n_obj=2):
    """`mixed`, and the list to which it adds each design that it is called with."""
    calls = []

    def function(**design):
        calls.append({name: np.asarray(value).tolist() for name, value in design.items()})
        return simulate(**design)

    return mixed(n_obj, function), calls
