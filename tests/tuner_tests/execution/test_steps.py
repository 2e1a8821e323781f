"""Builds, set-ups and tear-downs, with real processes."""

import signal
import socket
from collections import Counter
from pathlib import Path

import pytest

import tuner
from support.tuning import command, is_running, lines_in, records, script, start, wait_for, write

pytestmark = pytest.mark.usefixtures("no_files")
SERVED = {"setup": "./up.sh {x} {worker}", "teardown": "./down.sh {worker}"}


def tune(target, runs=12, workers=2, **keys):
    scenario = {"target": target, "parameters": {"x": [1, 2, 3, 4]}, "budget": {"runs": runs}} | keys
    return tuner.tune(scenario, out="out", workers=workers)


def words(path):
    return Path(path).read_text().split()


@pytest.fixture
def server():
    script("up.sh", 'sleep 600 & echo $! > "pid-$2"; echo $! >> servers; echo "up-$1" >> log')
    script("down.sh", 'kill "$(cat "pid-$1")" && echo down >> log')
    script("run.sh", 'kill -0 "$(cat "pid-$2")" && echo "$1"')


def assert_all_were_torn_down():
    assert words("log").count("down") == len(words("servers")) > 0
    assert not any(map(is_running, words("servers")))


def test_a_configuration_is_built_once_across_workers_stages_and_a_resume():
    script("build.sh", 'sleep 0.05; echo "$1" >> builds; echo "$1" > "$2/made"')
    target = {"build": "./build.sh {x} {build}", "command": "cat {build}/made"}
    tune(target, runs=3)
    result = tune(target, runs=12, test={"repeats": 4})
    assert sorted(words("builds")) == ["1", "2", "3", "4"] and result.best == {"x": 1}
    assert all(0.05 <= run["measurements"]["build-time"] < 60 for run in records("out", "run"))


def test_a_changed_source_is_refused_and_once_accepted_is_built_again():
    write("prog.c", '#include "size.h"')
    write("size.h", "1")
    script("build.sh", 'cp size.h "$2/made"')
    scenario = {"target": {"build": "./build.sh prog.c {build} {x}", "command": "cat {build}/made"}}
    scenario |= {"parameters": {"x": [1, 2]}}
    tuner.tune(scenario, out="out", runs=2)
    write("size.h", "7")
    with pytest.raises(tuner.InputError, match=r"size\.h has changed"):
        tuner.tune(scenario, out="out", runs=4)
    tuner.tune(scenario, out="out", runs=4, accept_changes=True)
    assert [run["cost"] for run in records("out", "run")][:4] == [1, 1, 7, 7]


@pytest.mark.parametrize("step", ["build", "setup"])
@pytest.mark.parametrize(("fault", "cause"), [("exit 3", "exit status 3"), ("sleep 600", "`step_cutoff`")])
def test_a_step_that_fails_or_hangs_fails_its_configuration_and_the_job_goes_on(step, fault, cause):
    script("step.sh", f'[ "$1" != 1 ] || {{ echo no luck; {fault}; }}')
    result = tune({step: "./step.sh {x}", "command": "echo {x}", "step_cutoff": "2s"}, runs=6)
    failed = [run for run in records("out", "run") if run["status"] != "ok"]
    assert result.best == {"x": 2} and failed
    assert all(f"its {step} failed" in run["cause"] and cause in run["cause"] for run in failed)
    assert all(run["output"] == "no luck\n" and "./step.sh 1" in run["call"] for run in failed)


def test_a_build_that_was_mended_is_tried_again():
    target = {"build": "cp missing {build}", "command": "echo {x}"}
    with pytest.raises(tuner.RunError, match="its build failed"):
        tune(target)
    write("missing", "")
    assert tune(target).best == {"x": 1}


def test_builds_stay_within_their_bound():
    target = {"build": "dd if=/dev/zero of={build}/big bs=1M count=1", "command": "echo {x}", "keep_size": "2.5MB"}
    tune(target, workers=1)
    assert len(list(Path("out/builds").glob("*/big"))) == 2


