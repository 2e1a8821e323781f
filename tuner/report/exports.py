"""The outputs for programs: result.json, and the CSV files of runs, configurations and incumbents."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from tuner.findings.advice import advice
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.findings.importance import Importance
from tuner.inputs.values import describe, text_of
from tuner.objective.assessment import Assessment
from tuner.objective.front import Point
from tuner.objective.gain import Gain
from tuner.report import recommending
from tuner.report.blocks import Table
from tuner.report.evidence import evidence, warnings
from tuner.report.formats import as_csv
from tuner.report.phrases import SIGNS
from tuner.report.sentences import verdict
from tuner.report.tables import NOT_DETECTED
from tuner.runs.fidelity import length_of
from tuner.runs.run import COST, Measurement, as_measurement
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import DEFAULT, TUNED

# Fields may be added without raising this.
RESULT_FORMAT = 1


def details(findings: Findings) -> dict[str, Any]:
    """All of result.json."""
    space = findings.scenario.space
    comparison = findings.comparison
    standing = findings.standing
    importances = _importances(findings)
    return {
        "format": RESULT_FORMAT,
        "best": describe(space.values(findings.best)),
        "best_cost": findings.best_cost,
        "default_cost": findings.training_costs.get(DEFAULT, [None])[0],
        "tuned": describe(space.values(findings.tuned)) if findings.tuned else None,
        "recommended": describe(space.values(findings.recommendation.configuration)),
        "default": describe(space.values(space.default)),
        "runs": findings.run_counts,
        "verdict": standing.verdict.value if standing else "untested",
        "verdict_scope": comparison.scope if comparison else None,
        "gain": _gain(standing.gain) if standing else None,
        "effect": standing.effect._asdict() if standing else None,
        "front": [point | {"configuration": describe(point["configuration"])} for point in front(findings)],
        "limits": _limits(findings.assessments[TUNED]) if TUNED in findings.assessments else [],
        "portfolio": list(map(describe, portfolio(findings))),
        "against_single_best": _against_single_best(findings),
        "baseline": findings.scenario.settings.baseline,
        "comparisons": {name: _standing(comparison, name) for name in comparison.standings} if comparison else {},
        "mean_ranks": comparison.mean_ranks if comparison else {},
        "friedman": comparison.friedman._asdict() if comparison and comparison.friedman else None,
        "searches": [
            {"best": describe(space.values(winner)), "runs": len(search.steps), "ending": search.ending}
            for search, winner in zip(findings.searches, findings.winners, strict=True)
        ],
        "usage": findings.usage,
        "recommended_usage": findings.recommendation.usage,
        "importance": {name: one.share for name, one in importances.items()},
        "importance_intervals": {
            name: {"low": one.low, "high": one.high} if one.curve.detected else NOT_DETECTED
            for name, one in importances.items()
        },
        "summary": list(filter(None, (say(findings) for say in (verdict, evidence, recommending.sentence)))),
        "skipped": findings.state.skipped,
        "advice": list(advice(findings)),
    }


def front(findings: Findings) -> list[dict[str, Any]]:
    """With one objective, `best` is its only point."""
    scenario = findings.scenario
    points = findings.confirmation.front if findings.confirmation else []
    if scenario.goal.is_plain and findings.best_cost is not None:
        points = [Point(findings.best, [findings.best_cost], 0.0)]
    return [
        {"configuration": scenario.space.values(point.configuration), "values": scenario.goal.named(point.values)}
        for point in points
    ]


def portfolio(findings: Findings) -> list[dict[str, Any]]:
    """Unless the scenario asks for one, `best` is its only member."""
    members = findings.portfolio.members if findings.portfolio else [findings.best]
    return list(map(findings.scenario.space.values, members))


def _against_single_best(findings: Findings) -> dict[str, Any] | None:
    if findings.portfolio is None or (judgement := findings.portfolio.against_single_best) is None:
        return None
    return {"verdict": judgement.verdict.value, "gain": _gain(judgement.gain)}


def _limits(assessment: Assessment) -> list[dict[str, Any]]:
    return [
        {
            "of": one.limit.objective.measurement,
            "aggregate": one.limit.objective.aggregate,
            one.limit.key: one.limit.bound,
            **_finite(one.estimate._asdict()),
            "met": one.is_met,
            "sure": one.is_sure,
        }
        for one in assessment.compliances
    ]


def _objectives(own: Assessment, baseline: Assessment) -> list[dict[str, Any]]:
    return [
        {"of": one.measurement, "aggregate": one.aggregate, "verdict": verdict.value, "gain": _gain(gain)}
        for one, (verdict, gain, _) in zip(own.goal.objectives, own.by_objectives(baseline), strict=True)
    ]


def _gain(gain: Gain) -> dict[str, float | None]:
    """The failures' part is named only where there is one."""
    return _finite({name: figure for name, figure in gain._asdict().items() if figure or name != "by_failures"})


