"""Trusses, beams, a vessel and a hatch cover."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.problems.re_suite.limits import excess, nearest, shortfall

_ROOT_2 = math.sqrt(2)
# fmt: off
_REINFORCEMENT_AREAS = np.array([
    0.2, 0.31, 0.4, 0.44, 0.6, 0.62, 0.79, 0.8, 0.88, 0.93, 1, 1.2, 1.24, 1.32, 1.4, 1.55, 1.58,
    1.6, 1.76, 1.8, 1.86, 2, 2.17, 2.2, 2.37, 2.4, 2.48, 2.6, 2.64, 2.79, 2.8, 3, 3.08, 3.1, 3.16,
    3.41, 3.52, 3.6, 3.72, 3.95, 3.96, 4, 4.03, 4.2, 4.34, 4.4, 4.65, 4.74, 4.8, 4.84, 5, 5.28,
    5.4, 5.53, 5.72, 6, 6.16, 6.32, 6.6, 7.11, 7.2, 7.8, 7.9, 8, 8.4, 8.69, 9, 9.48, 10.27, 11,
    11.06, 11.85, 12, 13, 14, 15,
])
# fmt: on


@kernel
def four_bar_truss(X: Floats) -> Floats:
    force, length, modulus = 10, 200, 2e5
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        area1, area2, area3, area4 = X[i]
        compliance = 1 / area1 + _ROOT_2 / area2 - _ROOT_2 / area3 + 1 / area4
        F[i, 0] = length * (2 * area1 + _ROOT_2 * area2 + math.sqrt(area3) + area4)
        F[i, 1] = 2 * force * length / modulus * compliance
    return F


@kernel
def concrete_beam(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        steel, width, depth = nearest(_REINFORCEMENT_AREAS, X[i, 0]), X[i, 1], X[i, 2]
        strength = steel * (depth - 7.735 * steel / width)
        F[i, 0] = 29.4 * steel + 0.6 * width * depth
        F[i, 1] = shortfall(strength, 180.0) + excess(depth / width, 4.0)
    return F


@kernel
def pressure_vessel(X: Floats) -> Floats:
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        # Plates come in sixteenths of an inch.
        shell, head = np.rint(X[i, 0]) / 16, np.rint(X[i, 1]) / 16
        radius, length = X[i, 2], X[i, 3]
        plates = radius * (0.6224 * shell * length + 1.7781 * head * radius)
        welds = shell**2 * (3.1661 * length + 19.84 * radius)
        volume = math.pi * radius**2 * (length + 4 / 3 * radius)
        too_thin = shortfall(shell, 0.0193 * radius) + shortfall(head, 0.00954 * radius)
        F[i, 0] = plates + welds
        F[i, 1] = too_thin + shortfall(volume, 1_296_000.0)
    return F


@kernel
def hatch_cover(X: Floats) -> Floats:
    modulus = 700_000
    F = np.empty((len(X), 2))
    for i in range(len(X)):
        flange, height = X[i]
        bending, shear = 4500 / (flange * height), 1800 / height
        deflection = 562_000 / (modulus * flange * height**2)
        buckling_stress = modulus * flange**2 / 100
        F[i, 0] = flange + 120 * height
        F[i, 1] = (
            excess(bending / 700, 1.0)
            + excess(shear / 450, 1.0)
            + excess(deflection / 1.5, 1.0)
            + excess(bending / buckling_stress, 1.0)
        )
    return F


@kernel
def two_bar_truss(X: Floats) -> Floats:
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        long_area, short_area, height = X[i]
        long_bar, short_bar = math.sqrt(16 + height**2), math.sqrt(1 + height**2)
        volume = long_area * long_bar + short_area * short_bar
        long_stress = 20 * long_bar / (height * long_area)
        short_stress = 80 * short_bar / (height * short_area)
        F[i, 0] = volume
        F[i, 1] = long_stress
        F[i, 2] = excess(volume, 0.1) + excess(long_stress, 1e5) + excess(short_stress, 1e5)
    return F


@kernel
def welded_beam(X: Floats) -> Floats:
    load, overhang, modulus, shear_modulus = 6000.0, 14, 30e6, 12e6
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        weld, length, height, width = X[i]
        throat, half_depth = _ROOT_2 * weld * length, (weld + height) / 2
        radius = math.sqrt(length**2 / 4 + half_depth**2)
        polar_moment = 2 * throat * (length**2 / 12 + half_depth**2)
        direct, torsion = load / throat, load * (overhang + length / 2) * radius / polar_moment
        shear = math.sqrt(direct**2 + torsion**2 + direct * torsion * length / radius)
        bending = 6 * load * overhang / (width * height**2)
        relief = 1 - height / (4 * overhang) * math.sqrt(modulus / shear_modulus)
        buckling_load = 4.013 * modulus * height * width**3 / (6 * overhang**2) * relief
        F[i, 0] = 1.10471 * weld**2 * length + 0.04811 * height * width * (overhang + length)
        F[i, 1] = 4 * load * overhang**3 / (modulus * width * height**3)
        F[i, 2] = (
            excess(shear, 13_600.0)
            + excess(bending, 30_000.0)
            + excess(weld, width)
            + shortfall(buckling_load, load)
        )
    return F
