"""Starts a command.

Linux begins a new program's peak memory at that of the process that started it. So where memory counts, a shell of
one megabyte stands between. It is ended at once, and leaves the command to the supervisor, which adopts orphans.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from typing import IO, NamedTuple

from tuner.targets.order import Limits

# The inner shell becomes the command once its input ends, so that it begins only when it is ours.
_OUTER = '"$@"; exit'
_INNER = 'echo $$; read _; exec "$@" </dev/null'


class Launched(NamedTuple):
    """A command that has just begun."""

    process: subprocess.Popen[bytes]  # it has the pipes, and leads the process group
    pid: int  # of the command itself

    @property
    def inherits_peak(self) -> bool:
        return self.pid == self.process.pid


def launch(words: list[str], given: IO[bytes], limits: Limits, variables: Mapping[str, str]) -> Launched:
    """`given` is its standard input, and `variables` are added to its environment. Raises what `Popen` does."""
    pipe = subprocess.PIPE
    env = {**os.environ, **variables} if variables else None
    if not (limits.counts_memory and sys.platform == "linux" and shutil.which(words[0])):
        process = subprocess.Popen(words, stdin=given, stdout=pipe, stderr=pipe, process_group=0, env=env)
        return Launched(process, process.pid)
    shell = ["/bin/sh", "-c", _OUTER, "sh", "/bin/sh", "-c", _INNER, "sh", *words]
    process = subprocess.Popen(shell, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0, env=env)
    assert process.stdin and process.stdout
    pid = int(process.stdout.readline())
    process.kill()
    process.wait()
    process.stdin.close()
    return Launched(process, pid)
