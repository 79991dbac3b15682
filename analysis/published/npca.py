"""Table 1 of He, Cheng, An, Dai and Peng's NPCA paper, as printed.

OMEA is known only by these figures. The "±" of NPCA and PAES look like variances, so they are
not quoted as deviations.
"""

from collections.abc import Iterator

from . import Quote

# γ and its "±", then Δ and its "±" where the paper gives them.
_TABLE: dict[str, dict[str, tuple[float, ...]]] = {
    "zdt1": {
        "nsga2": (0.015041, 0.001839, 0.343973, 0.020623),
        "spea2": (0.017186, 0.002197, 0.509959, 0.041645),
        "omea": (0.001220, 0.000144, 0.352306, 0.027260),
        "paes": (0.082085, 0.008697, 1.229794, 0.004939),
        "npca": (0.000236, 4.881e-10, 0.402266, 0.000552),
    },
    "zdt2": {
        "nsga2": (0.025423, 0.003173, 0.535020, 0.081451),
        "spea2": (0.025729, 0.003497, 0.577083, 0.040160),
        "omea": (0.000814, 0.000077, 0.353621, 0.023971),
        "paes": (0.126276, 0.036877, 1.165942, 0.007682),
        "npca": (0.0004428, 4.097e-8, 0.511157, 0.002101),
    },
    "zdt3": {
        "nsga2": (0.007611, 0.001326, 0.573392, 0.020841),
        "spea2": (0.008087, 0.000976, 0.692948, 0.030320),
        "omea": (0.001259, 0.000079, 0.573392, 0.020841),
        "paes": (0.023872, 0.000010, 0.789920, 0.001653),
        "npca": (0.000231, 3.077e-10, 0.580019, 0.000422),
    },
    "zdt4": {
        "nsga2": (0.424685, 0.192657, 0.753246, 0.093804),
        "spea2": (0.706259, 0.235586, 0.907895, 0.184215),
        "omea": (0.000968, 0.000103, 0.376844, 0.017715),
        "paes": (0.854816, 0.527238, 0.870458, 0.101399),
        "npca": (0.000238, 1.498e-9, 0.548956, 0.001426),
    },
    "zdt6": {
        "nsga2": (0.184527, 0.030374, 0.794046, 0.115408),
        "spea2": (0.177565, 0.027220, 0.825428, 0.047770),
        "omea": (0.000891, 0.000309, 0.550322, 0.041837),
        "paes": (0.085469, 0.006664, 1.153052, 0.003916),
        "npca": (0.001752, 1.294e-7, 0.463253, 0.002104),
    },
    "dtlz1": {
        "nsga2": (1.247735, 0.928227),
        "spea2": (2.113025, 2.119036),
        "omea": (0.004647, 0.000367),
        "npca": (0.004039, 1.804e-7),
    },
    "dtlz7": {
        "nsga2": (0.014696, 0.003420),
        "spea2": (0.010391, 0.001325),
        "omea": (0.022080, 0.003388),
        "npca": (0.021443, 2.422e-6),
    },
}
_VARIANCES = ("npca", "paes")


def _quotes() -> Iterator[Quote]:
    for problem, rows in _TABLE.items():
        n_obj = 3 if problem.startswith("dtlz") else 2
        for algorithm, figures in rows.items():
            for indicator, mean, spread in zip(
                ("front_distance", "delta"), figures[::2], figures[1::2], strict=False
            ):
                cell = "npca", "NPCA paper, Table 1", algorithm, problem, n_obj, indicator
                yield Quote(*cell, "mean", mean)
                if algorithm not in _VARIANCES:
                    yield Quote(*cell, "std", spread)


QUOTES = list(_quotes())
