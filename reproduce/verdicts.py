"""The verdicts on CEC2014, from the errors that the other experiments have stored. It makes no runs."""

from reproduce.pages import Page
from reproduce.stored_errors import load_errors
from tuner.objective.objective import Objective
from tuner.objective.verdict import Verdict, judge
from tuner.report.blocks import Paragraph, Table
from tuner.report.phrases import VERDICTS, gain_interval, percent
from tuner.statistics.arrays import Floats

DIMENSIONS = (10, 30)
# For each comparison: the file and the name of a configuration, and those of its baseline.
COMPARISONS = {
    "L-SHADE: our tuning, against the default": (("table2", "tuned"), ("table2", "default")),
    "L-SHADE: the paper's settings, against the default": (("table2", "paper"), ("table2", "default")),
    "D-SHADE: our tuning, against the default": (("table6", "tuned"), ("table6", "default")),
    "D-SHADE: the paper's settings, against the default": (("table6", "paper"), ("table6", "default")),
    "L-SHADE: the paper's text, against its code": (("variants", "variant paper"), ("table2", "paper")),
}


def _errors(experiment: str, algorithm: str) -> Floats:
    return load_errors([experiment], algorithm, DIMENSIONS)


def verdicts() -> Page:
    judgements = {
        name: judge(Objective(), _errors(*own), _errors(*baseline), over_instances=True)
        for name, (own, baseline) in COMPARISONS.items()
    }
    rows = [
        [name, VERDICTS[verdict], gain.size, gain_interval(gain), percent(gain.relative)]
        for name, (verdict, gain, _) in judgements.items()
    ]
    table = Table(["comparison", "verdict", "gain in mean error", "95% interval", "relative"], rows)
    alike = sum(judgement.verdict is Verdict.NO_DIFFERENCE for judgement in judgements.values())
    method = Paragraph("On CEC2014 at D = 10 and 30, with 51 runs each. The intervals speak for other such problems.")
    return Page(
        "The verdicts on mean error",
        f"{alike} of {len(rows)} show no detectable difference",
        [],
        [method, table],
        table,
    )
