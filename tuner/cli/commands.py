"""The commands and their options. The work is imported only when it is needed, so that help is quick."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

_OTHERS = """\b
Other commands (each has --help):
  tune init [NAME]       Write a scenario to start from.
  tune run -p ... -- CMD Tune a command in one line, with no file.
  tune check SCENARIO    Validate it, show and try its commands, estimate the time.
  tune compare SCENARIO  Test the configurations under `compare`; no search.
  tune watch FOLDER      Follow a job in a browser, while it runs.
  tune report FOLDER     Rebuild every output from the journal.
  tune ablate FOLDER     Find which changes bring the gain.
  tune pick FOLDER       Take another point of a front, by its number or by limits.
  tune choose FOLDER     Pick a portfolio's member from an instance's features.
  tune ask SCENARIO      Get a run to make yourself; `tune tell` takes its result.
  tune convert FILE      Translate ParamILS, SMAC or irace files to YAML.

ParamILS's -scenariofile, -numRun, -maxEvals, -approach, -N and -validN work too.

Exit status: 0 done, 1 the target or machine failed, 2 bad input, 130 interrupted."""
COMMANDS = ("init", "run", "ask", "tell", "check", "compare", "watch", "report", "ablate", "pick", "choose", "convert")

tune_command, other_commands = (
    typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for _ in range(2)
)

ScenarioFile = Annotated[Path, Argument(metavar="SCENARIO", help="A YAML file, or ParamILS's, SMAC's or irace's.")]
Folder = Annotated[Path, Argument(metavar="FOLDER", help="A result folder.")]
Out = Annotated[
    Path | None, Option(metavar="FOLDER", help="Where results go: tune-output/<scenario>-seed<S> unless set.")
]
Workers = Annotated[
    int | None, Option(metavar="N", help="Runs at a time: the usable cores unless set, but 1 for a wrapper.")
]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")]
Seed = Annotated[int | None, Option(metavar="S", help="Replaces the scenario's seed.")]
Runs = Annotated[int | None, Option(metavar="N", help="Replaces budget.runs.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Set a dotted key to a YAML value.")]
Accept = Annotated[bool, Option("--accept-changes", help="Resume although the target or the instances have changed.")]
Json = Annotated[bool, Option("--json", help="Print the result alone, as JSON.")]
Quiet = Annotated[bool, Option("--quiet", help="Show no progress.")]


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ils-tuner {version('ils-tuner')}")
        raise typer.Exit


@tune_command.command(epilog=_OTHERS)
def tune(
    scenario: ScenarioFile,
    out: Out = None,
    workers: Workers = None,
    cluster: Cluster = None,
    seed: Seed = None,
    runs: Runs = None,
    repeat: Annotated[int | None, Option(metavar="N", help="Search N times, and pick on fresh training runs.")] = None,
    settings: Set = None,
    no_test: Annotated[bool, Option("--no-test", help="Stop before the test.")] = False,
    test_runs: Annotated[
        int | None, Option(metavar="N", min=1, help="Test each configuration on N runs or just over.")
    ] = None,
    accept_changes: Accept = False,
    as_json: Json = False,
    quiet: Quiet = False,
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Search for a better configuration, then test it. The same command again resumes, or shows the result."""
    from tuner.cli.loading import load_with

    loaded = load_with(scenario, settings, test_runs, seed=seed, runs=runs, repeat=repeat)
    from tuner.api.job import Options
    from tuner.cli.running import run_job

    run_job(
        loaded, out, Options(workers, cluster, accept_changes), lambda job: job.tune(test=not no_test), as_json, quiet
    )


