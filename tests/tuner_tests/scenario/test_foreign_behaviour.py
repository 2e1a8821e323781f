"""Where ParamILS, SMAC and irace document a behaviour, we have it too."""

import os
from pathlib import Path

import pytest

import tuner
from support.tuning import records, script, write
from tuner.api.job import local_worker_count
from tuner.context.observer import Observer
from tuner.journal.records import FORMAT
from tuner.scenario.loading import load


def irace(parameters='x "" i (1, 9)', runner="echo $5", more=""):
    script("target-runner", runner), write("parameters.txt", parameters), write("Instances/a", "")
    return write("scenario.txt", f"maxExperiments = 40\n{more}")


def smac(more="", algo="./wrapper", parameters="x {1, 2} [1]", objective="qual"):
    write("p.pcs", parameters)
    return load(write("scenario.txt", f"algo = {algo}\nparamfile = p.pcs\nrun_obj = {objective}\n{more}")).scenario


def configurations(scenario):
    return [scenario.space.values(configuration) for configuration in scenario.space.everything()]


def test_a_wrapper_runs_alone_unless_its_scenario_or_the_user_says_otherwise(caplog):
    assert local_worker_count(load(irace(more="parallel = 3")).scenario, None, Observer()) == 3
    assert local_worker_count(smac("cores = 4"), None, Observer()) == 4
    assert local_worker_count(smac(), 2, Observer()) == 2 and not caplog.text
    assert local_worker_count(smac(), None, Observer()) == 1 and "one at a time" in caplog.text


@pytest.mark.parametrize(("ends", "expected"), [("1/3, 2/3", (0.3334, 0.6666)), ('"1/4", (1+2)/4', (0.25, 0.75))])
def test_iraces_ends_may_be_fractions(ends, expected):
    interval = load(irace(f'x "" r ({ends})')).scenario.space.parameters[0].domain.fixed
    assert (interval.low, interval.high) == expected


@pytest.mark.parametrize(
    ("condition", "active"),
    [('!(b %in% c("x"))', True), ('!b %in% "x" & a == "n"', True), ("is.na(b)", True), ('!(b == "x")', False)],
)
def test_a_test_on_an_inactive_parameter_follows_rs_rules(condition, active):
    scenario = load(irace(f'a "" c (n, y)\nb "" c (x, z) | a == "y"\np "" c (1) | {condition}')).scenario
    assert ("p" in scenario.space.values(scenario.space.default)) == active
    assert {"a": "y", "b": "x"} in configurations(scenario)


@pytest.mark.usefixtures("no_files")
def test_with_capping_the_time_is_the_second_number():
    runner = 'awk "BEGIN { time = (10 - $6) / 5; print $6, time < $5 ? time : $5 }"'
    result = tuner.tune(irace(runner=runner, more="capping = TRUE\nboundMax = 3\nboundPar = 10"), out="out")
    assert result.best == {"x": 1} and {run["status"] for run in records("out", "run")} == {"ok"}


@pytest.mark.parametrize(
    ("lines", "instances", "seeds"),
    [
        ("a\nb", [["a", "0"], ["b", "0"]], None),
        ("a SAT\nb 1,2", [["a", "SAT"], ["b", "1,2"]], None),
        ('"a b"\n"c"', [["a b", "0"], ["c", "0"]], None),
        ('"a b","x y"\nc,UNSAT', [["a b", "x y"], ["c", "UNSAT"]], None),
        ("7;a;SAT;\n8.0;b;UNSAT;", [["a", "SAT"], ["b", "UNSAT"]], [7, 8]),
        ("7 a\n8 b", [["a", "0"], ["b", "0"]], [7, 8]),
        ('"7","a","SAT"\n"8","b","UNSAT"', [["a", "SAT"], ["b", "UNSAT"]], [7, 8]),
    ],
)
def test_smacs_layouts_of_instance_files(lines, instances, seeds):
    write("list.txt", lines)
    scenario = smac("instance_file = list.txt")
    calls = [scenario.target.command.fill({}, instance.value, {"cutoff": 1, "seed": 1}) for instance in scenario.train]
    assert [call[1:3] for call in calls] == instances
    assert (scenario.train.pairs and [seed for _, seed in scenario.train.pairs]) == seeds


@pytest.mark.parametrize("title", ["My instances", "seed,name"])
def test_a_title_above_a_table_of_instances_is_named(title):
    write("list.txt", f"{title}\n1,a\n2,b")
    with pytest.raises(tuner.InputError, match=f"'{title}'.*put # before it"):
        smac("instance_file = list.txt")


def test_a_wrapper_gets_its_parameters_sorted_by_name():
    assert smac(parameters="b {1} [1]\na {2} [2]").target.command.arguments({"b": 1, "a": 2}) == ["-a", "2", "-b", "1"]


@pytest.mark.parametrize("key", ["runcount-limit", "runcount_limit", "numberOfRunsLimit", "ta_run_limit"])
def test_smacs_spellings(key):
    assert smac(f"{key} = 7").run_budget == 7


