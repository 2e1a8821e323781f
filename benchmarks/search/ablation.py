"""`python -m benchmarks.search.ablation [SEARCHES]`: what each of the guided search's heuristics is worth.

Each search leaves out a random fifth of them, so that every search tells of every heuristic. A regression then gives
each one's effect. Finished searches are stored, and not made again.
"""

import json
import sys
from collections.abc import Mapping
from random import Random
from typing import Any

import numpy as np

from benchmarks.search.cases import HERE
from benchmarks.search.development import PROBLEMS, changed
from tuner.report.blocks import Table

STORE = HERE / "data" / "ablation.jsonl"
SEARCHES = 700
SHARE_LEFT_OUT = 0.2
# The published searches have small seeds.
FIRST_SEED = 10_000
NEVER = 10**9

_GUIDED = "tuner.search.guided"
# How each is switched off.
HEURISTICS: dict[str, Mapping[str, Any]] = {
    "a repeat must be worth its run": {f"{_GUIDED}.repeats.Repeats.is_worth": lambda *_: True},
    "a spread-out opening": {f"{_GUIDED}.planner.spread_out": lambda *_: iter(())},
    "random proposals at the ends of ranges": {"proposals.max_share_at_ends": 0},
    "neighbours in place of known proposals": {"proposals.neighbour_share": 0},
    "forced changes of a choice": {"perturbation.share": 0},
    "expected improvement": {"proposals.max_runs_for_acquisition": 0},
    "wider deviations": {"proposals.exploration": (1, 1)},
    "draws for one objective alone": {"proposals.lone_share": 0},
    "steps to the ends of ranges": {"steps.end_probability": 0},
    "fine steps": {"steps.fine_probability": 0},
    "combined steps": {f"{_GUIDED}.descent.Descents._combinations": lambda *_: []},
    "powers of two": {"tuner.model.encoding.MAX_VALUES_WITH_POWERS": 0},
    "pressing poor costs together": {"tuner.model.response.LOG_OFFSETS": ()},
    "a configuration's own aggregate": {"tuner.model.response.MIN_RUNS_FOR_OWN_AGGREGATE": NEVER},
    "more runs on instances that vary": {"pool.even_share": 1},
    "races": {"races.min_share": 0, "races.max_share": 0, "races.share_under_limits": 0},
    "more races where the model explains less": {"races.max_share": 0.25},
    "finishing races first": {"races.discount_without_runs": 0},
    "a bound on a candidate's runs": {"races.max_runs_factor": NEVER},
    "three instances for the default": {"races.instances_of_a_start": 1},
    "an early lead with few runs": {"races.max_runs_for_early_lead": 0},
}


def stored() -> list[dict[str, Any]]:
    return list(map(json.loads, STORE.read_text().splitlines())) if STORE.exists() else []


def main(count: int) -> None:
    kinds = list(PROBLEMS)
    for number in range(len(stored()), count):
        rng = Random(number)
        kind = kinds[number % len(kinds)]
        problem = rng.choice(list(PROBLEMS[kind]))
        left_out = [name for name in HEURISTICS if rng.random() < SHARE_LEFT_OUT]
        with changed({key: value for name in reversed(left_out) for key, value in HEURISTICS[name].items()}):
            missed = PROBLEMS[kind][problem](FIRST_SEED + number)
        with STORE.open("a") as file:
            print(json.dumps({"kind": kind, "problem": problem, "without": left_out, "missed": missed}), file=file)


def _effects(searches: list[dict[str, Any]], names: list[str]) -> list[str]:
    """By least squares, beside each problem's own level."""
    problems = sorted({search["problem"] for search in searches})
    design = np.array(
        [[name in one["without"] for name in names] + [one["problem"] == p for p in problems] for one in searches],
        float,
    )
    percents = np.array([100 * search["missed"] for search in searches])
    effects = np.linalg.lstsq(design, percents)[0]
    variance = ((percents - design @ effects) ** 2).sum() / (len(searches) - design.shape[1])
    errors = np.sqrt(variance * np.linalg.pinv(design.T @ design).diagonal())
    return [f"{effect:+.1f} ± {error:.1f}" for effect, error, _ in zip(effects, errors, names, strict=False)]


def table() -> Table:
    """It includes heuristics that have since been deleted."""
    searches = stored()
    names = sorted({name for search in searches for name in search["without"]})
    groups = {"all": searches} | {kind: [one for one in searches if one["kind"] == kind] for kind in PROBLEMS}
    columns = [_effects(own, names) for own in groups.values()]
    rows = [
        [name, *cells, "kept" if name in HEURISTICS else "deleted"]
        for name, *cells in zip(names, *columns, strict=True)
    ]
    return Table(["without", *groups, "it is"], sorted(rows, key=lambda row: -float(row[1].split()[0])))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SEARCHES)
