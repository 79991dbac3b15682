"""A ribbed plate with variables of four types, and three aims that pull apart.

    moo run problem=examples/plate.py:problem evaluations=3000 seed='range(5)' out=results/plate
    moo explore results/plate

The formulas are made up. They only stand in for a simulation.
"""

import moo

# Density (kg/m³), modulus (GPa) and price (€/kg).
MATERIALS = {"steel": (7850, 210, 1.0), "aluminium": (2700, 70, 3.2), "titanium": (4500, 114, 9.0)}


def simulate(thickness: float, ribs: int, material: str, braced: bool) -> dict[str, float]:
    density, modulus, price = MATERIALS[material]
    section = thickness**2 * (1 + 3 * ribs) * (1.3 if braced else 1)
    mass = density * thickness * (1 + ribs / 10) * (1.15 if braced else 1)
    return {
        "mass (kg)": mass,
        "stiffness (N/mm)": 1e4 * modulus * thickness * section,
        "cost (€)": price * mass + 2 * ribs**2 + 40 * braced,
        "stress (MPa)": 0.01 / section,
    }


problem = moo.Model(
    simulate,
    variables={
        "thickness": moo.Real(0.001, 0.02, log=True),
        "ribs": moo.Integer(2, 12),
        "material": moo.Choice(MATERIALS),
        "braced": moo.Binary(),
    },
    objectives={"mass (kg)": "min", "stiffness (N/mm)": "max", "cost (€)": "min"},
    constraints={"stress (MPa)": (None, 250)},
)