@pytest.mark.usefixtures("server")
def test_a_server_outlives_runs_and_the_test_shares_its_set_ups():
    result = tune({**SERVED, "command": "./run.sh {x} {worker}"}, runs=4, workers=1, test={"repeats": 30})
    assert result.runs["failed"] == 0 and result.runs["test"] == 60
    assert len(words("servers")) <= 4 + 12
    assert_all_were_torn_down()


@pytest.mark.usefixtures("server")
@pytest.mark.parametrize("fault", ["exit 1", "sleep 600"])
def test_a_run_that_fails_or_times_out_is_followed_by_the_tear_down(fault):
    script("run.sh", f'[ "$1" != 1 ] || {fault}; echo "$1"')
    assert tune({**SERVED, "command": "./run.sh {x}", "cutoff": "2s"}, runs=4).runs["failed"] == 1
    assert_all_were_torn_down()


@pytest.mark.usefixtures("server")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_job_that_is_stopped_tears_down(number):
    script("run.sh", "echo >> running; sleep 600")
    script("down.sh", 'sleep 1.2; kill "$(cat "pid-$1")" && echo down >> log')
    write("s.yaml", f"target: {SERVED | {'command': './run.sh'}}\nparameters: {{x: [1, 2]}}")
    with start("s.yaml", "--workers", 2) as job:
        wait_for(lambda: lines_in("running") == 2)
        job.send_signal(number)
    if number == signal.SIGKILL:
        wait_for(lambda: words("log").count("down") == 2 and not any(map(is_running, words("servers"))))
    assert_all_were_torn_down()


@pytest.mark.usefixtures("server")
def test_a_tear_down_that_fails_is_told_and_leaves_nothing_running():
    script("down.sh", "echo cannot stop it; exit 1")
    write("s.yaml", f"target: {SERVED | {'command': 'echo {x}'}}\nparameters: {{x: [1, 2, 3]}}")
    done = command("s.yaml", "--runs", 3, "--workers", 1)
    assert done.returncode == 0 and "cannot stop it" in done.stderr
    assert not any(map(is_running, words("servers")))


def test_python_steps_share_a_process_and_each_worker_has_its_own_port():
    write(
        "job.py",
        """
        import socket, tuner

        def build(c):
            (tuner.current_run().build / "x").write_text(str(c["x"]))

        def up(c):
            global listener
            listener = socket.create_server(("127.0.0.1", tuner.current_run().port))

        def down(c):
            listener.close()

        def run(c, instance, seed):
            run = tuner.current_run()
            socket.create_connection(("127.0.0.1", run.port)).close()
            return {"cost": int((run.build / "x").read_text()), "port": run.port, "worker": run.worker}
        """,
    )
    steps = {
        key: {"python": f"job:{name}"} for key, name in (("build", "build"), ("setup", "up"), ("teardown", "down"))
    }
    assert tune({"python": "job:run", **steps}, runs=6).runs["failed"] == 0
    places = {(run["measurements"]["worker"], run["measurements"]["port"]) for run in records("out", "run")}
    assert sorted(worker for worker, _ in places) == [0, 1] and len({port for _, port in places}) == 2
    for _, port in places:
        socket.create_server(("127.0.0.1", int(port))).close()


def test_values_stay_text_in_templates_and_variables():
    hostile = "{x} $(touch owned) `touch owned` {build}"
    Path("app.conf").write_bytes(b'{"x": {x}, "home": "${HOME}", "port": {port}}\r\nnote = {note} \xe9\nonly = {y}\n')
    script("run.sh", 'cp "$1" "seen-$X"; printf %s "$NOTE" > note; echo "$2" > port; echo "$X"')
    target = {"templates": ["app.conf"], "command": "./run.sh {build}/app.conf {port}"}
    parameters = {"x": [1, 2], "y": {"values": [5], "when": {"x": [2]}}}
    tune(target | {"env": {"X": "{x}", "NOTE": "{note}"}}, 2, 1, parameters=parameters, fixed={"note": hostile})
    first_lines = f'{{"x": 1, "home": "${{HOME}}", "port": {words("port")[0]}}}\r\nnote = {hostile} \xe9\n'
    assert Path("seen-1").read_bytes() == first_lines.encode("latin-1")
    assert Path("seen-2").read_bytes().endswith(b"only = 5\n")
    assert Path("note").read_text() == hostile and not Path("owned").exists()


