"""Response surfaces that were fitted to simulated crashes."""

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.problems.re_suite.limits import excess


@kernel
def frontal_crash(X: Floats) -> Floats:
    """The variables are the thicknesses of five members."""
    F = np.empty((len(X), 3))
    for i in range(len(X)):
        t1, t2, t3, t4, t5 = X[i]
        members = 2.3573285 * t1 + 2.3220035 * t2 + 4.5688768 * t3 + 7.7213633 * t4 + 4.4559504 * t5
        F[i, 0] = 1640.2823 + members
        F[i, 1] = (
            6.5856
            + t1 * (1.15 - 0.1106 * t1 - 0.3695 * t4 + 0.0861 * t5)
            + t2 * (-1.0427 + 0.3628 * t4)
            + t3 * (0.9738 - 0.3437 * t3)
            + t4 * (0.8364 + 0.1764 * t4)
        )
        F[i, 2] = (
            -0.0551
            + t1 * (0.0181 - 0.0073 * t2)
            + t2 * (0.1024 - 0.0241 * t2 + 0.024 * t3 - 0.0118 * t4)
            + t3 * (0.0421 - 0.0204 * t4 - 0.008 * t5)
            + 0.0109 * t4**2
        )
    return F


@kernel
def side_impact(X: Floats) -> Floats:
    """The variables are the thicknesses of the B-pillar, its brace, and five other members."""
    F = np.empty((len(X), 4))
    for i in range(len(X)):
        pillar, brace, floor, cross, beam, belt, roof = X[i]
        body = 4.9 * pillar + 6.67 * brace + 6.98 * floor + 4.01 * cross + 2.73 * roof
        pubic_force = 4.72 - 0.5 * cross - 0.19 * brace * floor
        pillar_speed = 10.58 - brace * (0.674 * pillar + 0.67275)
        door_speed = 16.45 - 0.489 * floor * roof - 0.843 * beam * belt
        abdomen_load = 1.16 - 0.3717 * brace * cross - 0.0092928 * floor
        upper_chest = (
            0.261
            - pillar * (0.06486 + 0.0159 * brace)
            - 0.019 * brace * roof
            + 0.0144 * floor * beam
            + 0.0154464 * belt
        )
        middle_chest = (
            0.214
            - 0.0587118 * pillar
            + brace * (0.03099 * belt - 0.018 * (brace + roof))
            + 0.030408 * floor
            + beam * (0.00817 - 0.00364 * belt)
        )
        lower_chest = 0.74 + brace * (0.227 * brace - 0.61) - 0.031296 * floor - 0.031872 * roof
        upper_rib = 28.98 - 4.2 * pillar * brace + 3.818 * floor + 1.27296 * belt - 2.68065 * roof
        middle_rib = 35.31728 - brace * (5.057 * pillar + 3.795) + 2.95 * floor - 3.4431 * roof
        lower_rib = 46.36 - 4.4505 * pillar - 9.9 * brace
        chest = excess(upper_chest, 0.32) + excess(middle_chest, 0.32) + excess(lower_chest, 0.32)
        ribs = excess(upper_rib, 32.0) + excess(middle_rib, 32.0) + excess(lower_rib, 32.0)
        speeds = excess(pillar_speed, 9.9) + excess(door_speed, 15.7)
        F[i, 0] = 1.98 + body + 1.78 * beam + 1e-5 * belt
        F[i, 1] = pubic_force
        F[i, 2] = (pillar_speed + door_speed) / 2
        F[i, 3] = excess(abdomen_load, 1.0) + chest + ribs + excess(pubic_force, 4.0) + speeds
    return F


def cab(X: Floats, rng: np.random.Generator) -> Floats:
    """The side impact, with two materials and the barrier's place drawn anew for each design."""
    return _cab(X, rng.standard_normal((len(X), 4)))


@kernel
def _cab(X: Floats, draws: Floats) -> Floats:
    """The weight, and eight responses as shares of their limits."""
    F = np.empty((len(X), 9))
    for i in range(len(X)):
        pillar, brace, floor, cross, beam, belt, roof = X[i]
        pillar_steel, floor_steel = 0.345 + 0.006 * draws[i, 0], 0.192 + 0.006 * draws[i, 1]
        height, position = 10 * draws[i, 2], 10 * draws[i, 3]
        body = 4.9 * pillar + 6.67 * brace + 6.98 * floor + 4.01 * cross + 2.73 * roof
        abdomen_load = (
            1.16
            - 0.3717 * brace * cross
            - 0.484 * floor * floor_steel
            + height * (0.01343 * belt - 0.00931 * brace)
        )
        upper_chest = (
            0.261
            - brace * (0.0159 * pillar + 0.019 * roof)
            + 0.0144 * floor * beam
            + pillar_steel * (0.00139 * position - 0.188 * pillar)
            + 0.08045 * belt * floor_steel
            + height * (0.87570001 * beam + 0.00001575 * position)
        )
        middle_chest = (
            0.214
            + brace * (0.03099 * belt - 0.018 * (brace + roof))
            + beam * (0.00817 - 0.00364 * belt)
            + pillar_steel * (0.0208 * floor - 0.131 * pillar + 0.00121 * position)
            + floor_steel * (0.121 * floor - 0.0704 * pillar)
            + height * (0.0007715 * beam - 0.0005354 * belt + 0.00184 * floor_steel)
        )
        lower_chest = (
            0.74
            + brace * (0.227 * brace - 0.61)
            + floor * (0.001232 * height - 0.163 * pillar_steel)
            - 0.166 * roof * floor_steel
        )
        upper_rib = (
            28.98
            - 4.2 * pillar * brace
            + 3.818 * floor
            - 7.77 * roof * pillar_steel
            + 6.63 * belt * floor_steel
            + height * (0.0207 * beam + 0.32 * floor_steel)
        )
        middle_rib = (
            33.86
            - 5.057 * pillar * brace
            + 2.95 * floor
            + pillar_steel * (22 * floor_steel - 11 * brace - 9.98 * roof)
            + height * (0.1792 - 0.0215 * beam)
        )
        lower_rib = 46.36 - 9.9 * brace - 12.9 * pillar * pillar_steel + 0.1107 * floor * height
        pubic_force = (
            4.72
            - 0.5 * cross
            - 0.19 * brace * floor
            + height * (0.009325 * belt - 0.0122 * cross)
            + 0.000191 * position**2
        )
        pillar_speed = (
            10.58
            - brace * (0.674 * pillar + 1.95 * pillar_steel)
            + height * (0.02054 * floor - 0.0198 * cross + 0.028 * belt)
        )
        door_speed = (
            16.45
            - 0.489 * floor * roof
            - 0.843 * beam * belt
            + floor_steel * (0.0432 * height - 0.0556 * position)
            - 0.000786 * position**2
        )
        F[i, 0] = 1.98 + body + 1.75 * beam + 1e-5 * belt
        F[i, 1] = abdomen_load
        F[i, 2] = upper_chest / 0.32
        F[i, 3] = middle_chest / 0.32
        F[i, 4] = lower_chest / 0.32
        F[i, 5] = (upper_rib + middle_rib + lower_rib) / 3 / 32
        F[i, 6] = pubic_force / 4
        F[i, 7] = pillar_speed / 9.9
        F[i, 8] = door_speed / 15.7
        for j in range(1, 9):
            F[i, j] = max(F[i, j], 0.0)
    return F
