"""Whether training runs speak for a configuration against the default. With no test, they have the last word."""

from tuner.model.effects import Z_95
from tuner.model.surrogate import Surrogate
from tuner.objective.assessment import Assessment
from tuner.objective.verdict import Verdict
from tuner.space.space import Configuration

# The lead that the model must see, in standard deviations of its belief.
LEAD_DEVIATIONS = 2.0


def fresh_runs_show_gain(tuned: Assessment, default: Assessment, *, is_exact: bool) -> bool | None:
    """None if they cannot tell."""
    judgement = tuned.against(default)
    if tuned.meets_limits and not default.meets_limits:
        return True
    if is_exact:
        return judgement.gain.size > 0 or judgement.verdict is Verdict.BETTER
    if judgement.verdict is not Verdict.NO_DIFFERENCE:
        return judgement.verdict is Verdict.BETTER
    return False if judgement.gain.by_failures < 0 and judgement.gain.size <= 0 else None


def model_shows_gain(surrogate: Surrogate, tuned: Configuration, default: Configuration) -> bool:
    """Also by the values alone: with few repeats, the model can take a lucky run for its configuration's merit."""
    views = (surrogate.differences([tuned, default], with_own_runs=with_own_runs) for with_own_runs in (True, False))
    return all(losses[1] > LEAD_DEVIATIONS / Z_95 * margins[1] for losses, margins in views)
