"""An experiment's page and data files, and its row in results/README.md."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reproduce.jobs import ROOT, Job
from reproduce.stored_errors import store_errors
from tuner.report.blocks import Block, Code, Heading, Table
from tuner.report.formats import as_csv, as_markdown
from tuner.report.phrases import duration

RESULTS = ROOT / "results"


@dataclass
class Page:
    """What one experiment publishes."""

    title: str
    agreement: str
    jobs: Sequence[Job]
    blocks: Sequence[Block]
    table: Table  # also written as CSV
    errors: Mapping[str, tuple[Job, str]] = field(default_factory=dict)  # whose every final error is stored
    parts: Sequence[str] = ()  # all the experiments that a shared page needs. It is named after the first

    def write(self, name: str) -> tuple[str, str]:
        commands = [f"python -m reproduce {' '.join(self.parts or [name])}"]
        commands += [] if self.parts else [f"# which runs: {job.command}" for job in self.jobs]
        page = self.parts[0] if self.parts else name
        text = as_markdown([Heading(self.title)], 1) + "\n" + as_markdown([Code("\n".join(commands)), *self.blocks])
        (RESULTS / f"{page}.md").write_text(text, encoding="utf-8")
        (RESULTS / f"{page}.csv").write_text(as_csv(*self.table).replace("\r\n", "\n"), encoding="utf-8")
        if self.errors:
            store_errors(name, self.errors)
        time = duration(sum(job.seconds for job in self.jobs)) if self.jobs else "under a minute"
        title, finding = (self.title, self.agreement) if page == name else ("Its largest dimensions", "")
        return name, f"| [{title}]({page}.md) | `python -m reproduce {name}` | {time} | {finding} |"


def write_overview(row: tuple[str, str], order: Sequence[str]) -> None:
    """Replace or add one row of the first table."""
    path = RESULTS / "README.md"
    head, rule, rest = re.split(r"(?m)^(\|---.*\n)", path.read_text(encoding="utf-8"), maxsplit=1)
    lines, _, tail = ("\n" + rest).partition("\n\n")
    rows = {match[1]: match[0] for match in re.finditer(r"(?m)^.*`python -m reproduce ([\w-]+)`.*$", lines)} | dict(
        [row]
    )
    path.write_text(
        head + rule + "".join(f"{rows[name]}\n" for name in order if name in rows) + "\n" + tail, encoding="utf-8"
    )
