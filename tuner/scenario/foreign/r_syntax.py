"""The little R that irace's files use. It is translated, never run."""

import re
from collections.abc import Iterator

from tuner.inputs.errors import InputError
from tuner.inputs.values import plain, read_number
from tuner.space.expressions import quote_name

QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_TOKEN = re.compile(
    rf"\s*+(?:(?P<text>{QUOTED})|(?P<number>(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)L?"
    r"|(?P<name>[A-Za-z_.][\w.]*+|`[^`]++`)(?P<call>\s*+\()?|(?P<symbol>%in%|%%|%/%|&&|\|\||[=!<>]=|[-+*/^<>!&|(),]))"
)
_SYMBOLS = {"%in%": "in", "%%": "%", "%/%": "//", "^": "**", "!": "not", "&": "and", "&&": "and", "|": "or", "||": "or"}
_CALLS = {
    "c": "[",
    "as.numeric": "(",
    "as.character": "(",
    "ceiling": "ceil(",
    "as.integer": "trunc(",
    "is.na": "not active(",
}
_SAME_CALLS = ("min", "max", "abs", "round", "floor", "trunc", "sqrt", "exp", "log", "log2", "log10")
_NAME = r"\w+|`[^`]+`"
_MEMBERSHIP = re.compile(
    rf"{QUOTED}|(?:(?P<name>{_NAME})|(?<!\w)\((?P<converted>{_NAME})\))"
    rf" in (?P<options>\[(?:{QUOTED}|[^\]'\"])*+\]|{QUOTED}|[\w.]+)"
)


def without_comment(line: str) -> str:
    match = re.match(rf"(?:{QUOTED}|[^#\"'])*+", line, re.DOTALL)
    end = match.end() if match else 0
    return (line[:end] if line[end : end + 1] == "#" else line).strip()


def unquote(word: str) -> str:
    if not re.fullmatch(QUOTED, word, re.DOTALL):
        return word
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "t": "\t"}.get(escape[1], escape[1]), word[1:-1])


def split_list(text: str) -> list[str]:
    """The items between commas, still quoted."""
    return [item.strip() for item in re.findall(rf"(?:{QUOTED}|\([^()]*\)|[^,])++", text) if item.strip()]


def to_python(text: str, place: str) -> str:
    joined = " ".join(_words(text.strip(), place))
    tidy = re.sub(rf"({QUOTED})|(?<=[(\[]) | (?=[)\],])", lambda match: match[1] or "", joined)
    return _MEMBERSHIP.sub(_false_if_inactive, tidy) if re.search(r"\bnot\b", tidy) else tidy


def _false_if_inactive(match: re.Match[str]) -> str:
    """In R, `NA %in% x` is false and not unknown, which matters once it is negated."""
    name = match["name"] or match["converted"]
    return f"(active({name}) and {name} in {match['options']})" if name else match[0]


def _words(text: str, place: str) -> Iterator[str]:
    position = 0
    closers = []
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or (token["call"] and token["name"] not in (*_CALLS, *_SAME_CALLS)):
            raise InputError(
                f"{place}: cannot read {text[position:].strip()[:60]!r}; R is not run here, "
                "so use comparisons, %in%, c(), &, |, ! and arithmetic"
            )
        position = token.end()
        if token["call"] or token["symbol"] == "(":
            closers.append("]" if token["name"] == "c" else ")")
        if token["call"]:
            yield _CALLS.get(token["name"], f"{token['name']}(")
        elif token["name"]:
            yield repr(token["name"]) if token["name"] in ("TRUE", "FALSE") else quote_name(token["name"].strip("`"))
        elif token["symbol"]:
            yield (
                closers.pop() if token["symbol"] == ")" and closers else _SYMBOLS.get(token["symbol"], token["symbol"])
            )
        else:
            yield repr(unquote(token["text"]) if token["text"] else plain(read_number(token["number"])))
