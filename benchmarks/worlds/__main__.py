"""`python -m benchmarks.worlds [FIRST LAST]`: how many jobs end badly, and how often a small gain is found.

Finished jobs are kept in tune-output, by search version, so it can be stopped and started again.
"""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from benchmarks.worlds.jobs import faults_in, finds_small_gain
from tuner.search.methods import SEARCH_VERSIONS

# The tuner was developed on the worlds below 1,000, and on 10,001 to 10,300.
FRESH_WORLDS = (20_001, 20_300)
SEEDS_FOR_A_SMALL_GAIN = range(20_001, 20_051)
STORE = Path("tune-output", "benchmarks", f"worlds-{SEARCH_VERSIONS['guided']}")


def _stored(name: str, numbers: Iterable[int], job: Callable[[int], Any]) -> dict[int, Any]:
    STORE.mkdir(parents=True, exist_ok=True)
    results = {}
    for number in numbers:
        if not (path := STORE / f"{name}-{number}.json").exists():
            path.write_text(json.dumps(job(number)))
        results[number] = json.loads(path.read_text())
    return results


def main(first: int, last: int) -> None:
    found = _stored("world", range(first, last + 1), faults_in)
    faulty = [number for number, own in found.items() if own]
    print(f"{len(faulty)} of {len(found):,} jobs are faulty: {faulty}")
    for fault, count in Counter(fault for own in found.values() for fault in own).most_common():
        print(f"  {count:3} {fault}")
    for name, job in (
        ("with a test", lambda seed: finds_small_gain(seed, test=True)),
        ("with none", lambda seed: finds_small_gain(seed, test=False)),
    ):
        results = _stored(name, SEEDS_FOR_A_SMALL_GAIN, job)
        print(f"A gain of 5% under 10% noise is found {sum(results.values())} times of {len(results)} {name}")


if __name__ == "__main__":
    main(*(map(int, sys.argv[1:]) if sys.argv[1:] else FRESH_WORLDS))
