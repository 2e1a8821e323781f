"""The validation stage: among several searches, fresh training runs decide. The test instances have no say."""

from tuner.objective.ranking import best_first
from tuner.runs.seeds import Stage
from tuner.space.space import Configuration
from tuner.stages.context import Context
from tuner.stages.planned import make_runs


def best_winner(context: Context) -> Configuration:
    """The default and the named configurations are run too, for the report."""
    scenario = context.scenario
    winners = context.recorded.winners
    if len(winners) == 1:
        return winners[0]
    pairs = scenario.fresh_pairs(Stage.VALIDATION, scenario.settings.search.validation_runs)
    contenders = [*map(scenario.contender, winners), *scenario.contenders(None).values()]
    costs = make_runs(context, Stage.VALIDATION, "Validation", contenders, pairs)
    order = best_first(scenario.objective, costs[: len(winners)], [instance.position for instance, _ in pairs])
    allowed = [index for index in order if not context.recorded.is_barred(contenders[index])]
    return winners[allowed[0]] if allowed else scenario.space.default
