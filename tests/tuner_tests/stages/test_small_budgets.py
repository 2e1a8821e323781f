"""Any budget and any stop give the best that the runs support."""

import re

import pytest

import tuner
from benchmarks.worlds.jobs import faults_in, finds_small_gain
from support.tuning import METHODS, drive
from tuner.context.observer import Observer
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.report.exports import trajectory_csv
from tuner.report.progress_text import ProgressText

pytestmark = pytest.mark.usefixtures("quick")
PARAMETERS = {"x": {"from": 0.0, "to": 1.0, "default": 0.9}}


def bowl(c, instance, seed):
    return (c["x"] - 0.3) ** 2


def tune(**options):
    return tuner.tune({"target": {"python": bowl}, "parameters": PARAMETERS}, workers=1, **options)


@pytest.mark.parametrize("runs", [8, 15, 20])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_small_budget_keeps_most_of_the_gain_that_it_saw(runs, seed):
    result = tune(runs=runs, seed=seed)
    least = result.dataframe().query("stage == 'search'")["cost"].min()
    assert 0.36 - bowl(result.recommended, 0, 0) > 0.8 * (0.36 - least) > 0
    assert result.details["default_cost"] == pytest.approx(0.36)
    assert result.best_cost == pytest.approx(bowl(result.best, 0, 0))


def test_both_costs_are_shown_with_no_test():
    result = tune(runs=15)
    assert "0.36" in " ".join(result.details["summary"])


def test_a_search_that_is_stopped_gives_its_best_so_far():
    result = tune(runs=500, callback=lambda state: state.runs >= 14)
    assert result.runs["search"] < 20 and bowl(result.recommended, 0, 0) < 0.05


@pytest.mark.parametrize("method", METHODS)
def test_ask_and_tell_knows_its_best(method):
    search, runs = drive({"parameters": PARAMETERS, "search": {"method": method}}, bowl, runs=25)
    share = 0 if method == "basic" else 0.8  # its incumbent is, by definition, one that has had all its runs
    assert 0.36 - search.best_cost > share * (0.36 - min(bowl(run.configuration, 0, 0) for run in runs))


@pytest.mark.parametrize("number", range(1, 13))
def test_a_job_on_a_random_world_ends_well(number):
    assert faults_in(number) == []


@pytest.mark.parametrize("number", [403, 561, 10_048, 10_220])
def test_lucky_runs_that_the_values_do_not_bear_out_are_not_recommended(number):
    assert faults_in(number) == []


def test_a_small_gain_is_still_found():
    assert finds_small_gain(1, test=True)


def test_the_progress_ends_with_the_answer():
    result = tune(runs=12)
    last = trajectory_csv(Findings(RecordedJob.read(result.folder))).splitlines()[-1]
    assert float(last.split(",")[-1]) == result.best["x"] != 0.9


def test_live_costs_say_if_they_rest_on_a_few_of_the_instances(monkeypatch):
    shown = []
    monkeypatch.setattr(Observer, "progress", lambda _, progress: shown.append(ProgressText.incumbent(progress)))
    tuner.tune(
        {"target": {"python": bowl}, "parameters": PARAMETERS, "train": {"instances": [*range(99)]}},
        runs=12,
        workers=1,
        progress=False,
    )
    assert re.search(r"the default's 0.36; both on only \d instance", "\n".join(shown))
