"""`tune pick`."""

import json
from collections.abc import Sequence
from pathlib import Path

from tuner.cli.running import show
from tuner.findings.findings import Findings
from tuner.findings.picking import pick
from tuner.inputs.errors import InputError
from tuner.inputs.values import describe
from tuner.journal.recorded_job import RecordedJob
from tuner.report.blocks import Code, Paragraph
from tuner.report.trade_offs import values_in_words


def pick_point(
    folder: Path, number: int | None, at_most: Sequence[str], at_least: Sequence[str], as_json: bool
) -> None:
    findings = Findings(RecordedJob.read(folder))
    configuration, values = pick(findings, number, _bounds(at_most, "--at-most"), _bounds(at_least, "--at-least"))
    usage = findings.candidate_usages[configuration]
    if as_json:
        described = describe(findings.scenario.space.values(configuration))
        print(json.dumps({"configuration": described, "values": values, "usage": usage}, indent=2))
    else:
        show([Paragraph(f"On fresh training runs, this point has {values_in_words(values)}:"), Code(usage)])


def _bounds(given: Sequence[str], option: str) -> dict[str, str]:
    bounds = {}
    for text in given:
        name, equals, bound = text.rpartition("=")
        if not equals:
            raise InputError(f"{option}: found `{text}`; write a measurement and its bound, such as wall-time=2s")
        bounds[name.strip()] = bound.strip()
    return bounds
