"""The tables about the test, which the terminal, the files and the page share."""

from typing import Any

import numpy as np

from tuner.findings.comparison import Comparison
from tuner.objective.gain import Gain
from tuner.objective.ranking import aggregated, best_and_worst
from tuner.report.blocks import Table
from tuner.report.phrases import (
    SIGNS,
    TRADE_OFFS,
    VERDICTS,
    effect_interval,
    gain_interval,
    percent,
    relative_change,
    signed,
)
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import TUNED
from tuner.statistics.arrays import empty_is_nan, quantiles

GAIN_COLUMNS = ("gain", "gain low", "gain high", "relative gain")


def _verdict(comparison: Comparison, name: str) -> str:
    if name == comparison.baseline:
        return "(baseline)"
    is_trained = name == TUNED or (name == PORTFOLIO and comparison.has_portfolio)
    if comparison.repeats_training and is_trained:
        return "untested"
    return TRADE_OFFS if comparison.trades_off(name) else VERDICTS[comparison.standings[name].verdict]


def _gains(comparison: Comparison, name: str) -> dict[str, Gain]:
    """By what follows each of its columns' names. A front has a gain in each objective."""
    own = comparison.assessments[name]
    if not own.goal.is_front:
        return {"": comparison.standings[name].gain}
    judged = zip(own.goal.objectives, own.by_objectives(comparison.assessments[comparison.baseline]), strict=True)
    return {f" in {objective.name}": judgement.gain for objective, judgement in judged}


def _table(comparison: Comparison, columns: list[str], cells: dict[str, dict[str, Any]]) -> Table:
    """The baseline first. Every row has its name, verdict and mean rank; `cells` has the rest."""
    rows = []
    for name in (comparison.baseline, *comparison.standings):
        own = {"": name, "verdict": _verdict(comparison, name), "mean rank": comparison.mean_ranks[name]}
        if name in cells:
            own |= cells[name] | dict(zip(SIGNS.values(), comparison.standings[name].counts(), strict=True))
        rows.append([own.get(column) for column in columns])
    return Table(columns, rows)


def overall(comparison: Comparison) -> Table:
    """For people."""
    cells: dict[str, dict[str, Any]] = {name: {} for name in comparison.standings}
    for name, own in cells.items():
        for where, gain in _gains(comparison, name).items():
            parts = {"gain": signed(gain.size), "95% interval": gain_interval(gain), "relative": percent(gain.relative)}
            own |= {f"gain{where}": "{gain} ({95% interval})".format_map(parts)} if where else parts
        own["effect"] = round(comparison.standings[name].effect.size, 2)
    figures = next(iter(cells.values()), ())
    return _table(comparison, ["", "verdict", *figures, *SIGNS.values(), "mean rank"], cells)


def overall_figures(comparison: Comparison) -> Table:
    """For spreadsheets and programs, which rely on the order of the columns."""
    cells = {}
    for name, standing in comparison.standings.items():
        cells[name] = {
            "effect": round(standing.effect.size, 3),
            "effect interval": f"from {effect_interval(standing.effect)}",
            "mean cost change %": round(100 * relative_change(*standing.means), 1) if standing.has_shares else None,
            "effect low": standing.effect.low,
            "effect high": standing.effect.high,
        }
        for where, gain in ({"": standing.gain} | _gains(comparison, name)).items():
            cells[name] |= {f"{column}{where}": figure for column, figure in zip(GAIN_COLUMNS, gain, strict=False)}
    columns = ["", "verdict", "effect", "effect interval", "mean cost change %", *SIGNS.values(), "mean rank"]
    columns += ["effect low", "effect high", *GAIN_COLUMNS]
    return _table(comparison, list(dict.fromkeys([*columns, *next(iter(cells.values()), ())])), cells)


def counts(comparison: Comparison) -> Table:
    """Better, worse and same, by the test on each instance."""
    sets = list(comparison.sets())
    rows = [
        [name, group, label or "all", *standing.counts(members)]
        for name, standing in comparison.standings.items()
        for group, label, members in sets
    ]
    return Table(["configuration", "group", "instances", *SIGNS.values()], rows)


def _figures_by_instance(comparison: Comparison, name: str) -> list[tuple[Any, ...]]:
    costs = comparison.costs[name]
    with empty_is_nan():
        spread = [quantiles(costs, 0.5), np.nanmean(costs, axis=1), np.nanstd(costs, axis=1, ddof=1)]
    arrays = [*best_and_worst(comparison.objective, costs), *spread, comparison.failures[name]]
    columns = [array.tolist() for array in arrays]
    if standing := comparison.standings.get(name):
        columns += [standing.p_values.tolist(), [SIGNS[sign] for sign in standing.signs.tolist()]]
    else:
        columns += [[None] * len(costs)] * 2
    return list(zip(*columns, strict=True))


def by_instance(comparison: Comparison) -> Table:
    figures = {name: _figures_by_instance(comparison, name) for name in comparison.costs}
    rows = [[label, name, *own[row]] for row, label in enumerate(comparison.labels) for name, own in figures.items()]
    return Table(["instance", "configuration", "best", "worst", "median", "mean", "std", "failed", "p", "sign"], rows)


def effects_by_instance(comparison: Comparison) -> Table:
    """The least gain first."""
    objective = comparison.objective
    baseline = aggregated(objective, comparison.costs[comparison.baseline]).tolist()
    rows = []
    for name, standing in comparison.standings.items():
        own = aggregated(objective, comparison.costs[name]).tolist()
        effects = [part.round(3).tolist() for part in comparison.effects(name)]
        signs = [SIGNS[sign] for sign in standing.signs.tolist()]
        for label, *figures in zip(
            comparison.labels, baseline, own, comparison.gains(name).tolist(), *effects, signs, strict=True
        ):
            rows.append([label, name, *figures])
    columns = ["instance", "configuration", f"{comparison.baseline}'s {objective.aggregate}"]
    columns += [f"its {objective.aggregate}", "gain", "effect", "from", "to", "sign"]
    return Table(columns, sorted(rows, key=lambda row: row[columns.index("gain")]))
