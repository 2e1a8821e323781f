"""The builds that a machine's workers share. Each has a folder, a record and a lock.

A worker holds the lock alone while it builds, and shares it while it uses the build. A lock ends with its process.
"""

import fcntl
import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from tuner.execution.disk import bytes_in
from tuner.execution.worker.watch import Watch
from tuner.runs.run import Outcome, Status
from tuner.targets.order import BUILDS, Store

# While another worker builds the same configuration.
POLL_SECONDS = 0.02
# A worker adds up all builds after its first, and whenever its own since then come to this share of the bound.
SHARE_BETWEEN_COUNTS = 0.05

Make = Callable[[Path], tuple[Outcome | None, float]]  # fills a folder, and gives the failure, if any, and the seconds


class Builds:
    """One worker's view. It holds one build at a time."""

    def __init__(self, watch: Watch, store: Store, max_bytes: int) -> None:
        self.root = Path(store.folder, BUILDS)
        self._watch = watch
        self._session = store.session
        self._max_bytes = max_bytes
        self._uncounted_bytes = max_bytes
        self._lock: IO[bytes] | None = None

    def hold(self, key: str, make: Make) -> tuple[Outcome | None, float]:
        """What `make` gave, here or in another worker."""
        self.release()
        self.root.mkdir(parents=True, exist_ok=True)
        self._lock = lock = (self.root / f"{key}.lock").open("ab")
        while not (_takes(lock, fcntl.LOCK_SH) and (record := self._record(key))):
            fcntl.flock(lock, fcntl.LOCK_UN)
            if not _takes(lock, fcntl.LOCK_EX):
                self._watch.wait([], POLL_SECONDS)
            elif not self._record(key):
                self._build(key, make)
        (self.root / f"{key}.json").touch()
        failure = Outcome(Status.CRASHED, cause=record["cause"], output=record["output"]) if "cause" in record else None
        return failure, record["seconds"]

    def release(self) -> None:
        if self._lock:
            self._lock.close()
        self._lock = None

    def _record(self, key: str) -> dict[str, Any] | None:
        """None unless it is finished. A failure counts only until the job starts again, as it may have been mended."""
        with suppress(OSError, ValueError):
            record: dict[str, Any] = json.loads((self.root / f"{key}.json").read_text())
            if record["session"] == self._session if "cause" in record else (self.root / key).is_dir():
                return record
        return None

    def _build(self, key: str, make: Make) -> None:
        folder = self.root / key
        self._remove(key)
        folder.mkdir(exist_ok=True)
        failure, seconds = make(folder)
        record: dict[str, Any] = {"seconds": seconds, "session": self._session}
        if failure:
            shutil.rmtree(folder, ignore_errors=True)
            record |= {"cause": failure.cause, "output": failure.output}
        else:
            folder.mkdir(exist_ok=True)  # a build that starts by cleaning up may have removed it
        record["bytes"] = bytes_in(folder)
        (self.root / f"{key}.json").write_text(json.dumps(record))
        self._uncounted_bytes += record["bytes"]
        if self._uncounted_bytes >= SHARE_BETWEEN_COUNTS * self._max_bytes:
            self._uncounted_bytes = 0
            self._make_room()

    def _make_room(self) -> None:
        """Those that were last used longest ago go first. One that is in use stays."""
        builds = []
        for path in self.root.glob("*.json"):
            with suppress(OSError, ValueError):
                builds.append((path.stat().st_mtime, path.stem, json.loads(path.read_text())["bytes"]))
        excess = sum(size for *_, size in builds) - self._max_bytes
        for _, key, size in sorted(builds):
            if excess <= 0:
                return
            with (self.root / f"{key}.lock").open("ab") as lock:
                if _takes(lock, fcntl.LOCK_EX):
                    self._remove(key)
                    excess -= size

    def _remove(self, key: str) -> None:
        (self.root / f"{key}.json").unlink(missing_ok=True)
        shutil.rmtree(self.root / key, ignore_errors=True)


def _takes(lock: IO[bytes], kind: int) -> bool:
    try:
        fcntl.flock(lock, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
