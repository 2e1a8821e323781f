"""The test stage: every contender on runs that the search never saw."""

from tuner.context.context import Context
from tuner.context.planned import make_runs
from tuner.journal.recorded_job import PlannedPairs
from tuner.objective.verdict import stages_of_test
from tuner.runs.seeds import StageName
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import TUNED, Entrant, Scenario
from tuner.scenario.test_plan import TestPlan
from tuner.space.space import Configuration

# With no search and no `budget.runs`, a test in stages is allowed what it would be after this many runs.
RUNS_OF_ABSENT_SEARCH = 300


class Test:
    """Runs the default, the tuned configuration and those under `compare` in turns."""

    name = "test"

    def why_not(self, scenario: Scenario) -> str | None:
        return None if scenario.test else "the scenario has no `test`"

    def run(self, context: Context, answer: Configuration) -> Configuration:
        plan = context.scenario.test
        assert plan
        contenders = context.recorded.entrants()
        if _is_done(context, contenders):
            return answer
        if plan.in_stages:
            pairs = _test_in_stages(context, plan, contenders)
        else:
            pairs = plan.pairs(plan.repeats)
            make_runs(context, StageName.TEST, "Test", list(contenders.values()), pairs)
        context.record_plan(StageName.TEST, pairs)
        return answer


def _is_done(context: Context, contenders: dict[str, Entrant]) -> bool:
    """Under this very scenario, in whichever release."""
    job = context.recorded
    pairs = job.plan(StageName.TEST)
    is_same = pairs and job.state.plans[StageName.TEST].scenario.scenario == job.state.scenario.scenario
    return bool(is_same and pairs and job.costs(contenders.values(), pairs) is not None)


def _test_in_stages(context: Context, plan: TestPlan, contenders: dict[str, Entrant]) -> PlannedPairs:
    """Until every verdict is clear, or the allowance is spent. Returns the runs that were made."""
    scenario = context.scenario
    recorded = context.recorded
    search_runs = round(recorded.spent) or scenario.settings.budget.runs or RUNS_OF_ABSENT_SEARCH
    stages = stages_of_test(scenario.goal.lead, plan.repeats, len(plan.instances), search_runs)
    listed = list(contenders.values())
    ids = {name: list(map(context.workspace.contender_id, one.members)) for name, one in contenders.items()}
    baseline = scenario.settings.baseline
    duels = [(name, baseline) for name in contenders if ids[name] != ids[baseline]]  # the search may keep the default
    duels += [(PORTFOLIO, TUNED)] if recorded.portfolio and PORTFOLIO in contenders else []
    for number, repeats in enumerate(stages, start=1):
        pairs = plan.pairs(repeats)
        title = "Test" if number == 1 else f"Test, stage {number}"
        make_runs(context, StageName.TEST, title, listed, pairs)
        if repeats == stages[-1] or _is_out_of_time(context, listed, pairs):
            break
        sampled = plan.samples_instances
        assessed = {name: recorded.assessment(one, pairs, over_instances=sampled) for name, one in contenders.items()}
        if all(one.ignores_seed for one in assessed.values()):  # more repeats would only give the same again
            break
        if all(recorded.is_barred(contenders[own]) or assessed[own].is_clear(assessed[rival]) for own, rival in duels):
            break
    return pairs


def _is_out_of_time(context: Context, contenders: list[Entrant], pairs: PlannedPairs) -> bool:
    """Under a budget of time: whether twice these runs would take longer than the search's did."""
    budget = context.scenario.settings.budget
    recorded = context.recorded
    if not recorded.searches or not (budget.time or budget.target_time):
        return False
    seconds = sum(outcome.seconds for one in contenders for outcome in recorded.outcomes(one, pairs) if outcome)
    return 2 * seconds > sum(search.target_seconds for search in recorded.searches)
