"""The files that hold a target's code: those that the scenario names, and the user's own that these use."""

import ast
import hashlib
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tuner.inputs.errors import RunError
from tuner.inputs.values import digest
from tuner.journal.file import stamp_of
from tuner.runs.instances import Product
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.targets.steps import BUILD
from tuner.targets.target import Target

SCRIPT_SUFFIXES = (".py", ".sh", ".bash", ".rb", ".pl", ".r", ".jl", ".js", ".jar", ".m")
SOURCE_SUFFIXES = (".c", ".cc", ".cpp", ".h", ".hpp", ".cu", ".f", ".f90", ".go", ".rs", ".java")
# How a script or a compiled program begins: on any system, on Linux, on macOS.
PROGRAM_MARKS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe")
# A larger file is no script that a person wrote: it is not searched, and its line endings are taken as they are.
MAX_SCRIPT_BYTES = 2**20

_NAMED_FUNCTION = re.compile(r"([A-Za-z_][\w.]*):[\w.]+")
_PATH_LIKE = re.compile(r"[\w./+-]+")
_OWN_PACKAGE = Path(__file__).parents[1]


def named_files(loaded: Loaded, target: Target) -> Iterator[Path]:
    """A command's program and scripts, and the modules beside the scenario that instances or a check name."""
    home = loaded.source.folder
    for command in filter(None, (*target.commands, target.check_command)):
        for position, word in enumerate(command.with_variables()):
            is_code = word.lower().endswith(SCRIPT_SUFFIXES) or (position == 0 and "/" in word)
            if is_code and os.path.isfile(path := home / target.folder / word):
                yield Path(os.path.normpath(path))
    texts = [*_instance_texts(loaded.scenario), target.check_function]
    if steps := target.steps:
        texts += steps.functions.values()
        yield from (Path(os.path.normpath(home / target.folder / template)) for template in steps.templates)
        if BUILD in steps.commands:
            yield from _built_from(steps.commands[BUILD].with_variables(), home / target.folder)
    references = (_NAMED_FUNCTION.fullmatch(text) for text in texts if isinstance(text, str))
    for module in sorted({match[1] for match in references if match}):
        if os.path.isfile(path := home / f"{module.replace('.', '/')}.py"):
            yield path


def _without_built(text: str) -> str:
    """A file of the same name beside the scenario is not the one that a build makes."""
    return re.sub(r"\{build\}\S*", "", text)


def _built_from(words: list[str], folder: Path) -> list[Path]:
    """The source files that a build names, or that its scripts, its makefile and those files do in turn."""
    found: dict[Path, None] = {}
    unread = [(_without_built(" ".join(words)) + " Makefile" * ("make" in words), folder)]
    while unread:
        text, beside = unread.pop()
        named = (
            Path(os.path.normpath(root / word)) for word in set(_PATH_LIKE.findall(text)) for root in (beside, folder)
        )
        for path in sorted(set(named) - found.keys()):
            is_source = path.suffix.lower() in (*SOURCE_SUFFIXES, *SCRIPT_SUFFIXES) or path.name == "Makefile"
            if is_source and os.path.isfile(path) and path.stat().st_size < MAX_SCRIPT_BYTES:
                found[path] = None
                unread.append((path.read_text(errors="replace"), path.parent))
    return list(found)


def _instance_texts(scenario: Scenario) -> Iterator[Any]:
    for instances in scenario.instance_sets:
        if isinstance(instances.values, Product):
            yield from (value for axis in instances.values.axes.values() for value in axis)
        else:
            yield from (part for value in instances.values if isinstance(value, Mapping) for part in value.values())


def used_files(files: Iterable[Path], home: Path, target: Target) -> list[Path]:
    """The user's own files that these import or call, however indirectly, as far as their text shows."""
    folder = home / target.folder
    given = set(files)
    found = set(given)
    for command in target.commands:
        found.update(_called(_without_built(" ".join(command.with_variables())), [folder]))
    unread = list(found)
    while unread:
        file = unread.pop()
        if is_users(file):
            new = set(_referred_to(file, [file.parent, folder, home])) - found
            found |= new
            unread += new
    return sorted(file for file in found - given if is_users(file))


def is_users(file: Path) -> bool:
    """Rather than part of Python, of an installed package or of the tuner."""
    is_installed = {"site-packages", "dist-packages"} & set(file.parts)
    return not is_installed and not file.is_relative_to(_OWN_PACKAGE) and not file.is_relative_to(_standard_library())


def _standard_library() -> Path:
    return Path(os.__file__).parent


def _referred_to(file: Path, folders: list[Path]) -> Iterator[Path]:
    with suppress(OSError, SyntaxError, ValueError, RecursionError):
        content = file.read_bytes() if file.stat().st_size < MAX_SCRIPT_BYTES else b""
        if b"\0" in content:
            return
        yield from _called(content.decode(errors="replace"), folders)
        if file.suffix == ".py" or b"python" in content.partition(b"\n")[0]:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(content)
            yield from _imported(tree, file, folders)


def _called(text: str, folders: list[Path]) -> Iterator[Path]:
    """Scripts and programs that the text names by a path that is not absolute, or as `-m module`."""
    for word in set(_PATH_LIKE.findall(text)):
        for folder in folders:
            if _is_code(path := Path(os.path.normpath(folder / word.lstrip("/")))):  # as in "$HERE/solver"
                yield path
    for module in re.findall(r"(?<!\S)-m +([\w.]+)", text):
        yield from _module_files(f"{module}.__main__", folders)


def _is_code(path: Path) -> bool:
    if not os.path.isfile(path):
        return False
    with suppress(OSError), path.open("rb") as file:
        return path.suffix.lower() in SCRIPT_SUFFIXES or file.read(4).startswith(PROGRAM_MARKS)
    return False


def _imported(tree: ast.AST, file: Path, folders: list[Path]) -> Iterator[Path]:
    searched = [*folders, *(Path(entry).absolute() for entry in sys.path if is_users(Path(entry).absolute()))]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _module_files(alias.name, searched)
        elif isinstance(node, ast.ImportFrom):
            roots = list(file.parents[node.level - 1 : node.level]) if node.level else searched
            for alias in node.names:
                yield from _module_files(f"{node.module or ''}.{alias.name}", roots)


def _module_files(name: str, roots: list[Path]) -> Iterator[Path]:
    """Of the module and of the packages on the way to it."""
    parts = name.strip(".").split(".")
    for root in roots:
        for depth in range(1, len(parts) + 1):
            stem = root.joinpath(*parts[:depth])
            yield from filter(os.path.isfile, (Path(f"{stem}.py"), stem / "__init__.py"))


def file_digest(path: Path) -> str:
    if path.stat().st_size < MAX_SCRIPT_BYTES:
        return digest(path.read_bytes().replace(b"\r\n", b"\n"))
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


class SourceWatch:
    """Stops a job whose code is edited while it runs: a command, or a worker that restarts, would run the new code."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._stamps = {file: stamp_of(file) for file in files}
        self._digests = {file: file_digest(file) for file in self._stamps}

    def check(self) -> None:
        for file, before in self._stamps.items():
            if (now := stamp_of(file)) == before:
                continue
            if now is None or file_digest(file) != self._digests[file]:
                raise RunError(
                    f"{file} was changed while the job ran, and no run since then is kept. Undo the change and run "
                    "the same command again, start afresh with --out FOLDER, or go on with --accept-changes."
                )
            self._stamps[file] = now
