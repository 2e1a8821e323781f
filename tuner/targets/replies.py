"""Finds the cost and the other measurements in a program's output, however long that is."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from tuner.runs.run import Outcome, Status, as_measurement
from tuner.runs.trace import TRACE, as_trace
from tuner.targets import protocols
from tuner.targets.numbers import (
    Unreadable,
    captured_number,
    is_number,
    last_match,
    last_number,
    number,
    with_plain_minus,
)

# Output is searched in pieces of this size, so that memory stays bounded.
PIECE_BYTES = 2**20
# Pieces overlap by this much, so that no reply is cut in two.
OVERLAP_BYTES = 2**16
# Only so many of the last JSON objects are tried, which bounds the time.
MAX_JSON_OBJECTS = 1000

_COLOUR = re.compile(rb"\x1b\[[\d;]*+[a-zA-Z]")
_JSON_START = re.compile(r"(?m)^(?:[^\s{][^{\n]*+)?\{")
_JSON_ON_SAME_LINE = re.compile(r"[^{\n]*+\{")


class Locator(NamedTuple):
    """Where a measurement stands in the output."""

    kind: str  # `regex`, `json`, `last-number`, a clock, `progress`, `none`, or a field of a wrapper's reply
    detail: str = ""  # the pattern or the JSON key


class Reading(NamedTuple):
    """How to find the result in a command's output."""

    protocol: str | None
    cost: Locator
    exit_codes: tuple[int, ...] = (0,)
    solved: str | None = None  # a pattern
    measures: Mapping[str, Locator] = {}
    numbers: tuple[str, ...] = ()  # the measures that the goal needs
    answer: str | None = None  # the measure that is compared with the baseline's
    progress: str | None = None  # the pattern of what it reports as it goes


class _Filter:
    """Keeps, of standard output and of standard error, the last piece that has something of interest."""

    def __init__(self, pattern: re.Pattern[bytes]) -> None:
        self._pattern = pattern
        self._pending = [bytearray(), bytearray()]
        self._kept = [b"", b""]

    def feed(self, stream: int, chunk: bytes) -> None:
        pending = self._pending[stream]
        pending += chunk
        if len(pending) >= PIECE_BYTES:
            end = pending.rfind(b"\n", -OVERLAP_BYTES) + 1 or len(pending)
            if self._pattern.search(piece := _cleaned(bytes(pending[:end]))):
                self._kept[stream] = piece
            del pending[: pending.find(b"\n", end - OVERLAP_BYTES, end) + 1 or end - OVERLAP_BYTES]

    def pieces(self, *, with_errors: bool = True) -> Iterator[bytes]:
        """Standard output's first, and of each stream the latest first."""
        for stream in (0, 1) if with_errors else (0,):
            yield from filter(None, (_cleaned(bytes(self._pending[stream])), self._kept[stream]))


def _cleaned(piece: bytes) -> bytes:
    return with_plain_minus(_COLOUR.sub(b"", piece).replace(b"\r\n", b"\n"))


