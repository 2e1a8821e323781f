"""Single runs, with real processes."""

import json
import os
import sys
import time
from pathlib import Path

import pytest

import tuner
from support.tuning import is_running, script, write
from tuner.context.observer import Observer
from tuner.context.single_run import try_once
from tuner.scenario.loading import load
from tuner.targets.replies import Locator, Reading, Reply
from tuner.targets.target import Arguments

ECHO = [sys.executable, "-c", "import json, sys; json.dump(sys.argv[1:], open('words.json', 'w')); print(1)"]
BURN = "import time\nwhile time.process_time() < 0.3: pass"


def run(target, cap=None, **more):
    scenario = load({"target": target, **more}).scenario
    contender = scenario.contender(scenario.space.default)
    return try_once(contender.target, Arguments(contender.values, scenario.train[0]), 7, Path.cwd(), Observer(), cap)


def shell(body, **target):
    script("p.sh", body)
    return run({"command": "./p.sh", **target}, target.pop("cap", None))


def python(body, cap=None, **target):
    write(
        "t.py",
        "import os, subprocess, sys, time\ndef run(c, i, s):\n" + "".join(f"    {line}\n" for line in body.split("\n")),
    )
    return run({"python": "t:run", **target}, cap)


def words(template, target=(), **more):
    assert run({"command": [*ECHO, *template], **dict(target)}, **more).cost == 1
    return json.loads(Path("words.json").read_text())


def test_awkward_values_are_one_argument_each():
    value, file = "a b; '$HOME' \"{seed}\" `id`", write("my $data;/it's.cnf", "x")
    found = words(
        ["{instance}", "-v={v}", "{{x}}", "{parameters}"], parameters={"v": [value]}, train={"files": str(file)}
    )
    assert found == [str(file.absolute()), f"-v={value}", "{x}", "--v", value]


def test_switches_formats_and_inactive_parameters():
    parameters = {
        "a": {"values": [1], "switch": "-a"},
        "b": {"values": [2], "switch": "--b="},
        "c": {"values": ["--fast", ""], "switch": ""},
        "d": [True],
        "e": {"values": [1], "when": "a != 1"},
    }
    found = words(
        ["--e", "{e}", "{parameters}", "{cutoff}"],
        {"format": "{name}:{value}", "cutoff": "2min"},
        parameters=parameters,
        fixed={"f": 0},
    )
    assert found == ["-a", "1", "--b=2", "--fast", "d:true", "f:0", "120"]


def test_parameters_can_come_in_a_file():
    outcome = run({"command": "cat {parameters_file}", "cost": {"json": "x"}}, parameters={"x": [2.5]})
    assert outcome.cost == 2.5


@pytest.mark.parametrize(
    ("how", "output", "expected"),
    [
        (("last-number", ""), b"step 3\r\nbest -1.5e-3s\r\n", -0.0015),
        (("last-number", ""), b"\xff\xfe cost \x1b[1m42\x1b[0m for x86", 42),
        (("last-number", ""), b"1.5D+02", 150),
        (("last-number", ""), b"step 3, cost nan", "not_finite"),
        (("last-number", ""), b"cost 0,53", "unreadable"),
        (("last-number", ""), b"no information", "unreadable"),
        (("regex", r"best=(\S+)$"), b"best=9\r\nbest=4\r\ntime 3", 4),
        (("json", "a.b"), b'log\n{\n "a": {"b": 3}\n}\nbye 5', 3),
        (("json", "a"), b'{"a": 1}\n{"a": 2}\n{"b": 3}', 2),
        (("json", "a"), b'{"a": true}', "unreadable"),
    ],
)
def test_reading_costs(how, output, expected):
    reply = Reply(Reading(None, Locator(*how)))
    reply.feed(0, output)
    outcome = reply.outcome(0, timed=False)
    assert (outcome.status if outcome.failed else outcome.cost) == expected


def test_a_failure_that_looks_good_has_no_cost():
    assert shell("echo 0; sleep 100", cutoff="300ms")[:2] == ("timeout", {})
    crashed = shell("echo error 2; echo details >&2; exit 1")
    assert crashed[:2] == ("crashed", {}) and "error 2" in crashed.output and "details" in crashed.output
    assert shell("echo Result for SMAC: CRASHED, 0, 0, 0, 1", protocol="paramils")[:2] == ("crashed", {})


