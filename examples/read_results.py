"""Read the truss study with pandas and DuckDB alone.

python examples/read_results.py results/truss_study
"""

import sys
from pathlib import Path

import duckdb
import pandas as pd

LIGHTEST = """
    select algorithm, variant, min(f[1]) * 1000 as litres,
        arg_min(design ->> 'depth', f[1])::double as depth
    from read_parquet($fronts) fronts join read_parquet($runs) runs using (run_id)
    where feasible and f[2] <= $stress
    group by all
    order by litres
"""


def hypervolumes(folder: Path) -> pd.DataFrame:
    """Quartiles over the seeds. Runs that share a setting_id differ in their seed alone."""
    runs = pd.read_parquet(folder / "runs")
    by_setting = runs.groupby(["algorithm", "variant", "setting_id"], dropna=False)["hv"]
    return by_setting.describe()[["count", "25%", "50%", "75%"]].droplevel("setting_id")


def lightest_designs(folder: Path, stress: float) -> pd.DataFrame:
    """Each algorithm's lightest truss within a stress in kPa. DuckDB's lists count from 1."""
    tables = {name: str(folder / name / "*.parquet") for name in ("runs", "fronts")}
    return duckdb.execute(LIGHTEST, {**tables, "stress": stress}).df()


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    print("Hypervolume", hypervolumes(folder).round(1).to_string(), sep="\n", end="\n\n")
    lightest = lightest_designs(folder, 32_000).round(2)
    print("Lightest design within 32 MPa", lightest.to_string(index=False), sep="\n")
