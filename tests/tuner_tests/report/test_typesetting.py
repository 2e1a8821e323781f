"""LaTeX itself judges the tables."""

import re
import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest

import lshade
import tuner
from support.tuning import write


def log_error(c, instance, seed):
    return c["shift"] * 1e-3 - instance["function"] + Random(seed).random()


def compared(names, functions):
    entries = {name: {"target": {"python": log_error}, "fixed": {"shift": n}} for n, name in enumerate(names)}
    grid = {"function": list(range(1, functions + 1)), "dimension": [10, 30], "score": "log-error"}
    scenario = {"compare": entries, "baseline": names[0], "test": {"grid": grid, "repeats": 4, "by": "dimension"}}
    return tuner.compare(scenario, workers=1)


@pytest.mark.parametrize(
    ("names", "functions", "parts"),
    [
        (["designed", "L-SHADE", "jSO", "L-SRTDE"], 3, 1),
        ([f"algorithm {n}" for n in range(6)] + ["A_VERY_LONG_$NAME$_" * 4], 20, None),
    ],
)
def test_every_table_compiles_and_fits_the_page(names, functions, parts):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    folder = compared(names, functions).folder
    tables = "\n\n".join(path.read_text() for path in folder.glob("*.tex"))
    write("paper.tex", rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{tables}\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0 and not re.findall("Overfull.*", Path("paper.log").read_text(errors="replace"))
    means = (folder / "means.tex").read_text()
    assert parts in (None, means.count(r"\toprule"))
    assert "The cost is the log-error." in means and "$-$1." in means and not re.search(r"[ {e]-\d", tables)


@pytest.mark.parametrize(
    ("budgets", "ending"),
    [
        ((500, 500), ", max_evaluations=500)"),
        ((200, 300), ", max_evaluations=100 * len(bounds))"),
        ((200, 900), ")  # tuned for max_evaluations from 200 to 900"),
    ],
)
def test_the_call_to_paste_has_the_budget_that_it_was_tuned_for(budgets, ending):
    def problem(size, budget):
        return lshade.Problem(sum, [(0, 1)] * size, max_evaluations=budget)

    instances = [{"problem": problem, "size": size, "budget": own} for size, own in zip((2, 3), budgets, strict=True)]
    assert lshade.run.usage({"p_best": 0.2}, instances) == f"lshade.minimize(f, bounds, p_best=0.2{ending}"


def test_a_rivals_settings_are_its_own():
    rival = {"target": {"python": lambda c, i, s: 1}, "parameters": {"algorithm": "jso"}}
    scenario = {"target": {"python": lambda c, i, s: c["init_rate"]}, "parameters": {"init_rate": [18, 5]}}
    result = tuner.tune(scenario | {"compare": {"jSO": rival}, "test": {"repeats": 2}}, runs=6, workers=1)
    summary = re.sub(" +", " ", (result.folder / "summary.md").read_text())
    assert "| 5 | 5 | |" in summary and "| algorithm | | | | jso |" in summary
