"""Imports the Python targets once before any run, so that a misspelt name is bad input and not a thousand crashes."""

import inspect
import os
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import Invalid, Key, inside, suggestion
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import DEFAULT, Scenario
from tuner.targets import text_template
from tuner.targets.command_line import belongs_to_run, check_placeholder, require_carried
from tuner.targets.importing import modules_from, resolve
from tuner.targets.steps import Steps
from tuner.targets.target import Target

# From Python 3.14 on, a signature evaluates its annotations, which may name what only a type checker imports.
_UNEVALUATED: dict[str, Any] = {}
if sys.version_info >= (3, 14):
    from annotationlib import Format

    _UNEVALUATED["annotation_format"] = Format.FORWARDREF


class Imported(NamedTuple):
    """A Python target, and the file of its module."""

    function: Any
    file: str | None


def inspect_targets(loaded: Loaded) -> dict[str, Imported]:
    """Each Python target, by owner."""
    home = loaded.source.folder
    found = {}
    with loaded.source.located(), modules_from(home):
        for owner, target in loaded.scenario.targets_by_owner().items():
            with inside(*(() if owner == DEFAULT else ("compare", owner)), "target"):
                if not os.path.isdir(home / target.folder):
                    raise Invalid(f"there is no folder {home / target.folder}; create it", "folder")
                with inside("command"):
                    _ = target.variables  # all must be set
                if target.check_function is not None:
                    with inside("check", "python"):
                        import_function(target.check_function, home, ["configuration", "instance", "measurements"])
                if target.steps:
                    _inspect_steps(target, target.steps, home, _tuned(loaded.scenario, owner))
                if target.function is None:
                    continue
                with inside("python"):
                    function = import_function(target.function, home, ["configuration", "instance", "seed"])
            _check_names(function, _names(loaded.scenario, owner))
            found[owner] = Imported(function, getattr(inspect.getmodule(function), "__file__", None))
    return found


def _inspect_steps(target: Target, steps: Steps, home: Path, tuned: Iterable[str]) -> None:
    for name, function in steps.functions.items():
        with inside(name):
            import_function(function, home, ["configuration"])
    carried = set(target.carried)
    for template in steps.templates:
        try:
            used = text_template.names_in((home / target.folder / template).read_text(errors="replace"))
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise Invalid(f"cannot read {template}: {reason}; paths start at `target.folder`", "templates") from None
        for name in sorted(filter(belongs_to_run, used - set(target.writer.names))):
            with inside("templates"):
                check_placeholder(name, (), is_step=True)
        carried |= set(target.writer.names) if "parameters" in used else used
    with inside("templates"):
        require_carried(tuned, carried)


def _tuned(scenario: Scenario, owner: str) -> Iterable[str]:
    return scenario.space.index if owner == DEFAULT else scenario.settings.compare[owner].parameters


def import_function(reference: Any, home: Path, arguments: Sequence[str]) -> Any:
    try:
        function = resolve(reference) if isinstance(reference, str) else reference
    except (Exception, SystemExit) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"]
        where = f" at {frames[-1].filename}:{frames[-1].lineno}" if frames else ""
        advice = "mend that" if frames else f"check the name, and that the module is installed or lies in {home}"
        raise Invalid(f"cannot import `{reference}`: {type(error).__name__}: {error}{where}; {advice}") from None
    try:
        inspect.signature(function, **_UNEVALUATED).bind(*arguments)
    except TypeError:
        raise Invalid(f"it must be a function of `({', '.join(arguments)})`; change its arguments") from None
    except ValueError:  # compiled functions may have no signature
        pass
    return function


def _names(scenario: Scenario, owner: str) -> Iterator[tuple[Key, ...]]:
    """The keys whose last part is a name that this target is given."""
    settings = scenario.settings
    if owner == DEFAULT:
        yield from (("parameters", name) for name in settings.parameters)
        yield from (("fixed", name) for name in settings.fixed)
    for name, entry in settings.compare.items():
        if scenario.compared[name].owner == owner:
            yield from (("compare", name, "parameters", key) for key in entry.parameters)
            yield from (("compare", name, "fixed", key) for key in entry.fixed)


def _check_names(function: Any, paths: Iterable[tuple[Key, ...]]) -> None:
    if (known := getattr(function, "parameter_names", None)) is not None:
        for path in (path for path in paths if path[-1] not in known):
            raise Invalid(f"the target has no setting `{path[-1]}`; {suggestion(path[-1], known)}", *path)
