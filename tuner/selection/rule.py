"""The rule that picks a portfolio's member. It is plain data, and applying it takes NumPy alone."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, FiniteFloat, model_validator

from tuner.inputs.errors import InputError, suggestion
from tuner.runs.features import FEATURE_TIME, FeatureRow, feature_value, with_lists_spread
from tuner.selection.bins import Column, Data, binned
from tuner.statistics.arrays import Floats, Ints

# So many instances go down the trees together, which bounds the memory.
ROWS_AT_ONCE = 500
# What a leaf has in place of a column.
LEAF = -1

_Index = Annotated[int, Field(ge=LEAF, lt=2**31)]


class Tree(Data):
    """Nodes in depth-first order. From node i, bins up to `last_bins[i]` go on to i + 1, and others to `rights[i]`."""

    columns: list[_Index]
    last_bins: list[_Index]
    rights: list[_Index]
    leaves: list[_Index]  # the node at which each example ends


class Forest(Data):
    """A member's expected loss is its mean over the examples that share a leaf with the instance, over all trees."""

    columns: list[Column]
    trees: Annotated[list[Tree], Field(min_length=1)]
    losses: Annotated[list[list[FiniteFloat]], Field(min_length=1)]  # (members, examples)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for tree in self.trees:
            columns, _, rights = np.array([tree.columns, tree.last_bins, tree.rights], np.int64)
            inner = np.flatnonzero(columns != LEAF)
            leads_on = (rights[inner] > inner + 1).all() and (rights < len(columns)).all()
            has_examples = set(tree.leaves) == set(np.flatnonzero(columns == LEAF).tolist())
            counts_agree = {len(row) for row in self.losses} == {len(tree.leaves)}
            if not (leads_on and has_examples and counts_agree and columns.max() < len(self.columns)):
                raise ValueError("a tree of the rule is damaged")
        return self


class Case(Data):
    """A leaf of the small tree that explains a rule."""

    conditions: list[str]  # from the root on
    member: int
    instances: Annotated[int, Field(ge=1)]  # of training, that meet them
    agreeing: int  # those of them for which the rule picks this member


def refuse_unknown(given: Iterable[str], known: Sequence[str]) -> None:
    for name in given:
        if not _stems([name]) <= _stems([*known, FEATURE_TIME]):
            raise InputError(f"the rule uses no feature `{name}`; {suggestion(name, known)}")


def _resembles(name: str, others: set[str]) -> bool:
    return any(other.startswith(name) for other in others) or bool(difflib.get_close_matches(name, others, cutoff=0.8))


def _stems(names: Iterable[str]) -> set[str]:
    """`shape[0]` is part of the list `shape`."""
    return {name.casefold().partition("[")[0] for name in names}


class Rule:
    """A forest, laid out for quick use."""

    def __init__(self, forest: Forest) -> None:
        trees = forest.trees
        sizes = [len(tree.columns) for tree in trees]
        self._columns = forest.columns
        self._roots = np.cumsum([0, *sizes[:-1]])
        self._tested = np.concatenate([tree.columns for tree in trees])
        self._last_bins = np.concatenate([tree.last_bins for tree in trees])
        self._rights = np.concatenate([tree.rights for tree in trees]) + np.repeat(self._roots, sizes)
        leaves = (np.array([tree.leaves for tree in trees]) + self._roots[:, None]).ravel()
        totals = [np.bincount(leaves, np.tile(own, len(trees)), sum(sizes)) for own in forest.losses]
        self._means = np.column_stack(totals) / np.maximum(np.bincount(leaves, minlength=sum(sizes)), 1)[:, None]

    def choose(self, features: Mapping[str, Any]) -> int:
        """The member for one instance. An absent feature is missing. Another key is ignored, unless misspelt."""
        if not hasattr(features, "items"):
            raise InputError(f"the features are {features!r:.80}; give a mapping from each feature's name to its value")
        is_numeric = {column.feature: column.category is None for column in self._columns}
        given = {str(name): feature_value(value) for name, value in features.items()}
        absent = _stems(is_numeric) - _stems(given)
        suspects = [name for name in given if absent == _stems(is_numeric) or _resembles(name.casefold(), absent)]
        refuse_unknown(suspects, list(is_numeric))
        given |= with_lists_spread(given)
        any_case = {name.casefold(): value for name, value in given.items()}
        row = [given.get(name, any_case.get(name.casefold())) for name in is_numeric]
        for name, value in zip(is_numeric, row, strict=True):
            if is_numeric[name] and isinstance(value, str):
                raise InputError(f"the feature `{name}` is `{value[:80]}`; give a number, or nothing if it is missing")
        return self.choices(list(is_numeric), [row])[0]

    def choices(self, names: Sequence[str], rows: Sequence[FeatureRow]) -> list[int]:
        return self.choices_by_bins(binned(self._columns, names, rows))

    def choices_by_bins(self, table: Ints) -> list[int]:
        parts = (table[start : start + ROWS_AT_ONCE] for start in range(0, len(table), ROWS_AT_ONCE))
        return [member for part in parts for member in self._expected_losses(part).argmin(axis=1).tolist()]

    def _expected_losses(self, table: Ints) -> Floats:
        nodes = np.tile(self._roots, (len(table), 1))
        while (is_inner := self._tested[nodes] != LEAF).any():
            goes_left = np.take_along_axis(table, self._tested[nodes], axis=1) <= self._last_bins[nodes]
            nodes = np.where(is_inner, np.where(goes_left, nodes + 1, self._rights[nodes]), nodes)
        return np.asarray(self._means[nodes].mean(axis=1))
