"""The solutions of a run by name: as a DataFrame, and as the JSON that is stored."""

import json
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from moo.variables.legend import free_name, numbered, output_name

if TYPE_CHECKING:
    import pandas as pd

    from moo.run import Result
    from moo.watching.snapshot import Snapshot


def designs_frame(result: "Result | Snapshot") -> "pd.DataFrame":
    import pandas as pd  # only now, since it takes longer to load than most runs take

    columns = _columns(result, lambda variable, X: variable.each(X))
    violation = {free_name("violation", columns): result.violation}
    return pd.DataFrame({name: pd.Series(v) for name, v in columns.items()} | violation)


def stored_designs(result: "Result") -> list[str]:
    """For the column `design` of the table `fronts`."""
    columns = _columns(result, lambda variable, X: variable.stored(X))
    return [
        json.dumps(dict(zip(columns, map(_for_json, row), strict=True)))
        for row in zip(*columns.values(), strict=True)
    ]


def _columns(
    result: "Result | Snapshot", values_of: Callable[..., list[Any]]
) -> dict[str, list[Any]]:
    """The variables, the objectives, and then the other outputs."""
    legend, X, F = result.legend, result.X, result.F
    if legend is None:
        names = numbered("x", X.shape[1]) + numbered("f", F.shape[1])
        return dict(zip(names, np.hstack([X, F]).T.tolist(), strict=True))
    columns = {name: values_of(variable, X[:, span]) for name, variable, span in legend.spans()}
    outputs = dict(zip(legend.objectives, F.T.tolist(), strict=True))
    for name in dict.fromkeys(name for kept in result.outputs for name in kept):
        outputs[name] = [_native(kept.get(name)) for kept in result.outputs]
    for name, variable, span in legend.spans():
        if name in outputs and _for_json(outputs[name]) == variable.stored(X[:, span]):
            del outputs[name]  # it only hands the variable back
    return columns | {output_name(name, legend.variables): v for name, v in outputs.items()}


def _native(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _for_json(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return list(map(_for_json, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
