"""A stand-in for your program: simulated annealing for a short round trip through random cities."""

import argparse
import math
import random

STEPS = 2000

parser = argparse.ArgumentParser(description=__doc__)
for kind, names in {int: ("cities", "map", "seed"), float: ("temperature", "final-share"), str: ("move",)}.items():
    for name in names:
        parser.add_argument(f"--{name}", type=kind, required=True)
options = parser.parse_args()


def length(tour: list[tuple[float, float]]) -> float:
    return sum(map(math.dist, tour, tour[1:] + tour[:1]))


layout = random.Random(options.map)
rng = random.Random(options.seed)
tour = [(layout.random(), layout.random()) for _ in range(options.cities)]
current = length(tour)
for step in range(STEPS):
    i, j = sorted(rng.sample(range(options.cities), 2))
    between = tour[i + 1 : j][:: -1 if options.move == "reverse" else 1]
    trial = [*tour[:i], tour[j], *between, tour[i], *tour[j + 1 :]]
    temperature = options.temperature * options.final_share ** (step / STEPS)
    if (new := length(trial)) - current < temperature * rng.expovariate(1):
        tour = trial
        current = new
print(f"length: {current}")
