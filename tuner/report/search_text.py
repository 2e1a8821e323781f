"""How the search went, and where it ran, in words."""

from tuner.findings.findings import Findings
from tuner.report.phrases import counted, duration
from tuner.runs.run import Status
from tuner.runs.seeds import StageName
from tuner.space.simpler import changes


def search_state(findings: Findings) -> str:
    searches = findings.searches
    steps = [step for search in searches for step in search.steps]
    tried = len({step.run.key.configuration for step in steps})
    method = findings.scenario.settings.search.method
    subject = f"The {len(searches)} {method} searches" if len(searches) > 1 else f"The {method} search"
    time = duration(sum(search.elapsed for search in searches))
    ending = f"ended because {searches[-1].ending}" if searches[-1].ending else "did not finish"
    text = f"{subject} made {counted(len(steps), 'run')} on {counted(tried, 'configuration')} in {time}, and {ending}."
    if short_runs := sum(step.run.key.fidelity is not None for step in steps):
        text += f" {short_runs:,} were short, so all cost as much as {findings.job.spent:,.0f} full ones."
    if stopped := sum(step.run.outcome.status is Status.CAPPED and bool(step.run.outcome.curve) for step in steps):
        text += f" {stopped:,} were stopped early, so all cost as much as {findings.job.spent:,.0f} full ones."
    extra_runs = sum(search.extra_runs for search in searches)
    if extra_runs:
        text += f" Idle workers made {counted(extra_runs, 'extra run')}."
    return f"{text} {_simplification(findings)}".strip()


def _simplification(findings: Findings) -> str:
    runs = findings.run_counts.get(StageName.SIMPLIFICATION.word)
    if not runs or findings.found is None or findings.tuned is None:
        return ""
    space = findings.scenario.space
    before = len(changes(space, findings.found))
    after = len(changes(space, findings.tuned))
    return f"Simplifying took {counted(runs, 'more run')}, and kept {after:,} of {counted(before, 'change')}."


def machines(findings: Findings) -> str:
    """Empty for a journal from before they were recorded."""
    found = dict.fromkeys(
        f"{one.description}, with {counted(one.workers, 'worker')}" for one in findings.state.machines
    )
    return f"The runs were made on: {'; then '.join(found)}." if found else ""
