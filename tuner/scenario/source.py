"""A scenario as it was read, with the place that each key came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tuner.inputs.errors import InputError, Invalid, Key

Places = dict[tuple[Key, ...], str]  # "file:line", or the option that set the key


@dataclass
class Source:
    """The keys of a scenario before they are validated."""

    data: dict[str, Any] = field(default_factory=dict)
    places: Places = field(default_factory=dict)
    folder: Path = field(default_factory=Path.cwd)  # paths start here
    warnings: list[str] = field(default_factory=list)
    listings: dict[str, str] = field(default_factory=dict)  # the file that lists `train`'s or `test`'s instances
    instance_files: list[str] = field(default_factory=list)  # the instances that are files, once they are found
    foreign: bool = False  # whether its rules come from another tuner's file
    assumed: list[str] = field(default_factory=list)  # the keys that such a file does not state, and that were set

    def place(self, path: tuple[Key, ...]) -> str:
        known = (self.places[path[:end]] for end in range(len(path), -1, -1) if path[:end] in self.places)
        return next(known, "scenario")

    def explain(self, fault: Invalid) -> str:
        keys = ".".join(map(str, fault.path))
        return ": ".join(part for part in (self.place(fault.path), keys, str(fault)) if part)

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except Invalid as fault:
            raise InputError(self.explain(fault)) from None

    def set(self, path: tuple[str, ...], value: Any, place: str) -> None:
        """None removes the key. The mappings on the way are copied, as aliases and callers may share them."""
        section = self.data
        for key in path[:-1]:
            inner = section.get(key) or {}
            if not isinstance(inner, Mapping):
                raise InputError(f"{place}: `{key}` is not a mapping, so it has no keys; set it as a whole")
            section[key] = dict(inner)
            section = section[key]
        if value is None:
            section.pop(path[-1], None)
        else:
            section[path[-1]] = value
        for known in [known for known in self.places if known[: len(path)] == path]:
            del self.places[known]
        self.places[path] = place

    def add_space(self, other: "Source") -> None:
        """Take the parameters and the forbidden rules of a parameter file."""
        own = self.data.get("forbidden") or []
        own = own if isinstance(own, list) else [own]
        self.data["parameters"] = other.data.get("parameters", {})
        if rules := [*own, *other.data.get("forbidden", [])]:
            self.data["forbidden"] = rules
        for path, place in other.places.items():
            if path[:1] == ("parameters",):
                self.places[path] = place
            elif path[:1] == ("forbidden",) and path[1:]:
                self.places["forbidden", len(own) + int(path[1])] = place
        self.warnings += other.warnings
        self.foreign = self.foreign or other.foreign
