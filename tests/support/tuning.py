"""Ways to run the tuner: in this process, through ask and tell, or as a user's command."""

import json
import os
import re
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil

import tuner
from support import forked
from tuner.scenario.loading import load

METHODS = ("guided", "focused", "basic", "random")
TUNE = [sys.executable, "-m", "tuner"]


def write(path, text, *, executable=False):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    if executable:
        path.chmod(0o755)
    return path


def script(path, body):
    return write(path, "#!/bin/sh\n" + textwrap.dedent(body), executable=True)


def scenario_of(text, name="s.yaml"):
    return load(write(name, text)).scenario


def drive(document, cost, **options):
    """A whole search on made-up costs. Returns it, and its runs."""
    search, runs = tuner.Search(document, **options), []
    while not search.done:
        (run,) = search.ask()
        runs.append(run)
        search.tell(run, cost(run.configuration, run.instance, run.seed))
    return search, runs


def command(*arguments, **options):
    """With `options`, which are `subprocess.run`'s, it starts a new interpreter."""
    if options:
        done = subprocess.run([*TUNE, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options)
    else:
        done = forked.completed(arguments)
    assert "Traceback" not in done.stderr or "last output" in done.stderr, done.stderr
    return done


def start(*arguments, **options):
    return subprocess.Popen(
        [*TUNE, *map(str, arguments)], stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **options
    )


def records(folder, kind):
    lines = Path(folder, "journal.jsonl").read_text().splitlines()
    return [record for record in map(json.loads, lines) if record["type"] == kind]


def asked(folder):
    """What the search saw, in order, whatever ids the journal gave."""
    values = {record["id"]: record["values"] for record in records(folder, "configuration")}
    runs = {record["run"]: record for record in records(folder, "run")}
    seen = (runs[ask["run"]] for ask in records(folder, "asked"))
    return [(values[run["configuration"]], run["seed"], run.get("cost")) for run in seen]


def unpadded(path):
    """A Markdown file, with single spaces in its tables."""
    return re.sub(" +", " ", Path(path).read_text())


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return found


def lines_in(path):
    return Path(path).read_bytes().count(b"\n") if os.path.exists(path) else 0


def is_running(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
