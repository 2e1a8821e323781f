"""The scenario files of ParamILS and SMAC."""

import os
import re
from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.scenario.foreign.options import Option, Options
from tuner.scenario.foreign.pcs import read_pcs
from tuner.scenario.instance_files import instance_lines, relative
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines, read_text

_SPELLINGS = {
    "algo": "algoexec ta",
    "execdir": "algoexecdir",
    "paramfile": "pcsfile pcsfn pcs",
    "instance_file": "instances instancedir instanceseedfile traininstfn",
    "test_instance_file": "testinstances testinstancedir testinstanceseedfile testinstfn",
    "run_obj": "runobjective",
    "overall_obj": "intraobj intrainstanceobj overallobjective",
    "cutoff_time": "cutoff algocutofftime targetruncputimelimit",
    "cutoff_length": "algocutofflength",
    "tunerTimeout": "cputimelimit algorunstimelimit",
    "wallclock_limit": "wallclocktimelimit runtimelimit",
    "runcount_limit": "totalnumrunslimit numrunslimit maxevals tarunlimit",
    "deterministic": "algodeterministic",
    "memory_limit": "",
    "seed": "numrun",
    "instance_suffix": "",
    "test_instance_suffix": "",
    "validN": "numvalidationruns",
}
_OBJECTIVES = {
    "runtime": "runtime",
    "runlength": "runlength",
    "qual": "quality",
    "quality": "quality",
    "approx": "quality",
}
_REFUSED = {
    **dict.fromkeys(("interobj", "interinstanceobj"), lambda value: value.lower() != "mean"),
    "tae": lambda value: value.lower() not in ("old", "cli"),
    "transformy": lambda value: value.lower() != "none",
    **dict.fromkeys(("multiobjectives", "searchsubspace", "searchsubspacefile", "initialchallengers"), bool),
    "initialincumbent": lambda value: value.lower() not in ("default", "random"),
}
# Scenarios in the wild lie up to about this deep below where their tuner starts.
_FOLDERS_ABOVE = 5


def normalise(key: str) -> str:
    return re.sub(r"[-_]", "", key).lower()


SMAC_KEYS = {spelling: key for key, others in _SPELLINGS.items() for spelling in (normalise(key), *others.split())}


def read_smac_scenario(path: Path, text: str) -> Source:
    options = Options(path)
    for number, line in content_lines(text):
        key, equals, value = (part.strip() for part in re.split(r"\s#", line)[0].partition("="))
        if not equals or not re.fullmatch(r"[\w.-]+", key):
            raise InputError(f"{path}:{number}: cannot read {line[:80]!r}; write `key = value`, or put # before it")
        if value:
            options.add(SMAC_KEYS.get(normalise(key), normalise(key)), Option(value, key, f"{path}:{number}"))
    options.report_unused(_SPELLINGS, _REFUSED)
    for key in ("algo", "paramfile"):
        if key not in options.given:
            raise options.fault(key, f"it is missing; add a line `{key} = ...`")
    starts = _starts(options)
    folder = options.find("execdir", options.text("execdir", "."), starts)
    _target(options, folder)
    parameters = options.find("paramfile", options.text("paramfile"), starts)
    options.source.add_space(read_pcs(read_text(parameters), os.path.relpath(parameters)))
    _instances(options, "train", "instance", starts)
    _instances(options, "test", "test_instance", starts)
    if (runs := options.number("validN")) and (test := options.source.data.get("test")):
        options.put("test.repeats", -(-runs // len(set(test.get("instances") or test["files"]))), "validN")
    for key, limit in (("runcount_limit", "runs"), ("wallclock_limit", "time"), ("tunerTimeout", "target_time")):
        options.put(f"budget.{limit}", options.number(key), key)
    options.put("seed", (options.number("seed") or 0) if "seed" in options.given else None, "seed")
    return options.source


def _starts(options: Options) -> list[Path]:
    """Paths start where the tuner was meant to start: a folder that has the parameter file's path comes first."""
    own = options.source.folder
    name = options.text("paramfile").replace("\\", "/")
    folders = list(dict.fromkeys([own, Path.cwd(), *own.parents[:_FOLDERS_ABOVE]]))
    return sorted(folders, key=lambda folder: not os.path.exists(folder / name))


def _target(options: Options, folder: Path) -> None:
    cost = options.choose("run_obj", _OBJECTIVES)
    options.put("target.command", options.text("algo").replace("{", "{{").replace("}", "}}"), "algo")
    options.put("target.protocol", "paramils", "algo")
    options.put("target.cost", cost, "run_obj")
    options.put("target.folder", relative(folder, options.source.folder), "execdir")
    options.put("target.cutoff", options.number("cutoff_time"), "cutoff_time")
    options.put("target.cutoff_length", options.number("cutoff_length"), "cutoff_length")
    options.put("target.memory", (size := options.number("memory_limit")) and f"{size}MB", "memory_limit")
    options.put("target.deterministic", options.flag("deterministic") or None, "deterministic")
    means = {f"{word}{factor}": f"par{factor}" for word in ("mean", "par") for factor in (1, 2, 10, 100, 1000)}
    others = {"mean": "par1", "median": "median", "q90": "q90", "geomean": "geomean"}
    aggregate = options.choose("overall_obj", means | others, "mean10" if cost == "runtime" else "mean")
    priced = cost != "quality" and options.number("cutoff_time" if cost == "runtime" else "cutoff_length")
    if aggregate.startswith("par") and not priced:
        if aggregate != "par1":
            place = options.place("overall_obj")
            options.source.warnings.append(f"{place}: no cutoff prices a failure, so it ranks below every success")
        aggregate = "mean"
    options.put("objective.aggregate", aggregate, "overall_obj")


def _instances(options: Options, section: str, prefix: str, starts: list[Path]) -> None:
    if (key := f"{prefix}_file") not in options.given:
        return
    path = options.find(key, options.text(key), starts)
    if path.is_dir():
        found = sorted(file for file in path.rglob("*") if file.is_file())
        suffix = options.text(f"{prefix}_suffix")
        folder = options.source.folder
        options.put(f"{section}.files", [relative(file, folder) for file in found if file.name.endswith(suffix)], key)
        return
    lines = [line for _, line in instance_lines(path)]
    seeded = [re.fullmatch(r"(-?\d{1,10})[\s,]\s*(\S.*)", line) for line in lines]
    if "seed" in options.given[key].spelling.lower():
        if not all(seeded):
            raise options.fault(key, f"{lines[seeded.index(None)][:60]!r} in {path} has no seed; write `seed name`")
        lines = [match[2] for match in seeded if match]
        options.put(f"{section}.seeds", [int(match[1]) for match in seeded if match], key)
    options.put(f"{section}.instances", lines, key)