@other_commands.command(epilog="Example: tune run -p level=1..9@6 --time -- gzip -{level} -c big.txt")
def run(
    command: Annotated[list[str], Argument(metavar="-- COMMAND...", help="With {NAME} for each parameter.")],
    parameter: Annotated[
        list[str] | None,
        Option("--parameter", "-p", metavar="NAME=VALUES", help="Such as level=1..19@3, rate=1e-4..1:log or mode=a,b."),
    ] = None,
    time: Annotated[bool, Option("--time", help="The cost is the wall time, and not the last number printed.")] = False,
    maximize: Annotated[bool, Option("--maximize", help="Higher costs are better.")] = False,
    instances: Annotated[list[str] | None, Option(metavar="PATTERN", help="Files, each passed as {instance}.")] = None,
    runs: Annotated[int | None, Option(metavar="N", help="The search's runs: 30 unless set.")] = None,
    out: Out = None,
    workers: Workers = None,
    seed: Seed = None,
    settings: Set = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Tune a command in one line, then test the result. `@` gives a parameter's default."""
    from tuner.cli.loading import overrides_of
    from tuner.cli.one_line import load_one_line

    overrides = overrides_of([*["objective.maximize=true"] * maximize, *(settings or ())], seed=seed, runs=runs)
    loaded = load_one_line(command, parameter or (), instances or (), overrides, is_timed=time)
    from tuner.cli.running import run_one_line

    run_one_line(loaded, out, workers, as_json, quiet)


@other_commands.command()
def ask(
    scenario: ScenarioFile,
    out: Out = None,
    seed: Seed = None,
    runs: Runs = None,
    settings: Set = None,
    pending: Annotated[bool, Option("--pending", help="List the runs that are still owed instead.")] = False,
) -> None:
    """Print the next run as JSON, for you to make. Its `id` is null if the search is over, or needs a result first."""
    from tuner.cli.loading import overrides_of
    from tuner.scenario.loading import load_without_target

    loaded = load_without_target(scenario, overrides_of(settings, seed=seed, runs=runs))
    from tuner.cli.asking import ask_for_run

    ask_for_run(loaded, out, lists_pending=pending)


@other_commands.command(context_settings={"ignore_unknown_options": True})  # a cost may begin with a minus
def tell(
    scenario: ScenarioFile,
    number: Annotated[int, Argument(metavar="ID", help="As `tune ask` gave it.")],
    result: Annotated[list[str] | None, Argument(metavar="[COST | NAME=VALUE...]", help="What the run gave.")] = None,
    failed: Annotated[bool, Option("--failed", help="The run failed, or is lost.")] = False,
    timed_out: Annotated[bool, Option("--timed-out", help="The run reached its cutoff.")] = False,
    out: Out = None,
    seed: Seed = None,
) -> None:
    """Record the result of a run that `tune ask` gave."""
    from tuner.scenario.loading import load_without_target, overrides_from

    loaded = load_without_target(scenario, overrides_from(seed=seed))
    from tuner.cli.asking import tell_result

    tell_result(loaded, out, number, result or (), failed=failed, timed_out=timed_out)


@other_commands.command()
def compare(
    scenario: ScenarioFile,
    out: Out = None,
    workers: Workers = None,
    cluster: Cluster = None,
    seed: Seed = None,
    by: Annotated[list[str] | None, Option(metavar="ATTRIBUTE", help="Count better, worse and same by this.")] = None,
    holm: Annotated[bool, Option("--holm", help="Apply Holm's correction to the tests on instances.")] = False,
    settings: Set = None,
    accept_changes: Accept = False,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Test the configurations under `compare`, with no search. Runs already in the folder are reused."""
    from tuner.cli.loading import load_with

    loaded = load_with(scenario, [*(settings or ()), *["test.correction=holm"] * holm], seed=seed, by=by or None)
    from tuner.api.job import Options
    from tuner.cli.running import run_job

    run_job(loaded, out, Options(workers, cluster, accept_changes), lambda job: job.compare(), as_json, quiet)


@other_commands.command()
def check(
    scenario: ScenarioFile, workers: Workers = None, seed: Seed = None, runs: Runs = None, settings: Set = None
) -> None:
    """Validate a scenario, show its space and its commands, try them once, and estimate the whole job."""
    from tuner.cli.loading import load_with

    loaded = load_with(scenario, settings, seed=seed, runs=runs)
    from tuner.cli.checking import check_scenario

    check_scenario(loaded, workers)


@other_commands.command()
def init(name: Annotated[str, Argument(help="A shipped scenario; `list` shows them.")] = "starter") -> None:
    """Write a shipped scenario, and the files that it needs, into the current folder."""
    from tuner.cli.shipped import write_shipped

    write_shipped(name)


@other_commands.command()
def report(
    folder: Folder,
    figures: Annotated[Literal["svg", "pdf"] | None, Option(help="Also write each figure as a file.")] = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Rebuild every output from the journal, also while a search runs."""
    from tuner.cli.running import rebuild

    rebuild(folder, figures, as_json, quiet)


@other_commands.command()
def watch(
    folder: Folder,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="With 0, a free one is taken.")] = 0,
) -> None:
    """Serve the report of a job while it runs, to a browser on this machine. It changes nothing."""
    from tuner.cli.watching import watch_folder

    watch_folder(folder, port)


@other_commands.command()
def ablate(
    folder: Folder,
    runs: Annotated[int, Option(metavar="N", min=2, max=10**6, help="Fresh runs for each step of the path.")] = 100,
    workers: Workers = None,
    cluster: Cluster = None,
    home: Annotated[Path | None, Option(metavar="FOLDER", help="The scenario's folder, if it has moved.")] = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Walk from the default to the tuned configuration, one change at a time, with real runs."""
    from tuner.api.job import Options
    from tuner.cli.loading import load_recorded
    from tuner.cli.running import run_job

    run_job(
        load_recorded(folder, home), folder, Options(workers, cluster), lambda job: job.ablate(runs), as_json, quiet
    )


@other_commands.command()
def pick(
    folder: Folder,
    number: Annotated[int | None, Argument(metavar="[POINT]", help="A point's number, as the report has it.")] = None,
    at_most: Annotated[list[str] | None, Option(metavar="NAME=BOUND", help="An upper limit on a measurement.")] = None,
    at_least: Annotated[list[str] | None, Option(metavar="NAME=BOUND", help="A lower limit on one.")] = None,
    as_json: Json = False,
) -> None:
    """Show a front's point: by its number, or the best that is surely within the limits. It runs nothing."""
    from tuner.cli.picking import pick_point

    pick_point(folder, number, at_most or (), at_least or (), as_json)


@other_commands.command()
def choose(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A result folder, or its portfolio.json.")],
    values: Annotated[list[str] | None, Argument(metavar="[NAME=VALUE]...", help="The instance's features.")] = None,
    features: Annotated[Path | None, Option(metavar="FILE", help="Take them from this CSV file.")] = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="The file's row, if it has several.")] = None,
    as_json: Json = False,
) -> None:
    """Print the member of a portfolio that suits an instance, ready to paste. It runs nothing."""
    from tuner.cli.choosing import choose_member

    choose_member(folder, values or (), features, instance, as_json)


@other_commands.command()
def convert(
    file: Annotated[Path, Argument(metavar="FILE", help="A scenario, or a parameter file.")],
    out: Annotated[Path | None, Option(metavar="FILE", help="A new file to write: standard output unless set.")] = None,
    to: Annotated[Literal["yaml", "configspace"], Option(help="configspace: the space alone, as its JSON.")] = "yaml",
) -> None:
    """Write the YAML that is equivalent to a ParamILS, SMAC, irace or ConfigSpace file."""
    from tuner.cli.converting import convert_file

    convert_file(file, out, to)
