"""`python -m benchmarks.search.features`: the guided search with each of its optional inputs, and without.

Finished searches are stored, and not made again. Fidelity is measured in `benchmarks.measurements`.
"""

import csv
import json
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import tuner
from benchmarks.portfolio import selectors, sets
from benchmarks.search.cases import HERE
from benchmarks.search.ours import finished
from benchmarks.search.real import RealCase, real_case
from benchmarks.search.studies import SLIGHT_NOISE

STORE = HERE / "data" / "features.jsonl"
SEEDS = range(1, 21)
# Few enough that most of the gain is still to be found, so that an input has room to help.
RUNS = 30
RUNS_ON_CMA = 120
# A history is one search of this length, with a seed of its own.
RUNS_OF_HISTORY = 60
HISTORY_SEED_OFFSET = 1000
# For each problem: the one that has other cards or data sets, and those of its instances that are not the same.
RELATIVES = {
    "kernel-one": ("kernel-many", range(5)),
    "network-one": ("network-many", range(4, 24)),
    "rugged-one": ("rugged-many", range(2)),
}


def _missed(case: RealCase, seed: int) -> float:
    return case.missed(finished(tuner.Search(case.document, seed=seed), case, set())[-1][1])


def _on_one_instance(name: str, noise: float, seed: int, **search: Any) -> float:
    return _missed(real_case(name, "", noise, budget={"runs": RUNS}, search=search), seed)


@cache
def _earlier_runs(name: str, seed: int) -> list[dict[str, Any]]:
    """Of a search on another card or data set."""
    relative, instances = RELATIVES[name]
    search = tuner.Search(real_case(name).document, seed=seed + HISTORY_SEED_OFFSET, runs=RUNS_OF_HISTORY)
    rows = []
    while not search.done:
        for run in search.ask():
            cost = real_case(relative).cost(run.configuration, instances[seed % len(instances)], run.seed)
            search.tell(run, cost)
            rows.append({**run.configuration, "cost": cost})
    return rows


def _with_history(name: str, sign: int, seed: int) -> float:
    rows = _earlier_runs(name, seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "history.csv")
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(row | {"cost": sign * row["cost"]} for row in rows)
        return _on_one_instance(name, SLIGHT_NOISE, seed, history=path)


_cma = cache(sets.cma)


def _on_cma(features: str, seed: int) -> float:
    data = _cma()
    own = data.with_useless_features(seed) if features == "shuffled" else data
    keys: dict[str, Any] = {"target": {}} | ({"features": None} if features == "none" else {})
    best = selectors.searched(own, data.folds >= 0, RUNS_ON_CMA, seed, **keys).best
    means = data.costs.mean(axis=0)
    return float((means[data.configurations.index(best)] - means.min()) / (means[data.default] - means.min()))


# By variant and problem. Each takes a seed, and gives the share of the gain that a search misses.
VARIANTS: dict[str, dict[str, Callable[[int], float]]] = {
    "nothing": {name: partial(_on_one_instance, name, SLIGHT_NOISE) for name in RELATIVES},
    "a related history": {name: partial(_with_history, name, 1) for name in RELATIVES},
    "a misleading history": {name: partial(_with_history, name, -1) for name in RELATIVES},
    "no noise, declared deterministic": {name: partial(_on_one_instance, name, 0) for name in RELATIVES},
    "width 8": {name: partial(_on_one_instance, name, SLIGHT_NOISE, width=8) for name in RELATIVES},
    "no features": {"cma": partial(_on_cma, "none")},
    "real features": {"cma": partial(_on_cma, "real")},
    "shuffled features": {"cma": partial(_on_cma, "shuffled")},
}


def stored() -> list[dict[str, Any]]:
    return list(map(json.loads, STORE.read_text().splitlines())) if STORE.exists() else []


def main() -> None:
    done = {(search["variant"], search["problem"], search["seed"]) for search in stored()}
    for seed in SEEDS:
        for variant, problems in VARIANTS.items():
            for problem in (problem for problem in problems if (variant, problem, seed) not in done):
                record = {"variant": variant, "problem": problem, "seed": seed, "missed": problems[problem](seed)}
                with STORE.open("a") as file:
                    print(json.dumps(record), file=file)


if __name__ == "__main__":
    main()
