"""The test stage, `compare`, repeated searches and ablation."""

import csv
import json
from pathlib import Path
from random import Random

import pytest

import tuner
from support.tuning import asked, command, records, unpadded, write


def cost(c, instance, seed):
    """`x` helps on small instances and harms on large ones."""
    return (instance["size"] - 2.5) * c["x"] + Random(repr((c, seed))).gauss(0, 0.05)


def noisy_product(c, instance, seed):
    return c["x"] * instance + Random(seed).random()


COMPARISON = {
    "target": {"python": cost},
    "parameters": {"x": {"values": [0, 1, 2], "default": 0}},
    "test": {
        "grid": {"size": [1, 2, 3], "kind": ["a", "b"]},
        "repeats": 8,
        "by": "kind",
        "groups": {"small": {"size": [1, 2]}},
    },
    "compare": {"one & _only_": {"parameters": {"x": 1}}},
}


def test_counts_by_group_and_attribute_in_every_format():
    result = tuner.compare(COMPARISON, out="out")
    assert result.details["comparisons"]["one & _only_"]["counts"] == {"better": 4, "worse": 2, "same": 0}
    assert result.details["mean_ranks"] == pytest.approx({"default": 10 / 6, "one & _only_": 8 / 6})
    rows = [row[1:] for row in csv.reader(Path("out/counts.csv").read_text().splitlines())][1:]
    assert rows == [
        [group, f"kind={kind}", "2", worse, "0"] for group, worse in (("small", "0"), ("all", "1")) for kind in "ab"
    ]
    assert r"one \& \_only\_ & small & kind=a & 2 & 0 & 0 \\" in Path("out/counts.tex").read_text()
    assert r"| one \& \_only\_ | small | kind=a | 2 | 0 | 0 |" in unpadded("out/summary.md")


@pytest.mark.usefixtures("quick")
def test_holms_correction_needs_more_evidence():
    def counts(correction):
        result = tuner.compare(COMPARISON, out="out", overrides={"test.repeats": 4, "test.correction": correction})
        return result.details["comparisons"]["one & _only_"]["counts"]["same"]

    assert (counts("none"), counts("holm")) == (0, 6)  # the least p-value of four runs each is 0.03


@pytest.mark.usefixtures("quick")
def test_an_extended_comparison_reuses_its_runs():
    assert tuner.compare(COMPARISON, out="out").runs["test"] == 2 * 6 * 8
    own = {"target": {"python": lambda c, i, s: -100 * len(c)}, "parameters": {"anything": 1}}
    more = {"test.repeats": 10, "compare.own": own, "baseline": "own"}
    result = tuner.compare({**COMPARISON, "seed": 1}, out="out", overrides=more)
    assert result.runs["test"] == 3 * 6 * 10
    assert result.details["comparisons"]["default"]["mean_cost"]["baseline"] == -100


@pytest.mark.usefixtures("quick")
@pytest.mark.parametrize(
    ("changes", "verdict", "scope"),
    [
        ({"test": {"instances": [3, 4]}}, "better", "new_instances"),
        ({"test": {"repeats": 20}, "target.python": noisy_product}, "better", "new_seeds"),
        ({"test": {"instances": [2, 3]}, "target.python": noisy_product}, "better", "new_seeds"),
        ({"test": {"repeats": 20}}, "untested", "new_seeds"),  # the seed changes nothing
        ({"test": {"instances": [-1, -2]}}, "worse", "new_instances"),
        ({"test": {"instances": [0]}}, "no_difference", "new_instances"),
        ({"test": {"instances": [3]}, "objective": {"maximize": True}}, "better", "new_instances"),
        ({"test": {"repeats": 9}, "target.deterministic": True}, "untested", "new_seeds"),
        ({}, "untested", None),
    ],
)
def test_the_verdict_and_its_scope(changes, verdict, scope):
    given = {
        "target": {"python": lambda c, i, s: c["x"] * i},
        "parameters": {"x": [1, 2, 3]},
        "train": {"instances": [1, 2]},
    }
    result = tuner.tune(given, overrides=changes, runs=60, out="out")
    assert (result.verdict, result.verdict_scope) == (verdict, scope)
    seeds = {
        stage: {run["seed"] for run in records("out", "run") if run["stage"] == stage} for stage in ("search", "test")
    }
    assert not seeds["search"] & seeds["test"]


@pytest.mark.usefixtures("quick")
def test_repeated_searches_are_independent_and_fresh_training_runs_choose():
    given = {
        "target": {"python": lambda c, instance, s: c["x"] * instance + Random(s).random() / 1000},
        "parameters": {"x": {"from": 0.0, "to": 1.0}},
        "train": {"instances": [1]},
        "test": {"instances": [-1]},
        "search": {"method": "focused"},
    }
    result = tuner.tune(given, repeat=3, runs=12, out="out")
    winners = [search["best"]["x"] for search in result.details["searches"]]
    assert len(set(winners)) == 3 and result.best["x"] == min(winners) and result.verdict == "worse"
    tuner.tune(given, seed=2, runs=12, out="second")
    assert asked("out")[12:24] == asked("second")


def test_ablation_finds_the_changes_that_bring_the_gain():
    write(
        "t.py",
        """
        from random import Random

        def run(c, instance, seed):
            return 10 - 6 * c["big"] - 2 * c["small"] - c.get("child", 0) + Random(repr((c, seed))).gauss(0, 0.2)
        """,
    )
    write(
        "s.yaml",
        """
        target: {python: "t:run"}
        parameters: {child: {values: [0, 1], when: {small: 1}}, small: [0, 1], big: [0, 1]}
        forbidden: [{small: 1, big: 0}]
        budget: {runs: 80}
        """,
    )
    tuner.tune("s.yaml", out="out")
    done = command("ablate", "out", "--runs", 20)
    steps = [line.split() for line in done.stdout.splitlines() if "->" in line]
    assert [step[0] for step in steps] == ["big:", "small:", "child:"]
    assert [int(step[-1].rstrip("%")) for step in steps] == pytest.approx([67, 89, 100], abs=3)
    assert "big: 0 -&gt; 1" in Path("out/report.html").read_text()
    assert json.loads(Path("out/result.json").read_text())["runs"]["ablation"] == 4 * 20
