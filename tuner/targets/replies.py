"""Finds the cost in a program's output, however long that is."""

import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from tuner.runs.run import Outcome, Status

# Output is searched in pieces of this size, so that memory stays bounded.
_PIECE = 2**20
# Pieces overlap by this much, so that no reply is cut in two.
_OVERLAP = 2**16
_NUMBER = re.compile(
    rb"(?<![\w.])[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[ed][-+]?\d++)?|(?:nan|inf|infinity)(?!\w))", re.IGNORECASE
)
_WITH_COMMA = re.compile(rb"(?<![\d,.])(?:\d{1,20},\d{1,20}|\d{1,3}(?:,\d{3})+\.\d+)\Z")
_COLOUR = re.compile(rb"\x1b\[[\d;]*+[a-zA-Z]")
_RESULT = re.compile(rb"(?:Result for (?:ParamILS|SMAC|HAL|Configurator)|Result of (?:this )?algorithm run):(.*)", re.I)
_SOLVED = ("SAT", "UNSAT", "SUCCESS", "SATISFIABLE", "UNSATISFIABLE")
_WRAPPER_FAILURES = {"TIMEOUT": Status.TIMEOUT, "MEMOUT": Status.MEMORY, "ABORT": Status.ABORTED}


class Reading(NamedTuple):
    """How to find the result in a command's output."""

    protocol: str | None
    cost: str
    detail: str  # the pattern or the JSON key
    exit_codes: tuple[int, ...]
    solved: str | None  # a pattern


class _Sieve:
    """Keeps the last piece of a stream that has something of interest."""

    def __init__(self, interesting: Callable[[bytes], object]) -> None:
        self._interesting = interesting
        self._pending = bytearray()
        self._kept = b""

    def feed(self, chunk: bytes) -> None:
        self._pending += chunk
        if len(self._pending) >= _PIECE:
            end = self._pending.rfind(b"\n", -_OVERLAP) + 1 or len(self._pending)
            if self._interesting(piece := bytes(self._pending[:end])):
                self._kept = piece
            del self._pending[: self._pending.find(b"\n", end - _OVERLAP, end) + 1 or end - _OVERLAP]

    def pieces(self) -> list[bytes]:
        """The latest first."""
        pieces = (bytes(self._pending), self._kept)
        return [_COLOUR.sub(b"", piece).replace(b"\r\n", b"\n") for piece in pieces if piece]


