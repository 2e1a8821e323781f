"""Packs the sources of one package of Python's standard library with LZMA2, as xz does."""

import lzma
import sysconfig
import time
from functools import cache
from pathlib import Path
from typing import Any

# In bytes. This keeps a run to some hundredths of a second.
MAX_SIZE = 300_000


@cache
def sources(package: str) -> bytes:
    files = sorted(Path(sysconfig.get_path("stdlib"), package).rglob("*.py"))
    return b"".join(file.read_bytes() for file in files)[:MAX_SIZE]


def pack(configuration: dict[str, Any], package: str, seed: int) -> dict[str, float]:
    data = sources(package)
    options = {
        "id": lzma.FILTER_LZMA2,
        "mode": getattr(lzma, f"MODE_{configuration['mode'].upper()}"),
        "mf": getattr(lzma, f"MF_{configuration['match_finder'].upper()}"),
        "nice_len": configuration["nice_length"],
        "depth": configuration["depth"],
        "dict_size": 2 ** configuration["dictionary_bits"],
        "lc": configuration["literal_context_bits"],
        "pb": configuration["position_bits"],
    }
    start = time.process_time()
    packed = lzma.compress(data, filters=[options])
    seconds = time.process_time() - start
    return {"bits_per_byte": 8 * len(packed) / len(data), "mb_per_second": len(data) / 1e6 / seconds}
