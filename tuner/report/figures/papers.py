"""The figures that papers on optimisers print."""

import numpy as np

from tuner.findings.comparison import Comparison
from tuner.findings.convergence import Convergence
from tuner.report.figures.drawing import INK, PLAIN, WIDTH, Plot, canvas, label, legend, line, scale_axis
from tuner.statistics.friedman import Friedman, cliques


def convergence_curves(convergence: Convergence, instance: int) -> Plot:
    """The median run's best cost so far, and the middle half of the runs."""
    moments, curves = convergence.curves(instance)
    figure, axes = canvas(WIDTH, 3.0)
    for name, quartiles in curves.items():
        style = line(list(convergence.comparison.costs).index(name), name)
        axes.plot(moments, quartiles.median, **style)
        axes.fill_between(moments, quartiles.lower, quartiles.upper, color=style["color"], alpha=0.15, lw=0)
    axes.set_xlabel(f"evaluations on\n{label(convergence.comparison.labels[instance], 36)}")
    axes.set_ylabel(f"best {label(convergence.comparison.objective.quantity, 16)} so far")
    scale_axis(axes.xaxis, moments)
    scale_axis(axes.yaxis, np.concatenate([quartiles.median for quartiles in curves.values()]))
    legend(figure)
    return figure


def ecdf(convergence: Convergence) -> Plot:
    moments, shares = convergence.goals_reached()
    figure, axes = canvas(WIDTH, 3.0)
    for name, own in shares.items():
        axes.plot(moments, own, **line(list(convergence.comparison.costs).index(name), name))
    axes.set(xlabel="evaluations", ylabel="share of goals reached", ylim=(0, 1.02))
    scale_axis(axes.xaxis, moments)
    legend(figure)
    return figure


def critical_difference(comparison: Comparison, test: Friedman) -> Plot:
    """Demšar's (2006) diagram, with a row for each name, so that no two names can meet."""
    ranks = dict(sorted(comparison.mean_ranks.items(), key=lambda item: item[1]))
    bars = cliques(np.array(list(ranks.values())), test.critical_difference)
    rows = np.arange(len(ranks)) + 0.5 * len(bars) + 1
    figure, axes = canvas(WIDTH, 1.0 + 0.24 * rows[-1])
    for row, rank in zip(rows, ranks.values(), strict=True):
        axes.plot([rank, rank, 1], [0, row, row], color=PLAIN, lw=0.8)
    for row, ends in enumerate(bars, start=1):
        axes.plot(ends, [0.5 * row] * 2, color=INK, lw=3, solid_capstyle="projecting")
    axes.set_yticks(rows, [f"{label(name, 16)} ({rank:.2f})" for name, rank in ranks.items()])
    axes.set(xlim=(0.95, len(ranks) + 0.05), ylim=(rows[-1] + 0.5, 0))
    axes.set_xlabel(f"mean rank; critical difference {test.critical_difference:.2f}")
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    scale_axis(axes.xaxis, whole=True)
    return figure
