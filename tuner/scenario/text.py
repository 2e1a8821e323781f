"""Text files as people save them: any byte-order mark, any line ending, UTF-8 or Windows' encoding."""

import io
import logging
from collections.abc import Iterator
from pathlib import Path

from tuner.inputs.errors import InputError

# No scenario or parameter file comes near this, and a million instances fit.
MAX_FILE_BYTES = 32 * 2**20
# What editors and spreadsheets save with no byte-order mark, the likelier first.
ENCODINGS = ["utf-8", "windows-1252"]


def read_text(path: Path) -> str:
    from bs4 import UnicodeDammit  # slow to import, and a report reads no such file

    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}; check the path") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: it is larger than the limit of 32 MB; shorten it, or use `grid` or `files`")
    decoded = UnicodeDammit(content, user_encodings=ENCODINGS)
    text = decoded.unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{path}: it is not a text file; save it as UTF-8")
    if not text.isascii() and not (encoding := str(decoded.original_encoding)).startswith("utf"):
        number, line = next(entry for entry in enumerate(text.splitlines(), start=1) if not entry[1].isascii())
        logging.getLogger("tuner").warning(
            f"{path}:{number}: it is not UTF-8, and was read as {encoding}: {line[:100]!r}. "
            "If that is wrong, save it as UTF-8"
        )
    return io.StringIO(text, newline=None).read()


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is neither blank nor a comment, stripped, with its number."""
    for number, line in enumerate(text.split("\n"), start=1):
        if (line := line.strip()) and not line.startswith("#"):
            yield number, line
