"""The settings that choose and adjust the parts. Their defaults are L-SHADE's.

Kernels read a design as one record, in which a choice is its position in an enumeration.
"""

import math
from collections.abc import Mapping
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade import _checks
from lshade.kernels.repairs import Repair

# current-to-pbest/1 needs four members.
SMALLEST_POPULATION = 4

InitScale = IntEnum("InitScale", ["DIMENSION", "ROOT_LOG", "ROOT"], start=0)
Schedule = IntEnum("Schedule", ["CONSTANT", "LINEAR", "HALVING"], start=0)
Parents = IntEnum("Parents", ["EACH", "RANDOM"], start=0)
Archive = IntEnum("Archive", ["PARENTS", "TRIALS", "BEST"], start=0)
FRule = IntEnum("FRule", ["HISTORY", "SUCCESS_RATE"], start=0)
Averaging = IntEnum("Averaging", ["WEIGHTED", "PLAIN"], start=0)
CrLearnt = IntEnum("CrLearnt", ["DRAWN", "USED"], start=0)
Crossover = IntEnum("Crossover", ["BINOMIAL", "EXPONENTIAL"], start=0)
Replaces = IntEnum("Replaces", ["PARENT", "OLDEST"], start=0)
Ties = IntEnum("Ties", ["LOSE", "SURVIVE", "SUCCEED"], start=0)


class Setting(NamedTuple):
    """One keyword of `minimize`. Its kind is that of its default: a choice, a switch, a whole or a real number."""

    default: Any
    meaning: str
    lowest: float = 0
    highest: float = math.inf

    @property
    def choices(self) -> tuple[str, ...]:
        """As users write them, if it is a choice."""
        is_choice = isinstance(self.default, IntEnum)
        return tuple(member.name.lower().replace("_", "-") for member in type(self.default)) if is_choice else ()

    def checked(self, name: str, value: Any) -> float:
        if self.choices:
            return _checks.one_of(name, value, self.choices)
        if isinstance(self.default, bool):
            return _checks.switch(name, value)
        if isinstance(self.default, int):
            return _checks.whole(name, value, int(self.lowest))
        return _checks.number(name, value, self.lowest, self.highest)


# Factors and exponents beyond this would overflow, long after they have stopped making sense.
_LARGE = 100
# Costs within this share of each other differ by little more than the rounding of a long sum.
_SAME_COST = 1e-12

