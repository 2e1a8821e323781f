"""The confirmation stage: under limits or for a front, fresh training runs judge what the searches put forward."""

from collections.abc import Sequence

from tuner.journal.confirmation import Confirmation
from tuner.runs.seeds import Stage
from tuner.space.space import Configuration
from tuner.stages.context import Context
from tuner.stages.planned import make_runs

# All candidates together get this share of the searches' runs, as if there were at least so many of them.
SHARE_OF_SEARCH = 0.5
FEWEST_CANDIDATES = 5
# Fewer runs would confirm nothing.
MIN_RUNS = 10
# Runs on every instance are worth this many times more runs, since they leave no luck of a sample.
FACTOR_FOR_ALL_INSTANCES = 3


def runs_to_confirm(context: Context, candidate_count: int) -> int:
    """For each candidate."""
    instance_count = len(context.scenario.train)
    runs = max(int(SHARE_OF_SEARCH * context.recorded.spent / max(candidate_count, FEWEST_CANDIDATES)), MIN_RUNS)
    if instance_count <= FACTOR_FOR_ALL_INSTANCES * runs:
        runs = max(runs, instance_count)
    return min(runs, context.scenario.settings.search.validation_runs)


def confirm(context: Context, candidates: Sequence[Configuration], runs: int) -> Configuration:
    """Returns the one to use. The first candidate must be the default."""
    confirmation = Confirmation(context.recorded, candidates, runs)
    contenders = list(map(context.scenario.contender, candidates))
    make_runs(context, Stage.VALIDATION, "Confirmation", contenders, confirmation.pairs)
    return confirmation.best
