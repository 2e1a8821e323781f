"""Ablation (Fawcett and Hoos, 2016): from the default to the tuned configuration, the most useful change first."""

from dataclasses import dataclass
from random import Random

from tuner.context.context import Context
from tuner.context.planned import make_runs
from tuner.journal.recorded_job import PlannedPairs
from tuner.journal.records import AblationLine
from tuner.objective.ranking import best_first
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
        choosing = scenario.fresh_pairs(StageName.VALIDATION, self.runs)
        Random(scenario.settings.seed).shuffle(choosing)
        path = [scenario.space.default]
        while path[-1] != answer:
            candidates = [step for step in _single_changes(scenario.space, path[-1], answer) if step not in path]
            path.append(_best(context, candidates or [answer], choosing, f"Ablation, step {len(path)}"))
        measuring = scenario.fresh_pairs(StageName.ABLATION, self.runs)
        make_runs(context, StageName.ABLATION, "Ablation, the path", list(map(scenario.contender, path)), measuring)
        context.record_plan(StageName.ABLATION, measuring)
        context.workspace.record(AblationLine(path=list(map(context.id, path))))
        return answer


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
    """Successive halving: the worse half drops out, and the rest get twice the runs."""
    scenario = context.scenario
    while len(candidates) > 1:
        used = pairs[: max(2 * len(pairs) // len(candidates), MIN_RUNS_PER_CANDIDATE)]
        costs = make_runs(context, StageName.ABLATION, title, [scenario.contender(one) for one in candidates], used)
        order = best_first(scenario.objective, costs, [instance.position for instance, _ in used])
        candidates = [candidates[index] for index in order[: (len(order) + 1) // 2]]
    return candidates[0]
