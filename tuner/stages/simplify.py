"""The simplification stage: fresh training runs show which of a search's changes can go, and which digits."""

import statistics
import time

from tuner.context.context import POLL_SECONDS, Context
from tuner.context.planned import new_outcomes
from tuner.journal.recorded_job import PlannedPairs, RecordedJob, by_instance
from tuner.journal.records import SimplifiedLine
from tuner.model.surrogate import Surrogate, can_be_modelled, thinned
from tuner.runs.progress import Progress
from tuner.runs.run import Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.search.simplification import Simplification
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# The runs are shared among so many configurations: the default, the search's own, two sets of resets and a rounding.
# A deterministic target with few instances needs fewer runs for each, and so tries more.
CONFIGURATIONS = 5
# The default, the search's own and one other.
FEWEST_CONFIGURATIONS = 3
TITLE = "Simplification"


class Simplify:
    """Puts changes that earn nothing back to their defaults, and rounds the others."""

    name = StageName.SIMPLIFICATION.word

    def why_not(self, scenario: Scenario) -> str | None:
        if scenario.goal.is_front:
            return "the points of a front are kept as they were confirmed"
        if scenario.settings.portfolio:
            return "the members of a portfolio are kept as the rule learnt them"
        return None if scenario.settings.budget.simplify else "`budget.simplify` is 0"

    def run(self, context: Context, answer: Configuration) -> Configuration:
        job = context.recorded
        runs = allowed_runs(job)
        if job.tuned and job.state.simplified and job.state.simplified.allowed_runs in (None, runs):
            return job.tuned
        simplest, shows_gain = _simplified(context, answer, runs)
        record = SimplifiedLine(
            configuration=context.id(simplest),
            usage=context.usage(simplest),
            default_usage=context.usage(context.scenario.space.default),
            allowed_runs=runs,
            shows_gain=shows_gain,
        )
        context.workspace.record(record)
        return simplest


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


def _simplified(context: Context, found: Configuration, runs: int) -> tuple[Configuration, bool]:
    """The simplest form of `found` that so many runs confirm, and whether it shows a gain over the default."""
    scenario = context.scenario
    if found == scenario.space.default or runs < FEWEST_CONFIGURATIONS:
        return found, found != scenario.space.default
    pairs = _pairs(scenario, max(runs // CONFIGURATIONS, 1))
    is_exact = scenario.is_deterministic and len(pairs) == len(scenario.train)
    searched = thinned(context.recorded.observations(), [scenario.space.default, *context.recorded.winners])
    is_noisy = not scenario.is_deterministic
    surrogate = (
        Surrogate(scenario.space, scenario.objective, searched, is_noisy=is_noisy)
        if can_be_modelled(searched)
        else None
    )
    measuring = _Measuring(context, found, pairs, runs)
    simplification = Simplification(scenario, found, surrogate, measuring.costs, runs // len(pairs), is_exact)
    simplest = simplification.simplest()
    if measuring.done:
        context.observer.progress(Progress(TITLE, measuring.done, None, 1.0))
    return simplest, simplification.shows_gain()


def _pairs(scenario: Scenario, most: int) -> PlannedPairs:
    """Whole rounds over the instances, or over a sample of them. The seeds are those of the validation."""
    instance_count = min(most, len(scenario.train))
    return scenario.fresh_pairs(StageName.VALIDATION, most - most % instance_count)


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
        for _ in new_outcomes(context, StageName.SIMPLIFICATION, [contender], self._pairs):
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
