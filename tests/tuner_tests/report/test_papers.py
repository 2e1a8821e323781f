"""What a researcher or an engineer takes from a test: traces, ranks, wide tables and speed-ups."""

import csv
import io
import itertools
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from scipy import stats

import lshade
import tuner
from support.tuning import script, unpadded
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.report.files import OPTIONAL_FILES
from tuner.runs.trace import MAX_POINTS, as_trace
from tuner.scenario.instance_files import _OUTPUT_NAME
from tuner.statistics.friedman import cliques, friedman

HOSTILE = "_$\\frac$ <b>&%"


def falling(c, instance, seed):
    """The cost falls by `rate` decades from 10 to 100 evaluations, and again from there to 1,000."""
    trace = [(10**k, instance["size"] * (1 + seed % 97 / 1000) * 10.0 ** (-c["rate"] * (k - 1))) for k in (1, 2, 3)]
    return {"cost": trace[-1][1], "trace": trace}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    rates = {"slow": 1, "fast": 2, HOSTILE: 1}
    scenario = {
        "compare": {name: {"target": {"python": falling}, "fixed": {"rate": rate}} for name, rate in rates.items()},
        "baseline": "slow",
        "test": {"grid": {"size": [1, 2, 3], "dimension": [5, 7]}, "repeats": 5, "by": "dimension"},
    }
    return tuner.compare(scenario, out=tmp_path_factory.mktemp("papers"))


def test_curves_and_the_ecdf_by_hand(compared):
    convergence = Findings(RecordedJob.read(compared.folder)).convergence
    moments, curves = convergence.curves(0)
    assert (moments[0], moments[-1]) == (10, 1000)
    assert curves["fast"].median[[0, 45, -1]] == pytest.approx([1, 1e-2, 1e-4], rel=0.1)
    _, shares = convergence.goals_reached()
    assert [shares[name][i] for name in ("slow", "fast") for i in (45, -1)] == pytest.approx(
        [0.25, 0.5, 0.5, 1], abs=0.03
    )


def test_no_output_could_pass_for_an_instance(compared):
    assert all(_OUTPUT_NAME.fullmatch(name) for name in (*OPTIONAL_FILES, *os.listdir(compared.folder)))


def test_the_wide_table(compared):
    lines = (compared.folder / "means.tex").read_text().splitlines()
    assert lines[2] == r"instance & slow & fast & \_\$\textbackslash{}frac\$ \textless{}b\textgreater{}\&\% \\"
    cells = lines[4].split(" & ")
    assert cells[2].startswith(r"\textbf{1.0") and cells[2].endswith(") +}") and r") $\approx$" in cells[3]
    assert lines[-4] == r"+ / $-$ / $\approx$ &  & 6 / 0 / 0 & 0 / 0 / 6 \\"


def test_no_column_only_says_all_but_in_the_csv_file(compared):
    assert "| configuration | instances | better |" in unpadded(compared.folder / "summary.md")
    assert (compared.folder / "counts.csv").read_text().startswith("configuration,group,instances,")


def test_the_export_is_laid_out_as_iohs_own_logger_does_it(compared):
    ioh = pytest.importorskip("ioh")
    problem = ioh.get_problem(1, 1, 2)
    logger = ioh.logger.Analyzer(root=".", folder_name="theirs")
    problem.attach_logger(logger)
    problem([0, 0])
    problem.reset()
    logger.close()
    theirs = json.loads(next(Path("theirs").glob("*.json")).read_text())
    archive = zipfile.ZipFile(compared.folder / "iohanalyzer.zip")
    ours = json.loads(archive.read("algorithm-2/IOHprofiler_f3.json"))
    for part in (lambda x: x, lambda x: x["scenarios"][0], lambda x: x["scenarios"][0]["runs"][0]):
        assert part(ours).keys() == part(theirs).keys()
    assert (ours["algorithm"]["name"], ours["function_name"]) == ("fast", "size=3")
    assert [one["dimension"] for one in ours["scenarios"]] == [5, 7]
    lines = archive.read(f"algorithm-2/{ours['scenarios'][0]['path']}").decode().splitlines()
    header, first = next(Path("theirs").rglob("*.dat")).read_text().splitlines()[:2]
    assert lines[::5] == 5 * [header] and [line.split()[0] for line in lines[1::5]] == 5 * first.split()[:1]


