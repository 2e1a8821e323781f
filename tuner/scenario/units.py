"""Times, sizes and counts as people type them. A fault is a ValueError."""

import math
import re
from typing import Any

import pytimeparse2

from tuner.inputs.values import plain, read_number


def seconds(given: Any) -> float:
    text = str(given).strip()[:100]
    is_ambiguous = text.count(":") == 1  # 1:30 may be minutes or hours
    total = math.nan if is_ambiguous else float(pytimeparse2.parse(text) or math.nan)
    if not 0 < total < math.inf:
        raise ValueError(f"{given!r:.60} is not a time above zero; write it like 500ms, 10s, 5min or 1h30m")
    return total


def size_in_bytes(given: Any) -> int:
    """Memory is counted in powers of 1,024, with or without the i."""
    match = re.fullmatch(r"(\d{1,15}(?:\.\d*)?)\s*([kmgt])(i?b)?", str(given).strip().lower())
    if not match or not float(match[1]):
        raise ValueError(f"{given!r:.60} is not a size with a unit; write it like 500MB or 4GB")
    return int(float(match[1]) * 1024 ** (1 + "kmgt".index(match[2])))


def whole(given: Any) -> Any:
    """`1e3` and `"20"` are whole numbers too."""
    given = plain(read_number(given)) if isinstance(given, str) else given
    return int(given) if isinstance(given, float) and given.is_integer() else given


def flag(given: Any) -> Any:
    words = {"yes": True, "on": True, "true": True, "no": False, "off": False, "false": False}
    return words.get(given.lower(), given) if isinstance(given, str) else given
