"""`tune run`: a scenario from a command line alone."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import canonical, digest, is_number, plain, read_scalar
from tuner.runs.run import WALL_TIME
from tuner.scenario.loading import Loaded, Override, complete
from tuner.scenario.source import Source
from tuner.scenario.test_plan import MIN_SAMPLED_INSTANCES

SCENARIO_FILE = "scenario.yaml"
# A first answer within a minute, if a run takes half a second.
USUAL_RUNS = 30
# With enough files, this share is held back for the test.
TEST_SHARE = 0.4
# Enough that two commands never share a folder by chance.
NAME_DIGITS = 6

_RANGE = re.compile(r"(?P<low>[^,]+?)\.\.(?P<high>[^,]+)")
_EXAMPLES = "write it like level=1..19@3, rate=1e-4..1:log or mode=fast,best"


def load_one_line(
    command: Sequence[str],
    parameters: Sequence[str],
    instances: Sequence[str],
    overrides: Sequence[Override],
    *,
    is_timed: bool,
) -> Loaded:
    """Its name stands for the command and the instances, so the same line goes on in the same folder."""
    if not parameters:
        raise InputError(f"name a parameter with -p; {_EXAMPLES}")
    target = {
        "command": command[0] if len(command) == 1 else list(command),
        **({"cost": WALL_TIME} if is_timed else {}),
    }
    document: dict[str, Any] = {"target": target, "parameters": {}, "test": {}, "budget": {"runs": USUAL_RUNS}}
    source = Source(document, {(): "tune run"}, Path.cwd())
    for text in parameters:
        name, entry = _parameter(text)
        if name in document["parameters"]:
            raise InputError(f"-p {text}: `{name}` is named twice; remove one")
        source.set(("parameters", name), entry, f"-p {text}")
    if instances:
        source.set(("train", "files"), list(instances), "--instances")
    scenario = complete(source, overrides)
    if len(scenario.train) * TEST_SHARE >= MIN_SAMPLED_INSTANCES and not source.data["test"]:
        scenario = complete(source, [Override("test.split", TEST_SHARE, "--instances")])
    assert scenario.target and scenario.target.command
    program = re.sub(r"[^\w.-]", "", os.path.basename(scenario.target.command.words[0])).lstrip(".") or "run"
    return Loaded(scenario, source, f"{program}-{digest(canonical([command, instances, is_timed]))[:NAME_DIGITS]}")


def _parameter(text: str) -> tuple[str, dict[str, Any]]:
    name, equals, domain = text.partition("=")
    if not (name.strip() and equals and domain):
        raise InputError(f"-p {text}: {_EXAMPLES}")
    is_log = re.search(r":log(?=@|$)", domain) is not None
    domain = re.sub(r":log(?=@|$)", "", domain)
    domain, at, default = domain.rpartition("@") if "@" in domain else (domain, "", "")
    entry: dict[str, Any] = {"default": read_scalar(default)} if at else {}
    ends = [read_scalar(end.strip()) for end in found.groups()] if (found := _RANGE.fullmatch(domain)) else []
    if ends and all(is_number(plain(end)) for end in ends):
        kind = "int" if all(isinstance(plain(one), int) for one in (*ends, *entry.values())) else "real"
        return name.strip(), {
            "from": ends[0],
            "to": ends[1],
            "type": kind,
            **({"log": True} if is_log else {}),
            **entry,
        }
    if is_log or "," not in domain:
        raise InputError(f"-p {text}: it is neither a range of numbers nor a list; {_EXAMPLES}")
    if at and not default:
        entry["default"] = ""
    return name.strip(), {"values": [read_scalar(word.strip()) if word else "" for word in domain.split(",")], **entry}
