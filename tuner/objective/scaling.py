"""Costs in standard deviations of their instance, for `scale: per-instance`.

A run that is divided by a deviation of which it is part can never lie far out, so rare disasters would vanish from
the mean. Each run's deviation therefore comes from the instance's other repeats, and from the other instances.
Their variances are averaged, so that repeats which happen to agree cannot make one run outweigh all the rest.
"""

import numpy as np

from tuner.statistics.arrays import Floats, empty_is_nan

# What the other instances let one expect counts as this many degrees of freedom.
PRIOR_FREEDOM = 2
# A sum of squares that is this small a share of the one that it was subtracted from is rounding noise.
ROUNDING = 1e-12


def standardised(terms: Floats) -> tuple[Floats, Floats]:
    """Of (configurations, instances, repeats), the baseline first: the scores, and each pair's deviation."""
    with empty_is_nan():
        centred = terms - np.nanmean(terms, axis=(0, 2), keepdims=True)
        pooled = np.nanstd(terms, axis=(0, 2))
        expected = _expected(np.abs(np.nanmedian(terms[0], axis=1)), pooled)[:, None]
    others, freedom = _from_other_repeats(centred)
    weights = freedom / (freedom + PRIOR_FREEDOM)
    prior = np.minimum(expected, pooled[:, None])  # an instance whose runs all lie close together has its own scale
    deviations = np.hypot(np.sqrt(weights) * others, np.sqrt(1 - weights) * prior)
    deviations = np.where(deviations > 0, deviations, 1.0)
    return centred / deviations, deviations


def _from_other_repeats(centred: Floats) -> tuple[Floats, Floats]:
    """(instances, repeats): the deviation of all runs but that pair's, and its degrees of freedom."""
    unit = np.nan_to_num(np.abs(centred)).max(axis=(0, 2), keepdims=True)  # so that no square overflows
    known = np.nan_to_num(centred / np.where(unit > 0, unit, 1.0))
    parts = [part.sum(axis=0) for part in (~np.isnan(centred), known, known**2)]
    counts, totals, squares = (part.sum(axis=1, keepdims=True) - part for part in parts)
    variances = (squares - totals**2 / np.maximum(counts, 1)) / np.maximum(counts, 1)
    return unit[0] * np.sqrt(np.where(variances > ROUNDING, variances, 0.0)), np.maximum(counts - 1, 0)


def _expected(levels: Floats, deviations: Floats) -> Floats:
    """Each instance's deviation: the usual share of the baseline's level, or the usual size if that fits better."""
    is_usable = (deviations > 0) & (levels > 0)
    if not is_usable.any():
        return deviations
    sizes = np.log(deviations[is_usable])
    shares = sizes - np.log(levels[is_usable])
    expected = deviations.copy()
    if shares.var() <= sizes.var():
        expected[is_usable] = levels[is_usable] * np.exp(np.median(shares))
    else:
        expected[is_usable] = np.exp(np.median(sizes))
    return expected
