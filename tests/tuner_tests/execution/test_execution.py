"""One suite for local workers and for a real Dask cluster on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import tuner
from support.tuning import asked, command, is_running, lines_in, records, start, wait_for, write
from tuner.execution.bundle import Setup, pack
from tuner.execution.cluster import ClusterWorkers
from tuner.runs.run import Request, RunKey
from tuner.scenario.loading import load
from tuner.targets.order import Store
from tuner.targets.target import Arguments

pytestmark = [pytest.mark.usefixtures("no_files"), pytest.mark.xdist_group("cluster")]

TARGET = """
import ctypes, os, random, time

def run(c, instance, seed):
    rng = random.Random(repr((c, seed)))
    time.sleep(rng.uniform(0.001, 0.01))
    {fault}
    return abs(c["x"] - 6) + rng.gauss(0, 0.3)
"""


def dask(folder, *arguments):
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0", "--scheduler-file=scheduler.json"]
    words = [sys.executable, "-m", "dask", *arguments, *local]
    as_under_a_nanny = {**os.environ, "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "6640"}
    return subprocess.Popen(
        words, env=as_under_a_nanny, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


class Cluster:
    def __init__(self, folder):
        from distributed import Client

        self.folder, self.processes = folder, [dask(folder, "scheduler", "--port", "0")]
        self.client = Client(scheduler_file=str(folder / "scheduler.json"), set_as_default=False, timeout=120)
        self.add_worker()
        self.add_worker()

    def add_worker(self):
        before = set(self.client.nthreads())
        self.processes.append(
            dask(self.folder, "worker", "--nthreads", "2", "--no-nanny", "--local-directory", self.folder)
        )
        wait_for(lambda: set(self.client.nthreads()) - before)

    def close(self):
        self.client.close()
        for process in reversed(self.processes):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    with closing(Cluster(tmp_path_factory.mktemp("cluster"))) as running:
        yield running


@pytest.fixture(params=["local", "dask"])
def where(request):
    return {"workers": 4} if request.param == "local" else {"cluster": request.getfixturevalue("cluster").client}


def scenario(fault="pass", method="focused", runs=60, **target):
    write("t.py", TARGET.format(fault=fault))
    parameters = {"x": {"from": 1, "to": 9, "step": 1, "default": 2}}
    return {
        "target": {"python": "t:run", **target},
        "parameters": parameters,
        "search": {"method": method},
        "budget": {"runs": runs},
        "test": {"repeats": 5},
    }


@pytest.mark.parametrize("method", ["focused", "guided"])
def test_any_number_of_workers_gives_the_same_result(where, method):
    one, many = (
        tuner.tune(scenario(method=method), workers=1, out="one"),
        tuner.tune(scenario(method=method), out="many", **where),
    )
    assert asked("one") == asked("many") and len(asked("one")) == 60
    assert (one.best, one.details["effect"]) == (many.best, many.details["effect"])
    assert one.runs["extra"] == 0


def test_a_front_with_short_runs_is_the_same_on_a_cluster(cluster):
    def target(c, instance, seed):
        return {"a": c["x"] + seed % 3 / c["n"], "b": (c["x"] - 6) ** 2}

    keys = {"objective": [{"of": "a"}, {"of": "b"}], "fidelity": {"name": "n", "from": 1, "to": 9}}
    given = scenario(method="guided", runs=10) | keys | {"target": {"python": target}}
    here, there = tuner.tune(given, workers=1, out="here"), tuner.tune(given, cluster=cluster.client, out="there")
    assert asked("here") == asked("there") and here.front == there.front != []


def test_runs_get_the_tuners_environment_whatever_the_workers_own(where):
    def threads(c, instance, seed):
        return int(os.environ["OMP_NUM_THREADS"]) + int(os.environ["PYTHONHASHSEED"])

    tuner.tune({**scenario(runs=5), "target": {"python": threads, "cores": 2}}, out="out", test=False, **where)
    expected = int(os.environ.get("OMP_NUM_THREADS", 2)) + int(os.environ.get("PYTHONHASHSEED", 0))
    assert {run["cost"] for run in records("out", "run")} == {expected}


def test_speculation_can_be_forbidden(where):
    assert tuner.tune(scenario(), overrides={"search.speculate": False}, **where).runs["extra"] == 0


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        ("ctypes.string_at(0)", "crashed"),
        ("os._exit(1)", "crashed"),
        ("os.kill(os.getpid(), 9)", "crashed"),
        ("ctypes.PyDLL(None).sleep(1000)", "timeout"),
    ],
)
def test_only_the_guilty_runs_are_blamed(where, fault, status):
    result = tuner.tune(scenario(f"if c['x'] == 2: {fault}", runs=30, cutoff=2), out="out", test=False, **where)
    values = {record["id"]: record["values"]["x"] for record in records("out", "configuration")}
    assert {(values[run["configuration"]] == 2, run["status"]) for run in records("out", "run")} == {
        (True, status),
        (False, "ok"),
    }
    assert result.best["x"] != 2


@pytest.mark.parametrize("victim", ["os.getpid()", "os.getppid()"], ids=["runner", "supervisor"])
def test_a_run_that_is_killed_from_outside_is_made_again(where, victim):
    fault = f"if not os.path.exists('once'): open('once', 'w'); os.kill({victim}, 9); time.sleep(100)"
    assert tuner.tune(scenario(fault, runs=20), **where).runs["failed"] == 0
    assert Path("once").exists()


def test_a_budget_of_time_ends_runs_that_hang(where):
    given = scenario("if c['x'] != 2: print(os.getpid(), file=open('pids', 'a'), flush=True); time.sleep(1000)")
    result = tuner.tune(given, overrides={"budget": {"time": "3s"}}, test=False, **where)
    assert result.details["searches"][0]["ending"] == "the budget of time is used up" and result.runs["failed"] == 0
    wait_for(lambda: not any(map(is_running, Path("pids").read_text().split())), 10)


def test_a_callable_may_be_anything(where):
    offset = 3
    given = {**scenario(), "target": {"python": lambda c, instance, seed: abs(c["x"] - offset)}}
    assert tuner.tune(given, **where).best == {"x": 3}


def test_a_module_on_the_callers_own_path_reaches_the_workers(where, monkeypatch):
    monkeypatch.syspath_prepend(write("far/away/own_module.py", "def run(c, i, s): return -c['x']").parent)
    assert tuner.tune({**scenario(), "target": {"python": "own_module:run"}}, **where).best == {"x": 9}
    del sys.modules["own_module"]


def test_cluster_workers_may_die_and_join(cluster):
    given = scenario("time.sleep(0.05)", runs=200)
    job = threading.Thread(target=tuner.tune, args=[given], kwargs={"cluster": cluster.client, "out": "out"})
    job.start()
    wait_for(lambda: lines_in("out/journal.jsonl") > 40)
    workers = [process for process in cluster.processes[1:] if process.poll() is None]
    children = [child for worker in workers for child in psutil.Process(worker.pid).children(recursive=True)]
    for worker in workers:
        worker.kill()
        worker.wait()
    cluster.add_worker()
    cluster.add_worker()
    job.join()
    tuner.tune(scenario(runs=200), workers=2, out="local")
    assert asked("out") == asked("local")
    assert children and not any(is_running(child.pid) for child in children)


def test_modules_reach_workers_that_lack_the_folder_but_instance_files_do_not(cluster):
    write("home/helper.py", "COST = 5")
    write("home/t.py", "import helper\ndef run(c, i, s): return helper.COST")
    write("home/a.cnf", "x")
    loaded = load(write("home/s.yaml", "target: {python: 't:run'}\ntrain: {instances: [1]}\ntest: {files: a.cnf}"))
    home, target = loaded.source.folder, loaded.scenario.target
    with closing(ClusterWorkers(cluster.client, Setup(pack(home, []), str(home), {}, 1, 0), None, print)) as workers:
        home.rename("elsewhere")
        outcomes = []
        for ticket, instances in enumerate((loaded.scenario.train, loaded.scenario.test.instances)):
            order = target.order(Request(RunKey(1, 1, 1)), Arguments({}, instances[0]), home)
            workers.submit(ticket, order._replace(store=Store(os.path.abspath("out"), "code", "start")))
            outcomes.append(wait_for(lambda: workers.wait(1))[0][1])
    assert outcomes[0].cost == 5
    assert outcomes[1].status == "aborted" and "a.cnf is missing" in outcomes[1].cause


def test_each_worker_is_sent_the_files_once(cluster, monkeypatch):
    run, sent = cluster.client.run, []

    def noting(function, *arguments, **options):
        sent.extend(options.get("workers", []))
        return run(function, *arguments, **options)

    monkeypatch.setattr(cluster.client, "run", noting)
    tuner.tune(scenario(), cluster=cluster.client, out="out")
    assert sorted(sent) == sorted(cluster.client.nthreads())


def test_an_adaptive_cluster_grows_and_shares_out_gpus(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "3,5")
    given = scenario("time.sleep(0.5); return {'cost': 1, 'gpu': os.environ['CUDA_VISIBLE_DEVICES']}", runs=60, gpus=1)
    options = {"processes": False, "host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=2, **options) as growing:
        adaptive = growing.adapt(minimum=0, maximum=3, interval="100ms", target_duration="2s")
        with distributed.Client(growing, set_as_default=False) as client:
            tuner.tune({**given, "search": {"width": 40}}, cluster=client, out="out", test=False)
    assert max(advice["n"] for _, advice in adaptive.log if advice["status"] == "up") == 3
    assert {run["measurements"]["gpu"] for run in records("out", "run")} == {"3", "5"}


def test_the_command_line_reaches_a_scheduler_and_its_death_ends_the_runs(cluster):
    scenario("print(os.getpid(), file=open('pids', 'a'), flush=True); time.sleep(1000)")
    write("s.yaml", "target: {python: 't:run'}\nparameters: {x: [1, 2]}")
    with start("s.yaml", "--cluster", cluster.client.scheduler.address) as job:
        wait_for(lambda: lines_in("pids"))
        job.send_signal(signal.SIGKILL)
    wait_for(lambda: not any(map(is_running, Path("pids").read_text().split())), 30)


def test_dasks_security_settings_apply(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem"
    subprocess.run(request.split(), check=True, capture_output=True)
    files = {"cert": str(tmp_path / "cert.pem"), "key": str(tmp_path / "key.pem")}
    tls = {"ca-file": files["cert"], **dict.fromkeys(("scheduler", "worker", "client"), files)}
    settings = {"distributed": {"comm": {"require-encryption": True, "default-scheme": "tls", "tls": tls}}}
    monkeypatch.setenv("DASK_CONFIG", str(write("dask.yaml", json.dumps(settings)).absolute()))
    write("s.yaml", "target: {command: 'echo {x}'}\nparameters: {x: [2, 1]}\nbudget: {runs: 8}")
    processes = [dask(tmp_path, "scheduler", "--port", "0")]
    try:
        address = json.loads(wait_for(lambda: lines_in("scheduler.json") and Path("scheduler.json").read_text()))[
            "address"
        ]
        processes.append(dask(tmp_path, "worker", "--no-nanny"))
        assert address.startswith("tls://") and command("s.yaml", "--cluster", address).returncode == 0
        refused = command("s.yaml", "--cluster", address.replace("tls", "tcp"))
        assert refused.returncode == 2 and "require encryption" in refused.stderr
    finally:
        for process in processes:
            process.kill()
            process.wait()
