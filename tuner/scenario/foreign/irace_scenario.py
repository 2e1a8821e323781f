"""irace's scenario file, with the files of instances, rules and first configurations that it names."""

import os
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import is_number, plain, read_number, text_of
from tuner.scenario.foreign.entries import add_forbidden
from tuner.scenario.foreign.irace_parameters import USUAL_DIGITS, read_irace_parameters
from tuner.scenario.foreign.options import Option, Options
from tuner.scenario.foreign.r_syntax import QUOTED, split_list, to_python, unquote, without_comment
from tuner.scenario.foreign.shell import translated_command
from tuner.scenario.instance_files import instance_lines, relative
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines, read_text
from tuner.space.expressions import evaluate, parse

_USED = {
    *("execDir", "parameterFile", "forbiddenFile", "digits", "configurationsFile", "deterministic", "seed"),
    *("trainInstancesDir", "trainInstancesFile", "instances", "testInstancesDir", "testInstancesFile", "testInstances"),
    *("targetRunner", "targetRunnerLauncher", "targetCmdline", "targetRunnerTimeout", "targetRunnerRetries"),
    *("maxExperiments", "minExperiments", "maxTime", "capping", "boundMax", "boundPar"),
}
_REFUSED = {
    **dict.fromkeys(("targetEvaluator", "repairConfiguration", "targetRunnerParallel", "targetRunnerData"), bool),
    **dict.fromkeys(("batchmode", "aclib", "initConfigurations", "parameters", "forbiddenExps"), bool),
    "blockSize": lambda size: size not in (1, None),
}
_CONSEQUENCES = {
    "testType": "the mean cost is tuned, so set `objective.scale` to `per-instance` if instances should weigh alike",
    "sampleInstances": "instances are always taken in random order",
    "boundPar": "it applies only with `capping`",
}
IRACE_KEYS = {*_USED, *_REFUSED, "logFile", "parallel", "firstTest", "testType", "debugLevel", "elitist"}
_CALL = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"
_PLACEHOLDERS = {
    "{configurationID}": "{configuration_id}",
    "{instanceID}": "{instance_id}",
    "{targetRunnerArgs}": "{parameters}",
}
_WORDS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "NULL": None, "NA": None}


def read_irace_scenario(path: Path, text: str) -> Source:
    options = Options(path)
    for place, key, written in _assignments(text, str(path)):
        is_code = key in _REFUSED and written.startswith("function")
        value = written if is_code else _value(written, f"{place}: {key}")
        if value is not None and value != "":
            options.given[key] = Option(value, key, place)  # in R, the last assignment holds
    options.refuse(_REFUSED)
    _target(options)
    _space(options)
    _instances(options, "train", "instances")
    _instances(options, "test", "testInstances")
    runs = "maxExperiments" if options.number("maxExperiments") else "minExperiments"
    options.put("budget.runs", options.number(runs), runs)
    options.put("budget.target_time", options.number("maxTime"), "maxTime")
    options.put("seed", options.number("seed"), "seed")
    options.put("workers", options.number("parallel"), "parallel")
    options.warn_of_unread(IRACE_KEYS, _CONSEQUENCES)
    return options.source


def _assignments(text: str, label: str) -> Iterator[tuple[str, str, str]]:
    """A value goes on over lines while a bracket is open."""
    lines = content_lines(text)
    for number, line in lines:
        if not (match := re.fullmatch(r"([\w.]+)\s*(?:=|<-)(.*)", without_comment(line))):
            raise InputError(f"{label}:{number}: cannot read {line[:80]!r}; write `key = value`, or put # before it")
        parts = [match[2]]
        depth = _opened(match[2])
        while depth > 0 and (following := next(lines, None)):
            parts.append(without_comment(following[1]))
            depth += _opened(parts[-1])
        yield f"{label}:{number}", match[1], " ".join(parts).strip().removesuffix(";")


def _opened(line: str) -> int:
    bare = re.sub(QUOTED, "", line)
    return bare.count("(") + bare.count("{") - bare.count(")") - bare.count("}")


def _value(written: str, place: str) -> Any:
    if written in _WORDS or re.fullmatch(QUOTED, written):
        return _WORDS.get(written, unquote(written))
    if vector := re.fullmatch(r"c\(((?:" + QUOTED + r"|[^()])*+)\)", written):
        return [_value(item, place) for item in split_list(vector[1])]
    if span := re.fullmatch(r"(\d{1,6}):(\d{1,6})", written):
        return list(range(int(span[1]), int(span[2]) + 1))
    with Source(places={(): place}).located():
        value = evaluate(parse(to_python(written, place)), {})
    if not is_number(value):
        raise InputError(f"{place}: cannot read {written[:60]!r}; R is not run here, so write a number or quoted text")
    return int(value) if value == value // 1 else value


