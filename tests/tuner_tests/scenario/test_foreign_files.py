"""ParamILS's, SMAC's and irace's files and wrappers, and ConfigSpace."""

import json
import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest

import tuner
from support.shared import shared
from support.tuning import asked, command, script, write
from tuner.cli.converting import convert_file
from tuner.inputs.values import read_number
from tuner.scenario.loading import load
from tuner.space.sampling import Sampler

COUNTS = {
    "paramils/mpso/mpso-params.txt": (5, 0, 0),
    "paramils/spear/spear-params.txt": (26, 9, 0),
    "paramils/cplex/cplex-params.txt": (81, 7, 0),
    "smac/spear-qcp/spear-params-mixed.pcs": (26, 9, 0),
    "smac/clasp/clasp-3.1.4.pcs": (98, 63, 2),
    "smac/acotsp-var/params.pcs": (24, 20, 0),
    "smac/lpg/params-new-format.pcs": (67, 22, 2),
    "smac/pbo-ccsat/params.pcs": (23, 14, 1),
    "irace/acotsp/parameters-acotsp.txt": (11, 5, 1),
    "irace/moaco/parameters.txt": (16, 5, 0),
    "irace/dependent-bounds/parameters.txt": (5, 2, 0),
    "irace/dann-aco/parameters.txt": (19, 1, 0),
    "irace/happy-vertices/parameters-main.txt": (4, 0, 0),
}


def space_of(path):
    return load({"parameters": path}).scenario.space


def samples(space, count=100):
    rng = Random(1)
    sampler = Sampler(space)
    return [space.spelled(c) for c in (space.default, *(sampler.sample(rng) for _ in range(count)))]


@pytest.mark.parametrize("name", COUNTS)
def test_every_sample_loads_and_converts(name):
    space = space_of(shared(f"samples/{name}"))
    assert (
        len(space.parameters),
        sum(p.condition is not None for p in space.parameters),
        len(space.forbidden),
    ) == COUNTS[name]
    convert_file(shared(f"samples/{name}"), Path("s.yaml"), "yaml")
    assert repr(samples(load("s.yaml").scenario.space)) == repr(samples(space))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name", [name for name in COUNTS if name.split("/")[1] in ("mpso", "spear", "spear-qcp", "clasp", "acotsp-var")]
)
def test_configspace_reads_the_same_spaces(name):
    pcs = pytest.importorskip("ConfigSpace.read_and_write.pcs")
    theirs, ours = pcs.read(shared(f"samples/{name}").read_text().splitlines()), space_of(shared(f"samples/{name}"))
    theirs.seed(1)
    assert ours.configuration(dict(theirs.get_default_configuration())) == ours.default
    for configuration in theirs.sample_configuration(50):
        assert ours.recognise({k: getattr(v, "item", lambda v=v: v)() for k, v in dict(configuration).items()})


@pytest.mark.parametrize(
    "name", [name for name in COUNTS if name.split("/")[1] in ("acotsp", "dependent-bounds", "happy-vertices")]
)
def test_irace_reads_the_same_spaces(name):
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", "library(irace)"], capture_output=True).returncode
    ):
        pytest.skip("R with irace is not installed")
    path, space = shared(f"samples/{name}"), space_of(shared(f"samples/{name}"))
    ours = [
        "\t".join(json.dumps(str(values[n])) if n in values else "NA" for n in space.index)
        for values in samples(space, 30)
    ]
    write("ours.txt", "\n".join(["\t".join(space.index), *dict.fromkeys(ours)]) + "\n")
    # irace's own reader of configurations fails on ends that depend on another parameter.
    reading = "" if "dependent" in name else 'readConfigurationsFile("ours.txt", p)'
    program = f"""library(irace); p <- readParameters("{path}"); set.seed(1); {reading}
        drawn <- irace:::sampleUniform(p, 50)[, p$names, with = FALSE]
        write.table(drawn, "theirs.txt", sep = "\\t", quote = FALSE, row.names = FALSE)"""
    subprocess.run(["Rscript", write("check.R", program)], check=True)
    names, *rows = (line.split("\t") for line in Path("theirs.txt").read_text().splitlines())
    assert rows and all(
        space.recognise({n: read_number(v) for n, v in zip(names, row, strict=True) if v != "NA"}) for row in rows
    )


