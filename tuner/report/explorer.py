"""The data of the page's explorer: the runs, column by column, and what can be shown of each configuration."""

import itertools
import math
import os
from collections.abc import Iterable, Sequence
from typing import Any

from tuner.findings.findings import Findings
from tuner.inputs.values import brief, is_number
from tuner.report.blocks import printable
from tuner.report.tables import UNSIMPLIFIED, leading_name, member_name
from tuner.runs.run import RunRecord
from tuner.space.domains import Interval
from tuner.space.space import Configuration
from tuner.targets.order import ARTIFACTS

# These keep the page under 5 MB, whatever the job. runs.csv and the journal have everything.
MAX_RUNS = 20_000
MAX_VALUES = 150_000  # configurations times parameters
MAX_MEASUREMENTS = 8
MAX_CHARACTERS = 300_000  # of the outputs, of the lines to paste, of the files' names, and of all columns' texts
MAX_FILES_OF_RUN = 20
MAX_TEXT_LENGTH = 120
# A plot shows no more.
SIGNIFICANT_DIGITS = 5

Runs = Sequence[RunRecord[int]]
Column = dict[str, Any]


def explorer_data(findings: Findings) -> dict[str, Any]:
    """A column has a value for each run, or for each configuration. One of text has places in its `texts`."""
    names = _names(findings)
    merged = findings.job.merged_ids()
    runs = _shown_runs(findings, names, merged)
    ids = sorted({*names, *(merged[run.key.configuration] for run in runs)})
    places = {number: place for place, number in enumerate(ids)}
    outputs = ((place, run.outcome) for place, run in enumerate(runs) if run.outcome.failed)
    usages = ((findings.job.later_id(one), usage) for one, usage in _usages(findings).items())
    return {
        "allRuns": len(findings.state.runs),
        "ids": ids,
        "names": [(places[number], name) for number, name in names.items()],
        "configurationOfRun": [places[merged[run.key.configuration]] for run in runs],
        "facts": _facts(findings, runs),
        "measurements": _measurements(findings, runs),
        "parameters": _parameters(findings, ids),
        "usages": _bounded((places[number], usage) for number, usage in usages if number in places),
        "outputs": _bounded((place, f"{outcome.cause}\n{outcome.output}".strip()) for place, outcome in outputs),
        "files": _files(findings, runs),
        "front": _front(findings, places),
    }


def _names(findings: Findings) -> dict[int, str]:
    """Of the configurations that the report speaks of, by id. The recommended one comes first."""
    own: list[tuple[Configuration | None, str]] = []
    if findings.searches and not (findings.portfolio and findings.portfolio.is_recommended):
        own.append((findings.recommendation.configuration, leading_name(findings)))
    if findings.tuned != findings.found:
        own.append((findings.found, UNSIMPLIFIED))
    if findings.confirmation and findings.scenario.goal.is_front:
        own += [(point.configuration, f"point {n}") for n, point in enumerate(findings.confirmation.front, start=1)]
    if findings.portfolio and findings.portfolio.rule:
        own += [(member, member_name(place)) for place, member in enumerate(findings.portfolio.members)]
    names: dict[int, str] = {}
    for number, name in (*((findings.job.later_id(one), name) for one, name in own), *findings.contender_names.items()):
        if number is not None:
            names[number] = f"{names[number]}, {name}" if number in names else name
    return names


def _usages(findings: Findings) -> dict[Configuration | None, str]:
    usages = dict(findings.candidate_usages)
    if record := findings.job.tuned_line:
        usages |= {findings.best: findings.usage or "", findings.tuned: record.usage}
        usages[findings.scenario.space.default] = record.default_usage or ""
    if findings.portfolio:
        usages |= zip(findings.portfolio.members, (usage or "" for usage in findings.portfolio.usages), strict=True)
    return usages


def _shown_runs(findings: Findings, names: dict[int, str], merged: dict[int, int]) -> Runs:
    """Of a very large job: those of the named configurations and of evenly chosen others, themselves evenly chosen."""
    most = MAX_VALUES // (len(findings.scenario.space.parameters) or 1)
    ids = list(findings.state.configurations)
    shown = {*names, *ids[:: math.ceil(len(ids) / most) or 1]}
    runs = [run for run in findings.state.runs if merged[run.key.configuration] in shown]
    return runs[:: math.ceil(len(runs) / MAX_RUNS) or 1]


