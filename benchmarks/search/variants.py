"""`python -m benchmarks.search.variants`: the guided search without each of its parts, wider, and with a history.

Each variant makes 10 searches on each problem with one instance. Finished ones are stored, and not made again.
"""

import csv
import json
import math
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import tuner
from benchmarks.search.cases import HERE
from benchmarks.search.ours import Method
from benchmarks.search.real import ONE_INSTANCE, REAL_CASES, RealCase
from tuner.model import kernel
from tuner.search.settings import Proposals, Settings, Steps

STORE = HERE / "data" / "variants.jsonl"
SEEDS = range(1, 11)
# So that a history is not made from the same random proposals as the search that uses it.
HISTORY_SEED_OFFSET = 1000
# For each problem: the one that has other cards or data sets, and those of its instances that are not the same.
RELATIVES = {
    "kernel-one": ("kernel-many", range(5)),
    "network-one": ("network-many", range(4, 24)),
    "rugged-one": ("rugged-many", range(2)),
}


class Variant(NamedTuple):
    """How a search differs from the usual one."""

    settings: Settings = Settings()
    constants: Mapping[str, Any] = {}  # of the model
    width: int | None = None
    history_sign: int = 0  # -1 turns the earlier costs upside down
    share_of_runs: float = 1.0


WITHOUT_PARTS = {
    "expected improvement": Variant(Settings(proposals=Proposals(max_runs_for_acquisition=0))),
    "wider deviations": Variant(Settings(proposals=Proposals(exploration=(1.0, 1.0)))),
    "powers of two": Variant(constants={"tuner.model.encoding.MAX_VALUES_WITH_POWERS": 0}),
    "the ends of ranges": Variant(Settings(proposals=Proposals(max_share_at_ends=0), steps=Steps(end_probability=0))),
    "a prior of little noise": Variant(
        constants={"tuner.model.kernel.EXACT_NOISE": (kernel.PRIOR_MEDIANS.noise, kernel.PRIOR_LOG_DEVIATIONS.noise)}
    ),
}
WIDTHS = {f"width {width}": Variant(width=width) for width in (8, 32)}
HISTORIES = {
    "no history, and half the runs": Variant(share_of_runs=0.5),
    "a related history, and half the runs": Variant(history_sign=1, share_of_runs=0.5),
    "a misleading history": Variant(history_sign=-1),
}
VARIANTS = WITHOUT_PARTS | WIDTHS | HISTORIES


def stored() -> list[dict[str, Any]]:
    return list(map(json.loads, STORE.read_text().splitlines())) if STORE.exists() else []


def _write_history(path: Path, case: RealCase, sign: int, seed: int) -> None:
    """The runs of a search on another card or data set."""
    name, instances = RELATIVES[case.name]
    search = tuner.Search(case.document, seed=seed + HISTORY_SEED_OFFSET)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, [*case.document["parameters"], "cost"])
        writer.writeheader()
        while not search.done:
            for run in search.ask():
                cost = REAL_CASES[name].cost(run.configuration, instances[seed % len(instances)], run.seed)
                search.tell(run, cost)
                writer.writerow({**run.configuration, "cost": sign * cost})


def _answer(case: RealCase, variant: Variant, seed: int) -> dict[str, Any]:
    options: dict[str, Any] = {"width": variant.width}
    with ExitStack() as stack:
        if variant.history_sign:
            options["history"] = Path(stack.enter_context(tempfile.TemporaryDirectory()), "history.csv")
            _write_history(options["history"], case, variant.history_sign, seed)
        stack.enter_context(mock.patch("tuner.search.parts.Settings", return_value=variant.settings))
        for name, value in variant.constants.items():
            stack.enter_context(mock.patch(name, value))
        changes = {"search": options, "budget": {"runs": math.ceil(case.runs * variant.share_of_runs)}}
        return Method("guided").search(replace(case, changes=changes), seed)[-1][1]


def main() -> None:
    done = {(search["variant"], search["case"], search["seed"]) for search in stored()}
    for seed in SEEDS:
        for name, variant in VARIANTS.items():
            for case in RELATIVES if name in HISTORIES else ONE_INSTANCE:
                if (name, case, seed) not in done:
                    answer = _answer(REAL_CASES[case], variant, seed)
                    with STORE.open("a") as file:
                        print(json.dumps({"variant": name, "case": case, "seed": seed, "answer": answer}), file=file)


if __name__ == "__main__":
    main()
