"""The table `evaluations`: its rows as Parquet, and as a DataFrame."""
