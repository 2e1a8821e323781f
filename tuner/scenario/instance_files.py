"""Finds the instances that `files` and `list` name, so that the scenario no longer depends on a folder's content."""

import glob
import itertools
import os
import re
from pathlib import Path
from typing import Any

from tuner.inputs.errors import Invalid
from tuner.inputs.values import read_number
from tuner.scenario import schema
from tuner.scenario.instance_sets import MAX_INSTANCES, too_many
from tuner.scenario.text import content_lines, read_text
from tuner.targets.order import ARTIFACTS, BUILDS

# The files of a result folder.
_OUTPUT_NAME = re.compile(
    r"journal\.jsonl|result\.json|report\.html|summary\.md|\.lock|figure-.*\.(svg|pdf)"
    r"|(runs|configurations|trajectory|front|choices)\.csv|portfolio\.json|(comparison|counts|instances)\.(csv|tex)"
    r"|means\.tex|speed-ups(-by-group)?\.csv|iohanalyzer\.zip|scenario\.yaml"
)
_OUTPUT_FOLDERS = (ARTIFACTS, BUILDS)


def resolve_instances(section: schema.Train, folder: Path) -> dict[str, Any]:
    """What replaces `files` and `list`."""
    if section.files is not None:
        return {"files": [path for pattern in section.files for path in _matches(pattern, folder)]}
    return {} if section.listing is None else _listed(section.listing, folder)


def relative(path: str | Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()


def is_instance_file(path: Path) -> bool:
    """What a job itself leaves in a folder is no instance, or the next job would find the instances changed."""
    is_output = _OUTPUT_NAME.fullmatch(path.name) and os.path.exists(path.parent / "journal.jsonl")
    is_kept = (one.name in _OUTPUT_FOLDERS and os.path.exists(one.parent / "journal.jsonl") for one in path.parents)
    return not is_output and not any(is_kept) and path.parent.name != "__pycache__" and os.path.isfile(path)


def _matches(pattern: str, folder: Path) -> list[str]:
    if os.path.isfile(folder / pattern):
        return [pattern]
    searched = f"{glob.escape(pattern)}/**" if os.path.isdir(folder / pattern) else os.path.expanduser(pattern)
    names = glob.iglob(searched, root_dir=folder, recursive=True) if "\0" not in pattern else iter(())
    found = sorted(itertools.islice((name for name in names if is_instance_file(folder / name)), MAX_INSTANCES + 1))
    if not found:
        raise Invalid(f"no file matches `{pattern}` in {folder}; paths start at the scenario's folder", "files")
    return found


def instance_lines(path: Path) -> list[tuple[int, str]]:
    """Without the empty rows and the `sep=` line that a spreadsheet leaves."""
    text = read_text(path)
    if text.count("\n") > 2 * MAX_INSTANCES:
        raise too_many()
    lines = [(n, line) for n, line in content_lines(text) if line.strip(',;"') and not re.fullmatch("sep=.", line)]
    if len(lines) > MAX_INSTANCES:
        raise too_many()
    if not lines:
        raise Invalid(f"{path} lists no instance; put one on each line")
    return lines


def _unquoted(line: str) -> str:
    return line[1:-1] if line[0] == line[-1] == '"' and line.count('"') == 2 else line


def _listed(name: str, folder: Path) -> dict[str, Any]:
    """The lines are files if any is one, seen from the scenario or from the list. Otherwise they are names."""
    lines = [(number, _unquoted(line)) for number, line in instance_lines(folder / name)]
    starts = list(dict.fromkeys(("", os.path.dirname(name))))
    paths = []
    for _, line in lines:
        tries = (os.path.join(start, form) for form in (line, line.replace("\\", "/")) for start in starts)
        paths.append(next((path for path in tries if os.path.isfile(folder / path)), None))
    if not any(paths):
        return {"instances": [read_number(line) for _, line in lines]}
    for (number, line), path in zip(lines, paths, strict=True):
        if path is None:
            raise Invalid(f"{name}:{number}: there is no file `{line}`; correct it, or put # before it", "list")
    return {"files": paths}
