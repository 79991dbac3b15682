"""A spring, a brake, two gearboxes and a rocket's injector."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.problems.re_suite.limits import excess, nearest, shortfall

# The suite lists thinner wires too, but none is nearest to a diameter within the bounds.
# fmt: off
_WIRE_DIAMETERS = np.array([
    0.092, 0.105, 0.12, 0.135, 0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283,
    0.307, 0.331, 0.362, 0.394, 0.4375, 0.5,
])
# fmt: on


@kernel
def coil_spring(X: Floats) -> Floats:
    """The suite's fifth limit is left out: its terms cancel, and leave only rounding errors."""
    preload, full_load, shear_modulus = 300, 1000, 11.5e6
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        coils, diameter, wire = np.rint(X[i, 0]), X[i, 1], nearest(_WIRE_DIAMETERS, X[i, 2])
        index = diameter / wire
        wahl_factor = (index - 0.25) / (index - 1) + 0.615 / index
        shear = 8 * wahl_factor * full_load * index / (math.pi * wire**2)
        stiffness = shear_modulus * wire / (8 * coils * index**3)
        free_length = full_load / stiffness + 1.05 * (coils + 2) * wire
        F[i, 0] = (math.pi * wire / 2) ** 2 * diameter * (coils + 2)
        F[i, 1] = (
            excess(shear, 189_000.0)
            + excess(free_length, 14.0)
            + shortfall(index, 3.0)
            + excess(preload / stiffness, 6.0)
            + excess((full_load - preload) / stiffness, 1.25)
        )
    return F


@kernel
def disc_brake(X: Floats) -> Floats:
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        inner, outer, force, surfaces = X[i]
        squares, cubes = outer**2 - inner**2, outer**3 - inner**3
        pressure, heating = force / (3.14 * squares), 2.22e-3 * force * cubes / squares**2
        grip = force * surfaces * cubes / squares
        F[i, 0] = 4.9e-5 * squares * (surfaces - 1)
        F[i, 1] = 9.82e6 / grip
        F[i, 2] = (
            shortfall(outer - inner, 20.0)
            + excess(pressure, 0.4)
            + excess(heating, 1.0)
            + shortfall(2.66e-2 * grip, 900.0)
        )
    return F


@kernel
def speed_reducer(X: Floats) -> Floats:
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        face, module, teeth = X[i, 0], X[i, 1], np.rint(X[i, 2])
        length1, length2, diameter1, diameter2 = X[i, 3], X[i, 4], X[i, 5], X[i, 6]
        pinion = module * teeth
        gears = 0.7854 * face * module**2 * (10 / 3 * teeth**2 + 14.933 * teeth - 43.0934)
        bores = 1.508 * face * (diameter1**2 + diameter2**2)
        hubs = 7.477 * (diameter1**3 + diameter2**3)
        shafts = 0.7854 * (length1 * diameter1**2 + length2 * diameter2**2)
        stress1 = 10 * math.sqrt((745 * length1 / pinion) ** 2 + 1.69e7) / diameter1**3
        stress2 = 10 * math.sqrt((745 * length2 / pinion) ** 2 + 1.575e8) / diameter2**3
        F[i, 0] = gears - bores + hubs + shafts
        F[i, 1] = stress1
        F[i, 2] = (
            excess(1 / (face * module * pinion), 1 / 27)
            + excess(1 / (face * pinion**2), 1 / 397.5)
            + excess(length1**3 / (pinion * diameter1**4), 1 / 1.93)
            + excess(length2**3 / (pinion * diameter2**4), 1 / 1.93)
            + excess(pinion, 40.0)
            + excess(face / module, 12.0)
            + shortfall(face / module, 5.0)
            + shortfall(length1, 1.5 * diameter1 + 1.9)
            + shortfall(length2, 1.1 * diameter2 + 1.9)
            + excess(stress1, 1300.0)
            + excess(stress2, 1100.0)
        )
    return F


@kernel
def gear_train(X: Floats) -> Floats:
    wanted_ratio = 6.931
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        driver1, driver2 = np.rint(X[i, 0]), np.rint(X[i, 1])
        driven1, driven2 = np.rint(X[i, 2]), np.rint(X[i, 3])
        error = abs(driven1 * driven2 / (driver1 * driver2) - wanted_ratio)
        F[i, 0] = error
        F[i, 1] = max(driver1, driver2, driven1, driven2)
        F[i, 2] = excess(error / wanted_ratio, 0.5)
    return F


@kernel
def rocket_injector(X: Floats) -> Floats:
    """Response surfaces in the flow's angle, two flow areas, and the thickness of a post's tip."""
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        angle, fuel, oxygen, tip = X[i]
        F[i, 0] = (
            0.692
            + angle * (0.477 - 0.167 * angle - 0.0129 * fuel - 0.0634 * oxygen - 0.0521 * tip)
            + fuel * (-0.687 + 0.0796 * fuel - 0.0257 * oxygen + 0.00156 * tip)
            + oxygen * (-0.08 + 0.0877 * oxygen + 0.00198 * tip)
            + tip * (-0.065 + 0.0184 * tip)
        )
        F[i, 1] = (
            0.153
            + angle * (-0.322 + 0.175 * angle + 0.0185 * fuel - 0.251 * oxygen + 0.0134 * tip)
            + fuel * (0.396 - 0.0701 * fuel + 0.179 * oxygen + 0.0296 * tip)
            + oxygen * (0.424 + 0.015 * oxygen + 0.0752 * tip)
            + tip * (0.0226 + 0.0192 * tip)
        )
        F[i, 2] = (
            0.37
            + angle * (-0.205 - 0.135 * angle + 0.0141 * fuel + 0.208 * oxygen + 0.353 * tip)
            + fuel * (0.0307 + 0.0998 * fuel - 0.0301 * oxygen)
            + oxygen * (0.108 - 0.226 * oxygen - 0.0497 * tip)
            + tip * (1.019 - 0.423 * tip)
            + angle * (angle * (0.202 * fuel - 0.281 * oxygen) - 0.342 * fuel**2 - 0.184 * tip**2)
            + fuel * oxygen * (0.281 * (oxygen - angle) - 0.245 * fuel)
        )
    return F
