"""A set of instances. A grid is never listed."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tuner.inputs.values import canonical, describe, text_of


@dataclass(frozen=True)
class Instance:
    """One problem that the target is run on."""

    value: Any
    is_file: bool = False  # then `value` is its path from the scenario's folder
    position: int = 0

    @cached_property
    def described(self) -> Any:
        return describe(self.value)

    @cached_property
    def key(self) -> str:
        """Its identity in the journal."""
        return canonical(self.described)

    def path(self, home: Path) -> str | None:
        """The whole path, if it is a file."""
        return os.path.normpath(home / self.value) if self.is_file else None

    def attribute(self, name: str) -> Any:
        return self.value.get(name) if isinstance(self.value, Mapping) else None


class Product(Sequence[dict[str, Any]]):
    """Every combination of the axes' values; the last axis varies fastest."""

    def __init__(self, axes: Mapping[str, Sequence[Any]]) -> None:
        self.axes = axes

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def __getitem__(self, index: Any) -> Any:
        if not 0 <= index < len(self):
            raise IndexError(index)
        chosen = {}
        for name, values in reversed(list(self.axes.items())):
            index, place = divmod(index, len(values))
            chosen[name] = values[place]
        return dict(reversed(chosen.items()))


@dataclass(frozen=True)
class Instances:
    """The training set or the test set."""

    values: Sequence[Any]
    are_files: bool = False
    pairs: Sequence[tuple[int, int]] | None = None  # (position, seed), if the user chose the seeds

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, position: int) -> Instance:
        return Instance(self.values[position], self.are_files, position)

    def __iter__(self) -> Iterator[Instance]:
        return map(self.__getitem__, range(len(self)))

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each instance's position, by key."""
        return {instance.key: instance.position for instance in self}

    @cached_property
    def seeds_by_position(self) -> dict[int, list[int]]:
        """The seeds that the user chose."""
        seeds: dict[int, list[int]] = {}
        for position, seed in self.pairs or ():
            seeds.setdefault(position, []).append(seed)
        return seeds

    @cached_property
    def varying_attributes(self) -> list[str]:
        """The keys that tell instances apart, if all are mappings."""
        if isinstance(self.values, Product):
            return [name for name, values in self.values.axes.items() if len(values) > 1]
        if not all(isinstance(value, Mapping) for value in self.values):
            return []
        names = dict.fromkeys(name for value in self.values for name in value)
        return [name for name in names if len({text_of(value.get(name)) for value in self.values}) > 1]

    def label(self, instance: Instance) -> str:
        if not isinstance(instance.value, Mapping):
            return "(the only instance)" if instance.value is None and len(self) == 1 else text_of(instance.value)
        names = self.varying_attributes or list(instance.value)
        return " ".join(f"{name}={text_of(instance.value[name])}" for name in names if name in instance.value)
