"""What a target prints or returns is read as it was meant, and its command is written as it was meant."""

import os
from pathlib import Path

import numpy as np
import pytest

import tuner
from support.tuning import command, records, script, write
from tuner.runs.run import Status
from tuner.scenario.loading import load
from tuner.targets.replies import Locator, Reading, Reply

BLOCKS = {"block": {"values": [1, 2, 4, 8], "default": 1}}


def read(output, *locator):
    reply = Reply(Reading(None, Locator(*locator)))
    reply.feed(0, output.encode())
    return reply.outcome(0, timed=False)


@pytest.mark.parametrize(
    "output",
    [
        '{"loss": 1, "train": {"loss": 9}}',
        '{"train": {"loss": 9}, "loss": 1}',
        'INFO {"loss": 1, "folds": [{"loss": 9}]}',
        '{\n"loss": 1,\n"train": {\n"loss": 9\n}\n}',
        '{"loss": 9} {"loss": 1}',
        '{"loss": 1}\n{"train": {"loss": 9}}',
    ],
)
def test_a_json_key_is_that_of_the_last_outermost_object(output):
    assert read(output, "json", "loss").cost == 1


@pytest.mark.parametrize(
    ("output", "cost"), [("f 0.3500-120", 3.5e-121), ("f -1.25+101", -1.25e101), ("f 2 -120", -120)]
)
def test_fortrans_exponents(output, cost):
    assert read(output, "last-number").cost == read(output, "regex", r" (\S+)$").cost == cost


@pytest.mark.parametrize("output", ["range 10-20", "on 2024-01-05", "0.35-12"])
def test_the_end_of_a_range_or_a_date_is_no_cost(output):
    assert read(output, "last-number").status is Status.UNREADABLE


@pytest.mark.parametrize(
    ("before", "values", "stays"),
    [
        ("-O2", ["-fpeel", "-fno-peel"], True),
        ("-Wall", ["-fpeel", "-fno-peel"], True),
        ("--verbose", ["--peel", ""], True),
        ("-O2", ["a.c", "b.c"], True),
        ("--extra", ["-fpeel", "-fno-peel"], False),
        ("-k", [-1, 1], False),
    ],
)
def test_an_inactive_value_takes_only_its_own_option_along(before, values, stays):
    parameters = {"on": [False, True], "extra": {"values": values, "when": {"on": [True]}}}
    scenario = load({"target": {"command": f"cc {{on}} {before} {{extra}}"}, "parameters": parameters}).scenario
    assert (before in scenario.target.command.with_values({"on": False})) == stays
    assert any("left out whenever" in warning for warning in scenario.warnings) == (before == "-k")


def kernel(c, instance, seed):
    """The largest block is wrong in its last number, and the others differ by round-off."""
    output = np.linspace(1, 2, 300) * (1 + 1e-13 * c["block"])
    output[-1] += c["block"] == 8
    return {"cost": 8 / c["block"], "output": output}


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize(
    "check",
    [
        {"same": "output", "tolerance": 1e-6},
        {"python": lambda c, i, measured: measured["output"].shape == (300,) and measured["output"][-1] < 2.1},
        {"command": "grep -qv '3[.0-9]*]'"},
    ],
)
def test_checks_get_arrays_whole(check):
    scenario = {"target": {"python": kernel, "deterministic": True, "check": check}, "parameters": BLOCKS}
    assert tuner.tune(scenario, out="out", workers=1).best == {"block": 4}
    searched = [run for run in records("out", "run") if run["stage"] != "reference" and run["status"] == "ok"]
    assert max(len(run["measurements"]["output"]) for run in searched) < 300


def test_no_variables_value_reaches_an_output(monkeypatch):
    monkeypatch.setenv("TOKEN", "dummy-token-12345")
    refusal = '[ "$1" = --token=dummy-token-12345 ] && [ "$8" != 3 ] || { echo "refused $1"; exit 1; }'
    script("w.sh", f'{refusal}\necho "Result for SMAC: SAT, 0.01, 0, $8, 1"')
    write("p.pcs", "x {1, 2, 3} [2]")
    write("s.txt", "algo = ./w.sh --token=$TOKEN\nrun_obj = quality\nparamfile = p.pcs\ndeterministic = 1")
    done = command("s.txt", "--out", "out")
    assert tuner.load("out").best == {"x": 1}
    assert "refused --token=$TOKEN" in Path("out/journal.jsonl").read_text()
    assert command("convert", "s.txt", "--out", "out/s.yaml").returncode == 0
    assert "dummy-token" not in done.stdout + done.stderr
    assert not [path for path in Path("out").rglob("*") if path.is_file() and b"dummy-token" in path.read_bytes()]
    changed = command("s.txt", "--out", "out", env={**os.environ, "TOKEN": "another"})
    assert changed.returncode == 2 and "$TOKEN has changed" in changed.stderr
