"""What stands between a job's figures and the truth: answers that were wrong or unchecked, and unsteady times."""

from collections.abc import Iterator

import numpy as np

from tuner.findings.findings import Findings
from tuner.runs.run import RunRecord, Status
from tuner.runs.seeds import StageName
from tuner.statistics.drift import drift


def cautions(findings: Findings) -> Iterator[str]:
    targets = findings.scenario.targets_by_owner().values()
    yield from _answers(findings)
    yield from _noise(findings)
    if any(target.timed and not target.is_checked for target in targets):
        yield "Answers were not checked, and a configuration can be fast because it is wrong. Set `target.check`."
    yield from _shared_defaults(findings)


def _answers(findings: Findings) -> Iterator[str]:
    wrong = [run for run in findings.failures if run.outcome.status is Status.WRONG]
    if wrong:
        count = len({run.key.configuration for run in wrong})
        yield (
            f"Runs with a wrong answer: {len(wrong):,}. Configurations that this bars: {count:,}. "
            f"The first: {wrong[0].outcome.cause}."
        )
    if missing := sum(run.stage is StageName.REFERENCE for run in findings.failures):
        yield f"The baseline failed on {missing:,} of the instances, so answers were not checked there."


def _noise(findings: Findings) -> Iterator[str]:
    comparison = findings.comparison
    if findings.state.noise and findings.state.noise.is_noisy:
        yield (
            "The target was taken to be deterministic, but a repeated run gave another result. So the steps after the "
            "search treated it as noisy. With `deterministic: false`, the search does too."
        )
    elif comparison and comparison.deterministic and not comparison.declared_deterministic:
        yield "The seed changed nothing in the test. If that is always so, `deterministic: true` saves runs."


def _shared_defaults(findings: Findings) -> Iterator[str]:
    """An entry of `compare` with other fixed values may be meant as another algorithm, with settings of its own."""
    scenario = findings.scenario
    for name, entry in scenario.settings.compare.items():
        inherited = [one for one in scenario.space.index if one not in {*entry.parameters, *entry.fixed}]
        if entry.fixed and inherited and not entry.target:
            yield (
                f"{name} shares the scenario's target, so it ran with the scenario's defaults, such as that of "
                f"`{inherited[0]}`. To run it with its own, give it a `target`."
            )


def unsafe_times(findings: Findings) -> Iterator[str]:
    targets = findings.scenario.targets_by_owner().values()
    if not any(target.timed for target in targets):
        return
    other_clock = "" if findings.scenario.goal.lead.quantity == "CPU time" else " `cost: cpu-time` may help too."
    for stage, consequence in (
        (StageName.SEARCH, "The search compared runs from different times, so its choice may be poor."),
        (StageName.TEST, "The configurations took turns, so the verdict is fair, but its figures may not repeat."),
    ):
        full = (run for run in findings.state.runs if run.stage is stage and run.key.fidelity is None)
        runs = [run for run in full if (run.outcome.cost or 0) > 0]
        if runs and (ratio := _drift(runs, shares_seeds=stage is StageName.TEST)):
            yield (
                f"Times are unsafe: the machine's speed drifted by {ratio - 1:.0%} during the {stage.word}. "
                f"{consequence} Use an idle machine, or fewer workers.{other_clock}"
            )


def _drift(runs: list[RunRecord[int]], *, shares_seeds: bool) -> float | None:
    """In the test, all configurations run a seed at about the same time, and a hard seed is hard for all."""
    work: dict[tuple[int, int], int] = {}
    occasions: dict[object, int] = {}
    return drift(
        np.array([run.outcome.cost for run in runs]),
        np.array([work.setdefault((run.key.configuration, run.key.instance), len(work)) for run in runs]),
        np.array([occasions.setdefault(run.key.pair if shares_seeds else run.number, len(occasions)) for run in runs]),
    )