def test_a_python_target_sees_its_variables_from_its_import_on():
    write("t.py", "import os\nTHREADS = int(os.environ.get('THREADS', 0))\ndef run(c, i, s): return THREADS - c['x']")
    tune({"python": "t:run", "env": {"THREADS": "{x}"}}, runs=4, workers=1)
    assert [run["cost"] for run in records("out", "run")] == [0] * 4


def test_a_secret_variable_reaches_no_file(monkeypatch):
    monkeypatch.setenv("SOURCE", "very-secret-token")
    script("say.sh", 'echo "$TOKEN"; [ "$1" != 2 ] && echo "$1"')
    tune({"build": "./say.sh 0", "command": "./say.sh {x}", "env": {"TOKEN": "{env.SOURCE}"}, "keep": "all"}, runs=4)
    kept = b"".join(path.read_bytes() for path in Path("out").rglob("*") if path.is_file())
    assert b"$SOURCE" in kept and b"very-secret" not in kept


@pytest.mark.parametrize(("keep", "kept"), [("best", {"1"}), ("all", {"1", "2", "3", "4"}), ("none", set())])
def test_whose_files_are_kept(keep, kept):
    script("run.sh", 'echo "$3" > "$2/id"; echo "$1"')
    tune({"command": "./run.sh {x} {artifacts} {run_id}", "keep": keep}, runs=4)
    folders = list(Path("out/artifacts").glob("*"))
    assert {words(folder / "output.txt")[0] for folder in folders} == kept
    assert all(words(folder / "id") == [folder.name] for folder in folders)


def test_what_is_kept_stays_within_its_bound_and_the_best_goes_last(caplog):
    script("run.sh", 'dd if=/dev/zero of="$2/big" bs=1M count=1 2>/dev/null; echo "$1"')
    tune({"command": "./run.sh {x} {artifacts}", "keep": "all", "keep_size": "2.5MB", "deterministic": True}, workers=1)
    kept = Counter(words(folder / "output.txt")[0] for folder in Path("out/artifacts").glob("*"))
    assert kept.total() == 2 and "1" in kept and "`target.keep_size`" in caplog.text


def test_on_a_cluster_a_machine_builds_once_and_files_come_home(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    script("build.sh", 'echo "$1" >> builds')
    script("run.sh", 'echo "$3" > "$2/worker"; echo "$1"')
    target = {"build": "./build.sh {x}", "command": "./run.sh {x} {artifacts} {worker}", "keep": "all"}
    with distributed.Client(n_workers=2, threads_per_worker=1, processes=False, dashboard_address=None) as client:
        tuner.tune({"target": target, "parameters": {"x": [1, 2]}}, runs=10, out="out", cluster=client)
    assert sorted(words("builds")) == ["1", "2"]
    workers = [words(path)[0] for path in Path("out/artifacts").glob("*/worker")]
    assert len(workers) == len(records("out", "run")) and set(workers) <= {"0", "1"}


@pytest.mark.parametrize(
    ("target", "said"),
    [
        ({"build": "make {seed}"}, r"target\.build: `\{seed\}` differs from run to run"),
        ({"setup": "./up {prot}"}, "did you mean `port`"),
        ({"teardown": {"pyhton": "a:b"}}, "write a command in quotes"),
        ({"templates": ["none.conf"]}, r"cannot read none\.conf"),
        ({"templates": ["a/x", "b/x"]}, "two files are named `x`"),
        ({"templates": ["typo.conf"], "command": "echo 1"}, "`x` never reaches the program"),
        ({"env": {"A": "{thraeds}"}}, r"target\.env\.A: `\{thraeds\}` names nothing"),
        ({"keep": "some"}, "choose from 'best'"),
    ],
)
def test_bad_steps_are_refused(target, said):
    write("typo.conf", "size = {X}")
    with pytest.raises(tuner.InputError, match=said):
        tune({"command": "echo {x}"} | target)
