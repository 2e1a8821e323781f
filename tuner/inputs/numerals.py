"""Numbers as people read them."""

import math

# In this range a number reads better in full, with commas, than with an exponent.
WRITTEN_IN_FULL = (1e4, 1e9)


def number(value: float) -> str:
    if not math.isfinite(value):
        return "n/a"
    return f"{value:,.0f}" if WRITTEN_IN_FULL[0] <= abs(value) < WRITTEN_IN_FULL[1] else f"{value:.4g}"
