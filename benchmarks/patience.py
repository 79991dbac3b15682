"""Where `patience` ends a run, and what that costs against a run of 1,200 generations.

python benchmarks/patience.py
"""

import statistics

import measure  # noqa: F401

import moo

GENERATIONS, PATIENCES, SEEDS = 1200, (20, 50), range(1, 6)
CASES = [
    ("nsga2", "zdt1", 2, "igd_plus"),
    ("nsga2", "zdt4", 2, "igd_plus"),
    ("nsga2", "osy", 2, "igd_plus"),
    ("nsga2", "dtlz2", 3, "igd_plus"),
    ("nsga2", "dtlz3", 3, "igd_plus"),
    ("nsga2", "dtlz2", 5, "igd_plus"),
    ("spea2", "dtlz1", 3, "igd_plus"),
    ("pisa", "dtlz2", 8, "region_igd_plus"),
    ("spotlight", "dtlz2", 3, "region_igd_plus"),
    ("sres", "g07", 1, "optimum_gap"),
    ("icmoa", "g10", 1, "optimum_gap"),
]


def medians(algorithm: str, problem: str, n_obj: int, indicator: str, patience: int | None) -> str:
    results = [
        moo.minimize(
            problem, algorithm, n_obj=n_obj, generations=GENERATIONS, patience=patience, seed=seed
        )
        for seed in SEEDS
    ]
    value = statistics.median(result.indicators.get(indicator, float("inf")) for result in results)
    generation = statistics.median(result.generations for result in results)
    return f"{value:.2g}" + (f" at {generation}" if patience else "")


if __name__ == "__main__":
    print("| algorithm | problem | objectives | indicator | patience 20 | patience 50 | none |")
    for case in CASES:
        cells = [*map(str, case), *(medians(*case, patience) for patience in (*PATIENCES, None))]
        print(f"| {' | '.join(cells)} |", flush=True)
