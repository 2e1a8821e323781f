"""Lets a search plan in another thread, so that workers get new runs meanwhile."""

import sys
from collections.abc import Callable
from multiprocessing.pool import ThreadPool
from typing import TypeVar

# Python lets one thread keep the interpreter for 5 ms. Handing out a run needs it back several times.
SWITCH_SECONDS = 0.0002

Answer = TypeVar("Answer")


class Background:
    """One thread. Unlike an executor's, it does not hold up an interrupted program."""

    def __init__(self) -> None:
        self._pool = ThreadPool(1)

    def compute(self, function: Callable[[], Answer], meanwhile: Callable[[], bool]) -> Answer:
        """`meanwhile` is called until the answer is there, or until it says that it has nothing more to do."""
        usual_interval = sys.getswitchinterval()
        sys.setswitchinterval(SWITCH_SECONDS)
        try:
            pending = self._pool.apply_async(function)
            while not pending.ready() and meanwhile():
                pass
            return pending.get()
        finally:
            sys.setswitchinterval(usual_interval)

    def close(self) -> None:
        self._pool.terminate()
