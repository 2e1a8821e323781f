"""The simplification stage: fresh training runs show which of a search's changes can go, and which digits."""

import statistics
import time

from tuner.journal.recorded_job import PlannedPairs, RecordedJob, by_instance
from tuner.runs.progress import Progress
from tuner.runs.run import Status
from tuner.runs.seeds import Stage
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration
from tuner.stages.context import POLL_SECONDS, Context
from tuner.stages.planned import new_outcomes
from tuner.statistics.arrays import Floats
from tuner.surrogate.simplification import Simplification
from tuner.surrogate.surrogate import Surrogate
from tuner.surrogate.training import Training

# The runs are shared among so many configurations: the default, the search's own, two sets of resets and a rounding.
# A deterministic target with few instances needs fewer runs for each, and so tries more.
CONFIGURATIONS = 5
# The default, the search's own and one other.
FEWEST_CONFIGURATIONS = 3
TITLE = "Simplification"


def allowed_runs(job: RecordedJob) -> int:
    """A share of the searches' runs. Under a budget of time, also of their time: these runs are never capped."""
    budget = job.scenario.settings.budget
    outcomes = [step.run.outcome for search in job.searches for step in search.steps]
    runs = job.spent
    full = [step.run.outcome for search in job.searches for step in search.steps if step.run.key.fidelity is None]
    whole = [outcome.seconds for outcome in full if outcome.status is not Status.CAPPED]
    if (budget.time or budget.target_time) and any(whole):
        runs = min(runs, sum(outcome.seconds for outcome in outcomes) / statistics.fmean(whole))
    return int(budget.simplify * runs)


def simplify(context: Context, found: Configuration, runs: int) -> tuple[Configuration, bool]:
    """The simplest form of `found` that so many runs confirm, and whether it shows a gain over the default."""
    scenario = context.scenario
    is_one_of_many = scenario.goal.is_front or scenario.settings.portfolio
    if found == scenario.space.default or runs < FEWEST_CONFIGURATIONS or is_one_of_many:
        return found, found != scenario.space.default
    pairs = _pairs(scenario, max(runs // CONFIGURATIONS, 1))
    is_exact = scenario.is_deterministic and len(pairs) == len(scenario.train)
    training = Training(context.recorded)
    surrogate = Surrogate(scenario, training) if training.can_explain else None
    measuring = _Measuring(context, found, pairs, runs)
    simplification = Simplification(scenario, found, surrogate, measuring.costs, runs // len(pairs), is_exact)
    simplest = simplification.simplest()
    if measuring.done:
        context.observer.progress(Progress(TITLE, measuring.done, None, 1.0))
    return simplest, simplification.shows_gain()


def _pairs(scenario: Scenario, most: int) -> PlannedPairs:
    """Whole rounds over the instances, or over a sample of them. The seeds are those of the validation."""
    instance_count = min(most, len(scenario.train))
    return scenario.fresh_pairs(Stage.VALIDATION, most - most % instance_count)


class _Measuring:
    """Runs one configuration after another on the same pairs, and shows the progress of all together."""

    def __init__(self, context: Context, found: Configuration, pairs: PlannedPairs, most_runs: int) -> None:
        self.done = 0
        self._found = found
        self._context = context
        self._pairs = pairs
        self._most_runs = most_runs
        self._last_shown = -POLL_SECONDS

    def costs(self, configuration: Configuration) -> Floats | None:
        context = self._context
        contender = context.scenario.contender(configuration)
        for _ in new_outcomes(context, Stage.SIMPLIFICATION, [contender], self._pairs):
            self.done += 1
            if time.monotonic() - self._last_shown > POLL_SECONDS and self.done < self._most_runs:
                self._last_shown = time.monotonic()
                context.observer.progress(Progress(TITLE, self.done, None, self.done / self._most_runs))
        costs = context.recorded.costs([contender], self._pairs)
        assert costs is not None
        is_ruled_out = context.recorded.is_barred(contender) or self._risks_limits(configuration)
        return None if is_ruled_out else by_instance(costs, self._pairs)[0]

    def _risks_limits(self, configuration: Configuration) -> bool:
        """The search's own is measured before any but the default."""
        job = self._context.recorded
        own = job.on_training(job.scenario.contender(configuration), self._pairs)
        if configuration == job.scenario.space.default:
            return not own.meets_limits
        return own.risks_more(job.on_training(job.scenario.contender(self._found), self._pairs))
