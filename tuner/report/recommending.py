"""What to do with the result, in words, with the line to paste."""

from collections.abc import Iterator

from tuner.findings.findings import Findings
from tuner.findings.recommendation import Reason
from tuner.report.blocks import Block, Code, Paragraph
from tuner.report.phrases import counted
from tuner.report.portfolio import choosing_command
from tuner.report.tables import changes_in_words

# More changes are easier to read in the table of settings.
MAX_CHANGES_IN_WORDS = 6

_FOR_THE_DEFAULT = {
    Reason.NOTHING_FOUND: "The search found no change that earns anything.",
    Reason.MOST_BALANCED: "It is the most balanced point of the front. `tune pick` gives other trade-offs.",
    Reason.NO_GAIN_IN_TRAINING: "Fresh training runs show no gain from what the search found.",
    Reason.NO_GAIN_IN_TEST: "The test cannot tell the tuned configuration from it.",
    Reason.WORSE_IN_TEST: "The tuned configuration is worse in the test.",
    Reason.WRONG_ANSWER: "The tuned configuration gave a wrong answer after the search.",
    Reason.BREAKS_LIMITS: "It meets the limits, and the tuned configuration does not.",
    Reason.DEFAULT_IS_NEAREST: "Nothing that was found meets the limits, and it comes nearest.",
    Reason.DEFAULT_MAY_MEET_LIMITS: "It misses a limit by no more than chance, and the tuned configuration is worse.",
    Reason.TRADE_OFF: "The tuned one is not shown to beat it at no loss. `tune pick` gives other trade-offs.",
}
_REMARKS = {
    Reason.UNTESTED: " Only training runs speak for this; a `test` would confirm it.",
    Reason.DEFAULT_BREAKS_LIMITS: " It meets the limits, and the default does not.",
    Reason.DEFAULT_MAY_BREAK_LIMITS: " Its runs meet the limits; those of the default miss them, within chance.",
    Reason.NEAREST: " It does not meet the limits, but nothing that was found comes nearer.",
}


def sentence(findings: Findings) -> str:
    """Empty unless a search has finished."""
    configuration, reason, changes, _ = findings.recommendation
    if reason is Reason.UNFINISHED:
        return ""
    if findings.portfolio and findings.portfolio.is_recommended:
        remark = "" if findings.portfolio.is_tested else _REMARKS[Reason.UNTESTED]
        return f"Recommendation: use the portfolio, and let its rule choose for each instance.{remark}"
    if reason in _FOR_THE_DEFAULT:
        return f"Recommendation: keep the default. {_FOR_THE_DEFAULT[reason]}"
    space = findings.scenario.space
    text = f"make the {len(changes)} changes in the table"
    if len(changes) <= MAX_CHANGES_IN_WORDS:
        text = f"set {changes_in_words(space, configuration, space.default)}"
    if others := len(space.values(configuration)) - len(changes):
        text += f", and leave {counted(others, 'other parameter')} alone"
    return f"Recommendation: {text}.{_REMARKS.get(reason, '')}"


def recommendation(findings: Findings) -> Iterator[Block]:
    if text := sentence(findings):
        _, _, changes, usage = findings.recommendation
        if findings.portfolio and findings.portfolio.is_recommended:
            yield Paragraph(f"{text} For example:")
            yield Code(choosing_command(findings))
            return
        yield Paragraph(f"{text} Ready to paste:" if changes else text)
        if changes and usage:
            yield Code(usage)
