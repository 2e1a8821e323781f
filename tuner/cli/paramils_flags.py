"""ParamILS's usual flags, as ours."""

import json
import sys

from tuner.inputs.errors import InputError

_SAME = {"numrun": "--seed", "maxevals": "--runs", "validn": "--test-runs"}
_KEYS = {"approach": "search.method", "n": "search.runs_per_configuration", "pruning": "search.capping"}
_IGNORED = ("userunlog", "maxits", "init", "psmac", "outputlevel")


def translate(arguments: list[str]) -> list[str]:
    ours = []
    given = {}
    words = iter(arguments)
    for word in words:
        name = word.lstrip("-").replace("-", "").lower()
        if not word.startswith("-") or name not in ("scenariofile", *_SAME, *_KEYS, *_IGNORED):
            ours.append(word)
        elif (value := next(words, None)) is None:
            raise InputError(f"{word} needs a value after it")
        else:
            given[name] = value
    given["approach"] = given.get("approach", "").lower().removesuffix("ils")
    if "n" in given and given["approach"] not in ("basic", "random"):
        print("Warning: -N is ignored: only `basic` and `random` compare on a set number of runs.", file=sys.stderr)
        del given["n"]
    for name, value in given.items():
        if name == "scenariofile":
            ours.append(value)
        elif name in _SAME:
            ours += [_SAME[name], value]
        elif name in _IGNORED:
            print(f"Warning: -{name} is ignored.", file=sys.stderr)
        elif value:
            ours += ["--set", f"{_KEYS[name]}={json.dumps(value != '0') if name == 'pruning' else value}"]
    return ours
