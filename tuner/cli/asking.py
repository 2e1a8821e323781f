"""`tune ask` and `tune tell`."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tuner.api.ask_and_tell import Run, Search, Told
from tuner.api.exchange import Exchange
from tuner.api.job import usual_folder
from tuner.cli.display import Display
from tuner.cli.loading import load_recorded
from tuner.cli.running import show
from tuner.inputs.errors import InputError
from tuner.inputs.values import describe, is_number, plain, read_number
from tuner.journal.file import JOURNAL
from tuner.report.blocks import Paragraph
from tuner.report.phrases import counted
from tuner.runs.run import COST
from tuner.scenario.loading import Loaded


def ask_for_run(loaded: Loaded, out: Path | None, *, lists_pending: bool) -> None:
    for warning in loaded.scenario.warnings:
        Display(quiet=True).warning(warning)
    search = Search._of(Exchange(loaded, out or usual_folder(loaded)))
    if lists_pending:
        print(json.dumps(list(map(_described, search.pending))))
    elif runs := search.ask():
        print(json.dumps(_described(runs[0])))
    else:
        pending = [run.id for run in search.pending]
        print(json.dumps({"id": None, "done": search.done, "pending": pending, "best": describe(search.best)}))
        if not search.done:
            print("The search needs a result first. If a run is lost, tell it with --failed.", file=sys.stderr)


def _described(run: Run) -> dict[str, Any]:
    fields = {"configuration": run.configuration, "instance": run.instance, "seed": run.seed, "cutoff": run.cutoff}
    return {"id": run.id, **describe(fields)}


def tell_result(
    loaded: Loaded, out: Path | None, number: int, words: Sequence[str], *, failed: bool, timed_out: bool
) -> None:
    """Under the scenario that asked for the run, whatever its file says by now."""
    folder = out or usual_folder(loaded)
    if not os.path.isfile(folder / JOURNAL):
        raise InputError(f"{folder} holds no search; run `tune ask` first, with the same --out and --seed")
    if bool(words) + failed + timed_out != 1:
        raise InputError("tell one thing: the cost, NAME=VALUE for each measurement, --failed or --timed-out")
    recorded = load_recorded(folder, loaded.source.folder, makes_runs=False)
    told = _told(words, recorded.scenario.goal.measurements) if words else None
    search = Search._of(Exchange(recorded, folder, keeps_scenario=True))
    search.tell(number, told, timed_out=timed_out)
    if not search.done:
        print(f"Run {number} is recorded. {counted(len(search.pending), 'run')} still owed.")
        return
    result = search.result()
    ending = f"The search is over. The full report is {result.folder / 'report.html'}"
    show([Paragraph(f"Run {number} is recorded. {ending}"), *map(Paragraph, result.details["summary"])])


def _told(words: Sequence[str], needed: Sequence[str]) -> Told:
    """A slip of the hand is refused, where a program's would count as a failed run."""
    told: dict[str, Any] = {}
    for word in words:
        name, equals, text = word.rpartition("=")
        name = name if equals else needed[0] if len(needed) == 1 else COST
        if name in told:
            raise InputError(f"`{name}` is told twice; give one number, or NAME=VALUE for each measurement")
        told[name] = plain(read_number(text.strip()))
        if name in needed and not is_number(told[name]):
            raise InputError(f"{word}: it is no number; write decimals with a point, or say --failed")
    for name in (name for name in needed if name not in told):
        raise InputError(f"the measurement `{name}` is missing; add {name}=VALUE")
    return told
