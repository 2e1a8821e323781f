"""Limits, fronts and fidelity, beside Optuna, SMAC3 and DEHB on public measurements."""