def test_smacs_files_are_deterministic_unless_they_say_otherwise_and_paramils_files_are_not():
    assert smac(objective="quality").target.deterministic and smac("wallclock_limit = 5").target.deterministic
    assert not smac("deterministic = 0", objective="quality").target.deterministic and not smac().target.deterministic


def test_what_a_shell_would_expand_is_expanded_and_the_rest_is_refused(monkeypatch):
    monkeypatch.setenv("TOOL", "run me;")
    words = smac(algo="""A=1 ~/bin/w $TOOL "${TOOL}" '$TOOL'""").target.command.with_variables()
    assert words == ["env", "A=1", os.path.expanduser("~/bin/w"), "run", "me;", "run me;", "$TOOL"]
    for algo, said in {"$MISSING/w": r"\$MISSING` is not set", "cd bin; ./w": "`;` cannot work"}.items():
        with pytest.raises(tuner.InputError, match=f"scenario.txt:1: algo: .*{said}"):
            smac(algo=algo)


@pytest.mark.usefixtures("no_files")
def test_the_result_line_may_be_on_standard_error():
    script("wrapper", 'echo "Result for SMAC: SUCCESS, -1, -1, -$7, $5" >&2')
    smac()
    assert tuner.tune(Path("scenario.txt"), runs=20).best == {"x": 2}


def test_an_ordinal_of_numbers_compares_in_its_written_order():
    scenario = smac(parameters="e ordinal {10, 5, 1} [10]\np {y} [y]\np | e > 5")
    assert configurations(scenario) == [{"e": 10}, {"e": 5}, {"e": 1, "p": "y"}]


@pytest.mark.parametrize(
    ("clause", "holds"),
    [
        ("{a == b-c}", lambda a, b: a == b),
        ("{a==b-c}", lambda a, b: a == b),
        ("{a+b-c>4}", lambda a, b: a + b > 4),
        ("{ (a*2 > b-c + 1) && (a != 2) }", lambda a, b: a * 2 > b + 1 and a != 2),
        ("{a=3, b-c=1}", lambda a, b: (a, b) == (3, 1)),
    ],
)
def test_forbidden_clauses_may_be_expressions(clause, holds):
    scenario = smac(parameters=f"a integer [1, 3] [1]\nb-c integer [1, 3] [2]\n{clause}")
    allowed = {(values["a"], values["b-c"]) for values in configurations(scenario)}
    assert allowed == {(a, b) for a in (1, 2, 3) for b in (1, 2, 3) if not holds(a, b)}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("cutof_time = 5", "did you mean `cutoff_time`"),
        ("cost_for_crash = 5", "ranks below every success"),
        ("validN = 5", "`validN` is ignored"),
    ],
)
def test_every_key_that_is_not_used_is_named(line, said):
    assert any(warning.startswith("scenario.txt:4: ") and said in warning for warning in smac(line).warnings)


def test_a_scenario_as_smac3_saves_it():
    write("space.json", '{"hyperparameters": [{"name": "x", "type": "categorical", "choices": ["a", "b"]}]}')
    limits = "ta_run_limit = inf\nalgo_runs_timelimit = inf\nwallclock_limit = 45.0\n"
    scenario = load(write("scenario.txt", f"ta = ./wrapper\npcs_fn = space.json\nrun_obj = quality\n{limits}")).scenario
    budget = scenario.settings.budget
    assert (budget.runs, budget.target_time, budget.time) == (None, None, 45) and len(configurations(scenario)) == 2


def test_conditions_on_ordinals_and_tuples_mean_what_they_do_in_configspace():
    cs = pytest.importorskip("ConfigSpace")
    space = cs.ConfigurationSpace(
        {"shape": cs.CategoricalHyperparameter("shape", [(1, 2), (3, 4)]), "a": [0], "b": [0]}
    )
    space.add(cs.OrdinalHyperparameter("size", [8, 4, 2]))
    space.add(
        cs.LessThanCondition(space["a"], space["size"], 4), cs.EqualsCondition(space["b"], space["shape"], (3, 4))
    )
    space.seed(1)
    expected = {
        (one["size"], tuple(one["shape"]), "a" in one, "b" in one) for one in map(dict, space.sample_configuration(99))
    }
    found = configurations(load({"parameters": space}).scenario)
    assert {(one["size"], tuple(one["shape"]), "a" in one, "b" in one) for one in found} == expected


@pytest.mark.usefixtures("no_files")
def test_an_older_folder_with_a_variables_value_in_its_command_goes_on(monkeypatch):
    monkeypatch.setenv("MODE", "quick")
    script("wrapper", 'echo "Result for SMAC: SAT, 0.01, 0, $8, 1"')
    smac("deterministic = 1", algo="./wrapper quick")
    first = tuner.tune("scenario.txt", out="out")
    journal = Path("out/journal.jsonl")
    journal.write_text(journal.read_text().replace(f'"format":{FORMAT}', '"format":4'))
    smac("deterministic = 1", algo="./wrapper $MODE")
    assert tuner.tune("scenario.txt", out="out").runs == first.runs
