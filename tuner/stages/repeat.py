"""The stage that checks `deterministic: true`. If it is wrong, the later stages treat the target as noisy."""

from dataclasses import dataclass

from tuner.context.context import Context
from tuner.context.planned import new_outcomes
from tuner.journal.records import NoiseLine
from tuner.objective.repeatability import are_alike
from tuner.runs.run import RunRecord, Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration


@dataclass
class Repeat:
    """Makes one run of the searches' choice and one of the default again, with new seeds."""

    is_assumed: bool  # the file does not say `deterministic`, so its wrapper may well use a seed if it gets one
    name = "noise check"

    def why_not(self, scenario: Scenario) -> str | None:
        if not scenario.is_deterministic:
            return "the target is not taken to be deterministic"
        return None if scenario.settings.budget.simplify else "`budget.simplify` is 0"

    def run(self, context: Context, answer: Configuration) -> Configuration:
        scenario = context.scenario
        is_at_stake = answer != scenario.space.default or scenario.needs_confirmation or scenario.settings.portfolio
        if context.workspace.state.noise is None and is_at_stake:
            worked = [run for run in context.recorded.training_runs() if run.outcome.status is Status.OK]
            firsts = {run.key.configuration: run for run in reversed(worked)}
            runs = (firsts[one] for one in (answer, scenario.space.default) if one in firsts)
            context.workspace.record(NoiseLine(is_noisy=not all(self._repeats(context, run) for run in runs)))
        return answer

    def _repeats(self, context: Context, run: RunRecord[Configuration]) -> bool:
        """The seed is the first that the next stage has for that instance, so the run may serve twice."""
        scenario = context.scenario
        instance = scenario.train[run.key.instance]
        pairs = [(instance, scenario.fresh_seeds(StageName.VALIDATION, instance)[0])]
        contender = (scenario.as_noisy if self.is_assumed else scenario).contender(run.key.configuration)
        stage = StageName.VALIDATION if scenario.needs_confirmation else StageName.SIMPLIFICATION
        for _ in new_outcomes(context, stage, [contender], pairs):
            pass
        (again,) = context.recorded.outcomes(contender, pairs)
        assert again
        return are_alike(*(scenario.goal.observe(run.key, outcome).values for outcome in (run.outcome, again)))
