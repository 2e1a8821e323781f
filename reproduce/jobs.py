"""Runs `tune` as a user would, and reads back what it found."""

import math
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

from lshade._target import SOLVED_ERROR
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.runs.seeds import StageName
from tuner.statistics.arrays import Floats

ROOT = Path(__file__).parents[1]
PAPER: Any = yaml.safe_load((ROOT / "reproduce" / "paper.yaml").read_text())
DIMENSIONS = (10, 30, 50, 100)


class Job(NamedTuple):
    """A finished command, and its findings."""

    command: str
    findings: Findings

    @property
    def comparison(self) -> Comparison:
        assert self.findings.comparison
        return self.findings.comparison

    def test_seconds(self, name: str, dimension: int | None = None) -> float:
        history = self.findings.state
        names = self.findings.contender_names
        wanted = {
            history.instance_ids[i.key]
            for i in self.comparison.instances
            if dimension in (None, i.attribute("dimension"))
        }
        runs = (run for run in history.runs if run.stage is StageName.TEST and run.key.instance in wanted)
        return sum(run.outcome.seconds for run in runs if names.get(run.key.configuration) == name)

    @property
    def seconds(self) -> float:
        """The summed time of all the runs that it needs."""
        others = sum(run.outcome.seconds for run in self.findings.state.runs if run.stage is not StageName.TEST)
        return others + sum(map(self.test_seconds, self.comparison.costs))


def errors_of(job: Job, name: str) -> Floats:
    """(instances, repeats), also where the costs are their logarithms."""
    costs = job.comparison.costs[name]
    if job.comparison.instances[0].attribute("score") != "log-error":
        return costs
    return np.where(costs <= math.log10(SOLVED_ERROR), 0.0, 10.0**costs)


def tune(folder: str, *arguments: str) -> Job:
    out = Path(os.path.normpath(Path("tune-output", "results", folder)))
    subprocess.run(
        [sys.executable, "-m", "tuner", *arguments, "--out", out], cwd=ROOT, stdout=subprocess.DEVNULL, check=True
    )
    return Job(shlex.join(["tune", *arguments]), Findings(RecordedJob.read(ROOT / out)))


def written(name: str, scenario: dict[str, Any]) -> str:
    """The path of a new file with this scenario."""
    path = Path("tune-output", "results", f"{name}.yaml")
    (ROOT / path).parent.mkdir(parents=True, exist_ok=True)
    (ROOT / path).write_text(yaml.safe_dump(scenario, sort_keys=False))
    return str(path)


def compare(
    scenario: str, dimensions: tuple[int, ...] = (), changes: tuple[str, ...] = (), folder: str = "cec2014"
) -> Job:
    """Comparisons that share a folder make L-SHADE's runs once."""
    only = [f"test.grid.dimension={list(dimensions)}"] if dimensions else []
    options = (word for change in (*only, *changes) for word in ("--set", change))
    return tune(folder, "compare", f"scenarios/{scenario}.yaml", *options)
