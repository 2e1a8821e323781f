"""A worker's own folder for temporary files."""

import os
import pickle
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tuner.runs.run import Measurements


class Scratch:
    """It lasts as long as the worker. Inside it, `run` is the folder of the current run, and starts empty."""

    def __init__(self) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="tune-"))
        self.run = self.root / "run"
        self.parameters = self.root / "parameters.json"
        self.answer = self.root / "answer"  # what a check command reads
        self._originals = self.root / "originals"
        self.run.mkdir()

    def clear_run(self) -> None:
        if not os.path.isdir(self.run) or os.listdir(self.run):
            shutil.rmtree(self.run, ignore_errors=True)
            self.run.mkdir(parents=True, exist_ok=True)

    def keep_originals(self, measurements: Mapping[Any, Any]) -> None:
        """A run's, as they were before any became text. Its check may be made in another process."""
        pickles = {}
        for name, value in measurements.items():
            with suppress(Exception):  # what cannot be pickled reaches the check as text
                pickles[str(name)] = pickle.dumps(value)
        self._originals.write_bytes(pickle.dumps(pickles))

    def with_originals(self, measurements: Measurements) -> dict[str, Any]:
        pickles = pickle.loads(self._originals.read_bytes())
        texts = {name for name, value in measurements.items() if isinstance(value, str)}
        return {**measurements, **{name: pickle.loads(pickles[name]) for name in texts & pickles.keys()}}

    def remove(self) -> None:
        shutil.rmtree(self.root, ignore_errors=True)
        use_for_temporary_files(self.root.parent)


def use_for_temporary_files(folder: Path) -> None:
    """In this process, and in those that it starts."""
    os.environ["TMPDIR"] = tempfile.tempdir = str(folder)
