"""What the usual names of columns say about them."""

import re
from collections.abc import Sequence

OBJECTIVE = re.compile(r"(?:f|obj|objective)[ _.\[(]?([0-9]+)[\])]?", re.IGNORECASE)
VARIABLE = re.compile(r"(?:x|dv|var|variable)[ _.\[(]?([0-9]+)[\])]?", re.IGNORECASE)
CONSTRAINT = re.compile(r"(?:g|h|con|cons|constr|constraint)[ _.\[(]?[0-9]+[\])]?", re.IGNORECASE)
PARAMETER = re.compile(
    r"(?:params?|parameters?|config|hp|(?:user|system)_attrs)(?:[ _./:].*|[0-9]+)", re.IGNORECASE
)
_NUMBERED = re.compile(rf"{OBJECTIVE.pattern}|(?:values[_ ])?[0-9]+|value", re.IGNORECASE)
RUN_NAMES = ("run_id", "run", "seed", "set")
VIOLATION_NAMES = ("violation", "cv", "constraintviolation", "overallconstraintviolation")
STATE_NAMES = ("state", "status", "trialstate", "trialstatus")
_COUNTER = re.compile(
    r"(?:unnamed|level)[0-9]+|i|id|idx|index|no|nr|number|row(?:name|id)?s?|n?nds"
    r"|(?:trial|solution|individual|point|design|sample|execution|job)(?:id|index|no|nr|number)?"
    r"|rep|repetition|replicate"
    r"|(?:pareto)?rank|front|crowding(?:distance)?|timestamp"
)
_WORK = re.compile(r"n?(?:gen|generation|iter|iteration|eval|evaluation|step|epoch)s?|nfe|fes?")
_POPULATION = re.compile(r"population(?:size)?|popsize")


def plain(name: str) -> str:
    """A name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.lower())


def is_counter(name: str) -> bool:
    """Whether it numbers or ranks the rows, or counts the work that was done."""
    return name == "#" or any(
        kind.fullmatch(plain(name)) for kind in (_COUNTER, _WORK, _POPULATION)
    )


def is_work(name: str) -> bool:
    """Whether it counts generations, evaluations or the like."""
    return _WORK.fullmatch(plain(name)) is not None


def is_population(name: str) -> bool:
    return _POPULATION.fullmatch(plain(name)) is not None


def is_known(name: str) -> bool:
    """Whether a line with this word is a header, sooner than a title or a row of units."""
    if OBJECTIVE.fullmatch(name) or name.lower() in RUN_NAMES:
        return True
    return plain(name) in (*STATE_NAMES, "algorithm", "problem", "hypervolume")


def are_names(names: Sequence[str]) -> bool:
    """f1, f2, … only number the columns, and tools differ in where they start."""
    return any(name and not _NUMBERED.fullmatch(name) for name in names)


def places_by_name(found: Sequence[str], wanted: Sequence[str]) -> dict[int, int]:
    """For each place in `wanted` whose name is in `found`, its place there.

    >>> places_by_name(["Mass", "cost", "size"], ["cost", "speed", "mass"])
    {0: 1, 2: 0}
    """
    if not are_names(wanted):
        return {}
    spelt = [*map(plain, found)]
    places = {}
    for j, name in enumerate(wanted):
        if name and found.count(name) == 1 == wanted.count(name):
            places[j] = found.index(name)
        elif spelt.count(plain(name)) == 1 and found[spelt.index(plain(name))] not in wanted:
            places[j] = spelt.index(plain(name))
    return places
