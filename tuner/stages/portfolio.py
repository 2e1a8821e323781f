"""The portfolio stage."""

from dataclasses import dataclass

from tuner.context.context import Context
from tuner.inputs.values import canonical, digest
from tuner.journal.records import PortfolioLine
from tuner.runs.features import Features
from tuner.scenario.scenario import Scenario
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration


@dataclass
class Portfolio:
    """Learns the members and the rule from the search's runs, and makes none of its own."""

    features: Features | None
    name = "portfolio"

    def why_not(self, scenario: Scenario) -> str | None:
        return None if scenario.settings.portfolio else "the scenario has no `portfolio`"

    def run(self, context: Context, answer: Configuration) -> Configuration:
        """The rule that was tested stays, whatever a later scikit-learn would learn."""
        from tuner.search.portfolio.assembly import assemble  # scikit-learn is an extra

        job = context.recorded
        problem = SearchProblem.of(job.declared, (), self.features)
        assert problem.features
        columns, _, seconds = problem.features
        learnt_from = digest(canonical([[column.model_dump() for column in columns], seconds.tolist()]))
        if (done := job.state.portfolio) and done.features == learnt_from:
            return answer
        members, forest, outline = assemble(problem, job.observations(), answer)
        record = PortfolioLine(
            members=list(map(context.id, members)),
            usages=list(map(context.usage, members)),
            rule=forest,
            outline=outline,
            features=learnt_from,
        )
        context.workspace.record(record)
        return answer
