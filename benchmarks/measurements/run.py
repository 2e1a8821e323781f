"""`python -m benchmarks.measurements.run METHOD ...`: make the searches that are not stored yet."""

import importlib
import itertools
import json
import sys
import time
from pathlib import Path
from typing import Any

from benchmarks.measurements.cases import CASES, Case

STORED = Path(__file__).parent / "data"
SEEDS = range(1, 21)
JOBS = {
    "ours": ("limits", "front", "fidelity"),
    "ours-full": ("fidelity",),
    "optuna-gp": ("limits", "front"),
    "optuna-tpe": ("limits", "front", "fidelity"),
    "optuna-nsga": ("front",),
    "smac": ("front", "fidelity"),
    "dehb": ("fidelity",),
}
_SAMPLERS = {"optuna-gp": "GPSampler", "optuna-tpe": "TPESampler", "optuna-nsga": "NSGAIISampler"}


def stored(method: str) -> list[dict[str, Any]]:
    path = STORED / f"{method}.jsonl"
    return list(map(json.loads, path.read_text().splitlines() if path.exists() else []))


def _seed_count(method: str, case: Case) -> int:
    """Ours must be run again whenever it changes, and takes seconds for a search on many instances."""
    if not method.startswith("ours"):
        return len(SEEDS)
    return 5 if case.data.instance_count > 1 else 10


def _tuner(method: str) -> Any:
    """Imported only now, since each rival may be installed in an environment of its own."""
    if method in _SAMPLERS:
        return importlib.import_module("benchmarks.measurements.rivals.optuna").Optuna(_SAMPLERS[method])
    if method.startswith("ours"):
        return importlib.import_module("benchmarks.measurements.ours").Ours(method == "ours-full")
    return importlib.import_module(f"benchmarks.measurements.rivals.{method}")


def main(methods: list[str]) -> None:
    STORED.mkdir(exist_ok=True)
    done = {(method, search["case"], search["seed"]) for method in methods for search in stored(method)}
    for seed, method, case in itertools.product(SEEDS, methods, CASES):
        if case.job not in JOBS[method] or seed > _seed_count(method, case) or (method, case.name, seed) in done:
            continue
        tuner = _tuner(method)
        start = time.perf_counter()
        answer = tuner.search(case, seed)
        with (STORED / f"{method}.jsonl").open("a") as file:
            print(
                json.dumps({"case": case.name, "seed": seed, "version": tuner.version(), "answer": answer}), file=file
            )
        print(f"{method} {case.name} seed {seed}: {time.perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
