"""The real command in a process of its own, forked from one that has done the imports, which take seconds."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["tuner.cli.entry", "tuner.api", "tuner.report.files", "tuner.report.page", "scipy.stats", "scipy.optimize"]
)


def _run(arguments, environment, outputs):
    from tuner.cli.entry import main

    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(outputs, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.argv = ["tune", *arguments]
    main()


def started(arguments, outputs=(os.devnull, os.devnull)):
    process = _CONTEXT.Process(target=_run, args=(list(map(str, arguments)), dict(os.environ), outputs))
    process.start()
    return process


def completed(arguments):
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("out", "errors")]
        process = started(arguments, outputs)
        process.join()
        return subprocess.CompletedProcess(arguments, process.exitcode, *(path.read_text() for path in outputs))
