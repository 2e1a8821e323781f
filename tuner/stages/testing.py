"""The test stage: every contender on runs that the search never saw."""

from tuner.journal.recorded_job import PlannedPairs
from tuner.journal.records import RepeatsLine
from tuner.objective.verdict import stages_of_test
from tuner.runs.seeds import Stage
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import TUNED, Entrant
from tuner.scenario.test_plan import TestPlan
from tuner.stages.context import Context
from tuner.stages.planned import make_runs

# With no search and no `budget.runs`, a test in stages is allowed what it would be after this many runs.
RUNS_OF_ABSENT_SEARCH = 300


def run_test(context: Context, plan: TestPlan) -> None:
    contenders = context.recorded.entrants()
    if plan.in_stages:
        _record(context, _test_in_stages(context, plan, contenders))
    else:
        make_runs(context, Stage.TEST, "Test", list(contenders.values()), plan.pairs(plan.repeats))


def _test_in_stages(context: Context, plan: TestPlan, contenders: dict[str, Entrant]) -> int:
    """Until every verdict is clear, or the allowance is spent. Returns the repeats that were made."""
    scenario = context.scenario
    recorded = context.recorded
    search_runs = round(recorded.spent) or scenario.settings.budget.runs or RUNS_OF_ABSENT_SEARCH
    stages = stages_of_test(scenario.objective, plan.repeats, len(plan.instances), search_runs)
    listed = list(contenders.values())
    ids = {name: list(map(context.workspace.contender_id, one.members)) for name, one in contenders.items()}
    baseline = scenario.settings.baseline
    duels = [(name, baseline) for name in contenders if ids[name] != ids[baseline]]  # the search may keep the default
    duels += [(PORTFOLIO, TUNED)] if recorded.portfolio and PORTFOLIO in contenders else []
    for number, repeats in enumerate(stages, start=1):
        pairs = plan.pairs(repeats)
        if recorded.costs(listed, pairs) is None:
            _record(context, None)
        title = "Test" if number == 1 else f"Test, stage {number}"
        make_runs(context, Stage.TEST, title, listed, pairs)
        if repeats == stages[-1] or _is_out_of_time(context, listed, pairs):
            break
        sampled = plan.samples_instances
        assessed = {name: recorded.assessment(one, pairs, over_instances=sampled) for name, one in contenders.items()}
        if all(recorded.is_barred(contenders[own]) or assessed[own].is_clear(assessed[rival]) for own, rival in duels):
            break
    return repeats


def _is_out_of_time(context: Context, contenders: list[Entrant], pairs: PlannedPairs) -> bool:
    """Under a budget of time: whether twice these runs would take longer than the search's did."""
    budget = context.scenario.settings.budget
    recorded = context.recorded
    if not recorded.searches or not (budget.time or budget.target_time):
        return False
    seconds = sum(outcome.seconds for one in contenders for outcome in recorded.outcomes(one, pairs) if outcome)
    return 2 * seconds > sum(search.target_seconds for search in recorded.searches)


def _record(context: Context, repeats: int | None) -> None:
    record = RepeatsLine(repeats=repeats)
    if context.workspace.history.repeats != record:
        context.workspace.record(record)
