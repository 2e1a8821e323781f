"""`tune run`, `tune check`, and the examples that need real programs."""

import json
import re
import shutil
from pathlib import Path

import pytest

import tuner
from support.tuning import command, records, script, write
from tuner.cli.one_line import load_one_line


def parameters(*texts):
    return load_one_line(["echo", "{parameters}"], texts, (), (), is_timed=False).scenario.document["parameters"]


def test_ranges_lists_and_defaults():
    assert parameters("level=1..19@3", "mode=fast,best", "shift=-2..2@0.5") == {
        "level": {"from": 1, "to": 19, "type": "int", "default": 3},
        "mode": {"values": ["fast", "best"]},
        "shift": {"from": -2, "to": 2, "type": "real", "default": 0.5},
    }
    assert parameters("rate=0.5..9:log@2") == parameters("rate=0.5..9@2:log")


@pytest.mark.parametrize(
    ("text", "said"), [("x", "write it like"), ("x=1-9", "neither"), ("x=9..1", "swap"), ("x=1..9@12", "outside")]
)
def test_a_bad_parameter_is_named(text, said):
    with pytest.raises(tuner.InputError, match=f"-p {re.escape(text)}.*{said}"):
        parameters(text)


def test_one_line_gives_a_verdict_and_a_scenario_that_goes_on():
    script("pack", 'echo "size $(( ($1 - 7) * ($1 - 7) + $(wc -c < "$2") + $3 % 3 ))"')
    for number in range(14):
        write(f"data/{number}.txt", "x" * number)
    line = ["run", "-p", "level=1..19@3", "--instances", "**/*.txt", "--", "./pack", "{level}", "{instance}", "{seed}"]
    done = command(*line)
    assert done.returncode == 0 and "better than the default on new instances" in " ".join(done.stdout.split())
    (folder,) = Path("tune-output").iterdir()
    made = len(records(folder, "run"))
    assert command(*line).returncode == 0 and len(records(folder, "run")) == made
    again = command(folder / "scenario.yaml", "--out", "again", "--runs", 12, "--no-test", "--json")
    assert abs(json.loads(again.stdout)["best"]["level"] - 7) <= 2


def test_check_shows_each_command_and_counts_the_steps():
    script("slow", "sleep 0.5")
    write(
        "s.yaml",
        """
        target: {build: "./slow -O{x}", setup: "./slow {port}", command: "echo {x}", env: {THREADS: "{x}"}}
        parameters: {x: {from: 1, to: 99, type: int, default: 2}}
        test: {repeats: 30}
        budget: {runs: 60}
        """,
    )
    shown = " ".join(command("check", "s.yaml", "--workers", 1).stdout.split())
    assert re.search(r"build: THREADS=2 \./slow -O2 setup: THREADS=2 \./slow \d{5} command: THREADS=2 echo 2", shown)
    assert re.search(r"search 60 60 60 \d minute|search 60 60 60 \d\.\d minutes", shown) and "test 60 0 12" in shown


def test_the_examples_come_first():
    assert re.findall(r"(?m)^  (\S+)", command("init", "list").stdout)[:4] == ["starter", "gcc", "postgres", "network"]


@pytest.mark.parametrize(
    ("name", "needed", "small"),
    [
        ("gcc", "gcc", ["--runs", 8, "--set", "test.repeats=1"]),
        ("postgres", "pgbench", ["--runs", 2, "--set", "test.repeats=1", "--set", "search.validation_runs=1"]),
        ("network", "sh", ["--runs", 7, "--set", "test.repeats=1", "--set", "fidelity.to=6"]),
    ],
)
def test_an_example_in_small(name, needed, small):
    if not shutil.which(needed):
        pytest.skip(f"{needed} is not installed")
    assert command("init", name).returncode == 0 and len(Path(f"{name}.yaml").read_text().splitlines()) < 30
    done = command(f"{name}.yaml", *small, "--json")
    assert done.returncode == 0, done.stderr
    runs = json.loads(done.stdout)["runs"]
    assert runs["test"] and runs["failed"] == 0
    assert list(Path(f"tune-output/{name}-seed1/artifacts").glob("*/*.pickle" if name == "network" else "*/output.txt"))
