"""`python -m benchmarks.report_time FOLDER ...`: how long `tune report` takes, from the interpreter's start."""

import sys
from functools import partial
from pathlib import Path

from benchmarks.measuring import heading, row, seconds
from benchmarks.overhead import TUNE, measured

if __name__ == "__main__":
    heading("Job", "Report, s")
    for folder in map(Path, sys.argv[1:]):
        row(folder.name, seconds(partial(measured, *TUNE, "report", folder, "--quiet")))
