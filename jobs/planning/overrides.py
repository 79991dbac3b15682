"""Hydra's override grammar, read into axes: each key with the values it takes."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.errors import HydraException

from moo._support.limits import MAX_RUNS
from moo.errors import InputError

from ..start.paths import split_paths

Axes = dict[str, list[Any]]
Options = Callable[[str], list[str]]

# A list is an axis here, because these keys take no vectors.
SCALAR_KEYS = {
    *("algorithm", "problem", "n_obj", "seed", "population", "solutions"),
    *("generations", "evaluations", "sample_every", "seconds", "patience"),
    *("errors", "evaluation_timeout", "start", "archive"),
}
# Taken as typed: paths and addresses hold characters that the grammar has other uses for.
TEXT_KEYS = {
    *("experiment", "out", "description", "part", "tracking.uri", "backend.address"),
    *("algorithm.name", "problem.name"),
}
# Their mappings hold further keys. Any other mapping is a value.
SECTIONS = {"algorithm", "problem", "preference", "backend", "tracking"}
# The grammar has no use for these characters, yet refuses them. They pass through it in disguise.
_FOREIGN = re.compile(r"[^\x00-\x7f]|[!#&;<>^`~]")
# So does the key of a mapping if it is in quotes, which a name such as "mass (kg)" needs.
_QUOTED = re.compile(r"""(["'])((?:\\.|(?!\1)[^\\])*)\1(\s*:)?""", re.DOTALL)
_NAME, _PATH = re.compile(r"[A-Za-z_][A-Za-z0-9_]*"), re.compile(r"[A-Za-z_/][A-Za-z0-9_/.:-]*")
_WORD = re.compile("null|true|false|inf|nan", re.IGNORECASE)
_DISGUISED = re.compile(r"_moo([0-9a-f]{6})_")


def parse_overrides(overrides: Iterable[str], options: Options) -> Axes:
    """Axes from `key=value` words. `options(group)` lists the names that `glob(…)` picks from."""
    axes: Axes = {}
    for word in overrides:
        key, equals, text = word.partition("=")
        if key.startswith("~"):
            key, text = key[1:], "null"
        elif not equals or not key or not text:
            raise InputError(f"{word!r} is not an override: write key=value")
        key = key.lstrip("+")
        if key in TEXT_KEYS:
            quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
            axes[key] = [None if text == "null" else text[1:-1] if quoted else text]
            continue
        values = _parse(key, text, options)
        if key in SECTIONS and len(values) == 1 and isinstance(values[0], dict):
            axes |= axes_of({key: values[0]}, options)
        else:
            axes[key] = _spread(key, values)
    return axes


def literal(value: Any, *, key: bool = False, bare: bool = False) -> str:
    r"""What `parse_overrides` reads as `value`, or with `key` as that key of a mapping.

    With `bare`, a plain word or path gets no quotes.

    >>> print(literal({"mass (kg)": [None, 2.5], "sort": ['7" bar', True]}))
    {"mass (kg)":[null,2.5],sort:["7\" bar",true]}
    """
    if isinstance(value, Mapping):
        items = (f"{literal(str(k), key=True)}:{literal(v)}" for k, v in value.items())
        return f"{{{','.join(items)}}}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(literal, value))}]"
    if not isinstance(value, str):
        return json.dumps(value).replace("Infinity", "inf")
    if (_NAME if key else _PATH).fullmatch(value) and (key or bare) and not _WORD.fullmatch(value):
        return value
    # Within a value, Hydra takes backslashes as escapes only before a quote.
    escaped = re.sub(r"(\\)" if key else r'(\\+)(?="|\Z)', r"\1\1", value)
    return '"' + escaped.replace('"', '\\"') + '"'


def axes_of(config: Mapping[str, Any], options: Options, prefix: str = "") -> Axes:
    """Axes from nested config data, in which a string may use the grammar too."""
    axes: Axes = {}
    for name, value in config.items():
        key = f"{prefix}{name}"
        if key in SECTIONS and isinstance(value, Mapping):
            axes |= axes_of(value, options, f"{key}.")
        elif isinstance(value, str) and key not in TEXT_KEYS and _may_be_a_sweep(value):
            axes[key] = _spread(key, _parse(key, value, options))
        else:
            axes[key] = _spread(key, [value])
    return axes


def _may_be_a_sweep(text: str) -> bool:
    return ("," in text or "(" in text) and "${" not in text


def _spread(key: str, values: list[Any]) -> list[Any]:
    if key in SCALAR_KEYS and len(values) == 1 and isinstance(values[0], Sequence):
        values = values if isinstance(values[0], str) else list(within_limit(key, values[0]))
    if not values:
        raise InputError(f"{key} has no values to run")
    return values


def within_limit(key: str, values: Sequence[Any]) -> Sequence[Any]:
    if len(values[: MAX_RUNS + 1]) > MAX_RUNS:
        shown = values if isinstance(values, range) else "[…]"
        raise InputError(f"{key}={shown} asks for more than the limit of {MAX_RUNS:,} runs")
    return values


@cache
def _parser() -> OverridesParser:
    return OverridesParser.create()


def _parse(key: str, text: str, options: Options) -> list[Any]:
    if key == "start":
        return split_paths(text)
    disguised = _FOREIGN.sub(lambda match: _disguised(match[0]), _QUOTED.sub(_plain_key, text))
    try:
        override = _parser().parse_overrides([f"key={disguised}"])[0]
    except HydraException as error:
        if key in ("algorithm", "problem") and ".py" in text:
            return text.split(",")  # a path with characters that the grammar lacks
        reason = _revealed(str(error).splitlines()[0])
        raise InputError(
            f"{key}={text} is not valid in Hydra's grammar: {reason}. If it is meant as text, "
            f"give it quotes that the shell leaves on: \"{key}='…'\""
        ) from None
    if not override.is_sweep_override():
        return [_revealed(override.value())]
    sweep = override.value()
    if isinstance(sweep, Glob):
        return Glob(_revealed(sweep.include), _revealed(sweep.exclude)).filter(options(key))
    if not override.is_discrete_sweep():
        raise InputError(f"{key}={text} has no list of values: use range(…) or a,b,c")
    if isinstance(sweep, RangeSweep):
        extent = (sweep.stop or 0) - (sweep.start or 0)
        length = extent / sweep.step if sweep.step else math.inf
        if not length <= MAX_RUNS:
            raise InputError(f"{key}={text} asks for more than the limit of {MAX_RUNS:,} runs")
    return list(override.sweep_iterator(_plain))


def _disguised(text: str) -> str:
    return "".join(f"_moo{ord(character):06x}_" for character in text)


def _plain_key(quoted: re.Match[str]) -> str:
    name = re.sub(r"""\\(["'\\])""", r"\1", quoted[2])
    return f"{_disguised(name)}:" if quoted[3] else quoted[0]


def _plain(element: Any) -> Any:
    return _revealed(Override._convert_value(element))


def _revealed(value: Any) -> Any:
    if isinstance(value, list):
        return [_revealed(item) for item in value]
    if isinstance(value, dict):
        return {_revealed(name): _revealed(item) for name, item in value.items()}
    if isinstance(value, str):
        return _DISGUISED.sub(lambda match: chr(int(match[1], 16)), value)
    return value
