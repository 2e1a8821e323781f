"""How much disk a folder takes."""

import os
from contextlib import suppress

# Even an empty file or folder takes a block of about this size.
BLOCK_BYTES = 4096


def bytes_in(folder: str | os.PathLike[str]) -> int:
    """Links are not followed."""
    total = 0
    for parent, _, names in os.walk(folder):
        total += BLOCK_BYTES
        for name in names:
            with suppress(OSError):
                total += max(os.lstat(os.path.join(parent, name)).st_size, BLOCK_BYTES)
    return total
