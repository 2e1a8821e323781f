"""Reads a result folder's journal, without taking its lock."""

from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.journal.file import JOURNAL, read_journal
from tuner.journal.state import JournalState
from tuner.journal.upgrade import Upgrade


def read_state(folder: Path) -> JournalState:
    state = JournalState()
    upgrade = Upgrade(state)
    path = folder if folder.name == JOURNAL else folder / JOURNAL
    read_journal(path, upgrade.apply)
    if not state.scenarios:
        raise InputError(f"{path}: it is empty; run `tune` first")
    upgrade.finish()
    return state
