"""A two-bar truss: carry 100 kN with little material and low stress.

    moo run problem=examples/truss.py:problem algorithm=pisa

The load hangs from a joint between two supports, 4 m from one and 1 m from the other. The
variables are the cross-sections of the two bars (m²) and the depth of the joint (m).
"""

import numpy as np

import moo

SPANS = np.array([4.0, 1.0])  # m
VERTICAL_LOADS = np.array([20.0, 80.0])  # kN, by the balance of moments


def simulate(areas: np.ndarray, depth: float) -> dict[str, float | str]:
    lengths = np.hypot(SPANS, depth)
    stresses = VERTICAL_LOADS * lengths / depth / areas
    return {
        "volume": areas @ lengths,  # m³
        "stress": stresses.max(),  # kPa
        "critical_bar": "long" if stresses[0] > stresses[1] else "short",
    }


problem = moo.Model(
    simulate,
    variables={"areas": moo.Real(1e-5, 0.01, log=True, size=2), "depth": moo.Real(1, 3)},
    objectives={"volume": "min", "stress": "min"},
    constraints={"stress": (None, 100_000)},
    # We hope for 4 litres of steel at 10 MPa, and would accept 20 litres at 50 MPa.
    preference=moo.Preference(
        aspiration={"volume": 0.004, "stress": 10_000},
        reservation={"volume": 0.02, "stress": 50_000},
    ),
)
