"""A worker's own folder for temporary files."""

import os
import shutil
import tempfile
from pathlib import Path


class Scratch:
    """It lasts as long as the worker. Inside it, `run` is the folder of the current run, and starts empty."""

    def __init__(self) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="tune-"))
        self.run = self.root / "run"
        self.parameters = self.root / "parameters.json"
        self.answer = self.root / "answer"  # what a check command reads
        self.run.mkdir()

    def clear_run(self) -> None:
        if not os.path.isdir(self.run) or os.listdir(self.run):
            shutil.rmtree(self.run, ignore_errors=True)
            self.run.mkdir(parents=True, exist_ok=True)

    def remove(self) -> None:
        shutil.rmtree(self.root, ignore_errors=True)


def use_for_temporary_files(folder: Path) -> None:
    """In this process, and in those that it starts."""
    os.environ["TMPDIR"] = tempfile.tempdir = str(folder)
