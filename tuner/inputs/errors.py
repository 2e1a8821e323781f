"""The errors that users see. Each message says where, what was found, and what to do."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

Key = str | int


class TunerError(Exception):
    """The base of the two errors below."""


class InputError(TunerError, ValueError):
    """A scenario, option or result folder cannot be used. The command line exits with 2."""


class RunError(TunerError, RuntimeError):
    """The target or the machine failed. The command line exits with 1."""


class Invalid(InputError):
    """A fault at a key of the scenario. Loading turns `path` into a file and a line."""

    def __init__(self, message: str, *path: Key) -> None:
        super().__init__(message)
        self.path = path


@contextmanager
def inside(*path: Key) -> Iterator[None]:
    """Faults raised in the block lie under this key."""
    try:
        yield
    except Invalid as fault:
        fault.path = (*path, *fault.path)
        raise


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The nearest valid word, or else the valid words."""
    known = list(choices)
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(str(word).lower()[:100], by_lower_case, n=1)
    if nearest:
        return f"did you mean `{by_lower_case[nearest[0]]}`?"
    if not known:
        return "there are none to choose from"
    return f"choose from {', '.join(known[:20])}{', ...' if len(known) > 20 else ''}"


@contextmanager
def writing(what: object) -> Iterator[None]:
    """A disk that fails in the block is the machine's fault."""
    try:
        yield
    except OSError as error:
        message = f"cannot write {what}: {error.strerror}; once that is mended, the same command goes on"
        raise RunError(message) from None
