"""The tables about the search, which the terminal, the files and the page share."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from tuner.findings.explanation import Explanation
from tuner.findings.findings import Findings, FreshTrainingRuns
from tuner.inputs.numerals import number
from tuner.inputs.values import brief
from tuner.objective.ranking import aggregated
from tuner.report.blocks import Table
from tuner.report.phrases import gain_interval
from tuner.scenario.scenario import DEFAULT, TUNED, Contender
from tuner.space.simpler import changes
from tuner.space.space import Configuration, Space

INACTIVE = "(inactive)"
NOT_DETECTED = "not detected"
UNSIMPLIFIED = "before simplifying"


def texts(space: Space, configuration: Configuration) -> list[str]:
    """Long reals are rounded here; the line to paste and result.json have every digit."""
    shown = {name: brief(value) for name, value in space.spelled(configuration).items()}
    return [shown.get(parameter.name, INACTIVE) for parameter in space.parameters]


def settings(findings: Findings) -> Table:
    """Every parameter, with a portfolio's members, and the search's own result if that was simplified."""
    more = {UNSIMPLIFIED: findings.found} if findings.tuned and findings.found not in (None, findings.tuned) else {}
    if findings.portfolio and findings.portfolio.rule:
        more |= {member_name(place): member for place, member in enumerate(findings.portfolio.members)}
    return _settings(findings, more)


def member_name(place: int) -> str:
    return f"member {place + 1}"


def changed_settings(findings: Findings) -> Table:
    """Only the parameters on which the configurations differ."""
    columns, rows = _settings(findings, {})
    return Table(columns, [row for row in rows if len(set(row[2:])) > 1])


def _settings(findings: Findings, more: Mapping[str, Configuration | None]) -> Table:
    scenario = findings.scenario
    space = scenario.space
    shown = {DEFAULT: space.default}
    if findings.searches:
        shown[TUNED if findings.tuned else "best so far"] = findings.tuned or findings.best
    own = [(name, one) for name, one in (*shown.items(), *more.items()) if one is not None and scenario.target]
    named = [*((name, scenario.contender(one)) for name, one in own), *scenario.compared.items()]
    ranges = {parameter.name: str(parameter.domain) for parameter in space.parameters}
    rows = []
    for key in dict.fromkeys([*ranges, *(key for _, contender in named for key in contender.values)]):
        cells = [_setting(contender, key, is_parameter=key in ranges) for _, contender in named]
        if key in ranges or len(set(cells)) > 1:
            rows.append([key, ranges.get(key), *cells])
    return Table(["parameter", "range", *(name for name, _ in named)], rows)


def _setting(contender: Contender, key: str, *, is_parameter: bool) -> str | None:
    """What it really ran with. Another target has its own defaults, which are not known here."""
    if key in contender.values:
        return brief(contender.values[key])
    return INACTIVE if is_parameter and contender.configuration is not None else None


def changes_in_words(space: Space, configuration: Configuration, other: Configuration) -> str:
    """Where `configuration` differs from `other`, but for parameters that only wake up at their defaults."""
    own = set(changes(space, configuration))
    rows = enumerate(zip(space.index, texts(space, configuration), configuration, other, strict=True))
    return ", ".join(
        f"{name} = {text}"
        for index, (name, text, code, others_code) in rows
        if code not in (None, others_code) and (others_code is not None or index in own)
    )


def importance(findings: Findings, explanation: Explanation) -> Table:
    rows: list[list[Any]] = []
    for curve, share, low, high in explanation.importances:
        parameter = findings.scenario.space.parameters[curve.parameter]
        if curve.detected:
            best = brief(parameter.domain.spelled(curve.codes[int(curve.means.argmin())]))
            advice = f"best near {best}" if curve.is_graded else f"best is {best}"
            rows.append([parameter.name, _share(share), f"{_share(low)} to {_share(high)}", advice])
        else:
            rows.append([parameter.name, NOT_DETECTED, None, None])
    return Table(["parameter", "importance", "95% interval", "on average"], rows)


def _share(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 else "<1%"


def leading_name(findings: Findings) -> str:
    return "recommended" if findings.tuned else "best so far"


def alternatives(findings: Findings, explanation: Explanation) -> Table:
    """The recommendation comes first."""
    space = findings.scenario.space
    best = findings.recommendation.configuration
    names = {best: leading_name(findings)}
    for configuration, name in ((findings.tuned, TUNED), (findings.best, UNSIMPLIFIED)):
        if configuration is not None:
            names.setdefault(configuration, name)
    leaders = explanation.leaders(list(names))
    names.setdefault(space.default, DEFAULT)
    rows = []
    for configuration, runs, value, low, high in zip(
        leaders.configurations, leaders.run_counts, *(column.tolist() for column in leaders.estimates), strict=True
    ):
        interval = "exact" if low == high else f"{number(low)} to {number(high)}"
        name = names.get(configuration, "alternative")
        rows.append([name, value, interval, runs, changes_in_words(space, configuration, best)])
    return Table(["", findings.scenario.goal.lead.heading, "95% interval", "runs", "differs from the first in"], rows)


def _against_default(runs: FreshTrainingRuns, row: int) -> list[Any]:
    value = float(aggregated(runs.objective, runs.costs[row].ravel()))
    failures = int(np.isnan(runs.costs[row]).sum())
    if row == 0:
        return [value, None, None, failures]
    gain = runs.gain(row)
    return [value, gain.size, gain_interval(gain), failures]


def _against_default_columns(runs: FreshTrainingRuns) -> list[str]:
    gain = f"gain, {runs.objective.unit}" if runs.objective.unit else "gain"
    return [runs.objective.heading, gain, "95% interval", "failed"]


def repeats(findings: Findings, runs: FreshTrainingRuns) -> Table:
    """The winners of repeated searches, after the default and the named configurations."""
    space = findings.scenario.space
    chosen_row = None
    if findings.found in findings.winners:
        chosen_row = len(runs.names) - len(findings.winners) + findings.winners.index(findings.found)
    rows = []
    for row, (name, configuration) in enumerate(zip(runs.names, runs.configurations, strict=True)):
        values = texts(space, configuration) if configuration else [""] * len(space.parameters)
        rows.append([f"{name} (chosen)" if row == chosen_row else name, *values, *_against_default(runs, row)])
    return Table(["", *space.index, *_against_default_columns(runs)], rows)


def agreement(findings: Findings) -> Table:
    """How far repeated searches agree on each parameter."""
    space = findings.scenario.space
    winners_texts = [texts(space, winner) for winner in findings.winners]
    rows = []
    for index, parameter in enumerate(space.parameters):
        words = [own[index] for own in winners_texts]
        codes = [winner[index] for winner in findings.winners]
        ranked = sorted((code, word) for code, word in zip(codes, words, strict=True) if code is not None)
        span = ", ".join(dict.fromkeys(words))
        if parameter.domain.ordered and ranked:
            span = f"{ranked[0][1]} to {ranked[-1][1]}"
        commonest, count = Counter(words).most_common(1)[0]
        rows.append([parameter.name, span, commonest, f"{count} of {len(words)}"])
    return Table(["parameter", "values found", "commonest", "searches"], rows)


def ablation_steps(findings: Findings, runs: FreshTrainingRuns) -> list[str]:
    space = findings.scenario.space
    path = [texts(space, step) for step in runs.configurations if step]
    steps = [DEFAULT]
    for before, after in itertools.pairwise(path):
        differences = [
            f"{name}: {old} -> {new}"
            for name, old, new in zip(space.index, before, after, strict=True)
            if old != new and INACTIVE not in (old, new)
        ]
        steps.append(", ".join(differences))
    return steps


def ablation(findings: Findings, runs: FreshTrainingRuns) -> Table:
    whole = runs.gain(-1)
    is_detected = not math.isnan(whole.low) and not whole.low <= 0 <= whole.high
    goal = findings.scenario.goal
    rows = []
    for row, step in enumerate(ablation_steps(findings, runs)):
        share = f"{runs.gain(row).size / whole.size:.0%}" if row and is_detected else None
        own = runs.assessments[row]
        limits = ["met" if own.meets_limits else "not met"] if goal.limits else []
        rows.append([step, *_against_default(runs, row), share, *map(own.value, goal.criteria[1:]), *limits])
    others = [*(criterion.heading for criterion in goal.criteria[1:]), *(["limits"] if goal.limits else [])]
    return Table(["change", *_against_default_columns(runs), "of the whole gain", *others], rows)
