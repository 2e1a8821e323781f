"""Made-up targets. Each has `expected(configuration)`, its exact mean cost, and `lowest()`, the least of these."""

import itertools
import math
from collections.abc import Mapping
from random import Random
from typing import Any

import numpy as np
from scipy.optimize import minimize

Values = Mapping[str, Any]


def _noise(configuration: Values, instance: int, seed: int) -> Random:
    """As with most real algorithms, one seed gives unrelated luck to different configurations."""
    return Random(repr((sorted(configuration.items()), instance, seed)))


class Conditional:
    """Runtime-like: instances differ by factors, and the noise is lognormal."""

    SCALES = tuple(10 ** (i / 9) for i in range(10))
    SPREAD = 0.3

    def _log_cost(self, x: Values) -> float:
        shared = 1.2 * (x["shared"] - 0.65) ** 2 + 0.06 * (math.log10(x["effort"]) - 1.8) ** 2
        match x["algorithm"]:
            case "a":
                own = 0.45 + (x["a1"] - 0.35) ** 2 + 0.5 * abs(x["a2"] - 0.7)
            case "b":
                own = 0.25 + 2 * (x["b1"] - x["b2"]) ** 2 + (x["b1"] - 0.8) ** 2
            case "c":
                own = 2.5 * (x["c1"] - 0.2) ** 2 + 0.8 * abs(x["c2"] - 0.75)
            case _:
                own = 0.4 + 0.5 * x["d1"]
        if "refine" in x:
            own += {"never": 0.3, "early": 0.2, "late": 0.0}[x["refine"]] + 0.002 * (x.get("depth", 13) - 13) ** 2
        return float(shared + own)

    def __call__(self, configuration: Values, instance: int, seed: int) -> float:
        luck = _noise(configuration, instance, seed).gauss(-(self.SPREAD**2) / 2, self.SPREAD)
        return self.SCALES[instance] * math.exp(self._log_cost(configuration) + luck)

    def expected(self, configuration: Values) -> float:
        return sum(self.SCALES) / len(self.SCALES) * math.exp(self._log_cost(configuration))

    def lowest(self) -> float:
        best = {"algorithm": "c", "shared": 0.65, "effort": 63, "c1": 0.2, "c2": 0.75, "refine": "late", "depth": 13}
        return self.expected(best)


class Idle:
    """Additive, with Student's t noise of three degrees of freedom."""

    def expected(self, x: Values) -> float:
        return float(
            6 * (x["x04"] - 0.15) ** 2
            + 2 * abs(x["x10"] - 0.8)
            + 1.0 / (1 + math.exp(x["x17"] - 13))
            + {"p": 0.5, "q": 0.9, "r": 0.0}[x["x23"]]
            + 3 * (x["x30"] - x["x04"] - 0.6) ** 2
            + 0.3 * x["x36"]
        )

    def __call__(self, configuration: Values, instance: int, seed: int) -> float:
        rng = _noise(configuration, instance, seed)
        luck = rng.gauss(0, 1) / math.sqrt(rng.gammavariate(1.5, 2) / 3)
        return self.expected(configuration) + 3 * (instance - 4.5) + 0.4 * luck

    def lowest(self) -> float:
        return self.expected({"x04": 0.15, "x10": 0.8, "x17": 20, "x23": "r", "x30": 0.75, "x36": 0.0})


class Rugged:
    """A sum of random tables over triples of choices."""

    TRIPLES = tuple((i, (i + 1) % 8, (i + 3) % 8) for i in range(8))
    TABLES = np.random.default_rng(1).normal(size=(8, 4, 4, 4))

    def _cost(self, codes: Any) -> Any:
        return 20 + sum(t[codes[i], codes[j], codes[k]] for t, (i, j, k) in zip(self.TABLES, self.TRIPLES, strict=True))

    def expected(self, configuration: Values) -> float:
        return float(self._cost(["pqrs".index(configuration[f"x{i}"]) for i in range(8)]))

    def __call__(self, configuration: Values, instance: int, seed: int) -> float:
        return self.expected(configuration) + instance - 4.5 + _noise(configuration, instance, seed).gauss(0, 1)

    def lowest(self) -> float:
        return float(self._cost(np.array(list(itertools.product(range(4), repeat=8))).T).min())


class Deterministic:
    """Convex in each mode, so a local method finds the lowest cost."""

    _rng = np.random.default_rng(2)
    AXES = np.linalg.qr(_rng.normal(size=(6, 6)))[0] * np.geomspace(1, 5, 6)
    CENTRES = _rng.uniform(0.15, 0.85, 6) + _rng.normal(0, 0.08, (8, 6))
    WEIGHTS = _rng.uniform(1, 4, 8)

    def __call__(self, configuration: Values, instance: int, seed: int) -> float:
        pull, price = {"p": (0.0, 0.3), "q": (0.1, 0.0), "r": (-0.1, 0.5)}[configuration["mode"]]
        x = np.array([configuration[f"x{i}"] for i in range(6)])
        distance = np.linalg.norm((x + pull - self.CENTRES[instance]) @ self.AXES)
        return float(self.WEIGHTS[instance] * (price + distance**1.5))

    def expected(self, configuration: Values) -> float:
        return sum(self(configuration, instance, 0) for instance in range(8)) / 8

    def lowest(self) -> float:
        def cost(x: Any, mode: str) -> float:
            return self.expected({"mode": mode, **{f"x{i}": value for i, value in enumerate(x)}})

        return min(float(minimize(cost, [0.5] * 6, (mode,), bounds=[(0, 1)] * 6).fun) for mode in "pqr")


conditional = Conditional()
idle = Idle()
rugged = Rugged()
deterministic = Deterministic()
