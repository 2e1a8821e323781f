"""What to use: the tuned configuration if it has shown a gain over the default, and else the default."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from tuner.findings.comparison import Comparison
from tuner.journal.recorded_job import RecordedJob
from tuner.objective.assessment import Assessment
from tuner.objective.verdict import Verdict
from tuner.scenario.scenario import DEFAULT, TUNED
from tuner.space.simpler import changes
from tuner.space.space import Configuration


class Reason(Enum):
    """Why a configuration is recommended."""

    TESTED = auto()
    UNTESTED = auto()  # only training runs speak for it
    UNFINISHED = auto()
    DEFAULT_BREAKS_LIMITS = auto()
    DEFAULT_MAY_BREAK_LIMITS = auto()
    NEAREST = auto()  # nothing meets the limits
    # The rest are reason for the default.
    NOTHING_FOUND = auto()
    MOST_BALANCED = auto()  # of a front
    NO_GAIN_IN_TRAINING = auto()
    NO_GAIN_IN_TEST = auto()
    WORSE_IN_TEST = auto()
    WRONG_ANSWER = auto()
    BREAKS_LIMITS = auto()
    DEFAULT_IS_NEAREST = auto()
    DEFAULT_MAY_MEET_LIMITS = auto()
    TRADE_OFF = auto()


_FOR_THE_TUNED = (
    Reason.TESTED,
    Reason.UNTESTED,
    Reason.DEFAULT_BREAKS_LIMITS,
    Reason.DEFAULT_MAY_BREAK_LIMITS,
    Reason.NEAREST,
)


class Recommendation(NamedTuple):
    """A whole configuration, and why."""

    configuration: Configuration
    reason: Reason
    changes: list[int]  # the parameters that are not at their defaults
    usage: str | None  # ready to paste


def recommend(
    job: RecordedJob, best: Configuration, comparison: Comparison | None, assessments: Mapping[str, Assessment]
) -> Recommendation:
    space = job.scenario.space
    record = job.tuned_line
    if job.tuned is None or record is None:
        return Recommendation(best, Reason.UNFINISHED, changes(space, best), None)
    reason = _reason(job, job.tuned, record.shows_gain, comparison)
    if reason is not Reason.WRONG_ANSWER and TUNED in assessments:
        reason = _under_limits(reason, assessments[TUNED], assessments[DEFAULT])
    if reason in _FOR_THE_TUNED:
        return Recommendation(job.tuned, reason, changes(space, job.tuned), record.usage)
    return Recommendation(space.default, reason, [], record.default_usage)


def _reason(job: RecordedJob, tuned: Configuration, shows_gain: bool, comparison: Comparison | None) -> Reason:
    if tuned == job.scenario.space.default:
        return Reason.MOST_BALANCED if job.scenario.goal.is_front else Reason.NOTHING_FOUND
    if job.is_barred(job.scenario.contender(tuned)):
        return Reason.WRONG_ANSWER
    if comparison is None or comparison.repeats_training:
        return Reason.UNTESTED if shows_gain else Reason.NO_GAIN_IN_TRAINING
    by_verdict = {
        Verdict.BETTER: Reason.TESTED,
        Verdict.WORSE: Reason.WORSE_IN_TEST,
        Verdict.NO_DIFFERENCE: Reason.TRADE_OFF if job.scenario.goal.is_front else Reason.NO_GAIN_IN_TEST,
    }
    return by_verdict[comparison.judgement(TUNED, DEFAULT).verdict]


def _under_limits(reason: Reason, tuned: Assessment, default: Assessment) -> Reason:
    if reason is Reason.NOTHING_FOUND and not default.surely_breaks_limits:
        return reason
    if default.meets_limits:
        return reason if tuned.meets_limits else Reason.BREAKS_LIMITS
    if not tuned.meets_limits:
        return Reason.NEAREST if tuned.excess < default.excess else Reason.DEFAULT_IS_NEAREST
    verdict = tuned.against(default).verdict
    if default.surely_breaks_limits:  # then only failures can make the tuned one worse
        return Reason.WORSE_IN_TEST if verdict is Verdict.WORSE else Reason.DEFAULT_BREAKS_LIMITS
    if verdict is Verdict.WORSE:
        return Reason.DEFAULT_MAY_MEET_LIMITS
    return reason if reason is Reason.TESTED else Reason.DEFAULT_MAY_BREAK_LIMITS
