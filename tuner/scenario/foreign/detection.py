"""Which tuner a file is from."""

import re
from pathlib import Path
from typing import Any

from tuner.inputs.errors import Invalid, inside
from tuner.scenario.foreign.configspace import from_configuration_space
from tuner.scenario.foreign.irace_parameters import TABLE_ROW
from tuner.scenario.foreign.irace_scenario import IRACE_KEYS, read_irace_scenario
from tuner.scenario.foreign.parameter_files import STRUCTURED, read_parameter_file
from tuner.scenario.foreign.smac_scenario import SMAC_KEYS, normalise, read_smac_scenario
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines, read_text

_ASSIGNMENT = re.compile(r"([\w.-]+)\s*(=|<-)")


def _keys(text: str) -> set[str]:
    return {match[1] for _, line in content_lines(text) if (match := _ASSIGNMENT.match(line))}


def is_foreign_scenario(path: Path, text: str) -> bool:
    return path.suffix.lower() not in STRUCTURED and bool(_keys(text)) and not re.search(r"(?m)^parameters\s*:", text)


def is_scenario(path: Path) -> bool:
    """Rather than a parameter file."""
    text = read_text(path)
    if path.suffix.lower() in STRUCTURED:
        return not re.search(r"""\bhyperparameters["']?\s*:""", text)
    return bool(_keys(text) - {"digits"}) and not any(TABLE_ROW.match(line) for _, line in content_lines(text))


def read_foreign_scenario(path: Path, text: str) -> Source:
    keys = _keys(text)
    is_irace = len(keys & IRACE_KEYS) >= max(len({normalise(key) for key in keys} & SMAC_KEYS.keys()), 1)
    return (read_irace_scenario if is_irace else read_smac_scenario)(path, text)


def read_space(given: Any, folder: Path) -> Source | None:
    """The parameters that a file or a `ConfigurationSpace` holds; None if `given` is neither."""
    with inside("parameters"):
        if hasattr(given, "to_serialized_dict"):
            return from_configuration_space(given)
        if not isinstance(given, str):
            return None
        path = folder / given
        if not exists(path):
            raise Invalid(f"there is no file `{given}`; paths start at the scenario's folder")
        return read_parameter_file(path)


def exists(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
