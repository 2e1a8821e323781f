"""Starts a command.

Linux begins a new program's peak memory at that of the process that started it. So where memory counts, a shell of
one megabyte stands between. It ends at once, and leaves the command to the supervisor, which adopts orphans.
"""

import shutil
import subprocess
import sys
from typing import IO, NamedTuple

from tuner.targets.order import Limits

# The command waits for the end of its input, so that it begins only once it is ours.
# The `trap` gives it back two signals, which a shell hides from what runs in the background.
_THROUGH_A_SHELL = 'exec 3<&0; (trap - INT QUIT; read _ <&3; exec "$@" </dev/null 3<&-) & echo $!'


class Launched(NamedTuple):
    """A command that has just begun."""

    process: subprocess.Popen[bytes]  # it has the pipes, and leads the process group
    pid: int  # of the command itself

    @property
    def inherits_peak(self) -> bool:
        return self.pid == self.process.pid


def launch(words: list[str], given: IO[bytes], limits: Limits) -> Launched:
    """`given` is its standard input. Raises what `Popen` does."""
    pipe = subprocess.PIPE
    if not (limits.counts_memory and sys.platform == "linux" and shutil.which(words[0])):
        process = subprocess.Popen(words, stdin=given, stdout=pipe, stderr=pipe, process_group=0)
        return Launched(process, process.pid)
    shell = ["/bin/sh", "-c", _THROUGH_A_SHELL, "sh", *words]
    process = subprocess.Popen(shell, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0)
    assert process.stdin and process.stdout
    pid = int(process.stdout.readline())
    process.wait()
    process.stdin.close()
    return Launched(process, pid)
