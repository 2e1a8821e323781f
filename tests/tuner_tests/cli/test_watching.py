"""`tune watch`, on a job of its own and on loopback."""

import os
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

import tuner
from support.browser import chromium, errors, text, visit
from support.tuning import TUNE, command, lines_in, wait_for, write
from tuner.report.live import LiveReport

pytest.importorskip("flask")
from tuner.cli.watching import application

# Its ninth run waits until it is let go.
TARGET = """
import os, time

def run(c, instance, seed):
    with open("calls", "a+") as calls:
        calls.write("call\\n")
        count = calls.tell() // 5
    while count == 9 and not os.path.exists("go"):
        time.sleep(0.05)
    if count == 5:
        print("the disk is on fire")
        raise ValueError("broken")
    return c["x"] + seed % 7 / 100
"""


@contextmanager
def running(*arguments):
    with subprocess.Popen([*TUNE, *arguments], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_browser_follows_a_job_to_its_verdict():
    write("t.py", TARGET)
    write("s.yaml", "target: {python: 't:run'}\nparameters: {x: {from: 0.0, to: 1.0}}\ntest: {repeats: 20}")
    with chromium() as browser, running("s.yaml", "--runs", "20", "--workers", "1", "--out", "out"):
        wait_for(lambda: lines_in("calls") >= 9)
        with running("watch", "out") as server:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            assert {one.laddr.ip for one in psutil.Process(server.pid).net_connections()} == {"127.0.0.1"}
            visit(browser, address)
            wait_for(
                lambda: re.search(r"made \d of 20 runs, and has about .* left. 1 run failed", text(browser, "#status"))
            )
            assert "the disk is on fire" in text(browser, "#report") and "best so far" in text(browser, "#report")
            write("go", "")
            wait_for(lambda: "is better than the default" in text(browser, ".verdict"))
            wait_for(lambda: text(browser, "#shown").endswith(f"of {lines_in('calls')} runs."))
            assert "has finished" in text(browser, "#status") and not errors(browser)


def test_it_only_reads_and_serves_nothing_else_and_to_no_other_name():
    write("t.py", "def run(c, i, s):\n    print('said')\n    return c['x']")
    tuner.tune({"target": {"python": "t:run"}, "parameters": {"x": [2, 1]}}, runs=6, workers=1, out="out")
    write("private.txt", "private")
    os.symlink(os.path.abspath("private.txt"), "out/artifacts/link.txt")
    before = {path: path.stat().st_mtime_ns for path in Path("out").rglob("*")}
    client = application(LiveReport(Path("out")), "key").test_client()
    kept = client.get(f"/key/{next(Path('out').glob('artifacts/*/output.txt')).relative_to('out')}")
    assert kept.text == "said\n" and "sandbox" in kept.headers["Content-Security-Policy"]
    for path in ("link.txt", "../../private.txt", "%2e%2e/%2e%2e/private.txt", "../journal.jsonl", "%00"):
        assert client.get(f"/key/artifacts/{path}").status_code == 404
    assert [client.get("/key/", headers={"Host": host}).status_code for host in ("localhost:1", "a.example")] == [
        200,
        400,
    ]
    assert client.post("/key/").status_code == 405
    assert {client.get(path).status_code for path in ("/", "/news", "/other/", kept.request.path[4:])} == {404}
    assert {path: path.stat().st_mtime_ns for path in Path("out").rglob("*")} == before


def test_a_folder_with_no_job_is_refused():
    done = command("watch", "nowhere")
    assert done.returncode == 2 and "nowhere" in done.stderr and "Traceback" not in done.stderr