class Reply:
    """One run's output. On standard error, a bare number counts for nothing."""

    def __init__(self, reading: Reading) -> None:
        self.originals: dict[str, Any] = {}  # the measures as they were read, once there is an outcome
        self._reading = reading
        cost_pattern = protocols.RESULT_LINE if reading.protocol == "paramils" else _telltale(reading.cost)
        self._cost = _Filter(cost_pattern)
        self._measures = {name: _Filter(_telltale(locator)) for name, locator in reading.measures.items()}
        self._solved = _Filter(_compiled(reading.solved)) if reading.solved else None

    def feed(self, stream: int, chunk: bytes) -> None:
        """`stream` is 0 for standard output and 1 for standard error."""
        for own in filter(None, (self._cost, self._solved, *self._measures.values())):
            own.feed(stream, chunk)

    def outcome(self, exit_code: int, *, timed: bool) -> Outcome:
        """Its `seconds` are 0 unless the program reports them."""
        reading = self._reading
        if exit_code not in reading.exit_codes and reading.protocol != "paramils":
            return Outcome(Status.CRASHED, cause=f"exit status {exit_code}")
        if reading.solved and self._solved and not any(map(_compiled(reading.solved).search, self._solved.pieces())):
            return Outcome(Status.CRASHED, cause=f"no output matches `{reading.solved}`")
        try:
            outcome = (
                Outcome(Status.OK)
                if timed or reading.cost.kind in ("none", "progress")
                else self._cost_outcome(exit_code)
            )
            if outcome.status is not Status.OK:
                return outcome
            given = self.originals = {name: self._value(name, locator) for name, locator in reading.measures.items()}
        except Unreadable as error:
            return Outcome(Status.UNREADABLE, cause=str(error))
        others = {name: as_measurement(value, whole=name == reading.answer) for name, value in given.items()}
        return outcome._replace(measurements={**outcome.measurements, **others}, trace=as_trace(given.get(TRACE)))

    def _cost_outcome(self, exit_code: int) -> Outcome:
        read, wanted = self._cost_reader()
        is_marked = self._reading.protocol == "paramils" or self._reading.cost.kind in ("regex", "json")
        for piece in self._cost.pieces(with_errors=is_marked):
            if (found := read(piece)) is not None:
                return found if isinstance(found, Outcome) else Outcome.of_cost(found)
        status = Status.UNREADABLE if exit_code in self._reading.exit_codes else Status.CRASHED
        return Outcome(status, cause=f"exit status {exit_code}, and no {wanted} in the output")

    def _cost_reader(self) -> tuple[Callable[[bytes], Outcome | float | None], str]:
        """What reads the cost from a piece, and what it looks for."""
        kind, detail = self._reading.cost
        if self._reading.protocol == "paramils":
            return lambda piece: protocols.paramils_reply(piece, kind), "`Result for ParamILS:` line"
        if self._reading.protocol == "irace":
            return lambda piece: protocols.irace_reply(piece, kind == "runtime"), "final `cost [time]`"
        if kind == "regex":
            return lambda piece: _matched_number(piece, detail), f"match for `{detail}`"
        if kind == "json":
            return lambda piece: _json_number(piece, detail), f"match for `{detail}`"
        return last_number, "number"

    def _value(self, name: str, locator: Locator) -> Any:
        read = _matched_value if locator.kind == "regex" else _json_value
        for piece in self._measures[name].pieces():
            for value in read(piece, locator.detail):
                if name in self._reading.numbers:
                    value = _as_number(name, value)
                if isinstance(value, float) and not math.isfinite(value):
                    raise Unreadable(f"the measurement `{name}` is {value}")
                return value
        raise Unreadable(f"the measurement `{name}` is missing: no match for `{locator.detail}` in the output")


def _as_number(name: str, value: Any) -> float:
    try:
        return number(str(value).encode())
    except Unreadable:
        raise Unreadable(f"the measurement `{name}` is `{str(value)[:80]}`, which is not a number") from None


def _compiled(pattern: str) -> re.Pattern[bytes]:
    return re.compile(with_plain_minus(pattern.encode()), re.MULTILINE)


def _telltale(locator: Locator) -> re.Pattern[bytes]:
    """A piece of output that does not match this cannot hold the measurement."""
    if locator.kind == "regex":
        return _compiled(locator.detail)
    return _compiled(re.escape(locator.detail.split(".")[-1]) if locator.kind == "json" else r"\d")


def _matched_number(piece: bytes, pattern: str) -> float | None:
    match = last_match(_compiled(pattern), piece)
    return captured_number(match) if match else None


def _matched_value(piece: bytes, pattern: str) -> Iterator[Any]:
    """The last match, if there is one. Whole numbers stay exact, since one may be a checksum."""
    if match := last_match(_compiled(pattern), piece):
        text = (match[1 if match.re.groups else 0] or b"").strip()
        if not is_number(text):
            yield text.decode(errors="replace")
            return
        value = captured_number(match)
        is_decimal = re.fullmatch(rb"[-+]?\d*\.\d*(?:[eEdD][-+]?\d+)?|[-+]?\d{1,15}|[-+]?\d[eE][-+]\d+", text)
        yield value if is_decimal or text.lstrip(b"+-").isalpha() else text.decode()


def _json_number(piece: bytes, key: str) -> float | None:
    return next((number(str(value).encode()) for value in _json_value(piece, key)), None)


def _json_value(piece: bytes, key: str) -> Iterator[Any]:
    """The key's value in each object that has it, the last first. Dots lead into inner objects."""
    for value in reversed(list(_json_objects(piece.decode(errors="replace")))):
        try:
            for part in [key] if key in value else key.split("."):
                value = value[part]
        except (KeyError, TypeError):
            continue
        yield value


def _json_objects(text: str) -> Iterator[Any]:
    """Those that lie inside no other."""
    end = 0
    for first in list(_JSON_START.finditer(text))[-MAX_JSON_OBJECTS:]:
        opening: re.Match[str] | None = first
        with suppress(ValueError, RecursionError):
            while opening and opening.end() > end:
                value, end = json.JSONDecoder().raw_decode(text, opening.end() - 1)
                yield value
                opening = _JSON_ON_SAME_LINE.match(text, end)
