"""The RE suite of engineering problems (Tanabe and Ishibuchi, 2020), all minimised.

The formulas are those of the authors' code, with the corrections that their README lists. Where a
design has limits, the last objective is its violation: the sum of the amounts by which it breaks
them. docs/problems.md has our readings.

No true front is known. Each preference runs from about the ideal to about the nadir point of the
best designs that our own long runs found, in round numbers.
"""

from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.problems import builtin
from moo.problems.re_suite import cars, machines, structures, water

_THINNEST_CAR = (0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4)
_THICKEST_CAR = (1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2)


@builtin
def re21() -> Problem:
    """A truss of four bars: its volume against its joint's displacement.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.four_bar_truss,
        [1, 2**0.5, 2**0.5, 1],
        [3] * 4,
        2,
        preference=Preference([1200, 0.0027], [2900, 0.04]),
    )


@builtin
def re22() -> Problem:
    """A beam of reinforced concrete: its cost against its violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.concrete_beam,
        [0.2, 0, 0],
        [15, 20, 40],
        2,
        preference=Preference([5, 0], [360, 180]),
    )


@builtin
def re23() -> Problem:
    """A pressure vessel: its cost against its violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.pressure_vessel,
        [1, 1, 10, 10],
        [100, 100, 200, 240],
        2,
        integer=[0, 1],
        preference=Preference([15, 0], [5900, 1.3e6]),
    )


@builtin
def re24() -> Problem:
    """A hatch cover: its weight against its violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.hatch_cover,
        [0.5, 0.5],
        [4, 50],
        2,
        preference=Preference([60, 0], [480, 45]),
    )


@builtin
def re25() -> Problem:
    """A coil spring: its volume against its violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        machines.coil_spring,
        [1, 0.6, 0.09],
        [70, 3, 0.5],
        2,
        integer=[0],
        preference=Preference([0.037, 0], [0.4, 2.2e6]),
    )


@builtin
def re31() -> Problem:
    """A truss of two bars: volume, stress and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.two_bar_truss,
        [1e-5, 1e-5, 1],
        [100, 100, 3],
        3,
        preference=Preference(0, [500, 8.2e6, 1.9e7]),
    )


@builtin
def re32() -> Problem:
    """A welded beam: cost, deflection and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        structures.welded_beam,
        [0.125, 0.1, 0.1, 0.125],
        [5, 10, 10, 5],
        3,
        preference=Preference(0, [35, 18_000, 4.3e8]),
    )


@builtin
def re33() -> Problem:
    """A disc brake: mass, stopping time and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    # The violation has a pole where the two radii meet. The reservation leaves that part out.
    return Problem(
        machines.disc_brake,
        [55, 75, 1000, 11],
        [80, 110, 3000, 20],
        3,
        preference=Preference([-0.7, 1.1, 0], [5.3, 9, 30]),
    )


@builtin
def re34() -> Problem:
    """A car in a frontal crash: mass, deceleration and intrusion.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        cars.frontal_crash,
        [1] * 5,
        [3] * 5,
        3,
        preference=Preference([1660, 6.1, 0.04], [1695, 10.6, 0.26]),
    )


@builtin
def re35() -> Problem:
    """A speed reducer: volume, stress and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        machines.speed_reducer,
        [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5],
        [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5],
        3,
        integer=[2],
        preference=Preference([2350, 690, 0], [7100, 1700, 400]),
    )


@builtin
def re36() -> Problem:
    """A gear train: the error in its ratio, its largest gear, and its violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        machines.gear_train,
        [12] * 4,
        [60] * 4,
        3,
        integer=True,
        preference=Preference([0, 12, 0], [6, 57, 0.36]),
    )


@builtin
def re37() -> Problem:
    """A rocket's injector: the heat of its face, the flame's length, and the heat of its tip.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        machines.rocket_injector,
        [0] * 4,
        [1] * 4,
        3,
        preference=Preference([0, 0, -0.43], [1, 1.1, 1.1]),
    )


@builtin
def re41() -> Problem:
    """A car in a side impact: weight, force on the passenger, speed of intrusion and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        cars.side_impact,
        _THINNEST_CAR,
        _THICKEST_CAR,
        4,
        preference=Preference([15.5, 3.6, 10.6, 0], [43, 4.4, 13.1, 10]),
    )


@builtin
def re42() -> Problem:
    """A bulk carrier: cost of transport, weight, yearly cargo (negated) and violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        water.bulk_carrier,
        [150, 20, 13, 10, 14, 0.63],
        [274.32, 32.31, 25, 11.71, 18, 0.75],
        4,
        preference=Preference([-2800, 4000, 1900, 0], [-680, 16_000, 5000, 13]),
    )


@builtin
def re61() -> Problem:
    """A city's storm drains: three costs, two losses from floods, and the violation.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        water.storm_drains,
        [0.01] * 3,
        [0.45, 0.1, 0.1],
        6,
        preference=Preference(
            [64_000, 30, 2.9e5, 1.8e5, 0, 0], [79_000, 1350, 2.9e6, 1.6e7, 3.5e5, 94_000]
        ),
    )


@builtin
def re91() -> Problem:
    """A car's cab: its weight, and eight noisy measures of a side impact.

    Source: Tanabe and Ishibuchi (2020), checked against jMetalPy's.
    """
    return Problem(
        cars.cab,
        _THINNEST_CAR,
        _THICKEST_CAR,
        9,
        preference=Preference(
            [15.5, 0, 0, 0.1, 0.4, 0.55, 0.7, 0.65, 0.7],
            [43, 1.3, 340, 1, 1.6, 1.3, 1.2, 1.2, 1.05],
        ),
    )