def test_success_can_be_described():
    success = {"exit_codes": [10, 20], "regex": "^s SAT"}
    assert shell("echo s SAT; echo 3; exit 10", success=success).cost == 3
    assert shell("echo s UNKNOWN 3; exit 10", success=success).failed
    assert shell("echo s SAT 3", success=success).failed


def test_floods_of_output_and_reading_input_harm_nothing():
    outcome = shell("cat; echo cost=5; head -c 300000000 /dev/zero; yes | head -c 9000000", cost={"regex": "cost=(.)"})
    assert outcome.cost == 5
    assert len(shell("yes | head -c 9000000; exit 1").output) <= 4000
    assert python("os.write(1, b'\\xff' * 50_000_000)\nreturn len(sys.stdin.read())").cost == 0


@pytest.mark.parametrize("ending", ["sleep 100", "echo 1"])
def test_the_whole_tree_ends(ending):
    shell(f"sleep 100 & echo $! > pids\n(setsid sleep 100 & echo $! >> pids)\n{ending}", cutoff=1)
    pids = Path("pids").read_text().split()
    assert len(pids) == 2 and not any(map(is_running, pids[: 2 if sys.platform == "linux" else 1]))


def test_cpu_time_covers_the_tree_and_not_sleep():
    write("burn.py", BURN)
    assert (
        0.6 <= shell(f"{sys.executable} burn.py & {sys.executable} burn.py; wait; sleep 1", cost="cpu-time").cost < 1.2
    )
    assert 0.3 <= python("subprocess.run([sys.executable, 'burn.py']); time.sleep(1)", cost="cpu-time").cost < 0.9


def test_a_capped_run_is_neither_cost_nor_failure():
    outcome = python("while True: pass", cap=0.05, cost="cpu-time", cutoff=100)
    assert (outcome.status, outcome.cost, outcome.failed) == ("capped", None, False)


def test_the_memory_limit_holds():
    grow = "x = b'1' * 300_000_000; time.sleep(100)"
    assert python(grow, memory="150MB").status == "memory"
    assert run({"command": [sys.executable, "-c", f"import time; {grow}"], "memory": "150MB"}).status == "memory"
    assert python("return 1", memory="150MB").cost == 1


@pytest.mark.parametrize(
    ("body", "status", "said"),
    [
        ("import ctypes; ctypes.PyDLL(None).sleep(100)", "timeout", "cutoff"),
        ("import ctypes; ctypes.string_at(0)", "crashed", "signal 11"),
        ("os._exit(0)", "crashed", "exit status 0"),
        ("sys.exit(3)", "crashed", "SystemExit"),
        ("return 1 / 0", "crashed", "ZeroDivisionError"),
        ("return float('-inf')", "not_finite", "-inf"),
        ("return None", "unreadable", "NoneType"),
        ("return '3'", "unreadable", "str"),
    ],
)
def test_each_failure_of_a_function_has_its_status(body, status, said):
    outcome = python(body, cutoff=2)
    assert (outcome.status, outcome.cost) == (status, None) and said in outcome.cause


def test_workers_use_one_thread_for_each_core_of_a_run(monkeypatch):
    for name in [name for name in os.environ if name.endswith("_NUM_THREADS")]:
        monkeypatch.delenv(name)
    assert python("import numpy, threadpoolctl\nreturn threadpoolctl.threadpool_info()[0]['num_threads']").cost == 1
    assert python("return int(os.environ['OMP_NUM_THREADS'])", cores=3).cost == 3


def test_a_program_that_cannot_start_says_why():
    write("p.sh", "#!/bin/sh\necho 1")
    assert "chmod +x" in run({"command": "./p.sh"}).cause
    Path("p.sh").write_bytes(b"#!/bin/sh\r\necho 1\r\n")
    Path("p.sh").chmod(0o755)
    assert "line endings" in run({"command": "./p.sh"}).cause


@pytest.mark.usefixtures("no_files")
def test_preparing_for_a_configuration_is_outside_the_cutoff():
    def run(configuration, instance, seed):
        return run.ready

    def prepare(configuration):
        time.sleep(0.6)
        run.ready = configuration["x"]

    run.prepare_configuration = prepare
    target = {"python": run, "cutoff": 0.5, "deterministic": True}
    result = tuner.tune({"target": target, "parameters": {"x": [2, 1]}}, workers=1)
    assert (result.best_cost, result.runs["failed"]) == (1, 0)
