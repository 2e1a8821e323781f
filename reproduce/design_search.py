"""The searches that make `algorithm="designed"`: scenarios/design.yaml, on real problems and CEC2013."""

from typing import Any

import yaml

from benchmarks.real_problems.training import instances
from reproduce.jobs import ROOT, Job, tune, written

# By the evaluations per dimension that a design is for. The two long searches take about equally long.
RUNS = {100: 15_000, 1000: 40_000, 10_000: 30_000}
TEST_REPEATS = 2


def scenario(budget: int) -> dict[str, Any]:
    shipped = yaml.safe_load((ROOT / "scenarios" / "design.yaml").read_text())
    return {
        **shipped,
        "train": {"instances": instances(budget)},
        "test": {"repeats": TEST_REPEATS},
        "budget": shipped["budget"] | {"runs": RUNS[budget]},
        "start": [*shipped["start"], earlier_design(budget)],
    }


def earlier_design(budget: int) -> dict[str, Any]:
    return dict(yaml.safe_load((ROOT / "reproduce" / "earlier-designs.yaml").read_text())[budget])


def search(budget: int) -> Job:
    return tune(f"design-{budget}", written(f"design-{budget}", scenario(budget)))