def test_pcs_conditions_mean_what_they_say():
    write(
        "p.pcs",
        """
        a categorical {x, y} [y]
        b categorical {x, y} [y]
        c ordinal {low, high} [high]
        p integer [1, 9] [2] log
        q real [0, 1] [0.5]
        r {1.950, 2} [1.950]
        b | a == x
        p | b != x
        q | b == x || a == y && c > low
        """,
    )
    assert repr(samples(space_of("p.pcs"))[0]) == "{'a': 'y', 'c': 'high', 'q': 0.5, 'r': 1.950}"


@pytest.fixture
def paramils():
    script(
        "top/bin/wrapper",
        'for word; do printf "%s|" "$word"; done >> calls; echo >> calls; '
        'echo "Result for ParamILS: SAT, $7, 0, 0, $5"',
    )
    write(
        "top/example/params.txt",
        "t {0.10, 0.50, 2.0} [2.0]\nmode {fast one, safe} [safe]\nConditionals:\nmode | t in {2.0}",
    )
    write("top/example/train.txt", "one -30,30 more\ntwo")
    write("top/example/test.txt", "three")
    return write(
        "top/example/scenario.txt",
        """
        algo = ./wrapper
        execdir = bin
        deterministic = 0
        run_obj = runtime
        overall_obj = mean10
        cutoff_time = 5
        cutoff_length = max
        tunerTimeout = 3000
        paramfile = example/params.txt
        outdir = example/out
        instance_file = example/train.txt
        test_instance_file = example/test.txt
        """,
    )


def test_a_paramils_scenario_runs_unchanged_with_its_flags(paramils):
    done = command(
        "-scenariofile",
        paramils,
        "-numRun",
        0,
        "-maxEvals",
        30,
        "-approach",
        "basic",
        "-N",
        2,
        "-validN",
        12,
        "--workers",
        1,
    )
    assert "scenario.txt:10: `outdir` is ignored" in done.stderr
    assert done.stdout.endswith("-t 0.10\n") and "1 instance with 12 runs" in " ".join(done.stdout.split())
    calls = [line.split("|") for line in Path("top/bin/calls").read_text().splitlines()]
    assert {(*call[:4], *call[5:-1]) for call in calls[:2]} == {
        (*instance, "5.0", "2147483647", "-mode", "safe", "-t", "2.0")
        for instance in (("one", "-30,30 more"), ("two", "0"))
    }


@pytest.fixture
def irace():
    script("tuning/target-runner", 'echo "$@" >> calls; test -f "$4" && echo "$6"')
    write("tuning/arena/.keep", "")
    write("tuning/Instances/a b.tsp", "")
    write(
        "tuning/parameters.txt",
        'u "--u " r (0, 1)\nv "--v=" r (0, 1)\ntol "--tol " r,log (0.000001, 1)\n'
        'f "" c ("", "--f 1")\n[forbidden]\nu + v > 1',
    )
    write("tuning/first.txt", 'u v tol f\n0.9 0.05 0.000001 "--f 1"')
    return write(
        "tuning/scenario.txt",
        'execDir = "./arena"\nconfigurationsFile <- "first.txt" # a note\nmaxExperiments = 4 * 10\nfirstTest = 5',
    )


