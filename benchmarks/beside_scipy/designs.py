"""Classic constrained and mixed-integer problems, with their best known values. Each `limits(x) <= 0` must hold."""

from collections.abc import Callable, Sequence
from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import NonlinearConstraint

Function = Callable[[Any], Any]


class Design(NamedTuple):
    """`whole` lists the coordinates that are whole numbers, and `balances(x) = 0` must hold."""

    name: str
    best: float
    bounds: Sequence[tuple[float, float]]
    cost: Function
    limits: Function | None = None
    balances: Function | None = None
    whole: tuple[int, ...] = ()

    def keywords(self) -> dict[str, Any]:
        kinds = ((self.limits, -np.inf), (self.balances, 0))
        return {
            "constraints": [NonlinearConstraint(function, lower, 0) for function, lower in kinds if function],
            "integrality": np.isin(range(len(self.bounds)), self.whole),
        }


def _spring_limits(x: Any) -> list[float]:
    wire, coil, turns = x
    return [
        1 - coil**3 * turns / (71785 * wire**4),
        (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4)) + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


def _beam_cost(x: Any) -> Any:
    weld, length, height, width = x
    return 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length)


def _beam_limits(x: Any) -> list[float]:
    weld, length, height, width = x
    load, span, young, shear = 6000, 14, 30e6, 12e6
    radius = sqrt(length**2 + (weld + height) ** 2) / 2
    inertia = 2 * sqrt(2) * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4)
    direct = load / (sqrt(2) * weld * length)
    torsional = load * (span + length / 2) * radius / inertia
    buckling = 4.013 * young * height * width**3 / (6 * span**2) * (1 - height / (4 * span) * sqrt(young / shear))
    return [
        sqrt(direct**2 + direct * torsional * length / radius + torsional**2) - 13600,
        6 * load * span / (width * height**2) - 30000,
        weld - width,
        4 * load * span**3 / (young * height**3 * width) - 0.25,
        load - buckling,
    ]


def _vessel_cost(x: Any) -> Any:
    shell, head, radius, length = x
    return 0.6224 * shell * radius * length + 1.7781 * head * radius**2 + (3.1661 * length + 19.84 * radius) * shell**2


def _vessel_limits(x: Any) -> list[float]:
    shell, head, radius, length = x
    return [0.0193 * radius - shell, 0.00954 * radius - head, 1296000 - pi * radius**2 * (length + 4 / 3 * radius)]


def _truss_limits(x: Any) -> list[float]:
    outer, inner = x
    both = sqrt(2) * outer**2 + 2 * outer * inner
    return [(sqrt(2) * outer + inner) / both - 1, inner / both - 1, 1 / (sqrt(2) * inner + outer) - 1]


def _reducer_cost(x: Any) -> Any:
    width, module, teeth, length_1, length_2, shaft_1, shaft_2 = x
    return (
        0.7854 * width * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
        - 1.508 * width * (shaft_1**2 + shaft_2**2)
        + 7.4777 * (shaft_1**3 + shaft_2**3)
        + 0.7854 * (length_1 * shaft_1**2 + length_2 * shaft_2**2)
    )


def _reducer_limits(x: Any) -> Any:
    width, module, teeth, length_1, length_2, shaft_1, shaft_2 = x
    pitch = module * teeth
    shares = [
        27 / (width * module * pitch),
        397.5 / (width * pitch**2),
        1.93 * length_1**3 / (pitch * shaft_1**4),
        1.93 * length_2**3 / (pitch * shaft_2**4),
        sqrt((745 * length_1 / pitch) ** 2 + 16.9e6) / (110 * shaft_1**3),
        sqrt((745 * length_2 / pitch) ** 2 + 157.5e6) / (85 * shaft_2**3),
        pitch / 40,
        5 * module / width,
        width / (12 * module),
        (1.5 * shaft_1 + 1.9) / length_1,
        (1.1 * shaft_2 + 1.9) / length_2,
    ]
    return np.subtract(shares, 1)


def _himmelblau_cost(x: Any) -> Any:
    return 5.3578547 * x[2] ** 2 + 0.8356891 * x[0] * x[4] + 37.293239 * x[0] - 40792.141


def _himmelblau_limits(x: Any) -> list[float]:
    first = 85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3] - 0.0022053 * x[2] * x[4]
    second = 80.51249 + 0.0071317 * x[1] * x[4] + 0.0029955 * x[0] * x[1] + 0.0021813 * x[2] ** 2
    third = 9.300961 + 0.0047026 * x[2] * x[4] + 0.0012547 * x[0] * x[2] + 0.0019085 * x[2] * x[3]
    return [-first, first - 92, 90 - second, second - 110, 20 - third, third - 25]


