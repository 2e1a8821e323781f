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


class Grounds(Enum):
    """Why a configuration is recommended."""

    TESTED = auto()
    UNTESTED = auto()  # only training runs speak for it
    UNFINISHED = auto()
    DEFAULT_BREAKS_LIMITS = auto()
    NEAREST = auto()  # nothing meets the limits
    # The rest are grounds for the default.
    NOTHING_FOUND = auto()
    MOST_BALANCED = auto()  # of a front
    NO_GAIN_IN_TRAINING = auto()
    NO_GAIN_IN_TEST = auto()
    WORSE_IN_TEST = auto()
    WRONG_ANSWER = auto()
    BREAKS_LIMITS = auto()
    DEFAULT_IS_NEAREST = auto()
    TRADE_OFF = auto()


class Recommendation(NamedTuple):
    """A whole configuration, and why."""

    configuration: Configuration
    grounds: Grounds
    changes: list[int]  # the parameters that are not at their defaults
    usage: str | None  # ready to paste


def recommend(
    job: RecordedJob, best: Configuration, comparison: Comparison | None, assessments: Mapping[str, Assessment]
) -> Recommendation:
    space = job.scenario.space
    record = job.history.simplified
    if job.tuned is None or record is None:
        return Recommendation(best, Grounds.UNFINISHED, changes(space, best), None)
    grounds = _grounds(job, job.tuned, record.shows_gain, comparison)
    if grounds is not Grounds.WRONG_ANSWER and TUNED in assessments:
        grounds = _under_limits(grounds, assessments[TUNED], assessments[DEFAULT])
    if grounds in (Grounds.TESTED, Grounds.UNTESTED, Grounds.DEFAULT_BREAKS_LIMITS, Grounds.NEAREST):
        return Recommendation(job.tuned, grounds, changes(space, job.tuned), record.usage)
    return Recommendation(space.default, grounds, [], record.default_usage)


def _grounds(job: RecordedJob, tuned: Configuration, shows_gain: bool, comparison: Comparison | None) -> Grounds:
    if tuned == job.scenario.space.default:
        return Grounds.MOST_BALANCED if job.scenario.goal.is_front else Grounds.NOTHING_FOUND
    if job.is_barred(job.scenario.contender(tuned)):
        return Grounds.WRONG_ANSWER
    if comparison is None or comparison.repeats_training:
        return Grounds.UNTESTED if shows_gain else Grounds.NO_GAIN_IN_TRAINING
    by_verdict = {
        Verdict.BETTER: Grounds.TESTED,
        Verdict.WORSE: Grounds.WORSE_IN_TEST,
        Verdict.NO_DIFFERENCE: Grounds.TRADE_OFF if job.scenario.goal.is_front else Grounds.NO_GAIN_IN_TEST,
    }
    return by_verdict[comparison.judgement(TUNED, DEFAULT).verdict]


def _under_limits(grounds: Grounds, tuned: Assessment, default: Assessment) -> Grounds:
    if default.meets_limits:
        return grounds if tuned.meets_limits else Grounds.BREAKS_LIMITS
    if not tuned.meets_limits:
        return Grounds.NEAREST if tuned.excess < default.excess else Grounds.DEFAULT_IS_NEAREST
    is_unreliable = grounds is Grounds.WORSE_IN_TEST  # it meets the limits, so only failures can have made it worse
    return grounds if is_unreliable else Grounds.DEFAULT_BREAKS_LIMITS
