"""A value is read whole, or refused."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.tuning import scenario_of, write
from tuner.scenario.loading import Override, load
from tuner.scenario.text import read_text
from tuner.targets.replies import Locator, Reading, Reply
from tuner.targets.returned import Wanted, outcome_of

LAST = Locator("last-number")


def read(output, cost=LAST, protocol=None, **more):
    reply = Reply(Reading(protocol, cost, **more))
    reply.feed(0, output.encode())
    return reply.outcome(0, timed=False)


@pytest.mark.parametrize(
    "text",
    [
        *("1,234,567", "1,234.5", "12,34,567", "0,53", "1,5e-3", "1.234,5", "1.234.567", "1'234", "1_000"),
        *("1\u202f234", "1\u00a0234,5", "3/4", "1:30", "0:01:30.5", "1m30s", "0x1F", "1.5k", "1.5×10^3", "2 x 10^-3"),
        *("10^3", "10³", "best-3.5"),
    ],
)
def test_one_value_that_looks_like_several_is_refused(text):
    outcome = read(f"step 1\ncost: {text}\n")
    assert outcome.status == "unreadable" and text in outcome.cause


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        *[("\u22123.5", -3.5), ("\u20133", -3), ("1e\u22123", 0.001), ("3,0.5,12.25", 12.25), ("F1:0.93", 0.93)],
        *[("12ms", 12), ("93%", 93), ("[1, 2]", 2), ("7.", 7), ("at 12:30:01 it is 4", 4), ("5 100", 100), ("3MB", 3)],
    ],
)
def test_what_is_clear_is_read(text, cost):
    assert read(f"cost: {text}\n").cost == cost


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["{!r}", "{:e}", "{:f}", "{:,}", "{:_}"]))
def test_no_number_is_ever_read_in_part(value, form):
    text = form.format(value)
    for locator in (LAST, Locator("regex", r"cost (\d+)"), Locator("regex", r"([\d.]+)$"), Locator("regex", "cost .*")):
        assert read(f"cost {text}", locator).cost in (None, float(text.replace(",", "")))


def test_a_pattern_may_itself_say_where_the_number_ends():
    assert read("12,345\n", Locator("regex", r"^(\d+),")).cost == 12
    assert read("cost 3.75\n", Locator("regex", r"cost (\d+)")).status == "unreadable"
    assert read("cost 3.0\n", Locator("regex", r"cost (\d+)")).cost == 3


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("7 2\n", (7, 2)),
        ("7\n2\n", (7, 2)),
        ("log\n7\n\n2\n", (7, 2)),
        ("step 3\n7\n", (7, 7)),
        ("5\n7\n2\n", (None, 0)),
    ],
)
def test_an_irace_runner_replies_with_its_cost_and_then_its_time(output, expected):
    outcome = read(output, Locator("runtime"), "irace")
    assert (outcome.cost, outcome.seconds) == expected


def test_a_wrappers_decimal_commas_are_not_taken_for_fields():
    assert read("Result for SMAC: SAT, 0,5, 0, 3,2, 1", Locator("quality"), "paramils").status == "unreadable"
    assert read("Result for SMAC: SAT,0.5,0,3.2,1", Locator("quality"), "paramils").cost == 3.2


def test_named_measurements_keep_checksums_exact_and_a_missing_one_is_named():
    measures = {
        "size": Locator("regex", r"size (\S+)"),
        "sum": Locator("regex", r"sum (\w+)"),
        "n": Locator("json", "n"),
    }
    output = 'size 2.5\nsum 12345678901234567891\n{"n": [1, 2]}\n4'
    assert read(output, measures=measures).measurements == {
        "cost": 4,
        "size": 2.5,
        "sum": "12345678901234567891",
        "n": "[1,2]",
    }
    assert "`sum` is missing" in read("size 2", measures=measures).cause


def test_a_python_target_may_return_a_mapping():
    assert outcome_of({"cost": np.float32(2), "tour": np.arange(2)}, Wanted(("cost",))).measurements == {
        "cost": 2,
        "tour": "[0,1]",
    }
    assert "`cost` is missing" in outcome_of({"loss": 1}, Wanted(("cost",))).cause
    assert outcome_of(np.True_, Wanted(("cost",))).status == "unreadable"


@pytest.mark.parametrize("given", [np.array([2, 4, 8]), {8, 2, 4}, {2: 0, 4: 0, 8: 0}.keys(), np.array([2.0, 4, 8])])
def test_any_collection_is_a_list(given):
    for keys, overrides in (({"parameters": {"x": given}}, []), ({}, [Override("parameters.x.values", given, "")])):
        scenario = load({**keys, "train": {"grid": {"n": given}}}, overrides).scenario
        assert [scenario.space.values(c)["x"] for c in scenario.space.everything()] == [2, 4, 8]
        assert len(scenario.train) == 3


def test_an_array_inside_a_list_stays_one_value_and_numpy_numbers_are_numbers():
    given = {
        "parameters": {"n": {"from": np.int64(1), "to": np.int64(3), "step": 1}},
        "train": {"instances": np.eye(2)},
    }
    scenario = load(given).scenario
    assert scenario.space.size_bound == 3 and scenario.train[1].value.tolist() == [0, 1]


def test_a_unicode_minus_in_a_scenario_is_a_minus():
    space = scenario_of("parameters: {x: [\u22121.5, 2]}").space
    assert [space.values(c)["x"] for c in space.everything()] == [-1.5, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text", ["a: é", "x: [naïve, größe] # 5 €\n" * 3, "ab", "data/é.cnf\n" + "data/a.cnf\n" * 5000]
)
def test_text_reads_back_in_every_encoding_that_people_save(encoding, text):
    path = write("file", "")
    path.write_bytes(("\ufeff" * (encoding == "utf-16-be") + text).encode(encoding))
    assert read_text(path) == text


@given(st.text(st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufeff")))
def test_utf_8_is_never_taken_for_another_encoding(text):
    write("file", "").write_bytes(text.encode())
    assert read_text(Path("file")) == text


@pytest.mark.parametrize("section", ["{list: train.txt}", "{instances: [dta/a.cnf]}"])
def test_paths_that_lead_nowhere_are_named(section):
    write("train.txt", "dta/a.cnf\ndta/b.cnf")
    (warning,) = scenario_of(f"train: {section}").warnings
    assert "`dta/a.cnf`" in warning and ("train.txt" in warning) == ("list" in section)


@pytest.mark.parametrize(
    "test", ["files: ./data/a", "files: {home}/data/a", "files: link", "files: copy", "instances: [data/../data/a]"]
)
def test_a_training_file_is_not_new_under_another_name(test, tmp_path):
    write("data/a", "first"), write("data/b", "other"), write("copy", "first"), write("new", "third")
    (tmp_path / "link").symlink_to("data/a")
    assert scenario_of(f"train: {{files: data}}\ntest:\n  {test.format(home=tmp_path)}").test.trained_on == 1
    assert scenario_of("train: {files: data}\ntest: {files: new}").test.trained_on == 0


def test_a_whole_number_is_not_new_with_a_decimal_point():
    assert scenario_of("train: {grid: {n: [10, 20]}}\ntest: {grid: {n: [10.0, 10.5]}}").test.trained_on == 1


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("fixed: {z: 1}", "fixed.z: it never reaches"),
        ("start: [{x: 1, y: 1}]", "start.0.y: the parameter is inactive"),
        ("compare: {a: {parameters: {y: 1}}}", "compare.a.parameters.y: the parameter is inactive"),
        ("compare: {a: {target: {command: b}}}\nfixed: {w: 1}", "does not inherit `fixed` (`w`)"),
        ("compare: {a: {target: {command: b, cost: cpu-time}}}", "one target's cost is a time"),
        ("search: {validation_runs: 5}", "no effect on a single search"),
        ("search: {capping: true}", "search.capping: it has no effect"),
    ],
)
def test_a_setting_with_no_effect_is_named(more, said):
    command = "a {x} {y} {w}" if "w:" in more else "a {x} {y}"
    base = f"target: {{command: '{command}'}}\nparameters: {{x: [1, 2], y: {{values: [1], when: {{x: 2}}}}}}\n"
    (warning,) = scenario_of(base + more).warnings
    assert warning.startswith("s.yaml:3: ") and said in warning
