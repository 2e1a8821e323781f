"""Histories as other tools export them."""

import math
from pathlib import Path

import pytest

import tuner
from support.tuning import write
from tuner.context.earlier_results import read_earlier_runs
from tuner.scenario.loading import load

STEPS = {"rate": {"from": 0.0, "to": 0.7, "step": 0.1}, "layers": {"values": [(32,), (32, 16), None]}}


def read(content=None, parameters=STEPS, **keys):
    """Each run's values, cost and fidelity; and the warnings."""
    if content is not None:
        write("h.csv", content)
    loaded, warnings = load({"parameters": parameters, "search": {"history": "h.csv"}, **keys}), []
    (runs,) = read_earlier_runs(loaded, None, warnings.append)
    values = loaded.scenario.space.values
    costs = (None if math.isnan(run.values[0]) else run.values[0] for run in runs)
    return [(*values(run.key.configuration).values(), cost) for run, cost in zip(runs, costs, strict=True)], warnings


def test_optunas_trials():
    table = """
        ,number,value,params_layers,params_rate,state
        0,0,2.5,"(32, 16)",0.30000000000000004,COMPLETE
        1,1,,"(32,)",0.7000000000000001,FAIL
        2,2,0.1,"(32,)",0.1,PRUNED
        3,3,1.5,,0.20000000298023224,COMPLETE
        4,4,,"(32,)",0.0,RUNNING
    """
    assert read(table) == ([(0.3, (32, 16), 2.5), (0.7, (32,), None), (0.2, None, 1.5)], [])


def test_rays_results_leave_out_trials_that_were_stopped_early():
    table = 'loss,training_iteration,trial_id,config/rate,config/layers\n1,9,a,0.1,[32]\n5,1,b,0.2,"[32, 16]"\n'
    runs, warnings = read(table, objective={"of": "loss"})
    assert runs == [(0.1, (32,), 1)] and "1 of its runs are shorter" in warnings[0]
    assert len(read(table, objective={"of": "loss"}, fidelity={"name": "epochs", "from": 1, "to": 9})[0]) == 2


@pytest.mark.parametrize("maximize", [True, False])
def test_scikit_learns_scores_are_turned_into_the_scenarios_direction(maximize):
    pandas = pytest.importorskip("pandas")
    from sklearn import datasets, model_selection, tree

    grid = {"max_depth": [1, None]}
    search = model_selection.GridSearchCV(tree.DecisionTreeClassifier(random_state=0), grid)
    results = search.fit(*datasets.load_iris(return_X_y=True)).cv_results_
    pandas.DataFrame(results).to_csv("h.csv")
    scores = results["mean_test_score"] * (1 if maximize else -1)
    assert read(None, grid, objective={"maximize": maximize}) == (list(zip([1, None], scores, strict=True)), [])


@pytest.mark.usefixtures("quick")
def test_our_own_data_frame_gives_the_runs_of_its_search():
    parameters = {"seed": [1, 2, 3], "x": {"from": 0.0, "to": 1.0}}
    keys = {"train": {"grid": {"n": [1, 2]}}, "test": {"grid": {"n": [3]}}}
    target = {"python": lambda c, instance, seed: c["x"] + c["seed"] + seed % 7 / 10}
    result = tuner.tune({"target": target, "parameters": parameters, **keys}, runs=20, out="out", workers=1)
    result.dataframe().to_csv("h.csv")
    (from_folder,) = read_earlier_runs(load({"parameters": parameters, "search": {"history": "out"}}), None, print)
    runs, warnings = read(None, parameters, **keys)
    assert [run[-1] for run in runs] == pytest.approx([run.values[0] for run in from_folder]) and not warnings


@pytest.mark.parametrize(
    ("train", "test", "heading", "names"),
    [
        (1, 101, "instance", ["1.0", "101.0"]),
        ("a.cnf", "data/delta.cnf", "instance", ["a.cnf", "C:\\runs\\DELTA.cnf"]),
        ("a.cnf", "delta.cnf.gz", "user_attrs_instance", ["a", "delta"]),
        ("train/a.cnf", "test/a.cnf", "instance", ["train/a.cnf", "./test/a.cnf"]),
        ({"i": 1}, {"i": 101}, "instance", ["1", "101"]),
        ({"f": 1, "d": 10}, {"f": 1, "d": 30}, "instance", ["f=1 d=10", "\"{'d': 30, 'f': 1}\""]),
        ({"f": 1, "d": 10}, {"f": 1, "d": 30}, "f,d", ["1,10", "1,30.0"]),
    ],
)
def test_rows_on_test_instances_never_leak_in(train, test, heading, names):
    Path("h.csv").write_text(f"x,cost,{heading}\n1,5,{names[0]}\n2,1,{names[1]}\n")
    runs, warnings = read(None, {"x": [1, 2]}, train={"instances": [train]}, test={"instances": [test]})
    assert runs == [(1, 5)] and "1 of its runs are on test instances" in warnings[0]


@pytest.mark.parametrize("ending", ['"again"', '5 inch"', ""])
def test_an_open_quote_is_named_and_a_closed_one_may_span_lines(ending):
    assert len(read('x,cost,note\n1,5,"first\ntry"\n2,4,\n', {"x": [1, 2]})[0]) == 2
    with pytest.raises(tuner.InputError, match=r"h\.csv:3: a quote here is not closed"):
        read(f'x,cost,note\n2,4,\n1,5,"first try\n2,4,\n1,1,{ending}\n', {"x": [1, 2]})


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis"])
def test_text_that_is_not_unicode_is_never_read_in_silence(encoding, caplog):
    Path("h.csv").write_bytes("x,cost,note\n1,5,быстро\n".encode(encoding))
    read(None, {"x": [1, 2]})
    assert "h.csv:2: it is not UTF-8" in caplog.text
