"""The portfolio stage: it learns the members and the rule from the search's runs, and makes none of its own."""

from collections.abc import Callable, Iterable

from tuner.inputs.values import canonical, digest
from tuner.journal.records import PortfolioLine
from tuner.runs.run import RunRecord
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration
from tuner.stages.context import Context


def record_portfolio(
    context: Context,
    problem: SearchProblem,
    runs: Iterable[RunRecord[Configuration]],
    single_best: Configuration,
    usage: Callable[[Configuration], str],
) -> None:
    """Unless that is done: the rule that was tested stays, whatever a later scikit-learn would learn."""
    from tuner.search.portfolio.assembly import assemble  # scikit-learn is an extra

    assert problem.features
    columns, _, seconds = problem.features
    learnt_from = digest(canonical([[column.model_dump() for column in columns], seconds.tolist()]))
    if (done := context.workspace.history.portfolio) and done.features == learnt_from:
        return
    members, forest, outline = assemble(problem, runs, single_best)
    record = PortfolioLine(
        members=[context.workspace.configuration_id(context.scenario.space.values(member)) for member in members],
        usages=list(map(usage, members)),
        rule=forest,
        outline=outline,
        features=learnt_from,
    )
    context.workspace.record(record)