def _finite(figures: Mapping[str, float]) -> dict[str, float | None]:
    """JSON has no NaN."""
    return {name: value if math.isfinite(value) else None for name, value in figures.items()}


def _standing(comparison: Comparison, name: str) -> dict[str, Any]:
    standing = comparison.standings[name]
    sides = ("baseline", "own")
    own = comparison.assessments[name]
    more: dict[str, Any] = {}
    if own.goal.is_front:
        more["objectives"] = _objectives(own, comparison.assessments[comparison.baseline])
        more["trades_off"] = comparison.trades_off(name)
    if own.compliances:
        more["limits"] = _limits(own)
    return {
        "verdict": standing.verdict.value,
        "gain": _gain(standing.gain),
        "effect": standing.effect._asdict(),
        "mean_cost": _finite(dict(zip(sides, standing.means, strict=True))),
        "aggregate_cost": _finite(dict(zip(sides, standing.aggregates, strict=True))),
        "failed": comparison.failure_count(name),
        "counts": dict(zip(SIGNS.values(), standing.counts(), strict=True)),
        "warnings": warnings(comparison, name),
        **more,
    }


def _importances(findings: Findings) -> dict[str, Importance]:
    if (explanation := findings.explanation) is None:
        return {}
    parameters = findings.scenario.space.parameters
    return {parameters[one.curve.parameter].name: one for one in explanation.importances}


def runs(findings: Findings) -> Table:
    """A run names its configuration by id, so the file does not grow with the number of parameters."""
    state = findings.state
    fidelity = findings.scenario.fidelity
    asked = {step.run.number for search in state.searches.values() for step in search.steps}
    instances = {number: text_of(value) for number, value in state.instances.items()}

    measured = sorted({name for run in state.runs for name in run.outcome.measurements} - {COST})

    def rows() -> Iterator[list[Any]]:
        for number, key, outcome, stage in heapq.merge(state.runs, state.retried, key=lambda run: run.number):
            kind = "extra" if stage is StageName.SEARCH and number not in asked else stage.word
            name = findings.contender_names.get(key.configuration)
            inputs = [key.configuration, name, instances[key.instance], key.seed]
            results = [outcome.status.value, outcome.cost, outcome.seconds, outcome.cap, outcome.cause]
            others = [_brief(outcome.measurements.get(name)) for name in measured]
            length = [fidelity.value(length_of(key, outcome.status, outcome.curve))] if fidelity else []
            yield [number, kind if number in state.runs else "retried", *inputs, *results, *length, *others, key.run_id]

    columns = ["run", "stage", "configuration", "name", "instance", "seed", "status", "cost", "seconds", "cap", "cause"]
    columns += ["fidelity"] if fidelity else []
    return Table(
        [*columns, *(f"measurement {name}" if name in (*columns, "run_id") else name for name in measured), "run_id"],
        list(rows()),
    )


def _brief(measurement: Measurement | None) -> Measurement | None:
    """A reference run's answer is kept whole, and may be too long for a spreadsheet's cell."""
    return None if measurement is None else as_measurement(measurement)


def runs_with_values(findings: Findings) -> Table:
    """With a column for each parameter. One whose name is taken gets `parameter ` before it."""
    configurations = findings.state.configurations
    columns, rows = runs(findings)
    names = _value_names(findings)
    place = columns.index("configuration")
    titles = [f"parameter {name}" if name in columns else name for name in names]
    return Table([*columns, *titles], [[*row, *map(configurations[row[place]].get, names)] for row in rows])


def _value_names(findings: Findings) -> list[str]:
    return list(dict.fromkeys(name for values in findings.state.configurations.values() for name in values))


def configurations_csv(findings: Findings) -> str:
    configurations = findings.state.configurations
    names = _value_names(findings)
    rows = ([number, *map(values.get, names)] for number, values in configurations.items())
    return as_csv(["configuration", *names], rows)


def trajectory_csv(findings: Findings) -> str:
    names = list(findings.scenario.space.index)

    def rows() -> Iterator[list[Any]]:
        for index, search in enumerate(findings.searches, start=1):
            run_counts = Counter[int]()
            changes = search.incumbents()
            for spent, step in enumerate(search.steps, start=1):
                run_counts[step.run.key.configuration] += 1
                incumbent = changes.get(spent) or (step.run.key.configuration if spent == 1 else None)
                if incumbent:
                    values = findings.state.configurations[incumbent]
                    yield [index, spent, incumbent, run_counts[incumbent], *map(values.get, names)]

    return as_csv(["search", "runs", "configuration", "configuration_runs", *names], rows())
