"""Describes the machine that makes the runs, since times mean little without it."""

import platform
import re
from contextlib import suppress
from pathlib import Path

from tuner.execution.quotas import usable_bytes, usable_cores
from tuner.journal.records import MachineLine


def this_machine(workers: int) -> MachineLine:
    gibibytes = usable_bytes() / 2**30
    system = f"{platform.system()} {platform.release()}, Python {platform.python_version()}"
    return MachineLine(
        description=f"{_processor()}, {usable_cores()} cores, {gibibytes:.0f} GiB, {system}", workers=workers
    )


def a_cluster(workers: int) -> MachineLine:
    return MachineLine(description="a Dask cluster", workers=workers)


def _processor() -> str:
    """On Linux, `platform` gives only the architecture."""
    with suppress(OSError):
        if match := re.search(r"(?m)^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(errors="replace")):
            return match[1]
    return platform.machine()
