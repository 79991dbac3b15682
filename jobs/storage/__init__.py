"""Stage 3, store: records as the Parquet tables of a results folder, and back."""
