"""Named points in the space of designs. Each lists where it differs from L-SHADE."""

import math
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from lshade import _checks

Settings = dict[str, Any]

# What L-SHADE's release 1.0.0, which made the paper's tables, does otherwise than the paper says.
VARIANTS: dict[str, Settings] = {
    "paper": {"archive": "parents", "lasting_terminal": True},
    "release-1.0.0": {"archive": "trials", "lasting_terminal": False},
}

HAND_MADE: dict[str, Settings] = {
    "lshade": {},
    # SHADE 1.1, as its authors released it.
    "shade": {
        **VARIANTS["release-1.0.0"],
        "population_size": 100,
        "schedule": "constant",
        "archive_rate": 2.0,
        "p_best": 0.1,
        "memory_size": "dimension",
    },
    # Table VI of Tanabe and Fukunaga (2014).
    "dshade": {**VARIANTS["release-1.0.0"], "schedule": "halving", "archive_rate": 2.5, "memory_size": 9},
    # Zhang and Sanderson (2009).
    "jade": {
        "population_size": 100,
        "schedule": "constant",
        "archive_rate": 1.0,
        "p_best": 0.05,
        "memory_size": 1,
        "learning_rate": 0.1,
        "averaging": "plain",
        "ties": "lose",
    },
    # Brest, Maučec and Bošković (2017). Their code starts F at 0.3 and lets p fall, and we follow it.
    "jso": {
        "init_rate": 25,
        "init_scale": "root-log",
        "p_best": 0.25,
        "p_decay": 0.5,
        "pull_early": 0.7,
        "pull_middle": 0.8,
        "pull_late": 1.2,
        "archive_rate": 1.0,
        "f_start": 0.3,
        "f_cap_until": 0.6,
        "cr_start": 0.8,
        "cr_floor_until": 0.5,
        "memory_size": 5,
        "fixed_slot": True,
        "learning_rate": 0.5,
        "lasting_terminal": False,
    },
    # Stanovov and Semenkin (2024). Their code lets a new member be a parent at once, which batches cannot do.
    # Four instalments give its errors; one does not.
    "lsrtde": {
        "init_rate": 20,
        "parents": "random",
        "p_best": 0.7,
        "p_response": 7,
        "pressure": 3,
        "archive": "best",
        "archive_rate": 1.0,
        "f_rule": "success-rate",
        "cr_start": 1.0,
        "cr_deviation": 0.05,
        "repair": "redraw",
        "memory_size": 5,
        "learning_rate": 0.5,
        "cr_learnt": "used",
        "instalments": 4,
        "replaces": "oldest",
        "ties": "succeed",
    },
    # Muzakka and others (2025), as their minionpy 1.9 has it. It tests the costs' standard deviation, where we test
    # their largest deviation, which is some three times as much.
    "arrde": {
        "init_rate": 19.6,
        "init_by_budget": True,
        "final_rate": 0.5,
        "shrink_power": 1.17,
        "shrink_boost": 2.07,
        "restarts": True,
        "first_tolerance": 3e-8,
        "restart_tolerance": 3e-4,
        "refinements": True,
        "refinement_tolerance": 3e-6,
        "finale": 0.1,
        "lasting_caps": False,
        "archive_rate": 1.0,
        "f_start": 0.3,
        "f_scale": 0.05,
        "f_cap_until": 0.54,
        "cr_start": 0.8,
        "cr_deviation": 0.05,
        "cr_floor_until": 0.45,
        "repair": "nearby",
        "fixed_slot": True,
        "learning_rate": 0.5,
        "lasting_terminal": False,
    },
}
# Tao and others (2026) build on L-SRTDE.
HAND_MADE["rdex"] = HAND_MADE["lsrtde"] | {"init_rate": 18, "second_from": 0.7, "f_start": 1.0, "cauchy_share": 0.4}
NAMES = (*HAND_MADE, "designed")
# In evaluations per dimension: what the designs were made for.
DESIGN_BUDGETS = (100, 1000, 10_000)
# With the largest budget, a population of so few variables converges early, and so has time for restarts.
FEW_VARIABLES = 16


@cache
def designs() -> dict[str, Settings]:
    """The tuner's designs, by niche."""
    found: dict[str, Settings] = yaml.safe_load((files("lshade") / "designs.yaml").read_bytes())
    return found


def niche_of(dimension: int, evaluations: int) -> str:
    """The nearest budget by ratio. The largest has one design for few variables, and one for many."""
    nearest = min(DESIGN_BUDGETS, key=lambda made_for: abs(math.log(made_for * dimension / evaluations)))
    if nearest < max(DESIGN_BUDGETS):
        return f"{nearest}D"
    return f"{nearest}D-{'few' if dimension <= FEW_VARIABLES else 'many'}"


def settings_of(algorithm: str, dimension: int, evaluations: int) -> Settings:
    _checks.one_of("algorithm", algorithm, NAMES)
    return HAND_MADE[algorithm] if algorithm in HAND_MADE else designs()[niche_of(dimension, evaluations)]
