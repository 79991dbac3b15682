"""Stands in for a finite-element program: a ribbed shelf on two supports, under an even load.

python solver.py INPUT OUTPUT
"""

import sys
from pathlib import Path

SPAN, WIDTH, RIB_HEIGHT, LOAD = 1.0, 0.3, 0.03, 800.0  # m, m, m and N
# Density (kg/m³), Young's modulus (Pa) and strength (Pa).
MATERIALS = {
    "steel": (7850, 210e9, 235e6),
    "aluminium": (2700, 70e9, 160e6),
    "plywood": (600, 9e9, 30e6),
}


def solve(thickness: float, ribs: int, material: str) -> dict[str, float]:
    density, modulus, strength = MATERIALS[material]
    # Area, height, and the depth of the centre below the top: of the board, then of the ribs.
    parts = [
        (WIDTH * thickness, thickness, thickness / 2),
        (ribs * thickness * RIB_HEIGHT, RIB_HEIGHT, thickness + RIB_HEIGHT / 2),
    ]
    area = sum(part[0] for part in parts)
    axis = sum(a * depth for a, _, depth in parts) / area
    inertia = sum(a * (height**2 / 12 + (depth - axis) ** 2) for a, height, depth in parts)
    stress = LOAD * SPAN / 8 * (thickness + RIB_HEIGHT * bool(ribs) - axis) / inertia
    return {
        "MASS": density * area * SPAN,
        "SAG": 5 * LOAD * SPAN**3 / (384 * modulus * inertia),
        "SAFETY": strength / stress,
    }


if __name__ == "__main__":
    deck, report = map(Path, sys.argv[1:])
    given = dict(line.split() for line in deck.read_text().splitlines())
    results = solve(float(given["THICKNESS"]), int(given["RIBS"]), given["MATERIAL"])
    report.write_text("".join(f"{name} {value!r}\n" for name, value in results.items()))
