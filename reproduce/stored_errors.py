"""The final error of every run, in results/errors."""

import csv
import gzip
from collections.abc import Mapping, Sequence

import numpy as np

from reproduce.jobs import ROOT, Job, errors_of
from tuner.report.formats import as_csv
from tuner.statistics.arrays import Floats

FOLDER = ROOT / "results" / "errors"


def store_errors(experiment: str, algorithms: Mapping[str, tuple[Job, str]]) -> None:
    """For each label: the job, and the algorithm's name in it."""
    rows = [
        [label, instance.attribute("function"), instance.attribute("dimension"), *(float(f"{c:.12g}") for c in costs)]
        for label, (job, name) in algorithms.items()
        for instance, costs in zip(job.comparison.instances, errors_of(job, name).tolist(), strict=True)
    ]
    text = as_csv(["algorithm", "function", "dimension", *(f"run {i}" for i in range(1, len(rows[0]) - 2))], rows)
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{experiment}.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def load_errors(experiments: Sequence[str], algorithm: str, dimensions: Sequence[int]) -> Floats:
    """(problems, runs), in the order in which they were stored."""
    rows = []
    for experiment in experiments:
        with gzip.open(FOLDER / f"{experiment}.csv.gz", "rt") as file:
            rows += [row[3:] for row in csv.reader(file) if row[0] == algorithm and int(row[2]) in dimensions]
    return np.array(rows, float)
