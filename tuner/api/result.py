"""What a job returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tuner.findings.findings import Findings
from tuner.findings.picking import pick
from tuner.inputs.values import brief
from tuner.journal.recorded_job import RecordedJob
from tuner.report import exports
from tuner.report.blocks import Block, Paragraph, Table
from tuner.report.templating import as_fragment
from tuner.selection.rule import Rule

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `tune` and `compare` found."""

    best: dict[str, Any]  # the active parameters, as the search found them
    default: dict[str, Any]
    verdict: str  # better, worse, no_difference or untested
    verdict_scope: str | None  # new_instances or new_seeds
    runs: dict[str, int]
    folder: Path
    details: dict[str, Any] = field(repr=False)  # all of result.json
    recommended: dict[str, Any] = field(default_factory=dict)  # `best` simplified, or else the default
    best_cost: float | None = None  # the objective of `best` on its training runs
    front: list[dict[str, Any]] = field(default_factory=list, repr=False)  # each with `configuration` and `values`
    portfolio: list[dict[str, Any]] = field(default_factory=list, repr=False)  # its members, or else `best` alone
    _rule: Rule | None = field(default=None, repr=False, compare=False)

    def choose(self, features: Mapping[str, Any]) -> dict[str, Any]:
        """The member of `portfolio` for an instance with these features. One that is absent, None or NaN is missing."""
        return dict(self.portfolio[self._rule.choose(features) if self._rule else 0])

    def pick(
        self,
        number: int | None = None,
        *,
        at_most: Mapping[str, Any] | None = None,
        at_least: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        """The front's point with this number, from 1; or, of those surely within these bounds on measurements, the best
        by the first objective that has none.

        Raises `InputError`, naming the nearest, if there is no such point.
        """
        findings = self._findings()
        configuration, values = pick(findings, number, at_most or {}, at_least or {})
        return {"configuration": findings.scenario.space.values(configuration), "values": values}

    def dataframe(self) -> "pandas.DataFrame":
        """A row for each run: the columns of runs.csv, and one for each parameter."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("Result.dataframe needs pandas: pip install pandas") from error
        columns, rows = exports.runs_with_values(self._findings())
        return pandas.DataFrame(list(rows), columns=list(columns))

    def figures(self) -> dict[str, "Figure"]:
        """The report's, by name, as matplotlib figures."""
        from tuner.report.page import Page  # it imports matplotlib

        return dict(Page(self._findings()).all_figures())

    def _findings(self) -> Findings:
        return Findings(RecordedJob.read(self.folder))

    def _repr_html_(self) -> str:
        blocks: list[Block] = [Paragraph(text) for text in self.details["summary"]]
        columns = {"default": self.default, "recommended": self.recommended, "best": self.best}
        names = dict.fromkeys(name for values in columns.values() for name in values)
        rows = [[name, *(brief(own[name]) if name in own else None for own in columns.values())] for name in names]
        rows.sort(key=lambda row: row[1] == row[2])  # the recommended changes first
        if rows:
            blocks.append(Table(["parameter", *columns], rows))
        return as_fragment([*blocks, Paragraph(f"The full report is {self.folder / 'report.html'}")])


def result_of(findings: Findings) -> Result:
    details = exports.details(findings)
    space = findings.scenario.space
    return Result(
        best=space.values(findings.best),
        default=space.values(space.default),
        verdict=details["verdict"],
        verdict_scope=details["verdict_scope"],
        runs=details["runs"],
        folder=findings.folder,
        details=details,
        recommended=space.values(findings.recommendation.configuration),
        best_cost=findings.best_cost,
        front=exports.front(findings),
        portfolio=exports.portfolio(findings),
        _rule=findings.portfolio.rule if findings.portfolio else None,
    )
