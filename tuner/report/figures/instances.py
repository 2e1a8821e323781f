"""Figures of the test, instance by instance."""

import re

import numpy as np

from tuner.findings.comparison import Comparison
from tuner.objective.ranking import aggregated
from tuner.report.comparison_tables import lead_words
from tuner.report.figures.drawing import BAD, FAINT, GOOD, PLAIN, WIDTH, Plot, canvas, label, legend, line, scale_axis
from tuner.statistics.arrays import Floats, Ints

# With more instances, their names would make the figure taller than a screen.
MAX_LABELS = 24
# In characters: a longer name would leave the plot too little room.
LONGEST_LABEL = 20
# More marks would only overlap, and swell the page.
MAX_MARKS = 400

# By the sign on an instance: colour and marker.
MARKS = {-1: (BAD, "v"), 0: (PLAIN, "o"), 1: (GOOD, "^")}


def _thinned(order: Ints) -> Ints:
    count = min(len(order), MAX_MARKS)
    return np.asarray(order[np.linspace(0, len(order) - 1, count).round().astype(int)])


def _shortened(names: list[str]) -> list[str]:
    """The values tell instances apart, so the keys are the first to go."""
    if any(label(name, LONGEST_LABEL) != name for name in names):
        names = [re.sub(r"(?<!\S)\w+=", "", name) for name in names]
    return [label(name, LONGEST_LABEL) for name in names]


def effects(comparison: Comparison, name: str) -> Plot:
    """The rank effect on each instance, in the order of the gain there."""
    sizes = comparison.effects(name)
    words = lead_words(comparison)
    order = _thinned(np.argsort(comparison.gains(name), kind="stable"))
    signs = comparison.standings[name].signs
    labelled = len(order) <= MAX_LABELS
    figure, axes = canvas(WIDTH, 1.3 + 0.18 * len(order) if labelled else 3.4)
    axes.axvline(0, color=FAINT)
    for sign, (colour, marker) in MARKS.items():
        if len(rows := np.flatnonzero(signs[order] == sign)):
            axes.hlines(rows, 0, sizes[order[rows]], color=colour, lw=1, alpha=1 if labelled else 0.35)
            axes.plot(sizes[order[rows]], rows, marker, color=colour, ms=4 if sign else 2.5, label=words[sign])
    names = _shortened([comparison.labels[i] for i in order] if labelled else [])
    axes.set_yticks(range(len(names)), names)
    axes.set(xlim=(-1.05, 1.05), ylim=(len(order), -1), ylabel="" if labelled else "instances, the least gain first")
    axes.set_xlabel(f"runs won less runs lost, as a share:\n{label(name, 14)} against {label(comparison.baseline, 14)}")
    scale_axis(axes.xaxis)
    legend(figure)
    return figure


def scatter(comparison: Comparison, name: str) -> Plot:
    """Each instance's cost against the baseline's. A run that timed out counts with its cutoff."""
    baseline, own = (_by_instance(comparison, one) for one in (comparison.baseline, name))
    signs = comparison.leads(name)
    words = lead_words(comparison)
    shown = _thinned(np.argsort(baseline, kind="stable"))
    figure, axes = canvas(WIDTH, 3.6)
    for sign, (colour, marker) in MARKS.items():
        if len(rows := shown[signs[shown] == sign]):
            axes.plot(baseline[rows], own[rows], marker, color=colour, ms=4, label=words[sign])
    both = np.concatenate([baseline, own])
    if not np.isnan(both).all():
        ends = [np.nanmin(both), np.nanmax(both)]
        axes.plot(ends, ends, color=FAINT, zorder=0)
    scale_axis(axes.xaxis, both)
    scale_axis(axes.yaxis, both)
    quantity = "seconds" if comparison.is_timed else label(comparison.objective.quantity, 16)
    axes.set(xlabel=f"{quantity} of {label(comparison.baseline, 20)}", ylabel=f"{quantity} of {label(name, 20)}")
    legend(figure)
    return figure


def _by_instance(comparison: Comparison, name: str) -> Floats:
    costs = comparison.times[name].seconds if comparison.is_timed else comparison.costs[name]
    return aggregated(comparison.objective, costs)


def cactus(comparison: Comparison) -> Plot:
    """How many runs each configuration solves, if each may take so long."""
    figure, axes = canvas(WIDTH, 3.2)
    solved = [np.sort(times.seconds[times.solved]) for times in comparison.times.values()]
    for place, (name, seconds) in enumerate(zip(comparison.times, solved, strict=True)):
        shown = _thinned(np.arange(len(seconds)))
        axes.plot(shown + 1, seconds[shown], **line(place, name))
    axes.set(xlabel="runs solved", ylabel="seconds allowed for each", xlim=(0, None))
    scale_axis(axes.xaxis, whole=True)
    scale_axis(axes.yaxis, np.concatenate(solved))
    legend(figure)
    return figure
