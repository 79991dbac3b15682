"""What a paper calls our algorithms, problems and indicators. Users' own names stay as they are."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from moo.pymoo_bridge import PREFIX, plain_name

from .wording import Wording, joined


def _suite(name: str, numbers: Iterable[int]) -> dict[str, str]:
    return {f"{name.replace('-', '').lower()}{number}": f"{name}{number}" for number in numbers}


_ALGORITHMS = {
    **{key: key.upper() for key in ("gde3", "ibea", "icmoa", "innia", "km", "nnia", "npca")},
    **{key: key.upper() for key in ("paes", "pisa", "rvea", "saff", "smes", "spea2", "sres")},
    "agemoea2": "AGE-MOEA-II",
    "eps_moea": "ε-MOEA",
    "lbs_nsga2": "lbsNSGA-II",
    "moead": "MOEA/D",
    "nsga2": "NSGA-II",
    "nsga3": "NSGA-III",
    "omea": "OMEA",  # known only by its quoted figures
    "rnsga2": "R-NSGA-II",
    "rnsga3": "R-NSGA-III",
    "smsemoa": "SMS-EMOA",
    "spotlight": "Spotlight",
}
_PYMOO_ALGORITHMS = _ALGORITHMS | {
    "agemoea": "AGE-MOEA",
    "cmopso": "CMOPSO",
    "ctaea": "C-TAEA",
    "mopso_cd": "MOPSO-CD",
    "nsde": "NSDE",
    "nsder": "NSDE-R",
    "omni": "Omni-Optimizer",
    "parallel_moead": "Parallel MOEA/D",
    "unsga3": "U-NSGA-III",
}
# These take any number of objectives, so an instance must say how many.
_SCALABLE = {
    **_suite("DTLZ", range(1, 8)),
    **_suite("WFG", range(1, 10)),
    "c2_dtlz2": "C2-DTLZ2",
    "inverted_dtlz2": "Inverted DTLZ2",
    "linked_dtlz2": "Linked DTLZ2",
    "scaled_dtlz2": "Scaled DTLZ2",
    "shifted_dtlz3": "Shifted DTLZ3",
}
_PROBLEMS = {
    **_SCALABLE,
    **_suite("F", range(1, 7)),
    **_suite("RE", [*range(21, 26), *range(31, 38), 41, 42, 61, 91]),
    **_suite("UF", range(1, 11)),
    **_suite("ZDT", [1, 2, 3, 4, 6]),
    **{f"g{number:02}": f"g{number:02}" for number in range(1, 14)},
    **{key: key.upper() for key in ("bnh", "osy", "sch", "srn", "tnk")},
    "superellipse": "Superellipse",
    "welded_beam": "Welded beam",
}
_PYMOO_SCALABLE = {
    **_SCALABLE,
    **_suite("MW", [4, 8, 14]),
    **_suite("ZCAT", range(1, 21)),
    **_suite("C1-DTLZ", [1, 3]),
    **_suite("C3-DTLZ", [1, 4]),
    **_suite("DC1-DTLZ", [1, 3]),
    **_suite("DC2-DTLZ", [1, 3]),
    **_suite("DC3-DTLZ", [1, 3]),
    "convex_dtlz2": "Convex DTLZ2",
    "convex_dtlz4": "Convex DTLZ4",
    "inverted_dtlz1": "Inverted DTLZ1",
    "sdtlz1": "Scaled DTLZ1",
}
_PYMOO_PROBLEMS = {
    **_PROBLEMS,
    **_PYMOO_SCALABLE,
    **_suite("CTP", range(1, 9)),
    **_suite("DAS-CMOP", range(1, 10)),
    **_suite("DF", range(1, 15)),
    **_suite("MW", range(1, 15)),
    **{f"g{number}": f"g{number:02}" for number in range(1, 25)},
    **{key: key.title() for key in ("ackley", "griewank", "himmelblau", "kursawe", "rastrigin")},
    **{key: key.title() for key in ("rosenbrock", "schwefel", "sphere", "zakharov")},
    "cantilevered_beam": "Cantilevered beam",
    "carside": "Car side impact",
    "pressure_vessel": "Pressure vessel",
    "truss2d": "Two-bar truss",
}
INDICATOR_NAMES = {
    "best_f": "best f",
    "cpu_seconds": "CPU seconds",
    "epsilon_additive": "additive ε",
    "front_distance": "front distance",
    "gd": "GD",
    "hv": "HV",
    "hv_origin": "HV from the origin",
    "igd": "IGD",
    "igd_plus": "IGD⁺",
    "max_spread": "maximum spread",
    "n_solutions": "number of solutions",
    "optimum_gap": "optimum gap",
    "r_hv": "R-HV",
    "r_igd": "R-IGD",
    "region_igd_plus": "region IGD⁺",
    "region_share": "region share",
    "sphere_excess": "sphere excess",
    "wall_seconds": "wall seconds",
}

# A key, and then whatever tells it from its like, as `samples` spells them.
_LABEL = re.compile(r"(?P<key>\S+)(?: (?P<details>[\w.]+=.*))?", re.DOTALL)
_INSTANCE = re.compile(
    r"(?P<key>.+?)(?: n_obj=(?P<n_obj>[0-9]+))?(?: (?P<details>[\w.]+=.*))?", re.DOTALL
)


def label_name(label: str, *, own: bool = False) -> str:
    """A contender's name in a paper. `own` says that it is a user's, whatever it is called.

    >>> label_name("nsga2"), label_name("pymoo:moead neighbours=5"), label_name("my nsga2")
    ('NSGA-II', 'MOEA/D (pymoo, neighbours=5)', 'my nsga2')
    """
    found = _LABEL.fullmatch(label)
    if own or not found or not (name := _look_up(found["key"], _ALGORITHMS, _PYMOO_ALGORITHMS)):
        return label
    return _qualified(name, "pymoo" * label.startswith(PREFIX), found["details"])


def instance_name(instance: str, *, own: bool = False) -> str:
    """An instance's name in a paper. It gives the number of objectives, M, unless that is fixed.

    >>> instance_name("dtlz2 n_obj=3"), instance_name("zdt1 n_obj=2 veto=0.2")
    ('DTLZ2 (M = 3)', 'ZDT1 (veto=0.2)')
    >>> instance_name("truss n_obj=2")
    'truss (M = 2)'
    """
    if not (found := _INSTANCE.fullmatch(instance)):
        return instance
    key, details = found["key"], found["details"]
    objectives = found["n_obj"] and f"M = {found['n_obj']}"
    if own or not (name := _look_up(key, _PROBLEMS, _PYMOO_PROBLEMS)):
        return _qualified(key, objectives, details) if objectives else instance
    is_scalable = _look_up(key, _SCALABLE, _PYMOO_SCALABLE)
    return _qualified(name, "pymoo" * key.startswith(PREFIX), is_scalable and objectives, details)


def indicator_name(indicator: str) -> Wording:
    """An indicator's key, which reads as its name in a paper."""
    return Wording(indicator, INDICATOR_NAMES.get(indicator, indicator))


