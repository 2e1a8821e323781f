"""The searches that make `algorithm="designed"`: scenarios/design.yaml, on real problems and CEC2013."""

from typing import Any

import yaml

from benchmarks.real_problems.training import instances
from lshade._algorithms import HAND_MADE
from reproduce.jobs import ROOT, Job, tune, written
from tuner.inputs.values import plain

# By niche. A run with many variables and the largest budget takes several times as long as any other.
RUNS = {"100D": 15_000, "1000D": 32_000, "10000D-few": 10_000, "10000D-many": 3000}
# At the largest budget, a run often either finds the optimum or misses it by far. That is too much noise for a search
# of all the settings. So these niches start from one algorithm, and open only the settings that are listed.
NARROW = {
    "10000D-few": (
        *("init_rate", "init_least", "shrink_power", "first_tolerance", "restart_tolerance", "refinements", "finale"),
        *("directed_share", "momentum", "second_from", "eigen_share", "eigen_learning", "cr_deviation"),
    ),
    "10000D-many": (
        *("init_rate", "shrink_power", "first_tolerance", "finale", "finale_size", "second_from", "second_share"),
        *("eigen_share", "eigen_learning", "cauchy_share", "cauchy_scale"),
    ),
}
# Gains are smaller there, so the test needs more runs.
TEST_REPEATS = 2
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
    return whole | _narrowed(niche, shipped["parameters"]) if niche in NARROW else whole


def _narrowed(niche: str, parameters: dict[str, Any]) -> dict[str, Any]:
    base = HAND_MADE["arrde"] if niche == "10000D-few" else earlier_design(niche)
    opened = {name: parameters[name] for name in NARROW[niche]}
    for name, parameter in opened.items():
        parameter["default"] = base.get(name, parameter["default"])
        if isinstance(parameter.get("when"), dict):  # these conditions are all on settings that are now fixed
            del parameter["when"]
    fixed = {name: value for name, value in base.items() if name not in opened}
    return {"parameters": opened, "fixed": fixed, "start": [], "test": {"repeats": NARROW_TEST_REPEATS}}


def earlier_design(niche: str) -> dict[str, Any]:
    return dict(yaml.safe_load((ROOT / "reproduce" / "earlier-designs.yaml").read_text())[niche.partition("-")[0]])


def search(niche: str) -> Job:
    return tune(f"design-{niche}", written(f"design-{niche}", scenario(niche)))


def found(job: Job) -> dict[str, Any]:
    """What the tuner recommends: its default, unless the test shows a gain."""
    findings = job.findings
    return dict(plain(dict(findings.scenario.contender(findings.recommendation.configuration).values)))
