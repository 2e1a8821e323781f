"""`python -m benchmarks.search.publish_real`: write results/search-real.md and .csv, from the stored searches."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import stats

from benchmarks.search import run, variants
from benchmarks.search.publish import OURS, RESULTS, welch_word
from benchmarks.search.real import MANY_INSTANCES, ONE_INSTANCE, REAL_CASES
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table
from tuner.report.formats import as_csv, as_markdown
from tuner.statistics.arrays import Floats

METHODS = (*OURS, *run.RIVALS)

Misses = dict[str, Floats]  # by method: each seed's missed gain, in percent


def _misses(case: str) -> Misses:
    answers = {method: [s["answers"][-1] for s in run.stored(method) if s["case"] == case] for method in METHODS}
    return {method: _percents(case, own) for method, own in answers.items() if own}


def _percents(case: str, answers: Iterable[dict[str, object] | None]) -> Floats:
    return np.array([100 * REAL_CASES[case].missed(answer) for answer in answers])


def _cell(percents: Floats | None) -> str:
    if percents is None:
        return ""
    seeds = "" if len(percents) == run.REAL_SEEDS else f" ({len(percents)})"
    return f"{percents.mean():.1f} ± {stats.sem(percents):.1f}{seeds}"


def _best(found: Misses, methods: Sequence[str]) -> str:
    return min((method for method in methods if method in found), key=lambda method: found[method].mean())


def _main_table(all_found: dict[str, Misses]) -> Table:
    rows = []
    for case, found in all_found.items():
        other = _best(found, METHODS[1:])
        cells = [_cell(found.get(method)) for method in METHODS]
        rows.append([case, REAL_CASES[case].runs, *cells, f"{other}: {welch_word(found['guided'], found[other])}"])
    return Table(["problem", "runs", *METHODS, "guided against the best other"], rows)


def _ratio(all_found: dict[str, Misses], cases: Sequence[str]) -> str:
    ours = sum(all_found[case]["guided"].mean() for case in cases)
    theirs = sum(all_found[case][_best(all_found[case], run.RIVALS)].mean() for case in cases)
    return f"{ours:.1f} against {theirs:.1f}, a ratio of {ours / theirs:.2f}"


def _variant_table(heading: str, names: Iterable[str], cases: Sequence[str], all_found: dict[str, Misses]) -> Table:
    searches = variants.stored()
    found = {"(the usual search)": [all_found[case]["guided"] for case in cases]}
    for name in names:
        own = [search for search in searches if search["variant"] == name]
        found[name] = [
            _percents(case, (search["answer"] for search in own if search["case"] == case)) for case in cases
        ]
    rows = []
    for name, columns in found.items():
        error = np.sqrt(sum(stats.sem(column) ** 2 for column in columns))
        rows.append([name, *map(_cell, columns), f"{sum(column.mean() for column in columns):.1f} ± {error:.1f}"])
    return Table([heading, *cases, "sum"], rows)


def _blocks(all_found: dict[str, Misses]) -> list[Block]:
    searches = (search for method in METHODS for search in run.stored(method) if search["case"] in REAL_CASES)
    versions = ", ".join(dict.fromkeys(search["version"] for search in searches))
    return [
        Code("python -m benchmarks.search.publish_real"),
        Paragraph(
            "The share of the possible gain over the default that each answer misses, in percent: the mean and its "
            "standard error over 20 seeds, or as many as stand in brackets. An empty cell was not run. The "
            f"comparison is Welch's test at 5%. Versions: {versions}."
        ),
        _main_table(all_found),
        Paragraph(
            f"Summed, beside each problem's best rival: on the four with one instance {_ratio(all_found, ONE_INSTANCE)}"
            f"; on the five with many, {_ratio(all_found, MANY_INSTANCES)}."
        ),
        Heading("What each part is worth"),
        _variant_table("without", variants.WITHOUT_PARTS, ONE_INSTANCE, all_found),
        Heading("What width costs at equal runs"),
        _variant_table("search", variants.WIDTHS, ONE_INSTANCE, all_found),
        Heading("What a history brings"),
        Paragraph("The history is one search on another card or data set. The misleading one has its costs negated."),
        _variant_table("with", variants.HISTORIES, list(variants.RELATIVES), all_found),
    ]


def main() -> None:
    for method in OURS:
        run.main(method, list(REAL_CASES))
    variants.main()
    all_found = {case: _misses(case) for case in REAL_CASES}
    title = as_markdown([Heading("The search on other people's measurements")], 1)
    link = "The problems, their authors and the rivals' settings are in [benchmarks](../benchmarks/README.md).\n"
    (RESULTS / "search-real.md").write_text(f"{title}\n{as_markdown(_blocks(all_found))}\n{link}", encoding="utf-8")
    rows = (
        [case, method, seed, round(percent, 2)]
        for case, found in all_found.items()
        for method, percents in found.items()
        for seed, percent in enumerate(percents.tolist(), start=1)
    )
    (RESULTS / "search-real.csv").write_text(
        as_csv(["problem", "method", "seed", "missed, %"], rows).replace("\r\n", "\n")
    )


if __name__ == "__main__":
    main()
