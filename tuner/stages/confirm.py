"""The confirmation stage: fresh training runs choose among what the searches put forward. The test has no say."""

from tuner.context.context import Context
from tuner.context.planned import make_runs
from tuner.journal.confirmation import Confirmation
from tuner.journal.records import FrontLine
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration

# All candidates together get this share of the searches' runs, as if there were at least so many of them.
SHARE_OF_SEARCH = 0.5
FEWEST_CANDIDATES = 5
# Fewer runs would confirm nothing.
MIN_RUNS = 10
# Runs on every instance are worth this many times more runs, since they leave no luck of a sample.
FACTOR_FOR_ALL_INSTANCES = 3


class Confirm:
    """Runs the default and the searches' finalists side by side."""

    name = "confirmation"

    def why_not(self, scenario: Scenario) -> str | None:
        return None if scenario.needs_confirmation else "one search for one objective leaves nothing to choose among"

    def run(self, context: Context, answer: Configuration) -> Configuration:
        scenario = context.scenario
        job = context.recorded
        candidates = list(
            dict.fromkeys([scenario.space.default, *(one for s in job.searches for one in job.finalists(s))])
        )
        contenders = list(map(scenario.contender, candidates))
        if (
            job.is_settled
            and job.found
            and (made := job.plan(StageName.VALIDATION))
            and job.costs(contenders, made) is not None
        ):
            return job.found
        pairs = scenario.fresh_pairs(StageName.VALIDATION, runs_for_each(scenario, job.spent, len(candidates)))
        compared = scenario.compared.values() if scenario.goal.is_plain else ()  # the table of searches shows them
        make_runs(context, StageName.VALIDATION, "Confirmation", [*contenders, *compared], pairs)
        best = Confirmation(job, candidates, pairs).best
        record = FrontLine(candidates=list(map(context.id, candidates)), usages=list(map(context.usage, candidates)))
        if job.state.front != record:
            context.workspace.record(record)
        context.record_plan(StageName.VALIDATION, pairs)
        context.record_found(best)
        return best


def runs_for_each(scenario: Scenario, spent: float, candidate_count: int) -> int:
    """After searches of so many runs."""
    most = scenario.settings.search.validation_runs
    if scenario.goal.is_plain:  # repeated searches were asked for, and their winners are close
        return most
    instance_count = len(scenario.train)
    runs = max(int(SHARE_OF_SEARCH * spent / max(candidate_count, FEWEST_CANDIDATES)), MIN_RUNS)
    if instance_count <= FACTOR_FOR_ALL_INSTANCES * runs:
        runs = max(runs, instance_count)
    return min(runs, most)
