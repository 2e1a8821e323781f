"""What is known of instances before any run on them."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from tuner.inputs.values import describe, is_number, plain, text_of

# A feature of this name is the seconds that the others took to compute. No rule looks at it.
FEATURE_TIME = "feature_time"
# What R, pandas, Weka and spreadsheets write for no value, in lower case.
MISSING = ("", "na", "n/a", "#n/a", "nan", "none", "null", "?")
# Stands in for infinity, which JSON lacks. Only a feature's order matters.
LARGEST = 1e300

_FLAGS = {"false": 0.0, "true": 1.0}
_LIST = re.compile(r"[\[(](.*)[\])]", re.DOTALL)

FeatureValue = float | str | None  # a number, a category, or missing
FeatureRow = Sequence[FeatureValue]


class Features(NamedTuple):
    """A row of values for each instance. Instances are named by their keys."""

    names: Sequence[str]
    rows: Mapping[str, FeatureRow]
    seconds: Mapping[str, float]  # where it is known how long a row took to compute


def feature_value(given: Any) -> FeatureValue:
    """Text that spells a number, a flag or a gap is one."""
    value = describe(given.tolist() if hasattr(given, "tolist") else plain(given))
    if is_number(value):
        return float(min(max(value, -LARGEST), LARGEST))
    text = text_of(value).strip()
    if text.lower() in MISSING or text.startswith("<NAType"):  # the second is pandas's NA
        return None
    try:
        number = math.nan if "_" in text else float(text)
    except ValueError:
        return _FLAGS.get(text.lower(), text)
    return text if math.isnan(number) else feature_value(min(max(number, -LARGEST), LARGEST))


def with_lists_spread(features: Mapping[str, FeatureValue]) -> dict[str, FeatureValue]:
    """A list of numbers becomes a feature for each: `shape[0]`, `shape[1]` and so on."""
    spread: dict[str, FeatureValue] = {}
    for name, value in features.items():
        listed = _LIST.fullmatch(value) if isinstance(value, str) else None
        items = list(map(feature_value, listed[1].replace(",", " ").split())) if listed else []
        if items and not any(isinstance(item, str) for item in items):
            spread |= {f"{name}[{place}]": item for place, item in enumerate(items)}
        else:
            spread[name] = value
    return spread


def stray_text(column: Sequence[FeatureValue]) -> int | None:
    """Where the first text stands in a column that has at least as many numbers."""
    texts = [place for place, value in enumerate(column) if isinstance(value, str)]
    return texts[0] if 0 < len(texts) <= sum(isinstance(value, float) for value in column) else None
