"""`python -m benchmarks.search.run METHOD [CASE ...]`: make the searches that are not stored yet."""

import importlib
import json
import resource
import sys
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.search.cases import CASES, HERE, SHARES, Case, Trajectory
from benchmarks.search.real import ONE_INSTANCE, RealCase
from benchmarks.search.studies import CAPPED, FIRST_TRIES, NOISY, REAL_CASES

RIVALS = ("irace", "smac", "optuna", "optuna-gp", "ax")
OPTUNA_SAMPLERS = {"optuna": "TPESampler", "optuna-gp": "GPSampler", "sampler": "ours"}
OWN_CASES_FOR_SMAC = ("solver", "scipy-de", "idle", "deterministic")
# irace's first statistical test comes after five instances.
MIN_INSTANCES_FOR_IRACE = 5
# In bytes. Some rivals would take all that there is. A search that runs out has no answer.
MAX_MEMORY = 6 * 2**30
# The problems of `large.py` take longer for every tuner, and so have fewer seeds.
LARGE = ("spear-swv", "mopso", "x265-many", "x265-one", "sgemm", "nas-macro")


def seed_count(method: str, case: Case) -> int:
    """SMAC3, Ax and Optuna's GP sampler take up to minutes for a search, so they have fewer seeds and scenarios."""
    if method == "sampler" and case not in FIRST_TRIES:
        return 0
    if not isinstance(case, RealCase):
        return {"guided": 3, "smac": 3 * (case.name in OWN_CASES_FOR_SMAC), "optuna-gp": 0, "ax": 0}.get(method, 10)
    is_single = case.subject in ONE_INSTANCE
    is_quick = is_single and case.subject not in ("x265-one", "sgemm")
    if case is CAPPED:
        return {"guided": 5, "irace": 5, "smac": 2}.get(method, 0)
    if case in FIRST_TRIES:
        return {"guided": 20, "random": 20, "optuna": 20, "sampler": 10, "optuna-gp": 3, "ax": 2}.get(method, 0)
    if method == "ax" or (method == "irace" and len(case.instances) < MIN_INSTANCES_FOR_IRACE):
        return 0
    if case in NOISY:
        return {"guided": 10 if is_single else 2, "optuna": 5, "irace": 3, "optuna-gp": 3 * is_quick}.get(method, 0)
    if case.subject in LARGE:
        if method == "guided" and not is_single:
            return 2
        return {"smac": 0, "focused": 3, "random": 3, "optuna-gp": 2 * is_single, "irace": 3}.get(
            method, 10 if is_single else 4
        )
    if method == "optuna-gp":
        return 10 if is_single else 0 if case.subject in ("cma", "x264") else 4
    return {"smac": 2 * is_single, "guided": 20 if is_single else 6}.get(method, 20)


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
        try:
            found = answers(case, tuner.search(case, seed))
        except MemoryError:
            found = answers(case, [])
        with (HERE / "data" / f"{method}.jsonl").open("a") as file:
            record = {"case": case.name, "seed": seed, "version": tuner.version(), "answers": found}
            print(json.dumps(record), file=file)
        print(f"{method} {case.name} seed {seed}: {time.perf_counter() - start:.0f} s", flush=True)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    main(sys.argv[1], sys.argv[2:])
