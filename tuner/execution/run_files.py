"""A run's files, on their way from another machine to the result folder."""

import io
import shutil
import zipfile
from pathlib import Path

from tuner.execution.disk import bytes_in
from tuner.runs.run import Outcome
from tuner.targets.order import ARTIFACTS, OUTPUT, Order

# They pass through the memory of a worker, of the scheduler and of the tuner. Of more, only the output is sent.
MAX_SENT_BYTES = 2**28


def _folder_of(order: Order) -> Path:
    assert order.store
    return Path(order.store.folder, ARTIFACTS, order.key.run_id)


def with_files(order: Order, outcome: Outcome) -> Outcome:
    """They are taken off this machine."""
    if not (folder := _folder_of(order)).is_dir():
        return outcome
    packed = io.BytesIO()
    files = folder.rglob("*" if bytes_in(folder) <= MAX_SENT_BYTES else OUTPUT)
    with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
        for file in (file for file in files if file.is_file() and not file.is_symlink()):
            archive.write(file, file.relative_to(folder))
    shutil.rmtree(folder, ignore_errors=True)
    return outcome._replace(circumstances=outcome.circumstances._replace(archive=packed.getvalue()))


def unpack_files(order: Order, outcome: Outcome) -> None:
    if packed := outcome.circumstances.archive:
        shutil.rmtree(_folder_of(order), ignore_errors=True)
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            archive.extractall(_folder_of(order))
