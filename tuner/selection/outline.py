"""A small tree that imitates the rule, for people to read."""

from collections.abc import Sequence

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from tuner.selection.bins import Column
from tuner.selection.rule import LEAF, Case
from tuner.statistics.arrays import Ints

# More would not be read.
MAX_CASES = 8
# A split must lower the Gini impurity of the whole by this much.
MIN_IMPROVEMENT = 0.01


def outline(columns: Sequence[Column], features: Ints, choices: Sequence[int]) -> list[Case]:
    """From left to right."""
    imitation = DecisionTreeClassifier(max_leaf_nodes=MAX_CASES, min_impurity_decrease=MIN_IMPROVEMENT, random_state=0)
    tree = imitation.fit(features, choices).tree_

    def cases(node: int, conditions: list[str]) -> list[Case]:
        count = int(tree.n_node_samples[node])
        shares = tree.value[node, 0]
        member = int(imitation.classes_[shares.argmax()])
        whole = [Case(conditions=conditions, member=member, instances=count, agreeing=round(shares.max() * count))]
        if tree.children_left[node] == LEAF:
            return whole
        left, right = columns[tree.feature[node]].sides(int(np.floor(tree.threshold[node])))
        parts = cases(tree.children_left[node], [*conditions, left])
        parts += cases(tree.children_right[node], [*conditions, right])
        return parts if len({part.member for part in parts}) > 1 else whole

    return cases(0, [])