def _exchanger_limits(x: Any) -> list[float]:
    return [
        0.0025 * (x[3] + x[5]) - 1,
        0.0025 * (x[4] + x[6] - x[3]) - 1,
        0.01 * (x[7] - x[4]) - 1,
        833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83333.333,
        1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
        1250000 + x[2] * (x[4] - x[7]) - 2500 * x[4],
    ]


def _yuan_limits(x: Any) -> Any:
    flows, units = x[:3], x[3:]
    return [
        units[:3].sum() + flows.sum() - 5,
        units[2] ** 2 + flows @ flows - 5.5,
        *(units + flows[[0, 1, 2, 0]] - [1.2, 1.8, 2.5, 1.2]),
        *(units[[1, 2, 1]] ** 2 + flows[[1, 2, 2]] ** 2 - [1.64, 4.25, 4.64]),
    ]


_SIXTEENTHS = np.array([1 / 16, 1 / 16, 1, 1])  # plates come in sixteenths of an inch

CONSTRAINED = [
    Design(
        "Tension spring",
        0.012665233,
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        lambda x: (x[2] + 2) * x[1] * x[0] ** 2,
        _spring_limits,
    ),
    Design("Welded beam", 1.7248523, [(0.125, 2), (0.1, 10), (0.1, 10), (0.1, 2)], _beam_cost, _beam_limits),
    Design("Pressure vessel", 5885.3328, [(0, 99)] * 2 + [(10, 200)] * 2, _vessel_cost, _vessel_limits),
    Design("Three-bar truss", 263.89584, [(0.001, 1)] * 2, lambda x: 100 * (2 * sqrt(2) * x[0] + x[1]), _truss_limits),
    Design(
        "Cantilever beam",
        1.3399564,
        [(0.01, 100)] * 5,
        lambda x: 0.0624 * x.sum(),
        lambda x: x**-3 @ [61, 37, 19, 7, 1] - 1,
    ),
    Design("Himmelblau", -30665.539, [(78, 102), (33, 45)] + [(27, 45)] * 3, _himmelblau_cost, _himmelblau_limits),
    Design(
        "Heat exchangers",
        7049.2480,
        [(100, 10000)] + [(1000, 10000)] * 2 + [(10, 1000)] * 5,
        lambda x: x[:3].sum(),
        _exchanger_limits,
    ),
    Design(
        "Powell's equalities",
        0.053949848,
        [(-2.3, 2.3)] * 2 + [(-3.2, 3.2)] * 3,
        lambda x: np.exp(x.prod()),
        balances=lambda x: [x @ x - 10, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3 + 1],
    ),
]
MIXED_INTEGER = [
    Design(
        "Pressure vessel of stock plates",
        6059.7143,
        [(1, 99)] * 2 + [(10, 200)] * 2,
        lambda x: _vessel_cost(x * _SIXTEENTHS),
        lambda x: _vessel_limits(x * _SIXTEENTHS),
        whole=(0, 1),
    ),
    Design(
        "Gear train",
        2.7008571e-12,
        [(12, 60)] * 4,
        lambda x: (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2,
        whole=(0, 1, 2, 3),
    ),
    Design(
        "Speed reducer",
        2994.4711,
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
        _reducer_cost,
        _reducer_limits,
        whole=(2,),
    ),
    Design(
        "Kocis and Grossmann's process",
        2.0,
        [(0, 1.6), (0, 1)],
        lambda x: 2 * x[0] + x[1],
        lambda x: [1.25 - x[0] ** 2 - x[1], x.sum() - 1.6],
        whole=(1,),
    ),
    Design(
        "Floudas's flow sheet",
        1.0765431,
        [(0.2, 1), (-2.22554, -1), (0, 1)],
        lambda x: 5 * (x[0] - 0.5) ** 2 - 0.7 * x[2] + 0.8,
        lambda x: [-np.exp(x[0] - 0.2) - x[1], x[1] + 1.1 * x[2] + 1, x[0] - 1.2 * x[2] - 0.2],
        whole=(2,),
    ),
    Design(
        "Kocis and Grossmann's equalities",
        7.6671801,
        [(0, 10)] * 2 + [(0, 1)] * 3,
        lambda x: x @ [2, 3, 1.5, 2, -0.5],
        lambda x: [x[0] + x[2] - 1.6, 1.333 * x[1] + x[3] - 3, x[4] - x[2] - x[3]],
        lambda x: [x[0] ** 2 + x[2] - 1.25, x[1] ** 1.5 + 1.5 * x[3] - 3],
        whole=(2, 3, 4),
    ),
    Design(
        "Yuan's process",
        4.5795824,
        [(0, 1.2), (0, 1.8), (0, 2.5)] + [(0, 1)] * 4,
        lambda x: ((x[:6] - [1, 2, 3, 1, 2, 1]) ** 2).sum() - np.log(x[6] + 1),
        _yuan_limits,
        whole=(3, 4, 5, 6),
    ),
]
