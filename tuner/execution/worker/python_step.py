"""The process that calls Python steps. It lasts from a set-up to its tear-down, so those can share a variable."""

import os
import pickle
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from tuner.execution.worker.runner import function_of, raised
from tuner.runs.run import Outcome, Status
from tuner.targets.current import running
from tuner.targets.reporting import Reports


def main() -> None:
    """Calls come on standard input, which is a socket, and outcomes go back on it."""
    steward = Connection(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with suppress(EOFError, ConnectionError):
        while True:
            call, home, places = steward.recv()
            sys.path.insert(0, home)
            outcome = Outcome(Status.OK)
            try:
                with running(places, Reports(None)):
                    function_of(call)(*pickle.loads(call.arguments))
            except BaseException as error:
                outcome = raised(error)
            sys.stdout.flush()
            steward.send(outcome)
