"""A world is drawn at random: its parameters, costs, noise, instances, failures, limit and budget."""

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any

Values = Mapping[str, Any]
OPTIONS = ["a", "b", "c", "d"]
# Each type's entry in a scenario, and its values at 101 evenly spaced places.
TYPES: dict[str, tuple[dict[str, Any], list[Any]]] = {
    "real": ({"from": 0.0, "to": 1.0}, [step / 100 for step in range(101)]),
    "log": ({"from": 1e-4, "to": 1.0, "log": True}, [min(10 ** (step / 25 - 4), 1.0) for step in range(101)]),
    "int": ({"from": 0, "to": 100, "type": "int"}, list(range(101))),
    "choice": ({"values": OPTIONS}, [OPTIONS[round(step * 3 / 100)] for step in range(101)]),
    "switch": ({"values": [False, True]}, [step > 50 for step in range(101)]),
}
# A heavy tail: this share of the runs costs so many times the others.
DISASTER_SHARE = 0.04
DISASTER_FACTOR = 8


@dataclass(frozen=True)
class Knob:
    """A parameter. It adds `weight` times the squared distance of its place from `best`."""

    kind: str
    default: Any
    best: float
    weight: float
    parent: str | None  # a switch that must be on

    def place(self, value: Any) -> float:
        if self.kind == "log":
            return math.log10(value) / 4 + 1
        if self.kind == "choice":
            return OPTIONS.index(value) / 3
        return float(value / 100 if self.kind == "int" else value)


class World:
    """Its noise has mean 1, and multiplies the true cost."""

    def __init__(self, number: int) -> None:
        self.number = number
        rng = Random(f"world {number}")
        self.knobs = _knobs(rng)
        self.runs = round(10 * 30 ** rng.random())
        self.noise = rng.choice([0, 0, 0.02, 0.1, 0.3])
        self.has_heavy_tail = bool(self.noise) and rng.random() < 0.25
        self.is_declared = not self.noise and rng.random() < 0.5
        count = rng.choice([1, 1, 5, 30])
        self.levels = [rng.lognormvariate(0, 0.5) for _ in range(2 * count)]
        self.shifts = [rng.gauss(0, 0.03) * (count > 1) for _ in self.levels]  # of the best places
        self.train = list(range(count))
        self.test = (list(range(count, 2 * count)) if count > 1 else self.train) if rng.random() < 0.5 else None

        self._risky = rng.choice([name for name, knob in self.knobs.items() if knob.parent is None])
        self._risk = rng.choice([0, 0, 0, 0, 1, 1, 0.3 if self.noise else 1])  # in the region far from its default
        self._flakiness = rng.choice([0] * 9 + [0.05]) * bool(self.noise)  # everywhere
        self._error = rng.choice([RuntimeError, TimeoutError])
        self._sized = rng.choice([name for name, knob in self.knobs.items() if knob.weight])
        self.bound = self.size(self.default) * rng.uniform(0.85, 1.4) if rng.random() < 0.2 else math.inf

    @property
    def default(self) -> dict[str, Any]:
        return {name: knob.default for name, knob in self.knobs.items()}

    def _place(self, values: Values, name: str) -> float:
        return self.knobs[name].place(values.get(name, self.knobs[name].default))

    def expected(self, values: Values, instance: int) -> float:
        shift = self.shifts[instance]
        terms = (
            knob.weight * (self._place(values, name) - knob.best - shift) ** 2 for name, knob in self.knobs.items()
        )
        return self.levels[instance] * (1 + sum(terms))

    def cost(self, values: Values) -> float:
        """The truth, over the training instances and the test's."""
        return statistics.fmean(self.expected(values, instance) for instance in {*self.train, *(self.test or ())})

    def size(self, values: Values) -> float:
        """What a limit is on. It grows towards one parameter's best value."""
        return 2 - abs(self._place(values, self._sized) - self.knobs[self._sized].best)

    def failure_rate(self, values: Values) -> float:
        is_far = abs(self._place(values, self._risky) - self._place(self.default, self._risky)) > 0.45
        return max(self._risk * is_far, self._flakiness)

    @property
    def deviation(self) -> float:
        """Of the noise."""
        mean = 1 + DISASTER_SHARE * (DISASTER_FACTOR - 1)
        tail = (1 + DISASTER_SHARE * (DISASTER_FACTOR**2 - 1)) / mean**2 if self.has_heavy_tail else 1.0
        return math.sqrt(math.exp(self.noise**2) * tail - 1)

    def __call__(self, values: Values, instance: int, seed: int) -> dict[str, float]:
        rng = Random(repr((self.number, sorted(values.items()), instance, seed)))
        if rng.random() < self.failure_rate(values):
            raise self._error
        luck, size_luck = (rng.lognormvariate(-(sigma**2) / 2, sigma) for sigma in (self.noise, self.noise / 3))
        if self.has_heavy_tail:
            luck *= (DISASTER_FACTOR if rng.random() < DISASTER_SHARE else 1) / (
                1 + DISASTER_SHARE * (DISASTER_FACTOR - 1)
            )
        return {"cost": self.expected(values, instance) * luck, "size": self.size(values) * size_luck}

    def scenario(self) -> dict[str, Any]:
        parameters = {
            name: TYPES[knob.kind][0]
            | {"default": knob.default}
            | ({"when": {knob.parent: [True]}} if knob.parent else {})
            for name, knob in self.knobs.items()
        }
        scenario = {
            "target": {"python": self, "deterministic": self.is_declared},
            "parameters": parameters,
            "train": {"instances": self.train},
            "budget": {"runs": self.runs},
            "limits": [{"of": "size", "at_most": self.bound}] if math.isfinite(self.bound) else [],
            "seed": self.number,
        }
        return scenario | ({"test": {"instances": self.test}} if self.test else {})


def _knobs(rng: Random) -> dict[str, Knob]:
    """Up to five matter. A quarter of the worlds have the best values as their defaults."""
    count = round(30 ** rng.random())
    mattering = rng.sample(range(count), rng.randint(1, min(count, 5)))
    stakes = 0.3 * 100 ** rng.random()
    is_tuned = rng.random() < 0.25
    knobs: dict[str, Knob] = {}
    for index in range(count):
        kind = rng.choice(list(TYPES))
        default, best = rng.choices(TYPES[kind][1], k=2)
        switches = [name for name, knob in knobs.items() if knob.kind == "switch" and knob.parent is None]
        parent = rng.choice(switches) if switches and rng.random() < 0.15 else None
        place = Knob(kind, default, 0, 0, None).place(default if is_tuned else best)
        knobs[f"p{index}"] = Knob(kind, default, place, stakes * rng.random() * (index in mattering), parent)
    return knobs
