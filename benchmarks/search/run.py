"""`python -m benchmarks.search.run METHOD [CASE ...]`: make the searches that are not stored yet."""

import importlib
import json
import sys
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.search.cases import CASES, HERE, SHARES, Case, Trajectory
from benchmarks.search.real import ONE_INSTANCE, REAL_CASES

RIVALS = ("irace", "smac", "optuna", "optuna-gp")
OPTUNA_SAMPLERS = {"optuna": "TPESampler", "optuna-gp": "GPSampler"}
OWN_CASES_FOR_SMAC = ("solver", "scipy-de", "idle", "deterministic")
# Answers on rugged problems are either near the optimum or far from it, so their means need many seeds.
REAL_SEEDS = 20
# irace's first statistical test comes after five instances.
MIN_INSTANCES_FOR_IRACE = 5


def seed_count(method: str, case: Case) -> int:
    """SMAC3 and Optuna's GP sampler take minutes for a search, so they have fewer seeds and scenarios."""
    if case.name not in REAL_CASES:
        return {"smac": 3 * (case.name in OWN_CASES_FOR_SMAC), "optuna-gp": 0}.get(method, 10)
    if method == "smac":
        return 2 if case.name in ONE_INSTANCE else 0
    if method == "optuna-gp":
        return 10 if case.name in ONE_INSTANCE else 0 if case.name in ("cma", "x264") else 4
    return 0 if method == "irace" and len(case.instances) < MIN_INSTANCES_FOR_IRACE else REAL_SEEDS


def stored(method: str) -> Iterator[dict[str, Any]]:
    path = HERE / "data" / f"{method}.jsonl"
    return map(json.loads, path.read_text().splitlines() if path.exists() else [])


def answers(case: Case, trajectory: Trajectory) -> list[dict[str, Any] | None]:
    """None where the method had no answer yet."""
    return [next((v for spent, v in reversed(trajectory) if spent <= share * case.runs), None) for share in SHARES]


def _tuner(method: str) -> Any:
    """Imported only now, since each rival may be installed in an environment of its own."""
    if method in OPTUNA_SAMPLERS:
        return importlib.import_module("benchmarks.search.rivals.optuna").Optuna(OPTUNA_SAMPLERS[method])
    if method in RIVALS:
        return importlib.import_module(f"benchmarks.search.rivals.{method}")
    return importlib.import_module("benchmarks.search.ours").Method(method)


def main(method: str, names: list[str]) -> None:
    cases = [case for name, case in (CASES | REAL_CASES).items() if name in names or not names]
    done = {(search["case"], search["seed"]) for search in stored(method)}
    wanted = [(seed, case) for case in cases for seed in range(1, seed_count(method, case) + 1)]
    for seed, case in sorted(wanted, key=lambda pair: pair[0]):
        if (case.name, seed) in done:
            continue
        tuner = _tuner(method)
        start = time.perf_counter()
        found = answers(case, tuner.search(case, seed))
        with (HERE / "data" / f"{method}.jsonl").open("a") as file:
            record = {"case": case.name, "seed": seed, "version": tuner.version(), "answers": found}
            print(json.dumps(record), file=file)
        print(f"{method} {case.name} seed {seed}: {time.perf_counter() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
