"""What a search that is driven from outside has found so far."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from tuner.objective.front import Point, in_order
from tuner.objective.ranking import value_on
from tuner.scenario.scenario import Scenario
from tuner.search.methods import front_found
from tuner.search.problem import SearchProblem
from tuner.search.strategy import Strategy
from tuner.selection.rule import Rule
from tuner.space.space import Configuration


class Answers:
    """Each takes a fit, and so is worked out when it is first needed. They hold until the search moves."""

    def __init__(self, scenario: Scenario, problem: SearchProblem, strategy: Strategy) -> None:
        self._scenario = scenario
        self._problem = problem
        self._strategy = strategy

    @cached_property
    def _points(self) -> Sequence[Point[Configuration]]:
        return front_found(self._strategy, self._problem) if len(self._strategy.runs) else ()

    @property
    def finalists(self) -> list[Configuration]:
        """The best first."""
        return [point.configuration for point in self._points] or [self._strategy.incumbent]

    @property
    def best_cost(self) -> float | None:
        return value_on(self._scenario.goal.lead, self._strategy.runs.costs_of(self.finalists[0]))

    @property
    def front(self) -> list[dict[str, Any]]:
        goal = self._scenario.goal
        points = self._points if goal.is_front else self._points[:1]
        if goal.is_plain and (cost := self.best_cost) is not None:
            points = [Point(self.finalists[0], [cost], 0.0)]
        return [
            {"configuration": self._scenario.space.values(point.configuration), "values": goal.named(point.values)}
            for point in in_order(goal, [point for point in points if point.is_allowed])
        ]

    @cached_property
    def portfolio(self) -> tuple[list[Configuration], Rule | None]:
        if not self._scenario.settings.portfolio:
            return self.finalists[:1], None
        from tuner.search.portfolio.assembly import assemble  # scikit-learn is an extra

        members, forest, _ = assemble(self._problem, self._strategy.runs, self.finalists[0])
        return members, Rule(forest) if forest else None
