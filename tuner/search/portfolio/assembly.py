"""From a search's runs to a portfolio."""

from collections import Counter
from typing import NamedTuple

from tuner.model.linear_algebra import one_thread
from tuner.runs.observations import Observations
from tuner.search.pairs import Pairs
from tuner.search.portfolio.table import LossTable
from tuner.search.problem import SearchProblem
from tuner.selection.learning import learn
from tuner.selection.outline import outline
from tuner.selection.rule import Case, Forest, Rule
from tuner.space.space import Configuration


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
    examples = table.examples(features)
    if (learnt := learn(features.columns, examples, problem.portfolio_size, problem.seed)) is None:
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
