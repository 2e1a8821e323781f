"""The ways in which tuners are compared on the real problems."""

from dataclasses import replace

from benchmarks.search.real import MANY_INSTANCES, ONE_INSTANCE, RealCase, real_case

# Our search always has this much noise, and is told nothing about it. Rivals have none, and are told so.
SLIGHT_NOISE = 0.02
HEAVY_NOISE = 0.2
# Answers are also kept at a quarter and at half of a budget.
FEW_RUNS = 60
# Spear's runs are cut off after so many seconds, and then cost ten times as much.
CUTOFF = 5
TIMED_OUT = 10 * CUTOFF
# About 400 runs of the default. SMAC3 takes minutes for that, and the time grows with its square.
TARGET_SECONDS = 150

FIRST_TRIES = [real_case(name, f", {FEW_RUNS} runs", budget={"runs": FEW_RUNS}) for name in ONE_INSTANCE]
FULL_BUDGETS = [real_case(name) for name in (*ONE_INSTANCE, *MANY_INSTANCES)]
NOISY = [real_case(name, ", noisy", HEAVY_NOISE) for name in (*ONE_INSTANCE, *MANY_INSTANCES)]
CAPPED = real_case(
    "spear-swv",
    ", capped",
    target={"cost": "cpu-time", "cutoff": CUTOFF},
    objective={"aggregate": "par10"},
    budget={"runs": 20_000, "target_time": TARGET_SECONDS},  # the time ends first
)
REAL_CASES = {case.name: case for case in (*FIRST_TRIES, *FULL_BUDGETS, *NOISY, CAPPED)}


def as_newcomer_has_it(case: RealCase) -> RealCase:
    return case if case.timed else replace(case, noise=max(case.noise, SLIGHT_NOISE))


def timed_run(cost: float, cap: float) -> tuple[float, bool]:
    """The seconds that a run of this cost takes under this cap, and whether it finishes."""
    limit = min(cap, CUTOFF)
    return min(cost, limit), cost <= limit
