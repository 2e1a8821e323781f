"""The searches that make `algorithm="designed"`: scenarios/design.yaml, on real problems and CEC2013."""

from typing import Any

import yaml

from benchmarks.real_problems.training import instances
from reproduce.jobs import ROOT, Job, tune, written

# By niche. A run with many variables and the largest budget takes four times as long as any other.
RUNS = {"100D": 15_000, "1000D": 32_000, "10000D-few": 16_000, "10000D-many": 8000}
TEST_REPEATS = 2


def scenario(niche: str) -> dict[str, Any]:
    shipped = yaml.safe_load((ROOT / "scenarios" / "design.yaml").read_text())
    return {
        **shipped,
        "train": {"instances": instances(niche)},
        "test": {"repeats": TEST_REPEATS},
        "budget": shipped["budget"] | {"runs": RUNS[niche]},
        "start": [*shipped["start"], earlier_design(niche)],
    }


def earlier_design(niche: str) -> dict[str, Any]:
    return dict(yaml.safe_load((ROOT / "reproduce" / "earlier-designs.yaml").read_text())[niche.partition("-")[0]])


def search(niche: str) -> Job:
    return tune(f"design-{niche}", written(f"design-{niche}", scenario(niche)))
