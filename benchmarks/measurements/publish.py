"""`python -m benchmarks.measurements.publish`: write results/measurements.md and .csv, from the stored searches."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.measurements import run
from benchmarks.measurements.cases import CASES, Case
from benchmarks.measurements.scoring import meets_limit, missed
from benchmarks.search.publish import RESULTS, welch_word
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table
from tuner.report.formats import as_csv, as_markdown
from tuner.statistics.arrays import Floats

OURS = [method for method in run.JOBS if method.startswith("ours")]
RIVALS = [method for method in run.JOBS if method not in OURS]

Misses = dict[str, Floats]  # by method: what each seed's answer misses, in percent


def _answers(method: str, case: Case) -> list[Any]:
    return [search["answer"] for search in run.stored(method) if search["case"] == case.name]


def _misses(case: Case) -> Misses:
    answers = {method: _answers(method, case) for method in run.JOBS}
    return {method: np.array([100 * missed(case, one) for one in own]) for method, own in answers.items() if own}


def _cell(percents: Floats) -> str:
    seeds = "" if len(percents) == len(run.SEEDS) else f" ({len(percents)})"
    return f"{percents.mean():.1f} ± {stats.sem(percents):.1f}{seeds}"


def _best_rival(found: Misses) -> str:
    return min((method for method in RIVALS if method in found), key=lambda method: found[method].mean())


def _job(job: str, all_found: dict[Case, Misses]) -> Iterator[Block]:
    own = {case: found for case, found in all_found.items() if case.job == job}
    methods = [method for method, jobs in run.JOBS.items() if job in jobs]
    rows = []
    for case, found in own.items():
        rival = _best_rival(found)
        cells = [_cell(found[method]) for method in methods]
        rows.append([case.subject, case.runs, *cells, f"{rival}: {welch_word(found['ours'], found[rival])}"])
    yield Table(["problem", "runs", *methods, "ours against the best rival"], rows)
    ours = sum(found["ours"].mean() for found in own.values())
    theirs = sum(found[_best_rival(found)].mean() for found in own.values())
    yield Paragraph(
        f"Summed, beside each problem's best rival: {ours:.1f} against {theirs:.1f}, a ratio of {ours / theirs:.2f}."
    )


def _limits_met(cases: Sequence[Case]) -> Paragraph:
    counts = []
    for method in (method for method, jobs in run.JOBS.items() if "limits" in jobs):
        met = [meets_limit(case, one) for case in cases if case.job == "limits" for one in _answers(method, case)]
        counts.append(f"{method} {sum(met)} of {len(met)}")
    return Paragraph(f"Answers that truly meet the limit: {', '.join(counts)}.")


def _blocks(all_found: dict[Case, Misses]) -> Iterator[Block]:
    versions = ", ".join(dict.fromkeys(search["version"] for method in run.JOBS for search in run.stored(method)))
    yield Code("python -m benchmarks.measurements.publish")
    yield Paragraph(
        "What each answer misses, in percent, by its true values on all instances: the mean and its standard error "
        f"over 20 seeds, or as many as stand in brackets. The comparison is Welch's test at 5%. Versions: {versions}."
    )
    yield Heading("Limits")
    yield Paragraph(
        "Of the gain over the median configuration that meets the limit. An answer that breaks it misses all."
    )
    yield from _job("limits", all_found)
    yield _limits_met(CASES)
    yield Heading("Fronts")
    yield Paragraph("Of the true front's hypervolume.")
    yield from _job("front", all_found)
    yield Heading("Fidelity")
    yield Paragraph(
        "Of the gain over the default. Runs are counted in full ones. ours-full makes no short runs. "
        "Here optuna-tpe prunes with Hyperband."
    )
    yield from _job("fidelity", all_found)


def main() -> None:
    run.main(OURS)
    all_found = {case: _misses(case) for case in CASES}
    title = as_markdown([Heading("Limits, fronts and fidelity")], 1)
    link = "The problems and the rivals' settings are in [benchmarks](../benchmarks/README.md#several-measurements).\n"
    (RESULTS / "measurements.md").write_text(f"{title}\n{as_markdown(_blocks(all_found))}\n{link}", encoding="utf-8")
    rows = (
        [case.job, case.subject, method, seed, round(percent, 2)]
        for case, found in all_found.items()
        for method, percents in found.items()
        for seed, percent in enumerate(percents.tolist(), start=1)
    )
    text = as_csv(["job", "problem", "method", "seed", "missed, %"], rows)
    (RESULTS / "measurements.csv").write_text(text.replace("\r\n", "\n"), encoding="utf-8")


if __name__ == "__main__":
    main()
