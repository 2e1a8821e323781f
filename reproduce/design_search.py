"""The searches that make `algorithm="designed"`: scenarios/design.yaml, on real problems and CEC2013."""

from typing import Any

import yaml

from benchmarks.real_problems.training import instances
from reproduce.jobs import ROOT, Job, tune, written

# By niche. A run with many variables and the largest budget takes four times as long as any other.
RUNS = {"100D": 15_000, "1000D": 32_000, "10000D-few": 16_000, "10000D-many": 3000}
TEST_REPEATS = 2
# Its few runs cannot search all the parts, so it starts from the earlier design and opens only these.
NARROW_NICHE = "10000D-many"
NARROW_PARAMETERS = (
    *("init_rate", "shrink_power", "first_tolerance", "finale", "finale_size", "second_from", "second_share"),
    *("eigen_share", "eigen_learning", "cauchy_share", "cauchy_scale"),
)
NARROW_TEST_REPEATS = 5


def scenario(niche: str) -> dict[str, Any]:
    shipped = yaml.safe_load((ROOT / "scenarios" / "design.yaml").read_text())
    whole = {
        **shipped,
        "train": {"instances": instances(niche)},
        "test": {"repeats": TEST_REPEATS},
        "budget": shipped["budget"] | {"runs": RUNS[niche]},
        "start": [*shipped["start"], earlier_design(niche)],
    }
    return whole | _narrowed(shipped["parameters"]) if niche == NARROW_NICHE else whole


def _narrowed(parameters: dict[str, Any]) -> dict[str, Any]:
    earlier = earlier_design(NARROW_NICHE)
    opened = {name: parameters[name] for name in NARROW_PARAMETERS}
    for name in ("shrink_power", "first_tolerance"):
        del opened[name]["when"]  # what they depend on is now fixed
    return {
        "parameters": {name: one | {"default": earlier.get(name, one["default"])} for name, one in opened.items()},
        "fixed": {name: value for name, value in earlier.items() if name not in opened},
        "start": [],
        "test": {"repeats": NARROW_TEST_REPEATS},
    }


def earlier_design(niche: str) -> dict[str, Any]:
    return dict(yaml.safe_load((ROOT / "reproduce" / "earlier-designs.yaml").read_text())[niche.partition("-")[0]])


def search(niche: str) -> Job:
    return tune(f"design-{niche}", written(f"design-{niche}", scenario(niche)))


def found(job: Job) -> dict[str, Any]:
    """What the tuner recommends: its default, unless the test shows a gain."""
    findings = job.findings
    return dict(findings.scenario.contender(findings.recommendation.configuration).values)