@pytest.mark.usefixtures("no_files")
def test_an_irace_scenario_runs_unchanged(irace, caplog):
    result = tuner.tune(irace, workers=1)
    assert "need 6 digits" in caplog.text and "`firstTest` is ignored" in caplog.text
    assert result.runs["search"] == 40 and result.best["u"] < 0.5
    first = Path("tuning/arena/calls").read_text().splitlines()[0]
    assert first.startswith("1 1 ") and first.endswith(
        f" {Path.cwd()}/tuning/Instances/a b.tsp --u 0.9 --v=0.05 --tol 0.000001 --f 1"
    )


@pytest.mark.usefixtures("no_files")
@pytest.mark.parametrize("kind", ["paramils", "irace"])
def test_the_converted_scenario_is_equivalent(kind, request):
    original = request.getfixturevalue(kind)
    convert_file(original, Path("s.yaml"), "yaml")
    for scenario, out in ((original, "theirs"), ("s.yaml", "ours")):
        tuner.tune(scenario, out=out, runs=30, test=False)
    assert asked("theirs") == asked("ours")


def test_the_wrong_folder_stops_with_the_call_and_its_error(irace):
    script("tuning/target-runner", "../solver")
    done = command(irace)
    assert done.returncode == 1
    assert f"cd {Path.cwd()}/tuning/arena && ../target-runner 1 1 " in done.stderr and "../solver: " in done.stderr


@pytest.mark.parametrize(
    "line",
    ['targetEvaluator = "./e"', "repairConfiguration = function(x) {\n x\n}", "blockSize = 5", 'seed = system("id")'],
)
def test_what_would_change_the_meaning_is_refused_by_name(irace, line):
    write(irace, line)
    with pytest.raises(tuner.InputError, match=f"scenario.txt:1: {line.split()[0]}"):
        load(irace)


@pytest.mark.usefixtures("no_files")
def test_a_wrapper_can_abort_the_job(paramils):
    script("top/bin/wrapper", "echo Result of this algorithm run: ABORT, 0, 0, 0, 1, no licence")
    with pytest.raises(tuner.RunError, match="no licence"):
        tuner.tune(paramils)


@pytest.mark.parametrize(
    "name", ["paramils/mpso/scenario.txt", "irace/happy-vertices/scenario-main.txt", "irace/acotsp/scenario.txt"]
)
def test_sample_scenarios_load_once_their_programs_and_instances_are_there(name):
    shutil.copytree(shared(f"samples/{name}").parent, "job", copy_function=shutil.copyfile)
    Path("job").chmod(0o755)
    for file in (
        "job/target-runner",
        "job/target-runner-main.bat",
        "job/acotsp-arena/x",
        "job/instances/x",
        "tuningInstances/x",
    ):
        write(file, "")
    scenario = load(Path("job", Path(name).name)).scenario
    assert (scenario.goal.lead.penalty, len(scenario.space.forbidden)) == ((4e6, 0) if "mpso" in name else (None, 1))


@pytest.mark.filterwarnings("ignore")
def test_spaces_go_to_and_from_configspace():
    pytest.importorskip("ConfigSpace")
    parameters = {
        "kind": ["a", "b", "c"],
        "n": {"from": 1, "to": 64, "type": "int", "log": True, "default": 4, "when": "kind != 'c'"},
        "r": {"from": 0.5, "to": 2.0, "default": 1.0, "when": "kind == 'a' or n > 8"},
        "g": {"from": 0.1, "to": 0.3, "step": 0.1},
    }
    given = {"parameters": parameters, "forbidden": [{"kind": "b", "g": 0.3}]}
    ours, exported = load(given).scenario.space, tuner.configuration_space(given)
    exported.to_json("space.json"), exported.to_yaml("space.yaml")
    for back in map(space_of, (exported, "space.json", "space.yaml")):
        assert back.values(back.default) == ours.values(ours.default)
        assert all(map(back.recognise, samples(ours))) and all(map(ours.recognise, samples(back)))
    with pytest.raises(tuner.InputError, match="cannot state"):
        tuner.configuration_space({**given, "forbidden": "r + g > 2"})
