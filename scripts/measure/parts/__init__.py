"""The parts of docs/results.md. Each module has `TABLES`, and `base.py` says what a table is."""
