"""`lshade.differential_evolution` beside SciPy's."""
