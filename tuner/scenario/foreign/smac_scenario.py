"""The scenario files of ParamILS and SMAC."""

import math
import os
import re
from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.scenario.foreign.options import Option, Options
from tuner.scenario.foreign.parameter_files import read_parameter_file
from tuner.scenario.foreign.shell import translated_command
from tuner.scenario.foreign.smac_instances import read_instance_list
from tuner.scenario.instance_files import instance_lines, is_instance_file, relative
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines

# Each key with its other spellings in SMAC 2 and SMAC3 1.x, without dashes, underscores and capitals.
_SPELLINGS = {
    "algo": "algoexec ta",
    "execdir": "algoexecdir",
    "paramfile": "pcsfile pcsfn pcs p",
    "instance_file": "instances instancedir instanceseedfile traininstfn i",
    "test_instance_file": "testinstances testinstancedir testinstanceseedfile testinstfn",
    "feature_file": "instancefeaturefile featurefn",
    "run_obj": "runobjective",
    "overall_obj": "intraobj intrainstanceobj overallobjective",
    "par_factor": "",
    "cutoff_time": "cutoff algocutofftime targetruncputimelimit",
    "cutoff_length": "algocutofflength",
    "tunerTimeout": "cputimelimit algorunstimelimit tunertimelimit",
    "wallclock_limit": "wallclocktimelimit runtimelimit",
    "runcount_limit": "totalnumrunslimit numrunslimit numberofrunslimit maxevals tarunlimit",
    "deterministic": "algodeterministic",
    "memory_limit": "",
    "seed": "numrun",
    "instance_suffix": "instanceregex",
    "test_instance_suffix": "testinstanceregex",
    "validN": "numvalidationruns numberofvalidationruns",
    "cores": "numconcurrentalgoexecs maxconcurrentalgoexecs numberofconcurrentalgoexecs",
    "retry_crashed_count": "retrycrashedruncount retrytargetalgorithmruncount",
    "adaptive_capping": "ac",
}
# A file with any other key is SMAC's.
_PARAMILS_KEYS = {
    *("algo", "execdir", "deterministic", "run_obj", "overall_obj", "cutoff_time", "cutoff_length", "tunerTimeout"),
    *("paramfile", "outdir", "feature_file", "maxEvals", "numRun", "validN"),
    *("instance_file", "test_instance_file", "instance_seed_file", "test_instance_seed_file"),
}
_CONSEQUENCES = dict.fromkeys(
    ("costforcrash", "transformcrashedqualityvalue"), "a crash ranks below every success, and has no cost"
) | dict.fromkeys(("verifysat", "checksatconsistency"), "to check answers, set `target.check`")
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
    "multiobjectives": lambda value: "," in value,
    "useinstances": lambda value: value.lower() in ("false", "0"),
    **dict.fromkeys(("searchsubspace", "searchsubspacefile", "initialchallengers"), bool),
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
    options.refuse(_REFUSED)
    for key in ("algo", "paramfile"):
        if key not in options.given:
            raise options.fault(key, f"it is missing; add a line `{key} = ...`")
    starts = _starts(options)
    folder = options.find("execdir", options.text("execdir", "."), starts)
    _target(options, folder)
    parameters = options.find("paramfile", options.text("paramfile"), starts)
    options.source.add_space(read_parameter_file(Path(os.path.relpath(parameters))))
    _instances(options, "train", "instance", starts)
    _instances(options, "test", "test_instance", starts)
    _features(options, starts)
    if (test := options.source.data.get("test")) and (runs := options.number("validN")):
        options.put("test.repeats", math.ceil(runs / len(set(test.get("instances") or test["files"]))), "validN")
    for key, limit in (("runcount_limit", "runs"), ("wallclock_limit", "time"), ("tunerTimeout", "target_time")):
        options.put(f"budget.{limit}", options.number(key), key)
    options.put("seed", (options.number("seed") or 0) if "seed" in options.given else None, "seed")
    options.put("workers", options.number("cores"), "cores")
    if "adaptive_capping" in options.given and not options.flag("adaptive_capping"):
        options.put("search.capping", False, "adaptive_capping")
    options.warn_of_unread(_SPELLINGS, _CONSEQUENCES)
    return options.source


