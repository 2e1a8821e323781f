"""Arrangements of particles with the least energy. Lennard-Jones clusters are not here, since CEC2011 has one."""

import math
from itertools import combinations
from typing import Any

import numpy as np

from benchmarks.real_problems.formula import Formula


def _squared_distances(positions: Any) -> Any:
    return np.array([((one - other) ** 2).sum() for one, other in combinations(positions, 2)])


def morse(atoms: int, stiffness: float) -> Formula:
    """Doye and Wales (1997). The stiffer the bond, the more local minima there are."""

    def energy(x: Any) -> Any:
        decay = np.exp(stiffness * (1 - np.sqrt(_squared_distances(x.reshape(atoms, 3)))))
        return (decay * (decay - 2)).sum()

    reach = 0.75 * atoms ** (1 / 3)
    return Formula(energy, [(-reach, reach)] * (3 * atoms))


def thomson(charges: int) -> Formula:
    """Equal charges on a sphere, each given by two angles."""

    def energy(x: Any) -> Any:
        polar, azimuth = x.reshape(2, charges)
        positions = np.column_stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])
        return (1 / np.sqrt(_squared_distances(positions))).sum()

    return Formula(energy, [(0, math.pi)] * charges + [(0, math.tau)] * charges)


def protein(sequence: str) -> Formula:
    """The flat chain of Stillinger, Head-Gordon and Hirshfeld (1993), by its bends. A shuns water, and B does not."""
    attraction = {"AA": 1.0, "BB": 0.5, "AB": -0.5, "BA": -0.5}

    def energy(bends: Any) -> Any:
        headings = np.cumsum(bends)
        links = [(0, 0), (1, 0), *zip(np.cos(headings), np.sin(headings), strict=True)]
        positions = np.cumsum(links, axis=0)
        total = ((1 - np.cos(bends)) / 4).sum()
        for i, j in combinations(range(len(sequence)), 2):
            if j > i + 1:
                square = ((positions[i] - positions[j]) ** 2).sum()
                sixth = 1 / (square * square * square)
                total += 4 * sixth * (sixth - attraction[sequence[i] + sequence[j]])
        return total

    return Formula(energy, [(-math.pi, math.pi)] * (len(sequence) - 2))
