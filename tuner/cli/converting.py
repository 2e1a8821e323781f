"""`tune convert`."""

import json
import os
from pathlib import Path
from typing import Any

from tuner.cli.display import Display
from tuner.inputs.errors import InputError, writing
from tuner.inputs.values import describe
from tuner.scenario.foreign.detection import is_scenario
from tuner.scenario.foreign.export import to_configuration_space
from tuner.scenario.foreign.parameter_files import read_parameter_file
from tuner.scenario.instance_files import relative
from tuner.scenario.loading import complete, read
from tuner.scenario.schema import Document
from tuner.scenario.source import Source
from tuner.scenario.validation import keys, validate
from tuner.scenario.yaml_files import write_yaml


def convert_file(file: Path, out: Path | None, to: str) -> None:
    source = read(file) if is_scenario(file) else read_parameter_file(file)
    scenario = complete(source)
    for warning in scenario.warnings:
        Display(quiet=True).warning(warning)
    if to == "configspace":
        text = json.dumps(describe(to_configuration_space(scenario.space).to_serialized_dict()), indent=2) + "\n"
    else:
        text = write_yaml(seen_from(source, out.absolute().parent if out else Path.cwd()))
    if out is None:
        print(text, end="")
        return
    if os.path.lexists(out):
        raise InputError(f"{out} exists; name a new file")
    with writing(out):
        out.write_text(text, encoding="utf-8")


def seen_from(source: Source, folder: Path) -> dict[str, Any]:
    """The document, with its paths starting at another folder."""
    document = {key: source.data[key] for key in keys(Document) if key in source.data}
    if target := document.get("target"):
        document["target"] = {**target, "folder": relative(source.folder / target.get("folder", "."), folder)}
    if history := validate(document).search.history:
        document["search"] = {**document["search"], "history": [relative(source.folder / p, folder) for p in history]}
    if (features := validate(document).features) and features.file:
        document["features"] = {"file": relative(source.folder / features.file, folder)}
    for name in ("train", "test"):
        if files := (document.get(name) or {}).get("files"):
            document[name] = {**document[name], "files": [relative(source.folder / path, folder) for path in files]}
    return document