def _find(options: Options, key: str, otherwise: str = "") -> Path:
    return options.find(key, options.text(key, otherwise), list(dict.fromkeys([options.source.folder, Path.cwd()])))


def _target(options: Options) -> None:
    folder = _find(options, "execDir", ".")
    bound = options.number("boundMax")
    runner = relative(_find(options, "targetRunner", "./target-runner"), folder)
    runner = shlex.quote(runner if "/" in runner else f"./{runner}").replace("{", "{{").replace("}", "}}")
    call = options.text("targetCmdline", _CALL)
    launcher = options.text("targetRunnerLauncher")
    for theirs, ours in {**_PLACEHOLDERS, "{bound}": "{cutoff}" if bound else ""}.items():
        call = call.replace(theirs, ours)
    if "{targetRunner}" not in call:
        call = f"{{targetRunner}} {call}"
    with options.located("targetCmdline"):
        call = translated_command(call, has_placeholders=True)
    call = re.sub("  +", " ", call).replace("{targetRunner}", runner)
    if "/" in launcher and not os.path.isabs(launcher):
        launcher = os.path.join(".", relative(_find(options, "targetRunnerLauncher"), folder))
    options.put("target.command", f"{shlex.quote(launcher)} {call}" if launcher else call, "targetRunner")
    options.put("target.retries", options.number("targetRunnerRetries"), "targetRunnerRetries")
    options.put("target.protocol", "irace", "targetRunner")
    options.put("target.folder", relative(folder, options.source.folder), "execDir")
    options.put("target.cutoff", bound or options.number("targetRunnerTimeout"), "boundMax")
    options.put("target.deterministic", options.flag("deterministic") or None, "deterministic")
    if bound and (options.flag("capping") if "capping" in options.given else options.number("maxTime")):
        options.put("target.cost", "runtime", "capping")
        options.put("objective.aggregate", f"par{options.number('boundPar') or 1}", "boundPar")


def _space(options: Options) -> None:
    path = _find(options, "parameterFile", "./parameters.txt")
    space = read_irace_parameters(read_text(path), os.path.relpath(path), options.number("digits") or USUAL_DIGITS)
    if "forbiddenFile" in options.given:
        path = _find(options, "forbiddenFile")
        for number, line in content_lines(read_text(path)):
            place = f"{os.path.relpath(path)}:{number}"
            add_forbidden(space, to_python(without_comment(line), place), place)
    options.source.add_space(space)
    if "configurationsFile" in options.given:
        first, *others = _configurations(_find(options, "configurationsFile"))
        for name, value in first.items():
            if name not in space.data["parameters"]:
                raise options.fault("configurationsFile", f"its column `{name}` is no parameter; correct the name")
            options.source.set(("parameters", name, "default"), value, options.place("configurationsFile"))
        options.put("start", others or None, "configurationsFile")


def _configurations(path: Path) -> list[dict[str, Any]]:
    """A table with a row of names. Its first configuration serves as the default."""
    lines = list(content_lines(read_text(path)))
    rows = [re.findall(rf"{QUOTED}|\S+", without_comment(line)) for _, line in lines]
    if len(rows) < 2:
        raise InputError(f"{path}: it holds no configuration; give a line of names, and lines of values")
    found = []
    names = [unquote(name) for name in rows[0]]
    for (number, _), row in zip(lines[1:], rows[1:], strict=True):
        if len(row) - len(names) not in (0, 1):  # R writes a row's name first
            raise InputError(f"{path}:{number}: found {len(row)} values for {len(names)} names; write NA for a gap")
        pairs = zip(names, row[len(row) - len(names) :], strict=True)
        found.append({name: read_number(unquote(word)) for name, word in pairs if word not in ("NA", "<NA>")})
    return found


def _instances(options: Options, section: str, direct: str) -> None:
    folder_key = f"{section}InstancesDir"
    file_key = f"{section}InstancesFile"
    own = options.source.folder
    if direct in options.given:
        given = options.get(direct)
        options.put(
            f"{section}.instances", [text_of(plain(x)) for x in (given if type(given) is list else [given])], direct
        )
    elif file_key in options.given:
        options.source.listings[section] = options.text(file_key)
        lines = [without_comment(line) for _, line in instance_lines(_find(options, file_key))]
        folder = _find(options, folder_key) if folder_key in options.given else None
        if all(os.path.isfile((folder or own) / line) for line in lines):
            options.put(f"{section}.files", [relative((folder or own) / line, own) for line in lines], file_key)
        else:
            start = f"{shlex.quote(relative(folder, _find(options, 'execDir', '.')))}/" if folder else ""
            options.put(f"{section}.instances", [start + line for line in lines], file_key)
    elif folder_key in options.given or section == "train":
        options.put(f"{section}.files", relative(_find(options, folder_key, "./Instances"), own), folder_key)
