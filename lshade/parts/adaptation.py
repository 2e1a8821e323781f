"""Draws each trial's F and CR, and learns from those that succeed. Numbers refer to Tanabe and Fukunaga (2014)."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, at_least, at_most, load, store, where
from lshade.kernels.maths import TURNS_PER_RADIAN, sin_turns
from lshade.kernels.randomness import below, normal, uniform
from lshade.parts.design import Averaging, Design, FRule
from lshade.parts.state import CR_ANGLE, CR_RADIUS, F_DRAW, SLOT, Controls, Era, Status

Memory = NDArray[Any]
Draws = NDArray[np.uint32]

# The paper's ⊥. A slot with a CR below 0 gives trials a CR of 0.
TERMINAL = -1.0
# These four are jSO's (Brest, Maučec and Bošković, 2017).
FIXED_SLOT_VALUE = 0.9
EARLY_F_CAP = 0.7
EARLIEST_CR_FLOOR = 0.7
EARLY_CR_FLOOR = 0.6
# Before there is a generation to go by. L-SRTDE's value.
FIRST_SUCCESS_RATE = 0.5
# The second mutation draws CR as jSO does.
SECOND_CR_DEVIATION = 0.1
# A quarter turn makes Box and Muller's sine a cosine, which is a second, independent normal number.
QUARTER_TURN = 0.25


@inlined
def _write(slot: Any, f: float, cr: float, design: Design) -> None:
    slot.f = f
    slot.cr = cr
    slot.lowest_angle = _lowest_angle(f, design)


@inlined
def _lowest_angle(f: float, design: Design) -> float:
    """The angle, in turns, at which f + f_scale tan(angle) is zero."""
    return -math.atan(1.0 / design.f_scale * f) * TURNS_PER_RADIAN


@inlined
def _forget(memory: Memory, design: Design) -> None:
    for k in range(len(memory)):
        is_fixed = design.fixed_slot and k == len(memory) - 1
        f = FIXED_SLOT_VALUE if is_fixed else design.f_start
        cr = FIXED_SLOT_VALUE if is_fixed else design.cr_start
        _write(memory[k], f, cr, design)


@kernel
def draw_controls(controls: Controls, memory: Memory, draws: Draws, batch: int, design: Design, status: Status) -> None:
    for i in range(batch):
        slot = memory[below(draws[SLOT * batch + i], len(memory))]
        controls.f[i] = slot.f
        controls.cr[i] = slot.cr
        controls.scratch[i] = slot.lowest_angle
    if status.has_second:
        _add_fixed_slot(controls, draws, batch, len(memory), design)
    has_caps = design.lasting_caps or status.era == Era.FIRST
    stage = status.spent if has_caps else 1.0
    _draw_cr(controls, draws, batch, design, stage)
    _draw_f(controls, draws, batch, design, status, EARLY_F_CAP if stage < design.f_cap_until else 1.0)


@inlined
def _add_fixed_slot(controls: Controls, draws: Draws, batch: int, slot_count: int, design: Design) -> None:
    """The second mutation has one more slot, like jSO's last. A draw's lowest bits have had no say in its slot."""
    lowest_angle = _lowest_angle(FIXED_SLOT_VALUE, design)
    for i in range(batch):
        if controls.is_second[i] and draws[SLOT * batch + i] % (slot_count + 1) == 0:
            controls.f[i] = controls.cr[i] = FIXED_SLOT_VALUE
            controls.scratch[i] = lowest_angle


@inlined
def _draw_cr(controls: Controls, draws: Draws, batch: int, design: Design, stage: float) -> None:
    """Eq. 1. The `stage` is a share of the budget."""
    floor = 0.0
    if stage < design.cr_floor_until:
        floor = EARLIEST_CR_FLOOR if stage < 0.5 * design.cr_floor_until else EARLY_CR_FLOOR
    for i in range(0, batch, WIDTH):
        mean = load(controls.cr, i)
        deviate = normal(uniform(draws, CR_RADIUS * batch + i), uniform(draws, CR_ANGLE * batch + i))
        deviation = where(load(controls.is_second, i) > 0.0, SECOND_CR_DEVIATION, design.cr_deviation)
        cr = where(mean < 0.0, 0.0, mean + deviation * deviate)
        store(controls.cr, i, at_most(at_least(cr, floor), 1.0))


@inlined
def _draw_f(controls: Controls, draws: Draws, batch: int, design: Design, status: Status, cap: float) -> None:
    """Eq. 2, or L-SRTDE's rule, which the second mutation never follows.

    Drawing only angles that give F > 0 is the same as the paper's drawing again.
    """
    if design.f_rule == FRule.HISTORY or status.has_second:
        for i in range(0, batch, WIDTH):
            lowest = load(controls.scratch, i)
            angle = lowest + (QUARTER_TURN - lowest) * uniform(draws, F_DRAW * batch + i)
            f = load(controls.f, i) + design.f_scale * sin_turns(angle) / sin_turns(QUARTER_TURN - angle)
            store(controls.f, i, at_most(f, cap))
    if design.f_rule == FRule.SUCCESS_RATE:
        mean = design.f_base + design.f_rise * math.tanh(design.f_slope * status.success_rate)
        for i in range(0, batch, WIDTH):
            radius = uniform(draws, CR_RADIUS * batch + i)
            deviate = normal(radius, uniform(draws, CR_ANGLE * batch + i) + QUARTER_TURN)
            f = at_most(abs(mean + design.f_deviation * deviate), cap)
            store(controls.f, i, where(load(controls.is_second, i) > 0.0, load(controls.f, i), f))


@kernel
def learn(memory: Memory, successes: NDArray[Any], design: Design, status: Status) -> None:
    """Eq. 7 to 9 and Algorithm 1. JADE weighs all successes alike, and takes the arithmetic mean of CR."""
    if status.starting:
        if status.era == Era.FIRST or status.era == Era.RESTART:
            _forget(memory, design)
        status.success_rate = FIRST_SUCCESS_RATE
        return
    status.success_rate = len(successes) / status.tried

    is_plain = design.averaging == Averaging.PLAIN
    sum_f = sum_ff = sum_cr = sum_crcr = 0.0
    for k in range(len(successes)):
        weight = 1.0 if is_plain else successes[k].gain
        f = successes[k].f
        cr = successes[k].cr
        sum_f = sum_f + weight * f
        sum_ff = sum_ff + weight * f * f
        sum_cr = sum_cr + weight * cr
        sum_crcr = sum_crcr + weight * cr * cr
    if sum_f <= 0.0:
        return

    slot = memory[status.slot]
    mean_f = sum_ff / sum_f
    if is_plain:
        mean_cr = sum_cr / len(successes)
    elif sum_cr > 0.0 and not (design.lasting_terminal and slot.cr < 0.0):
        mean_cr = sum_crcr / sum_cr
    else:
        mean_cr = TERMINAL
    if not (design.fixed_slot and status.slot == len(memory) - 1):
        rate = design.learning_rate
        _write(slot, _moved(slot.f, mean_f, rate), _moved(slot.cr, mean_cr, rate), design)
    status.slot = (status.slot + 1) % len(memory)


@inlined
def _moved(old: float, new: float, rate: float) -> float:
    """A whole step arrives exactly, without rounding."""
    return new if rate == 1.0 else old + rate * (new - old)
