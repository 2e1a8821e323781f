"""The processes below this one: their time, their memory and their end. The POSIX calls are here and in watch.py."""

import ctypes
import os
import re
import resource
import signal
import sys
import time
from contextlib import suppress

import psutil

# From Linux's prctl.h.
_SET_PARENT_DEATH_SIGNAL = 1
_SET_CHILD_SUBREAPER = 36
# What a step has left running has this long to end by itself.
_ENDING_SECONDS = 2.0


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def adopt_orphans() -> None:
    """A process whose parent ends stays below this one, even if it has left the process group."""
    _prctl(_SET_CHILD_SUBREAPER, 1)


def keep_niceness() -> None:
    """Linux shares the CPU among sessions first, so a new one would undo `nice tune`. It rations these writes."""
    for _ in range(100 if os.nice(0) > 0 else 0):
        try:
            with open("/proc/self/autogroup", "w") as file:
                file.write(str(os.nice(0)))
        except BlockingIOError:
            time.sleep(0.05)
            continue
        except OSError:
            pass
        return


def end_with_parent() -> None:
    _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)


def descendants(leaving_out: int | None = None) -> list[psutil.Process]:
    """psutil reads every process of the machine, which takes milliseconds. Linux can rule out all but one at once."""
    with suppress(OSError, ValueError, psutil.Error):
        (child,) = _children(os.getpid())
        if not _children(child):
            return [] if child == leaving_out else [psutil.Process(child)]
    return [process for process in psutil.Process().children(recursive=True) if process.pid != leaving_out]


def _children(pid: int) -> list[int]:
    threads = f"/proc/{pid}/task"
    return [int(child) for thread in os.listdir(threads) for child in _read(f"{threads}/{thread}/children").split()]


def _read(path: str) -> bytes:
    """Every run reads several such files, so no buffer is set up."""
    with open(path, "rb", buffering=0) as file:
        return file.read()


def ended_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds(leaving_out: int | None = None) -> float:
    total = ended_cpu_seconds()
    for process in descendants(leaving_out):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def memory_bytes(leaving_out: int | None = None) -> int:
    total = 0
    for process in descendants(leaving_out):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def peak_bytes_so_far(pid: int | str) -> int:
    """Of a process that still runs, since it began its program. 0 where the system does not tell."""
    with suppress(OSError):
        if match := re.search(rb"VmHWM:\s*(\d+) kB", _read(f"/proc/{pid}/status")):
            return 1024 * int(match[1])
    return 0


def peak_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def kill_all(group: int | None = None) -> None:
    """Returns once nothing is left. The group catches orphans where they cannot be adopted."""
    if group is not None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                for process in descendants():
                    with suppress(psutil.Error):
                        process.kill()
                time.sleep(0.001)


def reap() -> dict[int, int]:
    """The exit codes of the children that have ended, by process. Until it is reaped, a server seems to be running."""
    codes = {}
    with suppress(ChildProcessError):
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            codes[ended[0]] = os.waitstatus_to_exitcode(ended[1])
    return codes


def end_all_but(child: int | None) -> None:
    """They are asked first, so that a server can give back what it holds."""
    deadline = time.monotonic() + _ENDING_SECONDS
    asked: set[int] = set()
    while others := _all_but(child):
        for process in others:
            with suppress(psutil.Error):
                if time.monotonic() > deadline:
                    process.kill()
                elif process.pid not in asked:
                    process.terminate()
        if time.monotonic() > deadline + _ENDING_SECONDS:  # they are another user's
            return
        asked.update(process.pid for process in others)
        time.sleep(0.005)


def _all_but(child: int | None) -> list[psutil.Process]:
    reap()
    found = []
    for process in psutil.Process().children():
        with suppress(psutil.Error):
            found += [process, *process.children(recursive=True)] if process.pid != child else []
    return found


def forget_peak() -> None:
    """Let this process's peak memory start again from what it holds now. Only Linux can."""
    with suppress(OSError), open("/proc/self/clear_refs", "w") as file:
        file.write("5")
