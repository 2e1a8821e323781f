"""Gives each worker a number and a port of its own."""

import socket
from contextlib import suppress
from random import SystemRandom

from tuner.execution.worker.filling import PORT, WORKER
from tuner.inputs.errors import RunError

# Systems give the ports above these to outgoing connections, which would take one while its server is down.
PORTS = range(20_000, 32_000)
# A machine on which so many are taken has none to give.
TRIES = 1000

_handed_out: set[int] = set()


def worker_environment(number: int) -> dict[str, str]:
    return {WORKER: str(number), PORT: str(_free_port())}


def _free_port() -> int:
    """At random, so that two jobs on one machine hardly ever pick the same."""
    if len(_handed_out) > len(PORTS) // 2:  # by jobs that are long over
        _handed_out.clear()
    for port in (SystemRandom().choice(PORTS) for _ in range(TRIES)):
        with suppress(OSError), socket.socket() as probe:
            if port not in _handed_out:
                probe.bind(("127.0.0.1", port))
                _handed_out.add(port)
                return port
    raise RunError(f"no port from {PORTS[0]} to {PORTS[-1]} can be used on 127.0.0.1; check the network's settings")
