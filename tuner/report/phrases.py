"""Figures in words."""

import math

import humanize

from tuner.inputs.numerals import WRITTEN_IN_FULL
from tuner.objective.gain import Gain
from tuner.objective.verdict import Verdict
from tuner.statistics.ranks import Effect

VERDICTS = {Verdict.BETTER: "better", Verdict.WORSE: "worse", Verdict.NO_DIFFERENCE: "no detectable difference"}
TRADE_OFFS = "different trade-offs"
SIGNS = {1: "better", -1: "worse", 0: "same"}
# From a hundredfold on, a percentage is hard to read.
MAX_SHARE_IN_PERCENT = 99


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def as_sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def signed(value: float) -> str:
    if not math.isfinite(value):
        return "n/a"
    return f"{value:+,.0f}" if 1e3 <= abs(value) < WRITTEN_IN_FULL[1] else f"{value:+.3g}"


def percent(share: float) -> str:
    if not math.isfinite(share):
        return "n/a"
    return f"{share:+.1%}" if abs(share) < MAX_SHARE_IN_PERCENT else f"{share:+.3g} times"


def relative_change(before: float, after: float) -> float:
    return (after - before) / abs(before) if before else math.nan


def gain_interval(gain: Gain) -> str:
    return "n/a" if math.isnan(gain.low) else f"{signed(gain.low)} to {signed(gain.high)}"


def effect_interval(effect: Effect) -> str:
    """With a third digit where two would round an end to zero."""
    digits = 2 if min(abs(effect.low), abs(effect.high)) >= 0.01 else 3
    return f"{effect.low:+.{digits}f} to {effect.high:+.{digits}f}"


def duration(seconds: float) -> str:
    if seconds < 60:
        return humanize.precisedelta(seconds, format="%.2g")
    return humanize.precisedelta(seconds, minimum_unit="minutes", format="%.0f" if seconds >= 600 else "%.1f")
