"""The tables about the test, which the terminal, the files and the page share."""

from typing import Any

import numpy as np

from tuner.findings.comparison import Comparison
from tuner.objective.gain import Gain
from tuner.objective.ranking import aggregated, best_and_worst
from tuner.objective.verdict import Verdict
from tuner.report.blocks import Table
from tuner.report.phrases import (
    SIGNS,
    TRADE_OFFS,
    VERDICTS,
    counted,
    effect_interval,
    gain_interval,
    percent,
    relative_change,
    signed,
)
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import TUNED
from tuner.statistics.arrays import Ints, empty_is_nan, quantiles

GAIN_COLUMNS = ("gain", "gain low", "gain high", "relative gain")


def _verdict(comparison: Comparison, name: str) -> str:
    if name == comparison.baseline:
        return "(baseline)"
    is_trained = name == TUNED or (name == PORTFOLIO and comparison.has_portfolio)
    if comparison.repeats_training and is_trained:
        return "untested"
    return TRADE_OFFS if comparison.trades_off(name) else VERDICTS[comparison.standings[name].verdict]


def _verdict_with_cause(comparison: Comparison, name: str) -> str:
    """Where the gain did not decide it, so that it cannot seem to contradict the interval beside it."""
    verdict = _verdict(comparison, name)
    own = comparison.assessments[name]
    baseline = comparison.assessments[comparison.baseline]
    if verdict not in (Verdict.BETTER, Verdict.WORSE):
        return verdict
    if comparison.barred & {name, comparison.baseline}:
        return f"{verdict}, by a wrong answer"
    if comparison.standings[name].by_failures:
        return f"{verdict}, by failed runs"
    return f"{verdict}, by the limits" if not own.meets_limits or baseline.surely_breaks_limits else verdict


def lead_words(comparison: Comparison) -> dict[int, str]:
    """For people, by the sign on an instance."""
    if not comparison.can_tell_instances:
        return {1: "ahead", -1: "behind", 0: "level"}
    return SIGNS | {0: "equal" if comparison.deterministic else "unclear"}


def how_instances_count(comparison: Comparison) -> str:
    if comparison.deterministic:
        return "On each instance, the exact costs decide."
    if not comparison.can_tell_instances:
        return (
            f"With {counted(comparison.repeats, 'run')} on each instance, there are too few runs to tell on any one. "
            "Ahead and behind only say which side did better there, by however little."
        )
    correction = "after Holm's correction" if comparison.plan.holm else "uncorrected"
    return f"An instance counts as better or worse if Wilcoxon's rank-sum test gives p < 0.05 ({correction})."


def tally(comparison: Comparison, name: str) -> dict[str, int]:
    return _counted(comparison.leads(name), lead_words(comparison))


def _counted(signs: Ints, words: dict[int, str]) -> dict[str, int]:
    return {word: int((signs == sign).sum()) for sign, word in words.items()}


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
        own |= cells.get(name, {})
        rows.append([own.get(column) for column in columns])
    return Table(columns, rows)


def overall(comparison: Comparison) -> Table:
    """For people."""
    cells: dict[str, dict[str, Any]] = {name: {} for name in comparison.standings}
    for name, own in cells.items():
        for where, gain in _gains(comparison, name).items():
            parts = {"gain": signed(gain.size), "95% interval": gain_interval(gain), "relative": percent(gain.relative)}
            own |= {f"gain{where}": "{gain} ({95% interval})".format_map(parts)} if where else parts
        if comparison.objective.unit:  # the median instance's percentage would be a second size of gain
            del own["relative"]
        own |= {"effect": round(comparison.standings[name].effect.size, 2), **tally(comparison, name)}
        own["verdict"] = _verdict_with_cause(comparison, name)
    figures = next(iter(cells.values()), ())
    return _table(comparison, list(dict.fromkeys(["", "verdict", *figures, "mean rank"])), cells)


def overall_figures(comparison: Comparison) -> Table:
    """For spreadsheets and programs, which rely on the order of the columns."""
    cells = {}
    for name, standing in comparison.standings.items():
        cells[name] = {
            "effect": round(standing.effect.size, 3),
            "effect interval": f"from {effect_interval(standing.effect)}",
            "mean cost change %": round(100 * relative_change(*standing.means), 1) if standing.has_shares else None,
            **dict(zip(SIGNS.values(), standing.counts(), strict=True)),
            "effect low": standing.effect.low,
            "effect high": standing.effect.high,
        }
        for where, gain in ({"": standing.gain} | _gains(comparison, name)).items():
            cells[name] |= {f"{column}{where}": figure for column, figure in zip(GAIN_COLUMNS, gain, strict=False)}
    columns = ["", "verdict", "effect", "effect interval", "mean cost change %", *SIGNS.values(), "mean rank"]
    columns += ["effect low", "effect high", *GAIN_COLUMNS]
    return _table(comparison, list(dict.fromkeys([*columns, *next(iter(cells.values()), ())])), cells)


def tallies(comparison: Comparison) -> Table:
    """For people: how many instances of each set went which way."""
    return _by_set(comparison, {name: comparison.leads(name) for name in comparison.standings}, lead_words(comparison))


def counts(comparison: Comparison) -> Table:
    """For programs: better, worse and same, by the test on each instance."""
    return _by_set(comparison, {name: standing.signs for name, standing in comparison.standings.items()}, SIGNS)


def _by_set(comparison: Comparison, signs: dict[str, Ints], words: dict[int, str]) -> Table:
    sets = list(comparison.sets())
    rows = [
        [name, group, label or "all", *_counted(own[members], words).values()]
        for name, own in signs.items()
        for group, label, members in sets
    ]
    return Table(["configuration", "group", "instances", *words.values()], rows)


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


def results_by_instance(comparison: Comparison, name: str) -> Table:
    """The losses first. The result stands next to the name, so that a phone shows both."""
    objective = comparison.objective
    words = lead_words(comparison)
    leads = comparison.leads(name)
    gains = comparison.gains(name)
    columns: dict[str, list[Any]] = {
        "instance": comparison.labels,
        "result": [  # a few runs can turn the gain against the ranks
            f"{words[sign]} in most runs" if sign and sign * gain < 0 else words[sign]
            for sign, gain in zip(leads.tolist(), gains.tolist(), strict=True)
        ],
        "gain": gains.tolist(),
        **{f"{one}'s": aggregated(objective, comparison.costs[one]).tolist() for one in (comparison.baseline, name)},
    }
    if comparison.can_tell_instances and not comparison.deterministic:
        columns["p"] = comparison.standings[name].p_values.tolist()
    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), [rows[row] for row in np.lexsort((gains, leads >= 0))])
