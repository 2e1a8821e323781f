"""The replies of wrappers written for ParamILS, SMAC and irace."""

import re

from tuner.runs.run import Outcome, Status
from tuner.targets.numbers import Unreadable, is_number, last_match, number

RESULT_LINE = re.compile(
    rb"(?:Result for (?:ParamILS|SMAC|HAL|Configurator)|Result of (?:this )?algorithm run):(.*)", re.IGNORECASE
)
_FIELDS = ("status", "runtime", "runlength", "quality")
_SOLVED = ("SAT", "UNSAT", "SUCCESS", "SATISFIABLE", "UNSATISFIABLE")
_FAILURES = {"TIMEOUT": Status.TIMEOUT, "MEMOUT": Status.MEMORY, "ABORT": Status.ABORTED, "WRONG": Status.WRONG}


def paramils_reply(output: bytes, cost_field: str) -> Outcome | None:
    """Its `seconds` are the reported runtime."""
    if (match := last_match(RESULT_LINE, output)) is None:
        return None
    fields = _fields(match[1].decode(errors="replace").strip())
    status = fields.get("status", "").upper().removeprefix("STATUSTYPE.").removesuffix(" ANSWER")
    runtime = fields.get("runtime", "").encode()
    seconds = _seconds(runtime) if is_number(runtime) else 0.0
    if status not in _SOLVED:
        return Outcome(_FAILURES.get(status, Status.CRASHED), seconds=seconds, cause=f"it replied {status}")
    cost = number(fields.get(cost_field, "").encode())
    if cost_field != "quality" and cost < 0:
        raise Unreadable(f"it replied a negative {cost_field}")
    return Outcome.of_cost(cost)._replace(seconds=seconds)


def _fields(line: str) -> dict[str, str]:
    """AClib's wrappers reply in JSON, and call the quality `cost`."""
    if line.startswith("{"):
        fields = dict(re.findall(r'"(\w+)"\s*:\s*"?([^",}]*)', line))
        return {"quality": fields.get("cost", ""), **fields}
    spaced = line.split(", ")
    if len(spaced) > len(_FIELDS) and any("," in field for field in spaced[: len(_FIELDS)]):
        raise Unreadable(f"a number in `{line[:80]}` has a comma; print a point for decimals, and no thousands")
    return dict(zip(_FIELDS, map(str.strip, line.split(",")), strict=False))


def irace_reply(output: bytes, cost_is_time: bool) -> Outcome | None:
    """`cost [time]`, on one line or two. Unlike irace, this lets other lines come first."""
    words: list[bytes] = []
    for line in reversed(output.split(b"\n")):
        own = line.split()
        if words and (len(words) > 1 or not all(map(is_number, own))):
            break
        words = own + words
    if len(words) == 2 and _follows_number(output, words):
        raise Unreadable("more than two lines hold one number each; print `cost time` on the last line")
    if len(words) not in (1, 2):
        return None
    cost = number(words[0])
    seconds = _seconds(words[1]) if len(words) == 2 else _seconds(words[0]) * cost_is_time
    return Outcome.of_cost(cost)._replace(seconds=seconds)


def _follows_number(output: bytes, words: list[bytes]) -> bool:
    """Whether the two words stand on lines of their own, below a third like them."""
    lines = [line.strip() for line in output.split(b"\n") if line.strip()]
    return len(lines) > 2 and lines[-2:] == words and is_number(lines[-3])


def _seconds(text: bytes) -> float:
    """Wrappers that keep no time reply -1."""
    seconds = number(text)
    return seconds if 0 < seconds < float("inf") else 0.0
