import csv
import json
import shutil
from pathlib import Path
from random import Random

import pytest

import tuner
from support.tuning import command
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.report.files import write_outputs

UNIT = {"from": 0.0, "to": 1.0}
HOSTILE = '=HYPERLINK("x")</script><img src=x onerror=alert(1)> $\\frac$ \x1b[2J'


def known(c, instance, seed):
    effects = 8 * (c["big"] - 0.3) ** 2 + c["edge"] + {"a": 0.5, "b": 0, "c": 0.5}[c["kind"]]
    return effects + 50 * instance + Random(repr((c, seed))).gauss(0, 0.2)


def tune(cost, parameters, **more):
    given = {
        "target": {"python": cost},
        "parameters": parameters,
        "train": {"instances": [1, 2, 3, 4]},
        "budget": {"runs": 300},
    }
    return tuner.tune(given, overrides=more, workers=1).details


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize("method", ["guided", "focused"])
def test_importance_recovers_known_effects(method):
    found = tune(
        known,
        {"idle": UNIT, "edge": UNIT, "big": UNIT, "kind": ["a", "b", "c"], "unused": ["x", "y"]},
        search={"method": method},
    )
    importance = found["importance"]
    assert (
        importance["big"] > max(importance["edge"], importance["kind"])
        and min(importance["edge"], importance["kind"]) > 0
    )
    assert importance["idle"] == importance["unused"] == 0
    assert method == "focused" or any("`edge` is best at the bottom" in note for note in found["advice"])


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize("method", ["guided", "focused"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_effect_is_found_where_there_is_none(method, seed):
    def noise(c, instance, seed):
        return instance * Random(repr((c, seed))).lognormvariate(0, 0.5)

    found = tune(noise, {"a": UNIT, "b": UNIT, "c": ["x", "y", "z"]}, search={"method": method}, seed=seed)
    assert set(found["importance"].values()) == {0}
    assert any("too small to tell" in note for note in found["advice"])


@pytest.mark.usefixtures("no_files")
def test_advice_names_a_dominant_instance_and_values_that_crash():
    def cost(c, instance, seed):
        return 1 / (c["kind"] != "a") * (1000 if instance == 3 else 1) * (c["x"] + Random(seed).random())

    notes = " ".join(tune(cost, {"x": UNIT, "kind": ["a", "b", "c"]})["advice"])
    assert (
        "One instance, 3," in notes
        and "With `kind` = a, 100% of runs" in notes
        and "The default configuration failed" in notes
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    def cost(c, instance, seed):
        if c["x"] > 0.8:
            print(HOSTILE)
            raise ValueError(HOSTILE)
        return c["x"] * (len(instance) - 2.5) ** 2 + Random(seed).random()

    given = {
        "target": {"python": cost},
        "parameters": {"x": {**UNIT, "default": 0.7}, HOSTILE: [HOSTILE, "@SUM(A1)", "-1+1"]},
        "train": {"instances": ["a", HOSTILE]},
        "test": {"instances": ["b", "+cc", "-dd", "eeee", HOSTILE + "!"], "repeats": 6},
        "start": [{"x": 0.9}],
        "compare": {HOSTILE: {"parameters": {"x": 0.75}}},
    }
    return tuner.tune(given, runs=60, out=tmp_path_factory.mktemp("report")).folder


def test_long_instance_names_keep_their_values_in_the_plot():
    given = {"target": {"python": lambda c, i, s: c["x"]}, "parameters": {"x": [1, 0]}, "budget": {"runs": 8}}
    test = {"grid": {"function": ["rosenbrock", "rastrigin"], "dimension": [3, 5], "shift": [1, 2]}, "repeats": 4}
    tuner.tune({**given, "test": test}, out="out")
    assert ">rastrigin 5 2<" in Path("out/report.html").read_text()


def test_no_cell_is_a_formula(folder):
    cells = [cell for path in folder.glob("*.csv") for row in csv.reader(path.read_text().splitlines()) for cell in row]
    assert f"'{HOSTILE}" in cells
    for cell in (cell for cell in cells if cell.startswith(tuple("=+-@"))):
        float(cell)


def test_the_journal_alone_rebuilds_every_output(folder):
    Path("copy").mkdir()
    shutil.copy(folder / "journal.jsonl", "copy")
    if (folder / "artifacts").exists():  # the page links to what is there
        shutil.copytree(folder / "artifacts", "copy/artifacts")
    done = command("report", "copy", "--figures", "pdf")
    assert "\x1b" not in done.stdout and Path("copy/figure-progress.pdf").read_bytes().startswith(b"%PDF")
    for path in folder.glob("[a-z]*.*"):
        assert Path("copy", path.name).read_bytes() == path.read_bytes(), path.name


def test_an_unfinished_search_has_a_report_and_no_verdict(folder):
    Path("copy").mkdir()
    lines = (folder / "journal.jsonl").read_text().splitlines(keepends=True)
    for count in (1, 2, 4, 100, len(lines) - 3):
        Path("copy/journal.jsonl").write_text("".join(lines[:count]))
        findings = Findings(RecordedJob.read(Path("copy")))
        write_outputs(findings)
        assert json.loads(Path("copy/result.json").read_text())["verdict"] == "untested"


@pytest.mark.usefixtures("quick")
def test_the_intervals_of_importance_hold_the_truth():
    def cost(c, instance, seed):
        return 1 + sum(weight * (c[f"p{weight}"] - 0.8) ** 2 for weight in (1, 2, 3))

    scenario = {"target": {"python": cost, "deterministic": True}, "parameters": {f"p{k}": UNIT for k in range(8)}}
    held = []
    for seed in (1, 2, 3):
        intervals = tuner.tune(scenario, runs=60, seed=seed, workers=1).details["importance_intervals"]
        held += [intervals[f"p{k}"]["low"] <= k**2 / 14 <= intervals[f"p{k}"]["high"] for k in (1, 2, 3)]
    assert sum(held) >= 8
