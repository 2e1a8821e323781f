"""`python -m benchmarks.search.self_tuning`: the tuner tunes its own `Settings`, on the development problems.

A run is one whole search. A setting is changed in the source only if the verdict is `better`.
"""

from functools import reduce
from typing import Any

import tuner
from benchmarks.search.development import PROBLEMS, changed
from tuner.search.settings import Settings

RUNS = 150
TEST_REPEATS = 2
# The slower problems would take most of the time.
SLOW = ("spear-swv", "x264", "idle")
RANGES: dict[str, dict[str, Any]] = {
    "rounds.first": {"from": 3, "to": 14, "type": "int"},
    "races.optimism": {"from": 0.5, "to": 6.0, "log": True},
    "races.min_share": {"from": 0.05, "to": 0.5},
    "races.lead_deviations": {"from": 0.0, "to": 1.5},
    "model.joint": {"from": 0.1, "to": 1.5, "log": True},
    "model.trend": {"from": 0.02, "to": 0.8, "log": True},
    "model.relevance": {"from": 1.5, "to": 20.0, "log": True},
    "model.by_instance": {"from": 0.03, "to": 0.6, "log": True},
    "model.noise": {"from": 0.001, "to": 0.2, "log": True},
}
_BY_NAME = {name: problem for own in PROBLEMS.values() for name, problem in own.items() if not name.startswith(SLOW)}


def missed(configuration: dict[str, Any], problem: str, seed: int) -> float:
    with changed(configuration):
        return _BY_NAME[problem](seed)


if __name__ == "__main__":
    scenario = {
        "target": {"python": "benchmarks.search.self_tuning:missed"},
        "parameters": {
            name: own | {"default": reduce(getattr, name.split("."), Settings())} for name, own in RANGES.items()
        },
        "train": {"instances": list(_BY_NAME)},
        "test": {"repeats": TEST_REPEATS},
        "budget": {"runs": RUNS, "simplify": 0},
    }
    result = tuner.tune(scenario, out="tune-output/benchmarks/self-tuning")
    print(*result.details["summary"], result.best, sep="\n")