def _column(name: str, values: Sequence[Any], share: int = 1) -> Column:
    """None stands for no value. Texts are cut so that `share` such columns together stay within bounds."""
    if all(value is None or (is_number(value) and abs(value) < 1e300) for value in values):
        return {"name": name, "values": list(map(_rounded, values))}
    texts = [None if value is None else brief(value) for value in values]
    places = {text: place for place, text in enumerate(sorted({text for text in texts if text is not None}))}
    length = min(MAX_TEXT_LENGTH, MAX_CHARACTERS // share // len(places))
    shown = [printable(text if len(text) <= length else f"…{text[len(text) - length :]}") for text in places]
    return {"name": name, "values": [None if text is None else places[text] for text in texts], "texts": shown}


def _rounded(number: float | None) -> float | None:
    return number if number is None or isinstance(number, int) else float(f"{number:.{SIGNIFICANT_DIGITS}g}")


def _facts(findings: Findings, runs: Runs) -> list[Column]:
    labels = {}
    for instances in findings.scenario.instance_sets:
        for key in findings.state.instance_ids.keys() & instances.positions.keys():
            labels[findings.state.instance_ids[key]] = instances.label(instances[instances.positions[key]])
    columns: dict[str, list[Any]] = {
        "run": [run.number for run in runs],
        "stage": [run.stage.word + ("" if run.key.fidelity is None else ", short") for run in runs],
        "instance": [labels.get(run.key.instance, "(removed)") for run in runs],
        "status": [run.outcome.status.value for run in runs],
        "seed": [run.key.seed for run in runs],
    }
    return [_column(name, values) for name, values in columns.items()]


def _measurements(findings: Findings, runs: Runs) -> list[Column]:
    """The goal's come first."""
    criteria = {one.measurement: one for one in reversed(findings.scenario.goal.criteria)}
    measured = (name for run in runs for name in run.outcome.measurements if run.outcome.has_number(name))
    columns = []
    for name in list(dict.fromkeys([*findings.scenario.goal.measurements, *measured]))[:MAX_MEASUREMENTS]:
        values = [run.outcome.measurements.get(name) for run in runs]
        numbers = [value if isinstance(value, int | float) and abs(value) < 1e300 else None for value in values]
        own = criteria.get(name)
        columns.append(_column(own.quantity_heading if own else name, numbers))
    return columns


def _parameters(findings: Findings, ids: Sequence[int]) -> list[Column]:
    """The most important first."""
    parameters = findings.scenario.space.parameters
    ranked = [curve.parameter for curve in findings.explanation.curves] if findings.explanation else []
    columns = []
    for parameter in (parameters[index] for index in dict.fromkeys([*ranked, *range(len(parameters))])):
        values = [findings.state.configurations[number].get(parameter.name) for number in ids]
        is_log = isinstance(parameter.domain, Interval) and parameter.domain.log
        columns.append(_column(parameter.name, values, len(parameters)) | {"isLog": is_log})
    return columns


def _bounded(texts: Iterable[tuple[int, str]]) -> dict[int, str]:
    """As many as there is room for."""
    kept = {}
    room = MAX_CHARACTERS
    for place, text in texts:
        if (room := room - len(text)) < 0:
            break
        kept[place] = printable(text)
    return kept


def _files(findings: Findings, runs: Runs) -> dict[int, str]:
    """For each run whose files were kept: their paths from the result folder, one on each line."""
    kept = {path.name: path for path in findings.folder.glob(f"{ARTIFACTS}/*")}

    def listing(run_id: str) -> str:
        files = itertools.islice(filter(os.path.isfile, kept[run_id].rglob("*")), MAX_FILES_OF_RUN)
        return "\n".join(sorted(file.relative_to(findings.folder).as_posix() for file in files))

    return _bounded((place, listing(run.key.run_id)) for place, run in enumerate(runs) if run.key.run_id in kept)


def _front(findings: Findings, places: dict[int, int]) -> dict[str, Any] | None:
    goal = findings.scenario.goal
    if not (findings.confirmation and goal.is_front):
        return None
    points = findings.confirmation.front
    return {
        "configurations": [places[findings.job.later_id(point.configuration) or 0] for point in points],
        "objectives": [
            _column(f"{one.heading} ({one.better_direction} is better)", [point.values[place] for point in points])
            for place, one in enumerate(goal.objectives)
        ],
    }
