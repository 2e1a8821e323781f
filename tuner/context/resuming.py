"""Whether a scenario may go on from what a folder holds, and what has changed since."""

from collections.abc import Iterator
from typing import Any

from tuner.context.observer import Observer
from tuner.inputs.errors import InputError
from tuner.inputs.values import canonical, text_of
from tuner.journal.records import RetryLine, ScenarioLine
from tuner.journal.state import JournalState
from tuner.journal.upgrade import with_old_digest, with_variables_by_name
from tuner.journal.workspace import Workspace
from tuner.objective.goal import Goal
from tuner.runs.run import Status
from tuner.runs.seeds import StageName

# More would scroll the advice off the screen.
MAX_CHANGES_SHOWN = 12
# In characters. Longer lists are told by what was added and removed, and longer values are cut.
MAX_LISTS_LENGTH = 160
MAX_VALUE_LENGTH = 120


def enter(workspace: Workspace, new: ScenarioLine, accept_changes: bool, observer: Observer) -> None:
    """Record the scenario, unless the folder holds runs whose costs were made differently."""
    state = workspace.state
    if not state.scenarios:
        workspace.record(new)
        return
    old = state.scenario
    has_costs = any(not run.outcome.failed for run in state.runs)
    changes = _changes_in_costs(state, new)
    if has_costs and old.seed != new.seed:
        raise InputError(f"{workspace.folder} holds seed {old.seed}; choose another folder with --out")
    if has_costs and changes and not accept_changes:
        raise InputError(
            f"{workspace.folder} holds runs whose costs were made differently:{_listed(changes)}\n"
            "Undo the change, start afresh with --out FOLDER, or keep those runs with --accept-changes."
        )
    if not changes:
        new = with_old_digest(old, new)
    is_new = old.model_copy(update={"accepted": []}) != new
    if state.gave_up is not None:
        workspace.record(RetryLine(stage=state.gave_up))
    elif is_new and state.runs and not has_costs:
        for stage in StageName:
            workspace.record(RetryLine(stage=stage))
    if state.runs:
        observer.notice(f"Resuming {workspace.folder}: {len(state.runs):,} finished runs restored.")
        if changed := list(dict.fromkeys(changes or _differences("", old.scenario, new.scenario))):
            observer.notice(f"Changed since then:{_listed(changed)}")
    if is_new:
        workspace.record(new.model_copy(update={"accepted": changes if has_costs else []}))


def require_measurements(workspace: Workspace, goal: Goal) -> None:
    """Runs that lack one would count as failures."""
    worked = [run.outcome for run in workspace.state.runs if run.outcome.status is Status.OK]
    for name in goal.measurements:
        if not all(outcome.has_number(name) for outcome in worked):
            raise InputError(
                f"{workspace.folder} holds runs that lack the measurement `{name}`; start afresh with --out FOLDER"
            )


def _changes_in_costs(state: JournalState, new: ScenarioLine) -> list[str]:
    files = {path: digest for record in state.scenarios for path, digest in record.files.items()}
    found = [f"the file {path} has changed" for path, now in new.files.items() if _differs(files.get(path, now), now)]
    old = next((record for record in reversed(state.scenarios) if record.target), None)
    if not old or not new.target:
        return found
    found += _differences("target", with_variables_by_name(old, new).target, new.target)
    found += _differences("fixed", _section(old, "fixed"), _section(new, "fixed"))
    found += _differences("fidelity", _full_length(old), _full_length(new))
    for name, now in new.sources.items():
        if (before := old.sources.get(name, now)) != now:
            found.append(f"the target's version: {before} -> {now}" if name == "version" else f"{name} has changed")
    if old.train != new.train and state.searches:
        differences = list(_differences("train", _section(old, "train"), _section(new, "train")))
        found += differences or ["the training instances have changed"]
    return found


def _differs(old_digests: str, new_digests: str) -> bool:
    """A file's second digest is not always taken."""
    return any(old != new for old, new in zip(old_digests.split(), new_digests.split(), strict=False))


def _section(record: ScenarioLine, key: str) -> Any:
    return record.scenario.get(key) or {}


def _full_length(record: ScenarioLine) -> dict[str, Any]:
    return {key: value for key, value in _section(record, "fidelity").items() if key in ("name", "to")}


def _differences(path: str, old: Any, new: Any) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict) and "$typed" not in {**old, **new}:
        for key in {**old, **new}:
            yield from _differences(f"{path}.{key}".lstrip("."), old.get(key), new.get(key))
    elif isinstance(old, list) and isinstance(new, list) and len(canonical([old, new])) > MAX_LISTS_LENGTH:
        yield from _list_differences(path, old, new)
    elif old != new:
        yield f"{path}: {_shown(old)} -> {_shown(new)}"


def _list_differences(path: str, old: list[Any], new: list[Any]) -> Iterator[str]:
    before = dict.fromkeys(map(text_of, old))
    now = dict.fromkeys(map(text_of, new))
    if list(before) == list(now):
        return
    removed = [text for text in before if text not in now]
    added = [text for text in now if text not in before]
    parts = [
        f"{len(texts)} {word}, such as {_shown(texts[0])}"
        for word, texts in (("removed", removed), ("added", added))
        if texts
    ]
    yield f"{path}: {'; '.join(parts) or 'the order has changed'}"


def _shown(value: Any) -> str:
    return "(not set)" if value is None else text_of(value)[:MAX_VALUE_LENGTH]


def _listed(changes: list[str]) -> str:
    lines = changes[:MAX_CHANGES_SHOWN]
    if len(changes) > MAX_CHANGES_SHOWN:
        lines.append(f"and {len(changes) - MAX_CHANGES_SHOWN} more")
    return "".join(f"\n  {line}" for line in lines)
