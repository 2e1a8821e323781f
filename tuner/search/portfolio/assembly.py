"""From a search's runs to a portfolio."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from tuner.model.linear_algebra import one_thread
from tuner.runs.observations import Observations
from tuner.search.pairs import Pairs
from tuner.search.portfolio.table import LossTable
from tuner.search.problem import SearchProblem
from tuner.selection.learning import Learnt, learn
from tuner.selection.outline import outline
from tuner.selection.rule import Case, Forest, Rule
from tuner.space.space import Configuration

# Of the prices at which a perfect choice meets the limits, a rule is learnt for these. Each takes a few seconds.
PRICES_TRIED = (0, 1, 3, 6)


class Assembled(NamedTuple):
    """A lone member is the single best, and has no rule."""

    members: list[Configuration]
    forest: Forest | None = None
    outline: list[Case] = []  # noqa: RUF012 (never changed)


def assemble(problem: SearchProblem, runs: Observations[Configuration], single_best: Configuration) -> Assembled:
    """The member that serves most training instances comes first."""
    features = problem.features
    assert features and problem.portfolio_size
    with one_thread():
        table = LossTable(problem, Pairs(problem), runs)
    if not table.candidates:
        return Assembled([single_best])
    if (learnt := _within_limits(problem, table)) is None:
        return Assembled([single_best])
    choices = Rule(learnt.forest).choices_by_bins(features.bins)
    order = [member for member, _ in Counter(choices).most_common()]
    if len(order) < 2:
        return Assembled([single_best])
    forest = learnt.forest.model_copy(update={"losses": [learnt.forest.losses[member] for member in order]})
    members = [table.candidates[learnt.members[member]] for member in order]
    return Assembled(
        members, forest, outline(features.columns, features.bins, Rule(forest).choices_by_bins(features.bins))
    )


def _within_limits(problem: SearchProblem, table: LossTable) -> Learnt | None:
    """The rule for the lowest price on the limits at which its own choices meet them."""
    assert problem.features and problem.portfolio_size
    examples = table.examples(problem.features)
    for position, losses in enumerate(table.limits.priced(table.own_losses)):
        if position in PRICES_TRIED:
            learnt = learn(
                problem.features.columns, examples._replace(losses=losses), problem.portfolio_size, problem.seed
            )
            if learnt is None:
                return None
            choices = np.array(learnt.members)[Rule(learnt.forest).choices_by_bins(examples.features)]
            if not table.limits.excess(choices):
                return learnt
    return None
