"""The figure of a Pareto front."""

from typing import Any

import numpy as np

from tuner.journal.confirmation import Confirmation
from tuner.objective.goal import Goal
from tuner.report.figures.drawing import BAD, FAINT, GOOD, PLAIN, WIDTH, Plot, canvas, label, legend, scale_axis
from tuner.space.space import Configuration


def front(goal: Goal, confirmation: Confirmation, best: Configuration, shown: tuple[int, int]) -> Plot:
    """`shown` are the positions of two objectives."""
    figure, axes = canvas(WIDTH, 3.6)
    values = {point.configuration: np.take(point.values, shown) for point in confirmation.all_points}
    default = confirmation.default.configuration
    on_front = [point.configuration for point in confirmation.front]
    others = [one for one in values if one not in on_front and one != default]
    groups: tuple[tuple[str, list[Configuration], dict[str, Any]], ...] = (
        ("not confirmed", others, {"marker": "o", "ms": 4, "color": FAINT, "ls": ""}),
        ("front", on_front, {"marker": "o", "ms": 4, "color": GOOD, "ls": "" if len(goal.objectives) > 2 else ":"}),
        ("default", [default], {"marker": "s", "ms": 7, "color": PLAIN, "ls": ""}),
        ("tuned", [best], {"marker": "*", "ms": 12, "color": BAD, "ls": ""}),
    )
    for name, members, style in groups:
        if members:
            axes.plot(*np.transpose([values[one] for one in members]), label=name, **style)
    all_values = np.transpose(list(values.values()))
    for axis, position, own in zip((axes.xaxis, axes.yaxis), shown, all_values, strict=True):
        objective = goal.objectives[position]
        axis.set_label_text(f"{label(objective.heading)}\n({objective.better_direction} is better)")
        scale_axis(axis, own)
    legend(figure)
    return figure
