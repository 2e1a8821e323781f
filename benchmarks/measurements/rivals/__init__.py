"""Other tuners. Each has `version()`, and `search(case, seed)`, which returns its configurations."""