class Reply:
    """Standard output is read first, then standard error, where a bare number counts for nothing."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._read: Callable[[bytes], Outcome | None]
        interesting: Callable[[bytes], object]
        if reading.protocol == "paramils":
            self._read = self._wrapper_result
            interesting = re.compile(rb"esult ").search
        elif reading.cost == "regex":
            self._read = self._matched
            interesting = _compiled(reading.detail).search
        elif reading.cost == "json":
            self._read = self._json
            interesting = re.compile(re.escape(reading.detail.split(".")[-1].encode())).search
        else:
            self._read = self._runner_result if reading.protocol else _last_number
            interesting = re.compile(rb"[0-9]").search
        self._costs = _Sieve(interesting), _Sieve(interesting)
        self._solved = [_Sieve(_compiled(reading.solved).search) for _ in range(2)] if reading.solved else []

    def feed(self, stream: int, chunk: bytes) -> None:
        """`stream` is 0 for standard output and 1 for standard error."""
        self._costs[stream].feed(chunk)
        if self._solved:
            self._solved[stream].feed(chunk)

    def outcome(self, exit_code: int, *, timed: bool) -> Outcome:
        """Its `seconds` are 0 unless the program reports them."""
        reading = self._reading
        if exit_code not in reading.exit_codes and reading.protocol != "paramils":
            return Outcome(Status.CRASHED, cause=f"exit status {exit_code}")
        pieces = (piece for sieve in self._solved for piece in sieve.pieces())
        if reading.solved and not any(map(_compiled(reading.solved).search, pieces)):
            return Outcome(Status.CRASHED, cause=f"no output matches `{reading.solved}`")
        if timed:
            return Outcome(Status.OK)
        is_marked = reading.protocol == "paramils" or reading.cost in ("regex", "json")
        for sieve in self._costs[: 1 + is_marked]:
            for piece in sieve.pieces():
                if found := self._read(piece):
                    return found
        wanted = {"paramils": "`Result for ParamILS:` line", "irace": "last line `cost [time]`"}.get(
            reading.protocol or ""
        )
        wanted = wanted or (f"match for `{reading.detail}`" if is_marked else "number")
        status = Status.UNREADABLE if exit_code in reading.exit_codes else Status.CRASHED
        return Outcome(status, cause=f"exit status {exit_code}, and no {wanted} in the output")

    def _matched(self, piece: bytes) -> Outcome | None:
        match = _last(_compiled(self._reading.detail), piece)
        if match is None:
            return None
        return _cost(match[1] or b"") if match.re.groups else _last_number(match[0]) or _cost(match[0])

    def _json(self, piece: bytes) -> Outcome | None:
        text = piece.decode(errors="replace")
        key = self._reading.detail
        for start in reversed([match.end() - 1 for match in re.finditer(r"(?m)^(?:\S[^{\n]*+)?\{", text)][-1000:]):
            try:
                value: Any = json.JSONDecoder().raw_decode(text, start)[0]
                for part in [key] if key in value else key.split("."):
                    value = value[part]
            except (ValueError, KeyError, TypeError, RecursionError):
                continue
            return _cost(str(value).encode())
        return None

    def _wrapper_result(self, piece: bytes) -> Outcome | None:
        if (match := _last(_RESULT, piece)) is None:
            return None
        line = match[1].decode(errors="replace").strip()
        fields = _wrapper_fields(line)
        status = fields.get("status", "").upper()
        seconds = _cost(fields.get("runtime", "").encode()).cost or 0.0
        if status not in _SOLVED:
            return Outcome(
                _WRAPPER_FAILURES.get(status, Status.CRASHED), seconds=max(seconds, 0), cause=f"it replied {status}"
            )
        found = _cost(fields.get(self._reading.cost, "").encode())
        if self._reading.cost != "quality" and (found.cost or 0) < 0:
            return Outcome(Status.UNREADABLE, cause=f"it replied a negative {self._reading.cost}")
        return found._replace(seconds=max(seconds, 0))

    def _runner_result(self, piece: bytes) -> Outcome | None:
        words = piece.strip().rpartition(b"\n")[2].split()
        if len(words) not in (1, 2):
            return None
        found = _cost(words[0])
        seconds = found.cost if self._reading.cost == "runtime" else _cost(words[1]).cost if words[1:] else 0.0
        return found._replace(seconds=max(seconds or 0.0, 0.0))


def _wrapper_fields(line: str) -> dict[str, str]:
    """AClib's wrappers reply in JSON, and call the quality `cost`."""
    if line.startswith("{"):
        fields = dict(re.findall(r'"(\w+)"\s*:\s*"?([^",}]*)', line))
        return {"quality": fields.get("cost", ""), **fields}
    return dict(zip(("status", "runtime", "runlength", "quality"), map(str.strip, line.split(",")), strict=False))


def _compiled(pattern: str) -> re.Pattern[bytes]:
    return re.compile(pattern.encode(), re.MULTILINE)


def _last(pattern: re.Pattern[bytes], piece: bytes) -> re.Match[bytes] | None:
    match = None
    for match in pattern.finditer(piece):  # noqa: B007
        pass
    return match


def _last_number(piece: bytes) -> Outcome | None:
    last_lines = piece[piece.rfind(b"\n", 0, -1000) + 1 :]
    if (match := _last(_NUMBER, last_lines) or _last(_NUMBER, piece)) is None:
        return None
    if doubtful := _WITH_COMMA.search(match.string[max(match.start() - 50, 0) : match.end()]):
        cause = f"`{doubtful[0].decode()}` may be one number or two; print a point, or set `cost: {{regex: ...}}`"
        return Outcome(Status.UNREADABLE, cause=cause)
    return _cost(match[0])


def _cost(text: bytes) -> Outcome:
    try:
        cost = float(text.lower().replace(b"d", b"e"))  # Fortran writes 1.0D+03
    except ValueError:
        return Outcome(Status.UNREADABLE, cause=f"`{text[:60].decode(errors='replace')}` is not a number")
    return Outcome.of_cost(cost)
