"""Is a configuration better than the baseline? The objective decides, with a surcharge for failures."""

import math
from enum import StrEnum
from typing import NamedTuple

from tuner.objective.failures import Failures
from tuner.objective.gain import CONFIDENCE, UNSEEN_EVENTS, Gain, PairedCosts
from tuner.objective.objective import Objective
from tuner.statistics.arrays import Floats

# A test in stages stops early only at this confidence (Haybittle and Peto's rule), so its last look can use 95%.
EARLY_CONFIDENCE = 0.999
# A mean's gain ends a test early only if it would survive one more run that costs this many times the usual.
DISASTER_FACTOR = 20
# The runs that each configuration may get in a test in stages, as a share of the search's.
# For two configurations, the test then costs at most as much as the search. A quantile needs twice the runs.
TEST_SHARE_FOR_MEANS = 0.5
TEST_SHARE_FOR_QUANTILES = 1.0


class Verdict(StrEnum):
    """The answer of a test."""

    BETTER = "better"
    WORSE = "worse"
    NO_DIFFERENCE = "no_difference"


class Judgement(NamedTuple):
    """A verdict, and what it rests on."""

    verdict: Verdict
    gain: Gain
    by_failures: bool  # the losing side surely fails more often


def judge(
    objective: Objective,
    costs: Floats,
    baseline: Floats,
    *,
    over_instances: bool,
    confidence: float = CONFIDENCE,
    is_exact: bool = False,
) -> Judgement:
    """Costs are (instances, repeats), paired by seed. A failure that the objective does not price is NaN."""
    paired = PairedCosts(objective, costs, baseline, is_exact=is_exact)
    gain = paired.gain(over_instances=over_instances, confidence=confidence)
    excess = paired.sure_excess(over_instances=over_instances, confidence=confidence)
    if costs.size in (paired.failures.only_own, paired.failures.only_other):
        excess = paired.failures.excess()
    by_gain = (gain.low > 0) - (gain.high < 0)
    by_failures = (excess < 0) - (excess > 0)
    lead = by_failures if math.isnan(gain.low) else by_gain
    verdict = {1: Verdict.BETTER, 0: Verdict.NO_DIFFERENCE, -1: Verdict.WORSE}[lead]
    return Judgement(verdict, gain, by_failures=lead == by_failures != 0)


def is_clear(objective: Objective, costs: Floats, baseline: Floats, *, over_instances: bool) -> bool:
    """Whether more runs could hardly change the verdict."""
    judgement = judge(objective, costs, baseline, over_instances=over_instances, confidence=EARLY_CONFIDENCE)
    if judgement.verdict is Verdict.NO_DIFFERENCE or judgement.by_failures:
        return judgement.by_failures
    winner, loser = (costs, baseline) if judgement.verdict is Verdict.BETTER else (baseline, costs)
    if Failures.between(winner, loser).excess() > 0:
        return False
    paired = PairedCosts(objective, costs, baseline)
    if not objective.is_average:
        return paired.locates_quantile
    baseline_value, own_value = paired.values()
    if objective.is_geometric:  # a disaster moves it little, so it must survive as many as may have gone unseen
        log_ratio = abs(math.log(baseline_value) - math.log(own_value))
        return log_ratio > UNSEEN_EVENTS * math.log(DISASTER_FACTOR) / costs.size
    winners_value = own_value if winner is costs else baseline_value
    return abs(baseline_value - own_value) > DISASTER_FACTOR * abs(winners_value) / costs.size


def stages_of_test(objective: Objective, first_repeats: int, instance_count: int, search_runs: int) -> list[int]:
    """The repeats at which a test looks at its result. They double, until the allowance is spent."""
    allowance = search_runs * (TEST_SHARE_FOR_MEANS if objective.is_average else TEST_SHARE_FOR_QUANTILES)
    last_repeats = round(allowance / instance_count)
    stages = [first_repeats]
    while stages[-1] < last_repeats:
        stages.append(min(2 * stages[-1], last_repeats))
    return stages


def barring(judgement: Judgement, *, is_barred: bool, baseline_is_barred: bool) -> Judgement:
    """One wrong answer outweighs all else."""
    if not is_barred and not baseline_is_barred:
        return judgement
    return Judgement(Verdict.WORSE if is_barred else Verdict.BETTER, judgement.gain, by_failures=True)
