"""One file is one instance, however it is spelt. Otherwise a training instance could pass for a new one."""

import filecmp
import os
import re
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from tuner.inputs.values import digest
from tuner.scenario.instance_files import relative
from tuner.scenario.source import Source

# Files of one size are told apart by this much of their start, before any is read whole.
OPENING_BYTES = 2**16
# What begins a line of another tuner's instance list: the name, in quotes if it has spaces.
_FIRST_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|\S+""")
# A name with a folder and a suffix, or one that begins as only a path does.
_LOOKS_LIKE_PATH = re.compile(r"(?!\w+://)(.*[/\\].*\.\w{1,8}|[.~]{0,2}[/\\].+)")


class _File:
    """An instance that is a file."""

    def __init__(self, spelling: Any, path: Path, rest: str) -> None:
        self.spelling = spelling
        self.path = path
        self.rest = rest  # further text on its line
        status = path.stat()
        self.identity = status.st_dev, status.st_ino, rest
        self.size = status.st_size


def unify_files(source: Source) -> None:
    """Give every spelling of a file the first one, and note which files the instances are."""
    first_by_identity: dict[Any, _File] = {}
    training: list[_File] = []
    for name in ("train", "test"):
        section = source.data.get(name) or {}
        key = "files" if section.get("files") else "instances"
        if not isinstance(entries := section.get(key), list):
            continue
        files = [_as_file(entry, source, is_path=key == "files") for entry in entries]
        _warn_of_missing(source, name, [entry for entry, file in zip(entries, files, strict=True) if not file])
        copies = _copies(list(filter(None, files)), training) if name == "test" else {}
        firsts = [file and first_by_identity.setdefault(file.identity, copies.get(file, file)) for file in files]
        respelt = [_spelt(first, entry, key, source) for first, entry in zip(firsts, entries, strict=True)]
        source.data[name] = {**section, key: respelt}
        training = list(first_by_identity.values())
        if repeated := [copy for copy, first in copies.items() if copy.identity != first.identity]:
            source.warnings.append(
                f"{source.place((name,))}: {len(repeated)} of the test's files are copies of training files, "
                f"such as {repeated[0].spelling}, so they are not new"
            )
    source.instance_files = [_journal_name(file, source) for file in first_by_identity.values()]


def _journal_name(file: _File, source: Source) -> str:
    is_whole_path = source.folder / str(file.spelling) == file.path
    return str(file.spelling) if is_whole_path else relative(file.path, source.folder)


def _spelt(first: _File | None, entry: Any, key: str, source: Source) -> Any:
    """The first spelling, if it means the same file under this key."""
    again = first and (first.spelling is entry or _as_file(first.spelling, source, is_path=key == "files"))
    return first.spelling if first and again else entry


def _as_file(entry: Any, source: Source, *, is_path: bool) -> _File | None:
    """Paths under `files` start at the scenario's folder; other text is the target's to open, from its own."""
    if not isinstance(entry, str | os.PathLike):
        return None
    text = os.fspath(entry)
    folder = source.folder if is_path else source.folder / (source.data.get("target") or {}).get("folder", ".")
    if os.path.isfile(folder / text):
        return _File(entry, folder / text, "")
    if (word := _FIRST_WORD.match(text)) and os.path.isfile(path := folder / (word[1] or word[2] or word[0])):
        return _File(entry, path, text[word.end() :].strip())
    return None


def _copies(tests: list[_File], training: list[_File]) -> dict[_File, _File]:
    """The training file that each test file equals. If several training files are equal, their names must matter."""
    by_size = defaultdict(list)
    for file in training:
        by_size[file.size, file.rest].append(file)
    found = {}
    by_digest: dict[Any, dict[str, list[_File]]] = {}
    for file in tests:
        kind = file.size, file.rest
        if file.size and kind in by_size:
            if kind not in by_digest:
                by_digest[kind] = defaultdict(list)
                for other in by_size[kind]:
                    by_digest[kind][_opening(other.path)].append(other)
            alike = by_digest[kind].get(_opening(file.path), [])
            if len(alike) == 1 and filecmp.cmp(alike[0].path, file.path, shallow=False):
                found[file] = alike[0]
    return found


def _opening(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return digest(file.read(OPENING_BYTES))
    return str(path)


def _warn_of_missing(source: Source, section: str, entries: list[Any]) -> None:
    names = [word[0] for entry in entries if isinstance(entry, str) and (word := _FIRST_WORD.match(entry))]
    folder = source.folder / (source.data.get("target") or {}).get("folder", ".")
    missing = [name for name in names if _LOOKS_LIKE_PATH.fullmatch(name) and not os.path.exists(folder / name)]
    listed = source.listings.get(section)
    if listed and not missing and names and all(re.fullmatch(r"\S+\.[A-Za-z]\w{1,7}", name) for name in names):
        missing = [name for name in names if not os.path.exists(folder / name)]
    if missing:
        source.warnings.append(
            f"{listed or source.place((section, 'instances'))}: {len(missing)} of the instances look like paths, but "
            f"no such file exists, so they are passed on as names; check `{missing[0]}`"
        )
