"""The p-values that Optuna's pruner asks SciPy for. With ties, SciPy's own take minutes for each search."""

from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.stats import rankdata, wilcoxon

# Up to this many differences, SciPy counts through all their signs.
MAX_COUNTED = 13


@cache
def _signs(count: int) -> Any:
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(float)


def quick_wilcoxon(differences: Any, alternative: str, zero_method: str) -> Any:
    if not 2 <= len(differences) <= MAX_COUNTED or zero_method != "zsplit":
        return wilcoxon(differences, alternative=alternative, zero_method=zero_method)
    ranks = rankdata(abs(differences)) * (differences != 0)
    observed = ranks[differences > 0].sum()
    sums = _signs(len(ranks)) @ ranks
    return SimpleNamespace(pvalue=(sums >= observed if alternative == "greater" else sums <= observed).mean())
