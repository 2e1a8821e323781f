"""A scenario's `train` or `test` becomes a set of instances."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import canonical, describe
from tuner.runs.instances import Instances, Product
from tuner.scenario import schema
from tuner.scenario.parameters import grid

# No search could visit more, and their keys must fit in memory.
MAX_INSTANCES = 1_000_000


def too_many() -> Invalid:
    return Invalid(f"there are more than {MAX_INSTANCES:,} instances; use a sample of them")


def check_one_kind(section: schema.Train) -> None:
    given = [
        key for key in ("instances", "grid", "files", "listing", "split") if getattr(section, key, None) is not None
    ]
    if len(given) > 1:
        raise Invalid(f"it has both `{given[0]}` and `{given[1].removesuffix('ing')}`; keep one")


def build_train(document: schema.Document, warnings: list[str]) -> Instances:
    train = build_instances(document.train, warnings) if document.train else Instances([None])
    if train is None:
        raise Invalid("it names no instances; give `instances`, `grid`, `files` or `list`")
    return train


def build_instances(section: schema.Train, warnings: list[str]) -> Instances | None:
    """None if the section names none."""
    values = section.files if section.files is not None else section.instances
    if section.seeds is not None and len(section.seeds) != len(values or ()):
        raise Invalid("it needs one seed for each entry of `instances`; make the lists equally long", "seeds")
    if section.grid is not None:
        with inside("grid"):
            return Instances(_product(section.grid, warnings))
    if values is None:
        return None
    if not values:
        raise Invalid("the list of instances is empty; give at least one")
    if len(values) > MAX_INSTANCES:
        raise too_many()
    distinct, positions = _distinct(values, warnings if section.seeds is None else [])
    pairs = None if section.seeds is None else list(dict.fromkeys(zip(positions, section.seeds, strict=True)))
    return Instances(distinct, section.files is not None, pairs)


def _distinct(values: Sequence[Any], warnings: list[str]) -> tuple[list[Any], list[int]]:
    """The values without repeats, and where each of the given ones is among them."""
    seen: dict[str, tuple[int, Any]] = {}
    positions = [seen.setdefault(canonical(describe(value)), (len(seen), value))[0] for value in values]
    if len(seen) < len(values):
        warnings.append(f"{len(values) - len(seen)} repeated entries among the instances count only once")
    return [value for _, value in seen.values()], positions


def axis(given: Any) -> tuple[int, Iterator[Any]]:
    """Its size, before anything is listed."""
    if isinstance(given, Mapping) and given.keys() & {"from", "to"}:
        for key in given.keys() - {"from", "to", "step"}:
            raise Invalid(f"unknown key `{key}`; {suggestion(key, ('from', 'to', 'step'))}", str(key))
        steps = grid(given.get("from"), given.get("to"), given.get("step", 1))
        return steps.size, map(steps.value, steps.codes())
    values = given if isinstance(given, list | tuple | range) else [given]
    if not values:
        raise Invalid("the list is empty; give at least one value")
    return len(values), iter(values)


def _product(given: Mapping[str, Any], warnings: list[str]) -> Product:
    axes = {}
    size = 1
    for name, entry in given.items():
        with inside(name):
            length, axes[name] = axis(entry)
        if (size := size * length) > MAX_INSTANCES:
            raise too_many()
    listed = {name: list(values) for name, values in axes.items()}
    for name, entry in given.items():
        if not isinstance(entry, Mapping):  # steps cannot repeat
            listed[name] = _distinct(listed[name], warnings)[0]
    return Product(listed)
