"""What makes costs, so that a folder never mixes runs from before and after a change unasked."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.values import canonical, describe, digest
from tuner.journal.records import FORMAT, ScenarioLine
from tuner.provenance.callables import Dependencies, own_digest
from tuner.provenance.inspection import Imported
from tuner.provenance.sources import file_digest, named_files, used_files
from tuner.runs.instances import Product
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import DEFAULT, Scenario
from tuner.targets.calls import function_name
from tuner.targets.steps import BUILD, SETUP, TEARDOWN
from tuner.targets.target import Target

# Instance files are read whole up to this much in all, which takes about a second. Reading more could take hours.
MAX_BYTES_READ_WHOLE = 2**29
# Of any instance file, the size and this much of each end are read.
SAMPLED_BYTES = 4096
# In hexadecimal digits: enough to notice that a variable has changed, and too few to recover a secret from.
VARIABLE_DIGEST_LENGTH = 3


class Code(NamedTuple):
    """What one target runs."""

    digests: dict[str, str]  # by a name that users know
    files: list[Path]


def code_of(loaded: Loaded, target: Target, imported: Imported | None) -> Code:
    home = loaded.source.folder
    files = list(named_files(loaded, target))
    digests = {}
    callables = list(
        filter(callable, [target.check_function, *(target.steps.functions.values() if target.steps else ())])
    )
    if imported and isinstance(version := getattr(imported.function, "version", None), str | int):
        digests["version"] = str(version)
    elif imported and not isinstance(target.function, str):
        callables.append(imported.function)
    elif imported and imported.file and os.path.isfile(imported.file):
        files.append(Path(imported.file))
    digests |= {path.name: file_digest(path) for path in files}
    for name, value in target.variables.items():
        digests[f"${name}"] = digest(value)[:VARIABLE_DIGEST_LENGTH]
    modules: set[Path] = set()
    for function in callables:
        dependencies = Dependencies(function)
        digests |= {function_name(function): own_digest(function), **dependencies.digests}
        modules |= dependencies.files
    others = sorted({*modules, *used_files([*files, *modules], home, target)})
    named_alike = [path for path in files if digests[path.name] != file_digest(path)]
    digests |= {_from_home(path, home): file_digest(path) for path in (*others, *named_alike)}
    return Code(digests, [*files, *others])


def _from_home(path: Path, home: Path) -> str:
    return os.path.join(".", os.path.relpath(path, home))


def _instance_digests(paths: Iterable[str], home: Path) -> dict[str, str]:
    """Of each file's ends; and after a space, of all of it if that can be afforded."""
    digests = dict.fromkeys(paths, "unreadable")
    bytes_left = MAX_BYTES_READ_WHOLE
    for path in digests:
        with suppress(OSError), (home / path).open("rb") as file:
            head = file.read(SAMPLED_BYTES)
            size = file.seek(0, os.SEEK_END)
            file.seek(max(size - SAMPLED_BYTES, 0))
            digests[path] = digest(b"%d %b %b" % (size, head, file.read()))
            if 2 * SAMPLED_BYTES < size <= bytes_left:
                bytes_left -= size
                digests[path] += f" {file_digest(home / path)}"
    return digests


def _with_names(section: Any) -> Any:
    """A copy of the document in which a callable is its name: its pickle differs from process to process."""
    copy = dict(section)
    if callable(function := copy.get("python")):
        copy["python"] = "callable:" + re.sub(r"[^\w.]", "", function_name(getattr(function, "func", function)))
    for key in ("target", "check", "features", BUILD, SETUP, TEARDOWN):
        if callable(copy.get(key)):
            copy[key] = {"python": copy[key]}
        if isinstance(copy.get(key), Mapping):
            copy[key] = _with_names(copy[key])
    if isinstance(copy.get("compare"), Mapping):
        copy["compare"] = {name: _with_names(entry or {}) for name, entry in copy["compare"].items()}
    return copy


def _settings(scenario: Scenario, owner: str) -> Any:
    """Without the defaults, so that a later release's new keys change nothing. What is left out changes no cost."""
    section = scenario.settings.target if owner == DEFAULT else scenario.settings.compare[owner].target
    assert section
    settings = _with_names(
        section.model_dump(exclude_defaults=True, exclude={"retries", "keep", "keep_size", "step_cutoff"})
    )
    switches = {name: entry.switch for name, entry in scenario.settings.parameters.items() if entry.switch is not None}
    return describe(settings | ({"switches": switches} if switches and owner == DEFAULT else {}))


def fingerprint(loaded: Loaded, code: Mapping[str, Code], folder: Path) -> ScenarioLine:
    """`code` is each target's, by owner."""
    scenario = loaded.scenario
    home = loaded.source.folder
    train = scenario.train.values
    return ScenarioLine(
        format=FORMAT,
        name=loaded.name,
        seed=scenario.settings.seed,
        scenario=describe(_with_names(scenario.document), spellings=True),
        target=_settings(scenario, DEFAULT) if scenario.target else None,
        sources=code[DEFAULT].digests if scenario.target else {},
        targets={owner: digest(canonical([_settings(scenario, owner), own.digests])) for owner, own in code.items()},
        train=digest(canonical(describe([train.axes if isinstance(train, Product) else train, scenario.train.pairs]))),
        files=_instance_digests(loaded.source.instance_files, home),
        home=os.path.relpath(home, folder),
        tuner=metadata.version("ils-tuner"),
    )