@dataclass(frozen=True)
class PaperNames:
    """The paper names of some runs' labels and instances, by key. No two of a kind are equal."""

    labels: Mapping[str, str] = field(default_factory=dict)
    instances: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, *frames: pd.DataFrame) -> "PaperNames":
        """For frames with `label`, `instance` or both. Their `config` tells what is a user's.

        >>> PaperNames.of(pd.DataFrame({"label": ["nsga2", "NSGA-II", "pisa"]})).labels
        {'nsga2': 'NSGA-II (nsga2)', 'NSGA-II': 'NSGA-II', 'pisa': 'PISA'}
        """
        return cls(
            _distinct(frames, "label", "algorithm", label_name),
            _distinct(frames, "instance", "problem", instance_name),
        )

    def label(self, key: str) -> Wording:
        return Wording(key, self.labels.get(key) or label_name(key))

    def instance(self, key: str) -> Wording:
        return Wording(key, self.instances.get(key) or instance_name(key))

    def label_list(self, keys: Iterable[str]) -> Wording:
        return joined(map(self.label, keys))

    def instance_list(self, keys: Iterable[str]) -> Wording:
        return joined(map(self.instance, keys))


def _look_up(key: str, ours: Mapping[str, str], pymoos: Mapping[str, str]) -> str | None:
    if not key.startswith(PREFIX):
        return ours.get(key)
    # A run keeps the spelling that its command had, such as pymoo:NSGA-II.
    plain = plain_name(key.removeprefix(PREFIX))
    return next((name for listed, name in pymoos.items() if plain_name(listed) == plain), None)


def _qualified(name: str, *details: str | None) -> str:
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name


def _distinct(
    frames: Iterable[pd.DataFrame], column: str, role: str, name_of: Callable[..., str]
) -> dict[str, str]:
    """Where names clash, as when a user's own is NSGA-II, each of ours also shows its key."""
    names: dict[str, str] = {}
    for frame in frames:
        firsts = frame.drop_duplicates(column) if column in frame else frame.iloc[:0]
        configs = firsts.get("config", [None] * len(firsts))
        for key, config in zip(firsts.get(column, []), configs, strict=True):
            names.setdefault(key, name_of(str(key), own=_is_own(config, role)))
    for fallback in ("{name} ({key})", "{key}"):
        uses = Counter(names.values())
        for key, name in names.items():
            if uses[name] > 1 and name != key:
                names[key] = fallback.format(name=name, key=key)
    return names


def _is_own(config: object, role: str) -> bool:
    """Whether the code is a user's or the runs were imported. Unknown counts as no."""
    target = json.loads(config).get("targets", {}).get(role) if isinstance(config, str) else None
    return target is not None and not re.fullmatch(rf"{PREFIX}.*|moo\.[\w.]+", target)
