"""What makes costs, so that a folder never mixes runs from before and after a change unasked."""

import functools
import hashlib
import inspect
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from tuner.inputs.values import canonical, describe, digest
from tuner.journal.records import FORMAT, ScenarioLine
from tuner.runs.instances import Product
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import DEFAULT, Scenario
from tuner.stages.inspection import Imported
from tuner.targets.target import Target, function_name

_SCRIPTS = (".py", ".sh", ".bash", ".rb", ".pl", ".r", ".jl", ".js", ".jar", ".m")
_SAMPLED_BYTES = 4096  # from each end of an instance file: reading them all could take hours
_NAMED_FUNCTION = re.compile(r"([A-Za-z_][\w.]*):[\w.]+")


def source_files(loaded: Loaded, target: Target) -> Iterator[Path]:
    """A command's program and scripts, and the modules beside the scenario that instances name."""
    home = loaded.source.folder
    for position, word in enumerate(target.command.words if target.command else ()):
        is_code = word.lower().endswith(_SCRIPTS) or (position == 0 and "/" in word)
        if is_code and os.path.isfile(path := home / target.folder / word):
            yield Path(os.path.normpath(path))
    for module in sorted(_named_modules(loaded.scenario)):
        if os.path.isfile(path := home / f"{module.replace('.', '/')}.py"):
            yield path


def _named_modules(scenario: Scenario) -> set[str]:
    texts: list[Any] = []
    for instances in scenario.instance_sets:
        if isinstance(instances.values, Product):
            texts += [value for axis in instances.values.axes.values() for value in axis]
        else:
            texts += [part for value in instances.values if isinstance(value, Mapping) for part in value.values()]
    return {match[1] for text in texts if isinstance(text, str) and (match := _NAMED_FUNCTION.fullmatch(text))}


def _file_digest(path: Path | str) -> str:
    content = Path(path).read_bytes() if os.path.getsize(path) < 2**20 else None
    if content is not None:
        return digest(content.replace(b"\r\n", b"\n"))
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _sampled_digest(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        head = file.read(_SAMPLED_BYTES)
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - _SAMPLED_BYTES, 0))
        return digest(b"%d %b %b" % (size, head, file.read()))
    return "unreadable"


def _code_digest(function: Any) -> str:
    """Of a callable that was passed from Python. Its file may be the script that also sets the budget."""
    if isinstance(function, functools.partial):
        return digest(_code_digest(function.func) + canonical(describe([function.args, function.keywords])))
    held = [cell.cell_contents for cell in getattr(function, "__closure__", None) or ()]
    held += [*(getattr(function, "__defaults__", None) or ()), *getattr(function, "__dict__", {}).values()]
    simple = [value for value in held if isinstance(value, str | int | float)]
    try:
        text = inspect.getsource(function if inspect.isroutine(function) else type(function))
    except (OSError, TypeError):
        code = getattr(function, "__code__", None)
        text = repr((code.co_code, code.co_names, [c for c in code.co_consts if not inspect.iscode(c)])) if code else ""
    return digest(text + repr(simple))


def _sources(loaded: Loaded, target: Target, imported: Imported | None) -> dict[str, str]:
    sources = {path.name: _file_digest(path) for path in source_files(loaded, target)}
    if imported:
        function, file = imported
        if isinstance(version := getattr(function, "version", None), str | int):
            sources["version"] = str(version)
        elif not isinstance(target.function, str):
            sources[function_name(function)] = _code_digest(function)
        elif file and os.path.isfile(file):
            sources[os.path.basename(file)] = _file_digest(file)
    return sources


def _named_targets(section: Any) -> Any:
    """A copy of the document in which a callable target is its name: its pickle differs from process to process."""
    copy = dict(section)
    if isinstance(target := copy.get("target"), Mapping) and callable(function := target.get("python")):
        name = function_name(getattr(function, "func", function))
        copy["target"] = {**target, "python": "callable:" + re.sub(r"[^\w.]", "", name)}
    if isinstance(copy.get("compare"), Mapping):
        copy["compare"] = {name: _named_targets(entry or {}) for name, entry in copy["compare"].items()}
    return copy


def _settings(scenario: Scenario, owner: str) -> Any:
    """Without the defaults, so that a later release's new keys change nothing."""
    section = scenario.settings.target if owner == DEFAULT else scenario.settings.compare[owner].target
    assert section
    settings = _named_targets({"target": section.model_dump(exclude_defaults=True)})["target"]
    switches = {name: entry.switch for name, entry in scenario.settings.parameters.items() if entry.switch is not None}
    return describe(settings | ({"switches": switches} if switches and owner == DEFAULT else {}))


def fingerprint(loaded: Loaded, imported: Mapping[str, Imported], folder: Path) -> ScenarioLine:
    scenario = loaded.scenario
    home = loaded.source.folder
    targets = scenario.targets_by_owner()
    sources = {owner: _sources(loaded, target, imported.get(owner)) for owner, target in targets.items()}
    train = scenario.train.values
    files = [path for instances in scenario.instance_sets if instances.are_files for path in instances.values]
    return ScenarioLine(
        format=FORMAT,
        name=loaded.name,
        seed=scenario.settings.seed,
        scenario=describe(_named_targets(scenario.document), spellings=True),
        target=_settings(scenario, DEFAULT) if scenario.target else None,
        sources=sources.get(DEFAULT, {}),
        targets={owner: digest(canonical([_settings(scenario, owner), sources[owner]])) for owner in sources},
        train=digest(canonical(describe([train.axes if isinstance(train, Product) else train, scenario.train.pairs]))),
        files={path: _sampled_digest(home / path) for path in files},
        home=os.path.relpath(home, folder),
        tuner=metadata.version("ils-tuner"),
    )
