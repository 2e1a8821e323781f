"""What a data scientist uses from Python."""

import pickle
import sys
from random import Random

import pytest

import tuner
from support.tuning import METHODS, records

UNIT = {"from": 0.0, "to": 1.0, "default": 0.9}
HOSTILE = "<img src=x onerror=alert(1)> $\\frac$"


def bowl(c, instance, seed):
    return (c["x"] - 0.3) ** 2


SCENARIO = {"target": {"python": bowl, "deterministic": True}, "parameters": {"x": UNIT}, "budget": {"runs": 30}}


@pytest.mark.usefixtures("no_files")
def test_a_callback_sees_every_run_and_stops_the_search_which_can_go_on():
    seen = []
    stopped = tuner.tune(SCENARIO, out="out", callback=lambda state: seen.append(state) or state.runs == 15)
    assert [state.runs for state in seen] == list(range(1, 16)) and stopped.runs["search"] == 15
    assert all(state.best_cost == bowl(state.best, None, 0) for state in seen)
    assert "callback" in stopped.details["searches"][0]["ending"]
    assert tuner.tune(SCENARIO, out="out").best == tuner.tune(SCENARIO).best


@pytest.mark.usefixtures("no_files")
def test_a_callbacks_error_is_the_callers_and_loses_no_run():
    with pytest.raises(ZeroDivisionError):
        tuner.tune(SCENARIO, out="out", callback=lambda state: 1 / (state.runs - 5) is None)
    assert len(records("out", "asked")) == 5
    with pytest.raises(tuner.InputError, match="callback: found 3"):
        tuner.tune(SCENARIO, callback=3)


def test_a_result_as_a_frame_as_figures_and_in_a_cell():
    pytest.importorskip("pandas")
    parameters = {"x": UNIT, "seed": [1], HOSTILE: [HOSTILE, "b"]}
    tuned = tuner.tune({**SCENARIO, "parameters": parameters})
    result = tuner.load(tuned.folder)
    assert result == tuned == pickle.loads(pickle.dumps(tuned))
    frame = result.dataframe().query("stage == 'search'")
    assert len(frame) == 30 and set(frame["parameter seed"]) == {1}
    assert list(frame.cost) == [bowl({"x": x}, None, 0) for x in frame.x] and result.best_cost == frame.cost.min()
    figures = result.figures()
    (incumbents,) = (line for line in figures["progress"].axes[0].lines if line.get_drawstyle() != "default")
    assert incumbents.get_ydata()[[0, -1]].tolist() == [bowl(result.default, None, 0), result.best_cost]
    assert all("<svg" in figure._repr_svg_() for figure in figures.values())
    assert "Recommendation: set x = " in result._repr_html_() and "<img" not in result._repr_html_()


def test_no_pandas_and_no_folder_are_named(monkeypatch):
    with pytest.raises(tuner.InputError, match="nowhere"):
        tuner.load("nowhere")
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = tuner.Result(best={}, default={}, verdict="", verdict_scope=None, runs={}, folder=None, details={})
    with pytest.raises(ImportError, match="pip install pandas"):
        result.dataframe()


def test_a_real_kernel_shows_one_bar_and_the_result():
    manager = pytest.importorskip("jupyter_client.manager")
    kernel, client = manager.start_new_kernel()
    messages = []
    scenario = (
        f"{{'target': {{'python': lambda c, i, s: len(c['x'])}}, 'parameters': {{'x': [{HOSTILE!r}, 'long' * 20]}}}}"
    )
    try:
        client.execute_interactive(
            f"import tuner\ntuner.tune({scenario}, runs=8)", output_hook=messages.append, timeout=200
        )
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    shown = [(one["msg_type"], one["content"]["data"]["text/html"]) for one in messages if "data" in one["content"]]
    kinds = [kind for kind, _ in shown]
    assert kinds.count("display_data") == 1 and "update_display_data" in kinds and kinds[-1] == "execute_result"
    assert "8 of 8 runs" in shown[-2][1] and "&lt;img" in shown[-2][1] and "keep the default" in shown[-1][1]


@pytest.mark.parametrize("method", METHODS)
def test_a_pickled_search_goes_on_identically(method):
    scenario = {
        "target": {"python": lambda c, i, s: 0},
        "parameters": {"x": UNIT, "kind": ["a", "b", "c"]},
        "train": {"instances": [1, 2, 3]},
        "search": {"method": method},
        "budget": {"runs": 110, "patience": 100},
    }

    def asked(pickled_at):
        search, seen, waiting = tuner.Search(scenario), [], []
        while not search.done:
            waiting += search.ask(3 - len(waiting))
            if len(seen) in pickled_at:  # each by itself, as if the runs had gone to other machines
                search, waiting = (pickle.loads(pickle.dumps(one)) for one in (search, waiting))
            run = waiting.pop(len(seen) % len(waiting))
            seen.append((run.configuration, run.instance, run.seed))
            search.tell(run, bowl(run.configuration, None, 0) + 0.1 * Random(repr(seen[-1])).random())
        return seen, search.best, search.best_cost

    assert asked({0, 17, 100}) == asked(set())


def test_a_copy_of_a_run_is_told_once():
    search = tuner.Search({"parameters": {"x": UNIT}})
    (run,) = search.ask()
    copy = pickle.loads(pickle.dumps(run))
    assert search.best_cost is None and copy == run
    search.tell(copy, 4.0)
    assert search.best_cost == 4
    with pytest.raises(tuner.InputError, match="told already"):
        search.tell(run, 4.0)
