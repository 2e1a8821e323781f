"""`python -m benchmarks.search.publish`: score the stored searches, and write results/search.md, .csv and .svg."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import stats

from benchmarks.search import run, scoring
from benchmarks.search.cases import CASES, HERE, SHARES, Case
from tuner.report.blocks import Code, Heading, Paragraph, Table
from tuner.report.figures.drawing import styled
from tuner.report.formats import as_csv, as_markdown

OURS = ("guided", "focused", "random")
METHODS = (*OURS, "irace", "smac", "optuna")
RESULTS = HERE.parents[1] / "results"
_LOOKS = [("#d55e00", "o"), ("#0072b2", "s"), ("#999999", "x"), ("#009e73", "^"), ("#cc79a7", "D"), ("#e69f00", "v")]

Misses = dict[str, NDArray[np.float64]]  # by method: (seeds, shares of the budget)


def misses(case: Case) -> Misses:
    searches = {method: [s["answers"] for s in run.stored(method) if s["case"] == case.name] for method in METHODS}
    ends = scoring.ends(case, [answers[-1] for own in searches.values() for answers in own])
    counts = [scoring.CURVE_RUNS] * (len(SHARES) - 1) + [scoring.FINAL_RUNS]

    curves = [[answer or scoring.default(case) for answer in answers] for own in searches.values() for answers in own]
    costs = [scoring.scores(case, answers, n) for answers, n in zip(zip(*curves, strict=True), counts, strict=True)]
    rows = iter([scoring.missed(case, cost, *ends) for cost in curve] for curve in zip(*costs, strict=True))
    return {method: np.array([next(rows) for _ in own]) for method, own in searches.items() if own}


def welch_word(ours: NDArray[np.float64], theirs: NDArray[np.float64]) -> str:
    if not stats.ttest_ind(ours, theirs, equal_var=False).pvalue < 0.05:
        return "no clear difference"
    return "better" if ours.mean() < theirs.mean() else "WORSE"


def _row(case: Case, found: Misses) -> list[object]:
    finals = {method: curves[:, -1] for method, curves in found.items()}
    rival = min((method for method in finals if method != "guided"), key=lambda method: finals[method].mean())
    word = welch_word(finals["guided"], finals[rival])
    cells = [
        f"{100 * finals[m].mean():.0f} ± {100 * stats.sem(finals[m]):.0f}" if m in finals else "not run"
        for m in METHODS
    ]
    early = found["guided"][:, SHARES.index(0.25)].mean()
    return [case.name + " *" * case.judging, case.runs, *cells, f"{rival}: {word}", f"{100 * early:.0f}"]


def _conclusions(all_found: dict[str, Misses]) -> str:
    ours = np.array([found["guided"][:, -1].mean() for found in all_found.values()])
    best = np.array([min(c[:, -1].mean() for m, c in found.items() if m != "guided") for found in all_found.values()])
    judging = np.array([CASES[name].judging for name in all_found])
    quick = sum(f["guided"][:, SHARES.index(0.25)].mean() <= f["focused"][:, -1].mean() for f in all_found.values())
    return (
        f"Over the eight scenarios, guided misses {ours.mean():.0%} and each scenario's best rival {best.mean():.0%}: "
        f"a ratio of {ours.mean() / best.mean():.2f}. Over the two that only judged it, the figures are "
        f"{ours[judging].mean():.0%} and {best[judging].mean():.0%}. With a quarter of the runs it reaches focused's "
        f"final result on {quick} of the eight."
    )


def _draw(all_found: dict[str, Misses]) -> None:
    with styled():
        figure = Figure((9, 5), layout="constrained")
        for axes, (name, found) in zip(figure.subplots(2, 4, sharey=True).flat, all_found.items(), strict=True):
            for method, (colour, marker) in zip(METHODS, _LOOKS, strict=True):
                if method in found:
                    spent = np.multiply(SHARES, CASES[name].runs)
                    means = 100 * found[method].mean(axis=0)
                    axes.plot(
                        spent, means, color=colour, marker=marker, ms=3, lw=2 if method == "guided" else 1, label=method
                    )
            axes.set(title=name + " *" * CASES[name].judging, xlim=(0, None))
        figure.supxlabel("runs")
        figure.supylabel("gain missed, %")
        figure.legend(*figure.axes[-1].get_legend_handles_labels(), loc="outside upper center", ncols=len(METHODS))
        figure.savefig(RESULTS / "search.svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))


def main() -> None:
    for method in OURS:
        run.main(method, list(CASES))
    all_found = {name: misses(case) for name, case in CASES.items()}
    columns = ["scenario", "runs", *METHODS, "guided against the best rival", "guided at a quarter"]
    searches = (search for method in METHODS for search in run.stored(method) if search["case"] in CASES)
    versions = ", ".join(dict.fromkeys(search["version"] for search in searches))
    blocks = as_markdown(
        [
            Code("python -m benchmarks.search.publish"),
            Paragraph(
                "The share of the best known gain over the default that each tuner's answer misses, in percent: "
                "the mean of 10 seeds (guided, SMAC3: 3) and its standard error. 100 is no better than the default. "
                "Scenarios with * had no part in developing the guided search. The comparison is Welch's test at 5%."
            ),
            Table(columns, [_row(CASES[name], found) for name, found in all_found.items()]),
            Paragraph(f"{_conclusions(all_found)} Versions: {versions}."),
        ]
    )
    links = "![The gain missed, against runs](search.svg)\n\n"
    links += "The scenarios and the rivals' settings are in [benchmarks](../benchmarks/README.md).\n"
    (RESULTS / "search.md").write_text(
        f"{as_markdown([Heading('The search beside its rivals')], 1)}\n{blocks}\n{links}", encoding="utf-8"
    )
    rows = [
        [name, method, seed, *curve.round(4).tolist()]
        for name, found in all_found.items()
        for method, curves in found.items()
        for seed, curve in enumerate(curves, start=1)
    ]
    (RESULTS / "search.csv").write_text(
        as_csv(["scenario", "method", "seed", *(f"missed at {s:.0%}" for s in SHARES)], rows).replace("\r\n", "\n")
    )
    _draw(all_found)


if __name__ == "__main__":
    main()
