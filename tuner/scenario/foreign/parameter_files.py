"""A file of parameters, of whichever tuner."""

from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.scenario.foreign.configspace import from_serialised
from tuner.scenario.foreign.irace_parameters import TABLE_ROW, read_irace_parameters
from tuner.scenario.foreign.pcs import read_pcs
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines, read_text
from tuner.scenario.yaml_files import read_yaml

STRUCTURED = (".yaml", ".yml", ".json")


def read_parameter_file(path: Path) -> Source:
    text = read_text(path)
    if path.suffix.lower() in STRUCTURED:
        data, places = read_yaml(text, str(path))
        if isinstance(data, dict) and "parameters" in data:
            return Source(data, places)
        return from_serialised(data, str(path))
    if not any(content_lines(text)):
        raise InputError(f"{path}: it defines no parameter; check that it was saved whole")
    is_irace = any(TABLE_ROW.match(line) for _, line in content_lines(text))
    return (read_irace_parameters if is_irace else read_pcs)(text, str(path))
