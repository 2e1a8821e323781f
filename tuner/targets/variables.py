"""Environment variables in a command. They may be secrets, so only a worker that starts the command sees their values.

Until then a *mark* stands for each. No real argument holds a null character.
"""

import os
import re
import shlex
from collections.abc import Iterable, Mapping

from tuner.inputs.errors import Invalid

# `env.NAME` is part of one argument. `env.NAME.split` stands alone, and becomes an argument for each of its words.
PLACEHOLDER = re.compile(r"env\.(\w+)(\.split)?")
# A shorter value is no secret, and would be found all over a program's output.
MIN_HIDDEN_LENGTH = 6

_MARK = re.compile(f"\0{PLACEHOLDER.pattern}\0")


def mark(placeholder: str) -> str:
    return f"\0{placeholder}\0"


def values_of(names: Iterable[str]) -> dict[str, str]:
    """As the environment now has them."""
    for name in (listed := sorted(names)):
        if name not in os.environ:
            raise Invalid(f"the variable `${name}` is not set; set it, or write its value")
    return {name: os.environ[name] for name in listed}


def expanded(words: Iterable[str], values: Mapping[str, str]) -> list[str]:
    arguments = []
    for word in words:
        if (whole := _MARK.fullmatch(word)) and whole[2]:
            arguments += values[whole[1]].split()
        else:
            arguments.append(_MARK.sub(lambda found: values[found[1]], word))
    return arguments


def for_shell(word: str) -> str:
    """Quoted, with each variable by its name."""
    if (whole := _MARK.fullmatch(word)) and whole[2]:
        return f"${whole[1]}"
    parts = _MARK.split(word)
    texts = [shlex.quote(text) if text else "" for text in parts[::3]]
    return "".join(f'{text}"${name}"' for text, name in zip(texts, parts[1::3], strict=False)) + texts[-1] or "''"


def hidden(text: str, values: Mapping[str, str]) -> str:
    """For what a program prints, which may repeat its arguments."""
    for name, value in values.items():
        for secret in (value, *value.split()):
            text = text.replace(secret, f"${name}") if len(secret) >= MIN_HIDDEN_LENGTH else text
    return text