def _starts(options: Options) -> list[Path]:
    """Paths start where the tuner was meant to start: a folder that has the parameter file's path comes first."""
    own = options.source.folder
    name = options.text("paramfile").replace("\\", "/")
    folders = list(dict.fromkeys([own, Path.cwd(), *own.parents[:_FOLDERS_ABOVE]]))
    return sorted(folders, key=lambda folder: not os.path.exists(folder / name))


def _is_deterministic(options: Options) -> bool:
    """Unless it is set, it is true in SMAC. ParamILS's files do not have that default."""
    if "deterministic" in options.given:
        return options.flag("deterministic")
    is_smac = options.text("run_obj").lower() == "quality" or options.text("overall_obj").lower().startswith("par")
    if not is_smac and all(option.spelling in _PARAMILS_KEYS for option in options.given.values()):
        return False
    options.warn(
        "deterministic", "as in SMAC, the target counts as deterministic; if it is not, add `deterministic = 0`"
    )
    options.source.assumed.append("target.deterministic")
    return True


def _target(options: Options, folder: Path) -> None:
    cost = options.choose("run_obj", _OBJECTIVES)
    if options.text("run_obj").lower() == "approx":
        options.warn(
            "run_obj", "`approx` is tuned as the quality itself, with no regard to an instance's best known one"
        )
    with options.located("algo"):
        command = translated_command(options.text("algo"), has_placeholders=False)
    options.put("target.retries", options.number("retry_crashed_count"), "retry_crashed_count")
    options.put("target.command", command, "algo")
    options.put("target.protocol", "paramils", "algo")
    options.put("target.cost", cost, "run_obj")
    options.put("target.folder", relative(folder, options.source.folder), "execdir")
    options.put("target.cutoff", options.number("cutoff_time"), "cutoff_time")
    options.put("target.cutoff_length", options.number("cutoff_length"), "cutoff_length")
    options.put("target.memory", (size := options.number("memory_limit")) and f"{size}MB", "memory_limit")
    options.put("target.deterministic", _is_deterministic(options) or None, "deterministic")
    means = {f"{word}{factor}": f"par{factor}" for word in ("mean", "par") for factor in (1, 2, 10, 100, 1000)}
    others = {"mean": "par1", "median": "median", "q90": "q90", "geomean": "geomean"}
    aggregate = options.choose("overall_obj", means | others, "mean10" if cost == "runtime" else "mean")
    if aggregate.startswith("par") and cost == "runtime" and "overall_obj" not in options.given:
        aggregate = f"par{options.number('par_factor') or 10:g}"
    priced = cost != "quality" and options.number("cutoff_time" if cost == "runtime" else "cutoff_length")
    if aggregate.startswith("par") and not priced:
        if aggregate != "par1":
            options.warn("overall_obj", "no cutoff prices a failure, so it ranks below every success")
        aggregate = "mean"
    options.put("objective.aggregate", aggregate, "overall_obj")


def _features(options: Options, starts: list[Path]) -> None:
    """A scenario can run without them, and ParamILS's often name a file that was never made."""
    if "feature_file" not in options.given:
        return
    try:
        path = options.find("feature_file", options.text("feature_file"), starts)
    except InputError:
        options.warn("feature_file", f"`feature_file` is ignored; there is no `{options.text('feature_file')}`")
        return
    options.put("features.file", relative(path, options.source.folder), "feature_file")


def _instances(options: Options, section: str, prefix: str, starts: list[Path]) -> None:
    if (key := f"{prefix}_file") not in options.given:
        return
    path = options.find(key, options.text(key), starts)
    if path.is_dir():
        found = sorted(file for file in path.rglob("*") if is_instance_file(file))
        suffix = options.text(f"{prefix}_suffix")
        folder = options.source.folder
        options.put(f"{section}.files", [relative(file, folder) for file in found if file.name.endswith(suffix)], key)
        return
    with options.located(key):
        instances, seeds = read_instance_list([line for _, line in instance_lines(path)])
    is_seed_file = "seed" in options.given[key].spelling.lower()
    if is_seed_file and seeds is None:
        raise options.fault(key, f"not every line of {path} has a seed; write `seed name`")
    if seeds and not is_seed_file:
        options.warn(key, f"every line of {options.text(key)} begins with a whole number, so as in SMAC that is a seed")
    options.source.listings[section] = options.text(key)
    options.put(f"{section}.seeds", seeds, key)
    options.put(f"{section}.instances", instances, key)
