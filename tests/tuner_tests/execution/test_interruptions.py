"""Signals and full disks, against the real command."""

import json
import os
import resource
import signal
from pathlib import Path
from random import Random

import psutil
import pytest

from support import forked
from support.tuning import asked, command, is_running, lines_in, records, script, start, wait_for, write

SCENARIO = """
target: {python: "t:run"}
parameters: {x: {from: 1, to: 9, step: 1, default: 2}, y: [a, b, c]}
train: {instances: [1, 2, 3]}
test: {repeats: 50}
search: {method: focused}
budget: {runs: 300}
"""
TARGET = """
import random, time

def run(c, instance, seed):
    rng = random.Random(repr((c, seed)))
    time.sleep(rng.uniform(0.002, 0.012))
    return abs(c["x"] - 6) + "bac".index(c["y"]) + rng.gauss(0, 1)
"""


def result(out, *arguments, **options):
    done = command("s.yaml", "--out", out, "--json", *arguments, **options)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    return found["best"], found["effect"], found["runs"]["search"], found["runs"]["test"], found["runs"]["failed"]


def test_fifty_kills_lose_nothing_and_repeat_nothing():
    write("s.yaml", SCENARIO), write("t.py", TARGET)
    expected = result("whole", "--workers", 1, env={**os.environ, "PYTHONHASHSEED": "5"})
    rng, journal, stages = Random(1), Path("out/journal.jsonl"), set()
    for moment in sorted(rng.sample(range(1, 560), 50)):
        size = lines_in(journal)
        job = forked.started(["s.yaml", "--out", "out", "--workers", rng.randint(1, 3)])

        def is_time(moment=moment, size=size, job=job):
            content = journal.read_bytes() if journal.exists() else b""
            steps = content.count(b'"asked"') + content.count(b'"stage":"test"')
            return (content.count(b"\n") > size and steps >= moment) or not job.is_alive()

        wait_for(is_time)
        job.kill()
        job.join()
        stages.add(b'"stage":"test"' in journal.read_bytes())
    assert result("out") == expected and asked("out") == asked("whole") and stages == {False, True}
    made = [(run["configuration"], run["instance"], run["seed"]) for run in records("out", "run")]
    assert len(made) == len(set(made))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_process_behind(number):
    script("p.sh", 'trap "" INT TERM; [ "$1" = 2 ] || { sleep 1000 & echo $! >> pids; wait; }; echo 1')
    write("s.yaml", "target: {command: './p.sh {x}'}\nparameters: {x: [1, 2, 3]}")
    with start("s.yaml", "--workers", 3) as job:
        wait_for(lambda: lines_in("pids"))
        family = [child.pid for child in psutil.Process(job.pid).children(recursive=True)]
        job.send_signal(number)
        said = job.communicate()[1]
    wait_for(
        lambda: not any(map(is_running, [*family, *Path("pids").read_text().split()])), 10 * (number == signal.SIGKILL)
    )
    if number != signal.SIGKILL:
        assert job.returncode == 130 and "best so far" in said and "tune s.yaml --workers 3" in said


def test_a_full_disk_stops_the_job_and_it_resumes_later():
    write("s.yaml", SCENARIO), write("t.py", TARGET)

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = command("s.yaml", "--out", "out", preexec_fn=fill_disk, env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"})
    assert done.returncode == 1 and "cannot write" in done.stderr and records("out", "run")
    assert result("out") == result("whole")
