"""What a run really used, and what a machine really has."""

import subprocess
import sys
from pathlib import Path

import pytest

import tuner
from support.tuning import records, script, write
from tuner.execution import gpus, quotas

pytestmark = pytest.mark.usefixtures("no_files")
MEGABYTE = 2**20
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")


def measured(target, name, **keys):
    scenario = {"target": target | {"deterministic": True}, "parameters": {"x": [1, 2]}, "budget": {"simplify": 0}}
    tuner.tune(scenario | keys, out="out", workers=1)
    values = {record["id"]: record["values"]["x"] for record in records("out", "configuration")}
    return {values[run["configuration"]]: run["measurements"][name] for run in records("out", "run")}


@on_linux
@pytest.mark.parametrize("limit", [{}, {"memory": "10MB"}])
def test_a_small_program_is_not_charged_the_supervisors_memory(limit):
    assert max(measured({"command": "echo {x}", **limit}, "memory").values()) < 10 * MEGABYTE


@on_linux
def test_where_memory_counts_a_brief_peak_is_exact():
    script("p.sh", "exec dd if=/dev/zero of=/dev/null bs=$((6 * $1))M count=1")
    peaks = measured({"command": "./p.sh {x}"}, "memory", objective={"of": "memory"})
    assert peaks[2] - peaks[1] == pytest.approx(6 * MEGABYTE, rel=0.2)


SERVED = """
    import subprocess, sys
    SERVER = "held = b'x' * (60 << 20); print(); input(); sum(range(10**7)); print(); input()"
    servers = []

    def start(c):
        words = [sys.executable, "-uSc", SERVER]
        servers[:] = [subprocess.Popen(words, stdin=-1, stdout=-1, bufsize=0) for _ in range(c["x"])]
        for server in servers:
            server.stdout.readline()

    def run(c, instance, seed):
        for server in servers:
            server.stdin.write(b"\\n"), server.stdout.readline()
        return 1

    run.prepare_configuration = start
"""


def test_a_targets_servers_count_in_its_memory_and_time():
    write("t.py", SERVED)
    peaks = measured({"python": "t:run"}, "memory", objective={"of": "memory"})
    assert 60 * MEGABYTE < peaks[2] - peaks[1] < 90 * MEGABYTE
    assert min(run["measurements"]["cpu-time"] for run in records("out", "run")) > 0.03


@pytest.mark.parametrize(
    ("named", "devices"),
    [("3, 5", ["3", "5"]), ("1,-1,0", ["1"]), ("GPU-ab,MIG-cd", ["GPU-ab", "MIG-cd"]), ("NoDevFiles", [])],
)
def test_the_list_of_gpus_ends_at_its_first_invalid_entry(named, devices, monkeypatch):
    monkeypatch.setenv(gpus.VISIBLE_DEVICES, named)
    if devices:
        assert [one[gpus.VISIBLE_DEVICES] for one in gpus.gpu_environments(1)] == devices
    else:
        with pytest.raises(tuner.InputError, match="shows 0"):
            gpus.gpu_environments(1)


def test_slices_count_and_a_broken_driver_is_named(monkeypatch, tmp_path):
    monkeypatch.delenv(gpus.VISIBLE_DEVICES, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    lines = [
        "GPU 0: A (UUID: GPU-0)",
        " MIG 1g Device 0: (UUID: MIG-a)",
        " MIG 1g Device 1: (UUID: MIG-b)",
        "GPU 1: A (UUID: GPU-1)",
    ]
    script("nvidia-smi", "".join(f"echo '{line}'\n" for line in lines))
    assert [one[gpus.VISIBLE_DEVICES] for one in gpus.gpu_environments(1)] == ["MIG-a", "MIG-b", "GPU-1"]
    script("nvidia-smi", "echo no driver; exit 9")
    with pytest.raises(tuner.RunError, match="no driver"):
        gpus.gpu_environments(1)


def test_a_machines_dask_workers_share_out_its_gpus_and_pass_on_no_allocator_setting(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv(gpus.VISIBLE_DEVICES, "0,1")
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")  # as a nanny does
    script("p.sh", "g=$CUDA_VISIBLE_DEVICES; mkdir $g || exit 1; sleep 0.1; rmdir $g; echo $g$MALLOC_TRIM_THRESHOLD_")
    scenario = {"target": {"command": "./p.sh {x}", "gpus": 1}, "parameters": {"x": list(range(9))}}
    options = {"processes": False, "host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with (
        distributed.LocalCluster(n_workers=3, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        tuner.tune(scenario, runs=20, out="out", cluster=client)
    assert {run.get("cost") for run in records("out", "run")} == {0, 1}


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("0::/", {"cpu.max": "50000 100000", "memory.max": "1024"}),
        ("0::/jobs/a", {"jobs/cpu.max": "100000 100000", "jobs/a/cpu.max": "max 100000", "jobs/a/memory.max": "1024"}),
        (
            "4:cpu,cpuacct:/docker/x\n3:memory:/docker/x",
            {
                "cpu/cpu.cfs_quota_us": "100000",
                "cpu/cpu.cfs_period_us": "100000",
                "memory/memory.limit_in_bytes": "1024",
            },
        ),
    ],
)
def test_quotas_of_both_versions_of_cgroups(own, files, tmp_path, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert quotas.usable_cores(tmp_path) == 64
    write("proc/self/cgroup", own)
    for name, content in files.items():
        write(Path("sys/fs/cgroup", name), content + "\n")
    assert (quotas.usable_cores(tmp_path), quotas.usable_bytes(tmp_path)) == (1, 1024)


WITHOUT_POSIX = """
import os, signal, sys
import numpy, psutil, subprocess, filelock, asyncio  # libraries have their own ways on Windows
sys.modules["resource"] = sys.modules["fcntl"] = None
del signal.SIGHUP, signal.SIGKILL, signal.SIGCHLD, os.pread, os.fork, os.wait4, os.killpg, os.getsid
import tuner
from tuner.cli.entry import main
assert tuner.Search({"parameters": {"x": [1, 2]}}).ask() and tuner.load("out").best
for words in (["--help"], ["report", "out"], ["s.yaml"]):
    sys.argv[1:] = words
    try:
        main()
    except SystemExit as end:
        print("status", end.code)
"""


def test_all_but_running_targets_needs_nothing_from_posix():
    tuner.tune(write("s.yaml", "target: {command: 'echo {x}'}\nparameters: {x: [1, 2]}"), runs=4, out="out")
    done = subprocess.run([sys.executable, "-c", WITHOUT_POSIX], capture_output=True, text=True)
    assert [line for line in done.stdout.splitlines() if line.startswith("status")] == ["status 0"] * 2 + ["status 1"]
    assert "targets cannot be run on this system" in done.stderr


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are lazy from Python 3.14 on")
def test_an_annotation_may_name_what_is_not_imported():
    names = {"__name__": "__main__"}
    exec("def run(c: Missing, instance, seed): return c['x']", names)
    assert tuner.tune({"target": {"python": names["run"]}, "parameters": {"x": [2, 1]}}, runs=12).best == {"x": 1}
