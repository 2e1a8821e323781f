"""The tables of costs, with their instances' features and folds."""

import csv
import gzip
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.search.real import PROBLEMS_FILE
from tuner.statistics.arrays import Floats, Ints

REAL = PROBLEMS_FILE.parent
CUTOFFS = {"asp-potassco": 600, "sat11-hand": 5000}
PAR = 10
# Each fold of BBOB's 24 functions holds out six, with all their instances.
FUNCTION_FOLDS = 4
# The row of CMA-ES's usual modules.
USUAL_CMA = 162


class Measured(NamedTuple):
    """Every configuration's cost on every instance. Lower is better."""

    configurations: list[dict[str, Any]]
    default: int
    costs: Floats  # (instances, configurations)
    features: Floats  # NaN where one is missing
    folds: Ints

    def parameters(self) -> dict[str, Any]:
        return {
            name: {"values": sorted({one[name] for one in self.configurations}), "default": value}
            for name, value in self.configurations[self.default].items()
        }

    def with_useless_features(self, seed: int) -> "Measured":
        return self._replace(features=np.random.default_rng(seed).permutation(self.features))


def _rows(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt") as file:
        return list(csv.DictReader(file))


def _numbers(rows: list[dict[str, str]], first_column: int) -> Floats:
    return np.array(
        [[c if c not in ("?", "") else "nan" for c in list(row.values())[first_column:]] for row in rows], float
    )


def aslib(name: str) -> Measured:
    """With the official folds, in PAR10. The default is the first algorithm by name."""
    folder = REAL / f"aslib-{name}"
    features = _rows(folder / "features.csv.gz")
    places = {row["instance_id"]: place for place, row in enumerate(features)}
    runs = _rows(folder / "runs.csv.gz")
    algorithms = sorted({run["algorithm"] for run in runs})
    costs = np.full((len(places), len(algorithms)), PAR * CUTOFFS[name], float)
    for run in (run for run in runs if run["runstatus"] == "ok"):
        costs[places[run["instance_id"]], algorithms.index(run["algorithm"])] = float(run["runtime"])
    folds = {row["instance_id"]: int(row["fold"]) for row in _rows(folder / "folds.csv.gz")}
    configurations = [{"algorithm": algorithm} for algorithm in algorithms]
    return Measured(configurations, 0, costs, _numbers(features, 2), np.array([folds[one] for one in places]))


def cma() -> Measured:
    """The log of the error at D = 5, with landscape features."""
    folder = REAL / "modcma-bbob"
    features = _rows(folder / "features_5d.csv.gz")
    costs = np.log10(np.maximum(np.load(folder / "runs_5d.npz")["precision"][:, :, -1], 1e-8)).T.astype(float)
    configurations = [{k: v for k, v in row.items() if k != "config"} for row in _rows(folder / "configs.csv.gz")]
    functions = np.array([int(row["instance"].partition("_")[0]) for row in features])
    return Measured(configurations, USUAL_CMA, costs, _numbers(features, 1), functions % FUNCTION_FOLDS)