PARTS = {
    "Population": {
        "init_rate": Setting(18.0, "The first population is this many times `init_scale`."),
        "init_scale": Setting(InitScale.DIMENSION, "D, √D ln D, or √D."),
        "init_by_budget": Setting(False, "Scales that by ARRDE's curve: 0.1 at 100 D evaluations, and 1 at 10,000 D."),
        "init_least": Setting(SMALLEST_POPULATION, "The least that those three give.", SMALLEST_POPULATION),
        "population_size": Setting(0, "The first population, in place of `init_rate`.", SMALLEST_POPULATION),
        "schedule": Setting(Schedule.LINEAR, "How the population shrinks as the budget is spent."),
        "final_size": Setting(SMALLEST_POPULATION, "Where it stops shrinking.", SMALLEST_POPULATION),
        "final_rate": Setting(0.0, "It stops at this many times D, if that is more.", 0, _LARGE),
        "shrink_power": Setting(1.0, "Bends `linear`: above 1, it shrinks sooner.", 0.01, _LARGE),
        "shrink_boost": Setting(0.0, "Adds this times exp(−0.0567 D) to `shrink_power`.", 0, _LARGE),
        "reduction_count": Setting(7, "The number of equal phases of `halving`.", 1),
    },
    "Restarts": {
        "restarts": Setting(False, "Start afresh, at the present size, once all members have the same cost."),
        "first_tolerance": Setting(_SAME_COST, "The share by which costs that count as the same may differ.", 0, 1),
        "restart_tolerance": Setting(_SAME_COST, "The same, after a restart.", 0, 1),
        "refinements": Setting(False, "Between restarts, go on from members of all the populations that converged."),
        "refinement_tolerance": Setting(_SAME_COST, "The tolerance of such a refinement.", 0, 1),
        "finale": Setting(0.0, "This last share of the budget is one refinement, which has the best point.", 0, 0.9),
        "finale_size": Setting(0.25, "Its population as a share of the first, or 2 D if that is more.", 0, 1),
        "lasting_caps": Setting(True, "`f_cap_until` and `cr_floor_until` also hold after the first population."),
    },
    "Mutation": {
        "parents": Setting(Parents.EACH, "Each member has one trial a generation, or parents are drawn."),
        "p_best": Setting(0.11, "p: a mutant moves towards one of this share of the best.", 0, 1),
        "p_decay": Setting(0.0, "The share of p that is lost over the budget.", 0, 1),
        "p_response": Setting(0.0, "p is multiplied by exp(−this × the success rate)."),
        "centre_pull": Setting(0.0, "Moves the goal from that one member towards the mean of them all.", 0, 1),
        "pull_early": Setting(1.0, "The move to the goal is this times F, in the budget's first fifth.", 0, _LARGE),
        "pull_middle": Setting(1.0, "The same, in the second fifth.", 0, _LARGE),
        "pull_late": Setting(1.0, "The same, afterwards.", 0, _LARGE),
        "pressure": Setting(0.0, "The difference's head has rank r with a chance ∝ exp(−this × r / N).", 0, _LARGE),
        "directed_share": Setting(0.0, "The share of differences turned to point at the better end.", 0, 1),
        "momentum": Setting(0.0, "Adds this times F times the recent shift of the population's mean.", 0, _LARGE),
        "second_from": Setting(1.0, "After this share of the budget, some trials take RDEx's second mutation.", 0, 1),
        "second_share": Setting(0.7, "How many do at first. Then it is their share of the last gains.", 0, 1),
    },
    "Archive": {
        "archive": Setting(
            Archive.PARENTS,
            "Beaten parents or winning trials, which lend the difference its tail; or the best points so far, which "
            "give every tail and goal.",
        ),
        "archive_rate": Setting(2.6, "Its size, as a multiple of the population's."),
    },
    "The scale factor F": {
        "f_rule": Setting(FRule.HISTORY, "Cauchy about a remembered F, or normal about a mean set by the successes."),
        "f_start": Setting(0.5, "`history`: the memory's first F.", 0, 1),
        "f_scale": Setting(0.1, "`history`: the scale of the Cauchy distribution.", 0.001, 1),
        "f_base": Setting(0.4, "`success-rate`: the mean is `f_base` + `f_rise` tanh(`f_slope` × rate).", 0, 1),
        "f_rise": Setting(0.25, "See `f_base`.", 0, 1),
        "f_slope": Setting(5.0, "See `f_base`."),
        "f_deviation": Setting(0.02, "`success-rate`: the standard deviation.", 0, 1),
        "f_cap_until": Setting(0.0, "F is at most 0.7 for this share of the budget.", 0, 1),
    },
    "Crossover": {
        "crossover": Setting(Crossover.BINOMIAL, "Coordinates are taken one by one, or as a run."),
        "eigen_share": Setting(0.0, "The share of trials that cross along the population's principal axes.", 0, 1),
        "eigen_learning": Setting(0.0, "How far a generation moves that towards their share of the successes.", 0, 1),
        "cr_start": Setting(0.5, "The memory's first crossover rate, CR.", 0, 1),
        "cr_deviation": Setting(0.1, "The standard deviation of CR about the remembered one.", 0, 1),
        "cr_floor_until": Setting(0.0, "CR is at least 0.6 for this share of the budget, and 0.7 for half that.", 0, 1),
        "cauchy_share": Setting(0.0, "The share of trials whose other coordinates move a little at random.", 0, 1),
        "cauchy_scale": Setting(0.0005, "The scale of such a move, as a share of the box's width.", 0, 1),
        "repair": Setting(Repair.MIDPOINT, "Where a coordinate goes that has left the box."),
    },
    "Memory": {
        "memory_size": Setting(6, "How many successful pairs of F and CR are remembered; `dimension` means D.", 1),
        "fixed_slot": Setting(False, "The last pair stays at 0.9 and 0.9."),
        "learning_rate": Setting(1.0, "How far a pair moves towards a generation's mean.", 0, 1),
        "averaging": Setting(Averaging.WEIGHTED, "Lehmer means weighted by gain, or JADE's unweighted ones."),
        "cr_learnt": Setting(CrLearnt.DRAWN, "The CR that was drawn, or the share of coordinates that it took."),
        "lasting_terminal": Setting(True, "A remembered CR that has reached 0 stays there."),
    },
    "Selection": {
        "instalments": Setting(1, "A generation comes in this many batches, and each sees the last's winners.", 1),
        "replaces": Setting(Replaces.PARENT, "Whose place a trial takes if it beats its parent."),
        "ties": Setting(Ties.SURVIVE, "What a trial does that equals its parent."),
    },
}
SETTINGS = {name: setting for part in PARTS.values() for name, setting in part.items()}
# The parts that need to know where the population lies, and its shape.
GEOMETRIC_SETTINGS = ("centre_pull", "momentum", "eigen_share")

Design = Any  # one record of _RECORD
_RECORD = np.dtype([(name, "f8" if isinstance(setting.default, float) else "i8") for name, setting in SETTINGS.items()])
_DEFAULTS = np.array([tuple(setting.default for setting in SETTINGS.values())], _RECORD)


def new_design(settings: Mapping[str, Any]) -> NDArray[Any]:
    """An array of one record: L-SHADE, but for these settings."""
    design = _DEFAULTS.copy()
    for name, value in settings.items():
        design[name] = SETTINGS[name].checked(name, value)
    return design
