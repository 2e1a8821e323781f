"""The command line, as the docs and a new user use it."""

import json
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.shared import ROOT
from support.tuning import TUNE, command, script, write


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs" / f"{page}.md").read_text())


def run_guide(page, folder, more_options=""):
    """`more_options` go to each `tune SCENARIO.yaml`."""
    options = f'case "$1" in *.yaml) set -- "$@" {more_options};; esac'
    script("bin/tune", f'{options}\nexec {sys.executable} -m tuner "$@"')
    path = f"{folder / 'bin'}:{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", "".join(blocks(page, "sh"))], capture_output=True, text=True, env={**os.environ, "PATH": path}
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("page", "ending"),
    [
        ("tutorial", "{'step': "),
        ("guide-problem-class", "lshade.minimize(f, bounds, init_rate="),
        ("guide-program", "--temperature "),
        ("guide-other-tuners", "-alpha 0.1"),
        ("guide-history", "{'step': "),
        ("guide-long-jobs", "{'step': "),
        ("guide-papers", "The full report is "),
        ("guide-ask-and-tell", "Run 1 is recorded"),
    ],
)
def test_the_commands_of_a_guide(page, ending, tmp_path):
    output = run_guide(page, tmp_path)
    opening = blocks(page, "text")[0].split()[:9]  # the verdict; its figures may round otherwise on another CPU
    assert " ".join(opening) in " ".join(output.split())
    assert output.splitlines()[-1].strip().startswith(ending)


@pytest.mark.parametrize(
    ("page", "small"),
    [
        ("guide-trade-offs", "--runs 6 --set test.repeats=1 --set search.validation_runs=2"),
        ("guide-portfolio", "--runs 30 --set test.repeats=1 --set train.grid.budget=100 --set test.grid.budget=100"),
    ],
)
def test_the_commands_of_a_slow_guide_in_small(page, small, tmp_path):
    assert "Recommendation: " in run_guide(page, tmp_path, small)


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize(
    ("page", "number", "expected"),
    [
        ("guide-python", 0, 0.3),
        ("guide-python", 1, 0.98),
        ("guide-ask-and-tell", 0, 0.3),
        ("guide-training", 1, 2),
        ("guide-scipy", 0, 0.41),
        ("lshade", 0, 1),
    ],
)
def test_the_python_code_of_a_guide(page, number, expected, capsys):
    exec(blocks(page, "python")[number], {})
    assert float(capsys.readouterr().out) == pytest.approx(expected, abs=0.02)


def test_bad_input_exits_with_2_and_writes_nothing():
    write("s.yaml", "target: {command: 'echo {x}'}\nparameters: {x: [1, 2]}")
    write("starter.yaml", "mine")
    for arguments, said in {
        ("missing.yaml",): "missing.yaml: cannot read it",
        (
            "s.yaml",
            "--set",
            "budget.rnus=5",
        ): "--set budget.rnus=5: budget.rnus: unknown key `rnus`; did you mean `runs`",
        ("s.yaml", "--workers", "0"): "at least 1",
        ("s.yaml", "--rnus", "5"): "--runs",
        ("compare", "s.yaml"): "test: it is missing",
        ("report", "."): "name a folder that `tune` wrote",
        ("init", "lshad"): "did you mean `lshade`",
        ("init",): "starter.yaml exists",
    }.items():
        done = command(*arguments)
        assert done.returncode == 2 and said in done.stderr, done.stderr
    assert sorted(os.listdir()) == ["s.yaml", "starter.yaml"]


@pytest.mark.parametrize("words", [[], ["check"], ["compare"]])
def test_a_refusal_waits_for_no_numerical_library(words):
    write("s.yaml", "[" * 10**4)
    done = command(*words, "s.yaml", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 2 and "pydantic" in done.stderr and not re.search("scipy|matplotlib", done.stderr)


def test_json_stands_alone_even_if_the_target_prints():
    write("t.py", "print('importing')\ndef run(c, i, s):\n    print('running')\n    return c['x']")
    write("s.yaml", "target: {python: 't:run'}\nparameters: {x: [1, 2]}\nbudget: {runs: 6}")
    done = command("s.yaml", "--json")
    assert json.loads(done.stdout) == json.loads(Path("tune-output/s-seed1/result.json").read_text())
    assert "Search: 6 of 6 runs" in done.stderr and "\x1b" not in done.stderr


def test_a_terminal_gets_a_live_line():
    write("s.yaml", "target: {command: 'sleep 0.{x}', cost: wall-time}\nparameters: {x: [1, 2]}\nbudget: {runs: 14}")
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*TUNE, "s.yaml", "--workers", "1"],
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        env={**os.environ, "TERM": "xterm"},
    ):
        shown = b""
        while b"done after" not in shown and b"Error" not in shown:
            shown += os.read(ours, 2**16)
    assert b"\x1b[2K" in shown and b"incumbent: x=1" in shown and b" left" in shown
    assert re.search(rb"best cost so far 0\.1\d*; the default's 0\.1", shown)


def test_a_wheel_works_outside_the_checkout(tmp_path):
    for name in (
        "pyproject.toml",
        "README.md",
        "tuner",
        "lshade",
        "cec_suites",
        "cec2013_train",
        "cec2014_test",
        "scenarios",
    ):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, write("source/x", "").parent / name)
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd="source", check=True, capture_output=True
    )
    shutil.unpack_archive(next(Path("source/dist").glob("*.whl")), "site", "zip")
    shutil.rmtree("source")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    assert (
        Path("site/tuner/shipped/lshade.yaml").exists() and command("init", "lshade", env=environment).returncode == 0
    )
    small = ["--runs", "12", "--set", "test.grid.function=[1, 9]", "--set", "test.repeats=4"]
    done = command("lshade.yaml", *small, env=environment)
    assert done.returncode == 0 and re.search(r"init_rate +\{15, 16, \.\.\., 25\} +20 +\d\d +18", done.stdout)
