"""Ablation (Fawcett and Hoos, 2016): from the default to the tuned configuration, the most useful change first."""

from dataclasses import dataclass
from random import Random

from tuner.context.context import Context
from tuner.context.planned import make_runs
from tuner.journal.recorded_job import PlannedPairs
from tuner.journal.records import AblationLine
from tuner.objective.assessment import Assessment
from tuner.objective.side_by_side import best_first, points_of
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration, Space

# No candidate drops out on fewer runs, however many there are.
MIN_RUNS_PER_CANDIDATE = 10


@dataclass
class Ablate:
    """The path is chosen on some fresh runs and measured on others, so that a lucky choice does not show as gain."""

    runs: int  # for each step
    name = "ablation"

    def why_not(self, scenario: Scenario) -> None:
        """It always applies."""

    def run(self, context: Context, answer: Configuration) -> Configuration:
        scenario = context.scenario
        measuring = scenario.fresh_pairs(StageName.ABLATION, self.runs)
        done = context.workspace.state.ablation
        if done and done.path[-1] == context.id(answer) and context.recorded.plan(StageName.ABLATION) == measuring:
            path = list(filter(None, map(context.recorded.configuration, done.path)))
        else:
            path = self._path(context, answer)
        make_runs(context, StageName.ABLATION, "Ablation, the path", list(map(scenario.contender, path)), measuring)
        context.record_plan(StageName.ABLATION, measuring)
        context.workspace.record(AblationLine(path=list(map(context.id, path))))
        return answer

    def _path(self, context: Context, answer: Configuration) -> list[Configuration]:
        scenario = context.scenario
        path = [scenario.space.default]
        while path[-1] != answer:
            choosing = scenario.fresh_pairs(StageName.ABLATION, self.runs, len(path) if scenario.measures_time else 1)
            Random(scenario.settings.seed).shuffle(choosing)
            candidates = [step for step in _single_changes(scenario.space, path[-1], answer) if step not in path]
            path.append(_best(context, candidates or [answer], choosing, f"Ablation, step {len(path)}"))
        return path


def _single_changes(space: Space, current: Configuration, tuned: Configuration) -> list[Configuration]:
    """A parameter that a change activates starts at its default. A forbidden step waits for a later round."""
    steps = []
    for index, (code, wanted) in enumerate(zip(current, tuned, strict=True)):
        if code is not None and wanted is not None and code != wanted:
            step = space.changed(current, {index: wanted})
            if step is not None and step[index] == wanted:
                steps.append(step)
    return steps


def _best(context: Context, candidates: list[Configuration], pairs: PlannedPairs, title: str) -> Configuration:
    """Successive halving: the worse half drops out, and the rest get twice the runs. Limits decide first."""
    scenario = context.scenario
    while len(candidates) > 1:
        used = pairs[: max(2 * len(pairs) // len(candidates), MIN_RUNS_PER_CANDIDATE)]
        contenders = {one: scenario.contender(one) for one in candidates}
        make_runs(context, StageName.ABLATION, title, list(contenders.values()), used)
        outcomes = {one: context.recorded.outcomes(contender, used) for one, contender in contenders.items()}
        assessments = {
            one: Assessment(scenario.goal, [[outcome] for outcome in own if outcome], True, scenario.is_deterministic)
            for one, own in outcomes.items()
        }
        candidates = best_first(scenario.goal.lead, points_of(assessments))[: (len(candidates) + 1) // 2]
    return candidates[0]
