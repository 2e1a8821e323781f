"""irace, in an R process that asks for each run through a pipe. `Rscript` must be on the PATH."""

import json
import math
import re
import subprocess
import tempfile
from pathlib import Path

from benchmarks.search.cases import Case, Dimension, Trajectory
from benchmarks.search.studies import CAPPED, CUTOFF, TARGET_SECONDS, timed_run


def version() -> str:
    return "irace " + subprocess.check_output(["Rscript", "-e", "cat(format(packageVersion('irace')))"], text=True)


def _row(d: Dimension) -> str:
    kind = "c" if d.options else ("i" if d.whole else "r") + (",log" if d.log else "")
    condition = f" | {d.condition[0]} %in% c({', '.join(map(repr, d.condition[1]))})" if d.condition else ""
    return f'{d.name} "" {kind} ({", ".join(map(json.dumps, d.options or d.ends))}){condition}'


def _rule(case: Case, rule: str) -> str:
    """A forbidden rule in R. irace holds an ordinal's position, and a choice's text."""

    def value(name: re.Match[str]) -> str:
        entry = next((d for d in case.dimensions if d.name == name[0]), None)
        if entry is None:
            return {"and": "&"}[name[0]]
        if entry.options:
            return f"as.numeric({entry.name})"
        return f"c({', '.join(map(str, entry.entry['values']))})[{entry.name} + 1]"

    return re.sub(r"[A-Za-z_]\w*", value, rule)


def _defaults(case: Case) -> str:
    codes: dict[str, str] = {}
    for d in case.dimensions:
        is_inactive = d.condition and codes[d.condition[0]].strip('"') not in d.condition[1]
        codes[d.name] = "NA" if is_inactive else json.dumps(d.default)
    return f"{' '.join(codes)}\n{' '.join(codes.values())}\n"


def search(case: Case, seed: int) -> Trajectory:
    trajectory = []
    with tempfile.TemporaryDirectory() as folder:
        rules = [_rule(case, rule) for rule in case.document.get("forbidden", ())]
        lines = [*map(_row, case.dimensions), *(["[forbidden]", *rules] if rules else [])]
        Path(folder, "parameters.txt").write_text("".join(f"{line}\n" for line in lines))
        Path(folder, "default.txt").write_text(_defaults(case))
        numbers = len(case.instances), case.runs, seed, int(case.deterministic), 0
        if case is CAPPED:  # there an instance comes with its seed
            numbers = len(case.instances), TARGET_SECONDS, seed, 1, CUTOFF
        command = ["Rscript", str(Path(__file__).with_suffix(".R")), *map(str, numbers)]
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
            assert r.stdin and r.stdout
            for line in r.stdout:
                if line.startswith("@"):
                    kind, first, second, *words = line.strip().split("\t")
                    values = case.decode(dict(word.split("=") for word in words))
                    if kind == "@run":
                        term = case.term(values, int(first), int(second))
                        print("Inf" if math.isnan(term) else term, file=r.stdin, flush=True)  # Inf rejects it
                    elif kind == "@capped":
                        seconds, _ = timed_run(case.cost(values, int(first), 0), float(second))
                        print(seconds, file=r.stdin, flush=True)
                    else:
                        trajectory.append((int(second), values))
        if r.returncode:
            raise RuntimeError(f"irace failed on {case.name}")
    return trajectory
