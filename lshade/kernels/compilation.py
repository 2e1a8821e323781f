"""One set of compiler options, and a disk cache that notices an edit to any kernel."""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock, Timeout
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy"}  # full fastmath would delete the NaN checks
_KERNEL_OPTIONS = {
    **_OPTIONS,
    "no_cfunc_wrapper": True,
    "_nrt": False,  # no allocation, so no reference counting
}


def kernel(function: F) -> F:
    """Make `function` callable from compiled code. It stays a plain function for Python."""
    return cast(F, register_jitable(**_KERNEL_OPTIONS)(function))


def inlined(function: F) -> F:
    """A `kernel` small enough to be copied into each caller."""
    return cast(F, register_jitable(forceinline=True, **_KERNEL_OPTIONS)(function))


def compile_for_python(function: F, signature: tuple[Any, ...], title: str) -> F:
    """Compile `function` for these argument types, or load it from the cache."""
    with _cache_for(function, title) as cache:
        return cast(F, numba.njit(signature, cache=cache, nogil=True, **_OPTIONS)(function))


def compile_for_c(function: Callable[..., None], signature: Any, title: str) -> Any:
    """Likewise, as a C function: the result has an `address`, and a `ctypes` wrapper."""
    with _cache_for(function, title) as cache:
        return numba.cfunc(signature, cache=cache, **_OPTIONS)(function)


_may_wait = ContextVar("may_wait", default=True)


@contextmanager
def unless_another_process_is_compiling() -> Iterator[None]:
    """Give up on the block if it would have to wait for the cache's lock."""
    token = _may_wait.set(False)
    try:
        with suppress(Timeout):
            yield
    finally:
        _may_wait.reset(token)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once that a real compilation has begun. Loading from the cache raises no event."""

    def __init__(self, title: str) -> None:
        self._title = title

    def on_start(self, _: Any) -> None:
        if self._title:
            logging.getLogger("lshade").warning("Compiling %s for this machine (first use only).", self._title)
            self._title = ""

    def on_end(self, _: Any) -> None:
        """Nothing to say."""


@contextmanager
def _cache_for(function: Callable[..., Any], title: str) -> Iterator[bool]:
    """Point numba at our cache, locked so that of several processes only one compiles."""
    folder = _cache_folder(Path(sys.modules[function.__module__].__file__ or "").parent)
    with event.install_listener("numba:compile", _Announcer(title)):
        if folder is None:
            yield False
            return
        with _locked(folder):
            previous = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(folder)
            try:
                yield True
            finally:
                numba.config.CACHE_DIR = previous


def _locked(folder: Path) -> AbstractContextManager[object]:
    """Some clusters' file systems have no locks. Then each process may compile, and numba's files still stay whole."""
    try:
        return FileLock(folder / "lock", blocking=_may_wait.get()).acquire()
    except Timeout:
        raise
    except (OSError, NotImplementedError):
        return nullcontext()


def _cache_folder(package: Path) -> Path | None:
    """A writable folder named after the sources, since numba watches only a function's own file."""
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK} {numba.config.CPU_FEATURES}".encode())
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        digest.update(source.read_bytes())
    for root in _cache_roots():
        folder = root / digest.hexdigest()[:16]
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR) / "ils-tuner"
    yield user_cache_path("ils-tuner", appauthor=False)
    if hasattr(os, "getuid"):
        # The cache holds code, so a folder that someone else made in a shared place will not do.
        private = Path(tempfile.gettempdir()) / f"ils-tuner-{os.getuid()}"
        with suppress(OSError):
            private.mkdir(mode=0o700, exist_ok=True)
            if private.lstat().st_uid == os.getuid():
                yield private
