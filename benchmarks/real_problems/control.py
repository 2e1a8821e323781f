"""Optimal control: the variables are an input's values in equal intervals, and a simulation gives the cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.real_problems.formula import Formula

# Of the midpoint rule, whatever the number of intervals. A coarse simulation keeps a run under a second.
STEPS = 60


def _final_state(rates: Callable[..., list[Any]], start: list[float], inputs: Any, duration: float) -> Any:
    """`rates(input, *state)` is the state's derivative."""
    state = np.array(start)
    step = duration / STEPS
    for held in np.repeat(inputs, STEPS // len(inputs)):
        middle = state + step / 2 * np.array(rates(held, *state))
        state = state + step * np.array(rates(held, *middle))
    return state


def fishing(intervals: int) -> Formula:
    """Fish so that prey and predators stay near their steady state (Sager and others, 2006)."""

    def rates(effort: Any, prey: Any, predators: Any, _: Any) -> list[Any]:
        deviation = (prey - 1) ** 2 + (predators - 1) ** 2
        return [prey * (1 - predators - 0.4 * effort), predators * (prey - 1 - 0.2 * effort), deviation]

    return Formula(lambda x: _final_state(rates, [0.5, 0.7, 0], x, 12)[2], [(0, 1)] * intervals)


def oscillator(intervals: int) -> Formula:
    """Bring Van der Pol's oscillator to rest with little force."""

    def rates(force: Any, speed: Any, position: Any, _: Any) -> list[Any]:
        return [(1 - position**2) * speed - position + force, speed, speed**2 + position**2 + force**2]

    return Formula(lambda x: _final_state(rates, [0, 1, 0], x, 10)[2], [(-1, 1)] * intervals)


def batch_reactor(intervals: int) -> Formula:
    """Heat A so that it gives the most B, which itself decays (Ray, 1981)."""

    def rates(kelvin: Any, a: Any, b: Any) -> list[Any]:
        forming = 4000 * np.exp(-2500 / kelvin) * a**2
        return [-forming, forming - 620_000 * np.exp(-5000 / kelvin) * b]

    return Formula(lambda x: -_final_state(rates, [1, 0], x, 1)[1], [(298, 398)] * intervals)


def pendulum(intervals: int) -> Formula:
    """Swing a pendulum up, with a motor that is too weak to lift it directly."""

    def rates(torque: Any, angle: Any, speed: Any) -> list[Any]:
        return [speed, torque - np.sin(angle) - 0.05 * speed]

    def cost(torques: Any) -> Any:
        angle, speed = _final_state(rates, [0, 0], torques, 15)
        return 1 + np.cos(angle) + speed**2 + (torques**2).sum() / intervals

    return Formula(cost, [(-0.4, 0.4)] * intervals)
