"""`python -m benchmarks.search.publish_real`: write results/search-real.md and .csv, from the stored searches."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy import stats

from benchmarks.search import ablation, features, run
from benchmarks.search.cases import SHARES
from benchmarks.search.publish import OURS, RESULTS, welch_word
from benchmarks.search.real import HELD_OUT
from benchmarks.search.studies import CAPPED, FEW_RUNS, FIRST_TRIES, FULL_BUDGETS, NOISY, REAL_CASES, TARGET_SECONDS
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table
from tuner.report.formats import as_csv, as_markdown
from tuner.statistics.arrays import Floats

METHODS = (*OURS, "sampler", *run.RIVALS)

Misses = dict[str, Floats]  # by method: each seed's missed gain, in percent


@cache
def _misses(name: str, share: float = 1.0) -> Misses:
    """After this share of the budget."""
    found = {}
    for method in METHODS:
        answers = [search["answers"][SHARES.index(share)] for search in run.stored(method) if search["case"] == name]
        if answers:
            found[method] = np.array([100 * REAL_CASES[name].missed(answer) for answer in answers])
    return found


def _cell(percents: Floats | None) -> str:
    if percents is None:
        return ""
    error = f" ± {stats.sem(percents):.1f}" if len(percents) > 1 else ""
    return f"{percents.mean():.1f}{error} ({len(percents)})"


def _best_rival(found: Misses) -> str:
    return min((method for method in run.RIVALS if method in found), key=lambda method: found[method].mean())


def _ratio(all_found: Sequence[Misses]) -> str:
    ours = sum(found["guided"].mean() for found in all_found)
    theirs = sum(found[_best_rival(found)].mean() for found in all_found)
    return f"{ours:.1f} against {theirs:.1f}, a ratio of {ours / theirs:.2f}"


def _study(title: str, names: Sequence[str], share: float = 1.0) -> Iterator[Block]:
    all_found = {REAL_CASES[name].subject: _misses(name, share) for name in names}
    methods = [method for method in METHODS if any(method in found for found in all_found.values())]
    rows = []
    for subject, found in all_found.items():
        rival = _best_rival(found)
        word = welch_word(found["guided"], found[rival])
        rows.append([subject + " *" * (subject in HELD_OUT), *map(_cell, map(found.get, methods)), f"{rival}: {word}"])
    if all(method in found for method in methods for found in all_found.values()) and len(all_found) > 1:
        means = (np.mean([found[method].mean() for found in all_found.values()]) for method in methods)
        rows.append(["mean", *(f"{mean:.1f}" for mean in means), ""])
    yield Heading(title)
    yield Table(["problem", *methods, "guided against the best rival"], rows)
    held_out = [found for subject, found in all_found.items() if subject in HELD_OUT]
    apart = f" On the held-out problems alone: {_ratio(held_out)}." if held_out else ""
    yield Paragraph(f"Summed, beside each problem's best rival: {_ratio(list(all_found.values()))}.{apart}")


def _features() -> Table:
    searches = features.stored()
    rows = []
    for variant, problems in features.VARIANTS.items():
        own = [search for search in searches if search["variant"] == variant]
        columns = [np.array([100 * one["missed"] for one in own if one["problem"] == name]) for name in problems]
        error = np.sqrt(sum(stats.sem(column) ** 2 for column in columns)) / len(columns)
        mean = np.mean([column.mean() for column in columns])
        rows.append([variant, ", ".join(problems), f"{mean:.1f} ± {error:.1f}"])
    return Table(["with", "problems", "mean"], rows)


def _blocks() -> Iterator[Block]:
    searches = (search for method in METHODS for search in run.stored(method) if search["case"] in REAL_CASES)
    versions = "; ".join(dict.fromkeys(search["version"] for search in searches))
    yield Code("python -m benchmarks.search.publish_real")
    yield Paragraph(
        "Each figure is the share of the possible gain over the default that an answer misses, in percent: 0 is the "
        "optimum, and 100 the default. It shows the mean, its standard error and the number of seeds. An empty cell "
        "was not run. The guided search is told nothing about noise, and has noise of 2% of the possible gain where "
        "the others have none. Problems with * were held out while it was developed. The comparison is Welch's test "
        f"at 5%. Versions: {versions}."
    )
    for share in SHARES[-3:]:
        yield from _study(f"{int(share * FEW_RUNS)} runs", [case.name for case in FIRST_TRIES], share)
    ours, tpe = (sum(_misses(case.name)[method].mean() for case in FIRST_TRIES) for method in ("sampler", "optuna"))
    yield Paragraph(
        f"The column `sampler` is Optuna with `tuner.optuna.Sampler`, and has no noise. Summed, it misses {ours:.1f} "
        f"and Optuna's own TPE {tpe:.1f}, a ratio of {ours / tpe:.2f}."
    )
    yield from _study("Full budgets", [case.name for case in FULL_BUDGETS])
    yield from _study("Full budgets, with 20% noise for all", [case.name for case in NOISY])
    yield from _study(f"{TARGET_SECONDS} s of target time, with capping", [CAPPED.name])
    yield Heading("What each optional input brings")
    yield Paragraph(
        f"Searches have {features.RUNS} runs, or {features.RUNS_ON_CMA} on cma, and there are {len(features.SEEDS)} "
        "on each problem. A history is one search on another card or data set. The misleading one has its costs "
        "negated. Shuffled features belong to other instances."
    )
    yield _features()
    yield Heading("What each heuristic is worth")
    yield Paragraph(
        f"How many more points of the gain are missed without it, by a regression on {len(ablation.stored())} "
        "searches of the development problems. Each search left out a random fifth of the heuristics. They were made "
        "before any was deleted."
    )
    yield ablation.table()


def main() -> None:
    for method in (*OURS, "sampler"):
        run.main(method, list(REAL_CASES))
    features.main()
    title = as_markdown([Heading("The search on other people's measurements")], 1)
    link = "The problems, their authors and the rivals' settings are in [benchmarks](../benchmarks/README.md).\n"
    (RESULTS / "search-real.md").write_text(f"{title}\n{as_markdown(list(_blocks()))}\n{link}", encoding="utf-8")
    rows = (
        [name, method, seed, round(percent, 2)]
        for name in REAL_CASES
        for method, percents in _misses(name).items()
        for seed, percent in enumerate(percents.tolist(), start=1)
    )
    text = as_csv(["problem", "method", "seed", "missed, %"], rows)
    (RESULTS / "search-real.csv").write_text(text.replace("\r\n", "\n"))


if __name__ == "__main__":
    main()
