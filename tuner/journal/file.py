"""The journal file: one JSON record per line, only ever appended to."""

import errno
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import ValidationError

from tuner.inputs.errors import InputError, writing
from tuner.journal.records import FORMAT, AnyLine

JOURNAL = "journal.jsonl"
# How every journal begins.
OPENING = b'{"format":'
# A killed process loses nothing anyway. This bounds what a power cut takes, without a wait for the disk at each run.
SYNC_SECONDS = 1.0

_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False)

Apply = Callable[[object], None]  # takes a line's JSON, and raises a ValueError if it makes no sense where it stands


def read_journal(path: Path, apply: Apply) -> int:
    """Pass each record to `apply`, and return the length of the sound part. Only the last line may be torn."""
    sound_length = 0
    torn_line = None
    try:
        with path.open("rb") as file:
            for number, line in enumerate(file, start=1):
                if not line.strip():
                    continue
                if torn_line is not None:
                    raise _damage(path, torn_line, "it is not a whole record")
                try:
                    fields = json.loads(line)
                except (ValueError, RecursionError):
                    if sound_length == 0 and not (line.startswith(OPENING) or OPENING.startswith(line)):
                        message = f"{path}:{number}: it is not a journal; choose another folder with --out"
                        raise InputError(message) from None
                    torn_line = number
                    continue
                _take(fields, apply, path, number)
                sound_length = file.tell()
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}; name a folder that `tune` wrote") from None
    return sound_length


def _take(fields: object, apply: Apply, path: Path, number: int) -> None:
    version = fields.get("format") if isinstance(fields, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{path}: it has format {version}, and this release reads up to {FORMAT}; upgrade ils-tuner")
    try:
        apply(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        field = f"`{fault['loc'][1]}`: " if len(fault["loc"]) > 1 else ""
        raise _damage(path, number, field + fault["msg"][:100]) from None
    except ValueError as error:
        raise _damage(path, number, str(error)) from None


def _damage(path: Path, number: int, reason: str) -> InputError:
    return InputError(
        f"{path}:{number}: the journal is damaged here ({reason}), and was left as it is; restore it from a copy, "
        f"or keep only its first {number - 1} lines to go on from there"
    )


class Journal:
    """A journal that is open for appending. It holds its folder's lock until it is closed."""

    def __init__(self, folder: Path, apply: Apply, wait_seconds: float = 0) -> None:
        """It waits so long for another tuner to close it."""
        self._wait_seconds = wait_seconds
        self._stamp_at_close: tuple[int, int] | None = None
        self.path = folder / JOURNAL
        self._descriptor: int | None = None
        self._unsynced_since: float | None = None
        if os.path.isfile(folder):
            raise InputError(f"{folder} is a file; name a folder with --out")
        self._lock = _locked(folder, wait_seconds)
        try:
            self._length = read_journal(self.path, apply) if self.path.exists() else 0
        except BaseException:
            self.close()
            raise

    @property
    def is_locked(self) -> bool:
        return self._lock is not None

    def _open(self) -> int:
        """On the first write, so that a job that is refused changes nothing."""
        descriptor = os.open(self.path, os.O_RDWR | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
        os.ftruncate(descriptor, self._length)
        os.lseek(descriptor, max(self._length - 1, 0), os.SEEK_SET)
        if self._length and os.read(descriptor, 1) != b"\n":
            self._length += os.write(descriptor, b"\n")
        return descriptor

    def append(self, record: AnyLine) -> None:
        """Whole or not at all."""
        unwritten = _ENCODER.encode(record.as_json()).encode() + b"\n"
        with writing(self.path):
            if self._descriptor is None:
                self._descriptor = self._open()
            start = os.lseek(self._descriptor, 0, os.SEEK_END)
            try:
                while unwritten:
                    unwritten = unwritten[os.write(self._descriptor, unwritten) :]
            except OSError:
                os.ftruncate(self._descriptor, start)
                raise
        self._unsynced_since = self._unsynced_since or time.monotonic()

    def sync_if_due(self) -> None:
        if self._descriptor is None or self._unsynced_since is None:
            return
        if time.monotonic() - self._unsynced_since > SYNC_SECONDS:
            with writing(self.path):
                os.fsync(self._descriptor)
            self._unsynced_since = None

    def close(self) -> None:
        if self._descriptor is not None:
            with suppress(OSError):
                os.fsync(self._descriptor)
            self._length = os.fstat(self._descriptor).st_size
            os.close(self._descriptor)
            self._descriptor = None
        self._stamp_at_close = stamp_of(self.path)
        if self._lock:
            self._lock.release()

    def reopen(self) -> bool:
        """False, and it stays closed, if another has written to it meanwhile."""
        self._lock = _locked(self.path.parent, self._wait_seconds)
        if stamp_of(self.path) == self._stamp_at_close:
            return True
        self.close()
        return False


def stamp_of(file: Path) -> tuple[int, int] | None:
    """It changes when the file does. None if there is none."""
    with suppress(OSError):
        status = os.stat(file)
        return status.st_mtime_ns, status.st_size
    return None


def _locked(folder: Path, wait_seconds: float) -> FileLock | None:
    """None on a file system that has no locks, as some on clusters."""
    lock = FileLock(folder / ".lock", thread_local=False)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            message = f"{folder} is in use by another tuner; wait for it, or choose another with --out"
            raise InputError(message) from None
        except (OSError, NotImplementedError) as error:
            if getattr(error, "errno", errno.ENOSYS) not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
                raise
            return None
    return lock