def overlapping_ticks(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = sorted(axis.get_view_interval())
        shown = [tick for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
        labels = [label for tick in shown for label in (tick.label1, tick.label2) if label.get_visible()]
        for first, second in itertools.pairwise(labels):
            if first.get_window_extent(renderer).overlaps(second.get_window_extent(renderer)):
                yield first.get_text(), second.get_text()


def test_figures_keep_names_as_text_and_their_ticks_apart(compared):
    figures = compared.figures()
    assert {"ecdf", "critical-difference", "convergence-6"} <= figures.keys()
    assert "_$\\frac$ &lt;b&gt;&amp;%" in figures["ecdf"]._repr_svg_()
    assert [pair for figure in figures.values() for pair in overlapping_ticks(figure)] == []


def test_ticks_of_long_numbers_and_wide_ranges_stay_apart():
    parameters = {
        "rate": {"from": 1e-9, "to": 10.0, "log": True},
        "size": {"from": 100_000, "to": 900_000, "type": "int"},
        "tiny": {"from": -0.00041, "to": -0.00012},
    }

    def cost(c, instance, seed):
        return np.log10(c["rate"]) / 10 + c["size"] / 8e5 + c["tiny"] / 3e-4

    figures = tuner.tune(
        {"target": {"python": cost, "deterministic": True}, "parameters": parameters}, runs=30
    ).figures()
    assert len(figures) == 4 and [pair for figure in figures.values() for pair in overlapping_ticks(figure)] == []


def test_friedmans_test_is_scipys_and_the_critical_difference_demsars():
    costs = np.random.default_rng(1).integers(6, size=(14, 4)) + np.arange(4)
    found = friedman(stats.rankdata(costs, axis=1))
    assert found[:2] == pytest.approx(tuple(stats.friedmanchisquare(*costs.T)))
    assert found.critical_difference == pytest.approx(1.25, abs=0.005)  # his example has 4 classifiers, 14 data sets
    assert cliques(np.array([3.1, 1.0, 2.0, 2.1, 5.0]), 1.25) == [(1.0, 2.1), (2.0, 3.1)]


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=400))
def test_a_long_trace_is_thinned_and_keeps_its_ends(costs):
    trace = as_trace(np.array(costs))
    assert len(trace) <= MAX_POINTS and (trace[0][0], trace[-1][0]) == (1, len(costs))
    assert all(cost == pytest.approx(costs[int(spent) - 1], rel=1e-7) for spent, cost in trace)


@pytest.mark.parametrize("given", ["a stack trace", [[1, 2, 3]], [("a", 1)], None, np.float64(1).trace, [[1, None]]])
def test_what_is_no_trace_is_ignored(given):
    assert as_trace(given) == ()


def test_lshades_cost_carries_its_trace():
    instance = {"problem": "cec_suites.cec2014:problem", "function": 9, "dimension": 10}
    cost = lshade.run({"max_evaluations": 20_000}, instance, 1)
    spent, errors = zip(*cost.trace, strict=True)
    assert (spent[0], spent[-1], errors[-1]) == (180, 20_000, cost) and 15 < len(spent) < 50
    assert list(errors) == sorted(errors, reverse=True)


def test_a_command_gives_a_trace_as_json():
    script("solve", """echo '{"cost": 1, "trace": [[1, 9], [5, 1]]}'""")
    target = {"command": "./solve", "cost": {"json": "cost"}, "measure": {"trace": {"json": "trace"}}}
    result = tuner.compare({"target": target, "test": {"repeats": 2}})
    assert Findings(RecordedJob.read(result.folder)).convergence.traces == {"default": [[((1, 9), (5, 1))] * 2]}


def test_speed_ups_by_hand():
    """The wrapper reports its own times: the default's grow with the instance, and it times out on the last."""
    script(
        "wrapper",
        """
        if [ "$7" = fast ]; then time=1; else time=$1; fi
        if [ $time = 99 ]; then echo "Result for ParamILS: TIMEOUT, 16, 0, 0, $5"; exit; fi
        echo "Result for ParamILS: SAT, $time, 0, 0, $5"
        """,
    )
    scenario = {
        "target": {"command": "./wrapper", "protocol": "paramils", "cost": "runtime", "cutoff": 16},
        "parameters": {"mode": ["slow", "fast"]},
        "compare": {"fast": {"parameters": {"mode": "fast"}}},
        "test": {"instances": [2, 8, 99], "repeats": 2, "groups": {"easy": [2, 8]}},
        "objective": {"aggregate": "par10"},
    }
    result = tuner.compare(scenario)

    def rows(name):
        return list(csv.DictReader(io.StringIO((result.folder / name).read_text())))

    assert [float(row["speed-up"]) for row in rows("speed-ups.csv")] == pytest.approx([2, 8, 16])
    easy = rows("speed-ups-by-group.csv")[0]
    interval = np.exp(stats.ttest_1samp(np.log([2, 2, 8, 8]), 0).confidence_interval())
    assert [float(easy[column]) for column in ("speed-up", "from", "to")] == pytest.approx([4, *interval])
    figures = result.figures()
    assert [line.get_ydata().tolist() for line in figures["cactus"].axes[0].lines] == [[2, 2, 8, 8], [1] * 6]
    assert "scatter-1" in figures and " cores, " in (result.folder / "report.html").read_text()
