"""Placeholders in free text: a template file, or the value of a variable.

Such text has braces of its own, as JSON and shell scripts do. So only a known name in braces is a placeholder, and
not after a dollar sign.
"""

import re
from collections.abc import Mapping

_PLACEHOLDER = re.compile(r"(?<!\$)\{([^{}\s]+)\}")

Texts = Mapping[str, str | None]  # by placeholder. None for a parameter that is inactive


def names_in(text: str) -> set[str]:
    return set(_PLACEHOLDER.findall(text))


def filled(text: str, texts: Texts) -> str:
    """A line that names an inactive parameter is left out. What a value holds is never filled in in turn."""
    lines = text.splitlines(keepends=True)
    kept = (line for line in lines if all(texts.get(name, "") is not None for name in names_in(line)))
    return _PLACEHOLDER.sub(lambda found: texts.get(found[1], found[0]) or "", "".join(kept))
