"""`python -m benchmarks.search.run METHOD [CASE ...]`: make the searches that are not stored yet."""

import importlib
import json
import sys
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.search.cases import CASES, HERE, Case, Trajectory

RIVALS = ("irace", "smac", "optuna")
SHARES = (0.05, 0.1, 0.25, 0.5, 1.0)  # of the budget, at which answers are kept


def seeds(method: str, case: Case) -> range:
    """SMAC3 takes minutes per search, so it runs three times, on the judging scenarios."""
    if method == "smac":
        return range(1, 4 if case.judging else 1)
    return range(1, 11)


def stored(method: str) -> Iterator[dict[str, Any]]:
    path = HERE / "data" / f"{method}.jsonl"
    return map(json.loads, path.read_text().splitlines() if path.exists() else [])


def answers(case: Case, trajectory: Trajectory) -> list[dict[str, Any] | None]:
    """None where the method had no answer yet."""
    return [next((v for spent, v in reversed(trajectory) if spent <= share * case.runs), None) for share in SHARES]


def main(method: str, names: list[str]) -> None:
    done = {(search["case"], search["seed"]) for search in stored(method)}
    if method in RIVALS:
        tuner = importlib.import_module(f"benchmarks.search.rivals.{method}")
    else:
        tuner = importlib.import_module("benchmarks.search.ours").Method(method)
    for case in (CASES[name] for name in names or CASES):
        for seed in seeds(method, case):
            if (case.name, seed) not in done:
                start = time.perf_counter()
                found = answers(case, tuner.search(case, seed))
                with (HERE / "data" / f"{method}.jsonl").open("a") as file:
                    record = {"case": case.name, "seed": seed, "version": tuner.version(), "answers": found}
                    print(json.dumps(record), file=file)
                print(f"{method} {case.name} seed {seed}: {time.perf_counter() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
