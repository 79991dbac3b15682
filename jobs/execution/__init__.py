"""Stage 2, execute: from specs to the records of finished or failed runs."""
