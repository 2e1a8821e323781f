"""The cores and memory that this process may use. Batch systems limit them by affinity, and containers by cgroups."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _groups(root, "cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # of versions 2 and 1
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
                cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def usable_bytes(root: Path = Path("/")) -> int:
    total = psutil.virtual_memory().total
    for group in _groups(root, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                total = min(total, int((group / name).read_text()))
    return total


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of all above it. A container shows its own as the top one."""
    mount = root / "sys/fs/cgroup"
    yield from (mount, mount / controller)
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                yield from (mount / controllers / folder for folder in (own, *own.parents))
