"""What a step of a job must do, and how steps follow each other."""

from collections.abc import Sequence
from typing import Protocol

from tuner.context.context import Context
from tuner.journal.records import SkippedLine
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration


class Stage(Protocol):
    """A step of a job. What the journal already holds, it does not do again."""

    name: str

    def why_not(self, scenario: Scenario) -> str | None:
        """Why it does not apply to this scenario, in words for the user. None if it does."""

    def run(self, context: Context, answer: Configuration) -> Configuration:
        """Takes the job's answer so far, and returns the answer after this step."""


def run_stages(context: Context, stages: Sequence[Stage]) -> None:
    """The reasons of those that do not apply go to the journal, and so to the report."""
    scenario = context.recorded.declared
    reasons = {stage.name: reason for stage in stages if (reason := stage.why_not(scenario))}
    if scenario.is_timed and (reason := scenario.why_not_capped):
        reasons["capping"] = reason
    if reasons != context.workspace.state.skipped:
        context.workspace.record(SkippedLine(reasons=reasons))
    answer = scenario.space.default
    for stage in stages:
        if stage.name not in reasons:
            answer = stage.run(context, answer)
