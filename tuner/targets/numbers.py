"""Numbers in a program's output. Each is read whole or refused: a part of one is never taken for it."""

import re

# A longer quotation would bury the advice.
MAX_QUOTED_BYTES = 60
# Enough to see all of a grouped number before its last group.
CONTEXT_BYTES = 60
# The last number is first looked for in so many last bytes, since finding all of a megabyte's is slow.
LAST_BYTES = 1000

# Fortran drops the E before an exponent of three digits, as in 0.3500-120.
_WITHOUT_E = re.compile(rb"(?<!\d)(\d?\.\d++)([-+][1-3]\d\d)(?![\d.])")
_NUMBER = re.compile(
    rb"(?<![\w.])[-+]?(?:\d?\.\d++[-+][1-3]\d\d(?![\d.])|"
    rb"(?:\d++\.?\d*+|\.\d++)(?:[ed][-+]?\d++)?|(?:nan|inf|infinity)(?!\w))",
    re.IGNORECASE,
)
# The minus sign of Unicode, and the dashes that stand in for it.
_MINUS = re.compile("[\u2212\u2010-\u2013\ufe63\uff0d]")
# Between groups of digits, or in a product or fraction: apostrophes, narrow spaces, the times sign and the like.
_JOINER = "(?:['_/^*]|\\*\\*|\u2019|\u00a0|\u2009|\u202f|\u00d7|\u00b7| ?[x\u00d7*] ?10\\^)".encode()
# Ways of writing one value that look like several numbers.
_COMPOUND = re.compile(
    rb"(?<![\w.,])[-+]?(?:"
    rb"(?:\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?|\d{1,3}(?:\.\d{3})+,\d+|\d+,\d+)(?:[eE][-+]?\d+)?(?![.,]?\d)"  # commas
    rb"|\d+(?:\.\d+){2,}"  # points between groups
    rb"|[\d.]*\d(?:[-+]\d[\d.]*)+"  # a range, a date, or an exponent with no E
    rb"|\d+(?::\d\d)+(?:\.\d+)?(?![.\d])"  # a clock's time
    rb"|[\d.]+(?:" + _JOINER + rb"[-+]?[\d.]+)+(?:,\d+)?"
    rb"|0[xX][\da-fA-F]+|[\d.]+(?:[hm][\d.]+)+s?|[\d.]+[kKMG](?![a-zA-Z])"  # 0x1F, 1m30s, 1.5k
    rb"|[\d.]+" + "(?:\u00b2|\u00b3|\u00b9|\u207b)".encode() + rb"|[a-zA-Z]+-[\d.]+)"  # a power; a hyphen or a minus
)


class Unreadable(ValueError):
    """The output has something where a number should be, and it cannot be read for sure."""


def with_plain_minus(text: bytes) -> bytes:
    if text.isascii():
        return text
    return _MINUS.sub("-", text.decode(errors="surrogateescape")).encode(errors="surrogateescape")


def last_match(pattern: re.Pattern[bytes], text: bytes, start: int = 0) -> re.Match[bytes] | None:
    last = None
    for match in pattern.finditer(text, start):
        last = match
    return last


def number(text: bytes) -> float:
    """All of `text`."""
    try:
        return float(_WITHOUT_E.sub(rb"\1e\2", text.lower().replace(b"d", b"e")))  # Fortran writes 1.0D+03
    except ValueError:
        raise Unreadable(f"`{_quoted(text)}` is not a number") from None


def is_number(text: bytes) -> bool:
    return _NUMBER.fullmatch(text) is not None


def last_number(text: bytes) -> float | None:
    match = last_match(_NUMBER, text, text.rfind(b"\n", 0, -LAST_BYTES) + 1) or last_match(_NUMBER, text)
    if match is None:
        return None
    _refuse_part(text, *match.span(), patterns=[_COMPOUND])
    return number(match[0])


def captured_number(match: re.Match[bytes]) -> float:
    """A pattern's first group, or else the last number that it matched.

    What the pattern itself matches beside the group is the user's to judge; what lies outside it must not belong
    to the number.
    """
    start, end = match.span(1 if match.re.groups else 0)
    if start < 0:
        raise Unreadable("the pattern's group matched nothing")
    if not match.re.groups and (inner := last_match(_NUMBER, match[0])):
        if (value := last_number(match[0])) is not None and inner.end() < len(match[0]):
            return value
        start, end = start + inner.start(), start + inner.end()
    _refuse_part(match.string, start, end, patterns=[_COMPOUND, _NUMBER], trusted=match.span())
    return number(match.string[start:end])


def _refuse_part(
    text: bytes, start: int, end: int, patterns: list[re.Pattern[bytes]], trusted: tuple[int, int] | None = None
) -> None:
    first, last = trusted or (start, end)
    for pattern in patterns:
        for whole in pattern.finditer(text, max(start - CONTEXT_BYTES, 0), end + CONTEXT_BYTES):
            overlaps = whole.start() < end and start < whole.end()
            reaches_before = whole.start() < start == first and text[whole.start() : start] != b"+"
            reaches_after = whole.end() > end == last and text[end : whole.end()].strip(b".0")
            if overlaps and (reaches_before or reaches_after):
                raise Unreadable(
                    f"`{_quoted(text[start:end])}` may be only a part of `{_quoted(whole[0])}`; "
                    "print one plain number with a point for decimals, or match all of it with `{regex: ...}`"
                )


def _quoted(text: bytes) -> str:
    return text[:MAX_QUOTED_BYTES].decode(errors="replace")
