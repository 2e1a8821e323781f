"""The simplification stage: fresh training runs show which of a search's changes can go, and which digits."""

import statistics

from tuner.context.context import Context
from tuner.context.trials import FreshTrials
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import SimplifiedLine
from tuner.model.surrogate import Surrogate, can_be_modelled, thinned
from tuner.objective.repeatability import ignores_seed
from tuner.runs.observations import Observations
from tuner.runs.run import Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.search.simplifying.simplification import Simplification
from tuner.search.simplifying.support import fresh_runs_show_gain, model_shows_gain
from tuner.space.space import Configuration

# The default and the search's own must each have a run.
FEWEST_RUNS = 2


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
    default = scenario.space.default
    if found == default or runs < FEWEST_RUNS:
        return found, found != default
    searched = thinned(context.recorded.observations(), [default, *context.recorded.winners])
    is_deterministic = scenario.is_deterministic or ignores_seed((run.key[:2], run.values) for run in searched)

    def surrogate(table: Observations[Configuration], criterion: int) -> Surrogate:
        return Surrogate(scenario.space, scenario.goal, table, criterion, is_noisy=not is_deterministic)

    criteria = range(len(scenario.goal.criteria) if can_be_modelled(searched) else 0)
    trials = FreshTrials(context, runs, is_deterministic=is_deterministic)
    simplest = Simplification(scenario.space, found, [surrogate(searched, one) for one in criteria], trials).simplest()
    trials.finish()
    if simplest == default:
        return simplest, False
    of_default, of_found = trials.compare(default, found)
    shows_gain = fresh_runs_show_gain(of_found, of_default, is_exact=trials.is_exact)
    if shows_gain is None:
        # The search's times are from different moments, so the runs that took turns must at least agree.
        agrees = not scenario.measures_time or of_found.against(of_default).gain.size > 0
        everything = Observations([*searched, *trials.observations()])
        shows_gain = agrees and model_shows_gain(surrogate(everything, 0), found, default)
    return simplest, shows_gain
