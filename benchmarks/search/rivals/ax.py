"""Ax with its default strategy, on problems with one instance and no conditions. It starts from the default."""

import logging
import warnings
from importlib import metadata
from random import Random
from typing import Any

import torch
from ax import ChoiceParameterConfig, Client, RangeParameterConfig

from benchmarks.search.cases import Case, Dimension, Trajectory
from benchmarks.search.rivals.referee import Referee


def version() -> str:
    return f"Ax {metadata.version('ax-platform')}"


def _parameter(d: Dimension) -> Any:
    if d.options:
        return ChoiceParameterConfig(d.name, d.options, "str", is_ordered=len(d.options) == 2)
    return RangeParameterConfig(d.name, d.ends, "int" if d.whole else "float", scaling="log" if d.log else None)


def search(case: Case, seed: int) -> Trajectory:
    """Its runs have no noise, so its answer is the best that it has seen."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    torch.manual_seed(seed)
    client = Client(random_seed=seed)
    client.configure_experiment(list(map(_parameter, case.dimensions)))
    client.configure_optimization(objective="-cost")
    default = {d.name: d.default for d in case.dimensions}
    trials = {client.attach_trial(default): default}
    referee = Referee(case)
    rng = Random(seed)
    seen: list[tuple[float, dict[str, Any]]] = []
    trajectory: Trajectory = []
    while referee.may_propose():
        ((number, codes),) = (trials or client.get_next_trials(1)).items()
        trials = {}
        values = case.decode(codes)
        seen.append((referee.term(values, 0, rng.randrange(2**31)), values))
        client.complete_trial(number, {"cost": seen[-1][0]})
        trajectory.append((referee.spent, min(seen, key=lambda run: run[0])[1]))
    return trajectory
