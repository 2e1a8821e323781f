"""`tune check`."""

import math
import statistics

from tuner.api.job import local_worker_count
from tuner.cli.display import Display
from tuner.cli.estimating import Pace, estimate
from tuner.cli.running import show
from tuner.context.earlier_results import read_earlier_runs
from tuner.context.features import read_features
from tuner.context.single_run import trial_request, try_once
from tuner.inputs.errors import Invalid, RunError
from tuner.inputs.numerals import number
from tuner.provenance.inspection import inspect_targets
from tuner.report.blocks import Block, Code, Paragraph, Table
from tuner.report.phrases import counted, duration
from tuner.report.tables import INACTIVE, texts
from tuner.report.trade_offs import values_in_words
from tuner.runs.run import COST, WALL_TIME, Outcome
from tuner.runs.seeds import StageName
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.targets.pasting import calls_of
from tuner.targets.steps import BUILD, SETUP, TEARDOWN
from tuner.targets.target import Arguments

# What the tuner adds to each run.
DISPATCH_SECONDS = 0.002


def check_scenario(loaded: Loaded, workers: int | None) -> None:
    scenario = loaded.scenario
    display = Display(quiet=False)
    for warning in scenario.warnings:
        display.warning(warning)
    if not (contenders := scenario.contenders(None)):
        with loaded.source.located():
            raise Invalid("it is missing; name the algorithm to tune", "target")
    inspect_targets(loaded)
    read_earlier_runs(loaded, None, display.warning)
    read_features(loaded, display.warning)
    show(_overview(scenario))
    instance, seed = scenario.fresh_pairs(StageName.VALIDATION, 1)[0]
    instances = scenario.train
    if scenario.test and not scenario.settings.train:
        instances = scenario.test.instances
        instance = instances[0]
    paces = []
    for name, target in scenario.targets_by_owner().items():
        arguments = Arguments(contenders[name].values, instance)
        outcome = try_once(target, arguments, seed, loaded.source.folder, display)
        if outcome.failed:
            raise RunError(f"a trial run of `{name}` failed:\n{outcome.account()}")
        order = target.order(trial_request(seed), arguments, loaded.source.folder)
        calls = calls_of(target, order, arguments, outcome.circumstances.places)
        values = {name: float(outcome.measurements[name]) for name in scenario.goal.measurements}
        gave = values_in_words(values) if list(values) == [COST] else f"gave {values_in_words(values)}"
        steps = outcome.circumstances.step_seconds
        took = "".join(f" Its {step} took {duration(steps[step])}." for step in calls if step in steps)
        trial = f"A trial run of `{name}` on {instances.label(instance)} {gave} and took {duration(outcome.seconds)}."
        print()
        show([Code("\n".join(f"{key}: {call}" for key, call in calls.items())), Paragraph(trial + took)])
        paces.append(_pace(outcome))
    print()
    pace = Pace(*map(statistics.fmean, zip(*paces, strict=True)))
    show(list(estimate(scenario, pace, local_worker_count(scenario, workers, display))))


def _pace(outcome: Outcome) -> Pace:
    steps = outcome.circumstances.step_seconds
    seconds = float(outcome.measurements[WALL_TIME]) + DISPATCH_SECONDS
    return Pace(seconds, steps.get(BUILD, 0.0), steps.get(SETUP, 0.0) + steps.get(TEARDOWN, 0.0))


def _overview(scenario: Scenario) -> list[Block]:
    space = scenario.space
    plan = scenario.test
    conditional = sum(parameter.condition is not None for parameter in space.parameters)
    size = "endlessly many" if math.isinf(space.size_bound) else number(space.size_bound)
    if (conditional or space.forbidden) and not math.isinf(space.size_bound):
        size = f"up to {size}"
    test = "no test"
    if plan:
        test = f"{counted(len(plan.instances), 'test instance')}, {counted(plan.repeats, 'run')} each"
        test += " at first" if plan.in_stages else ""
    rows = []
    for parameter, default in zip(space.parameters, texts(space, space.default), strict=True):
        stands_in = parameter.default is None and default != INACTIVE
        rows.append([parameter.name, str(parameter.domain), f"{default} (stands in)" if stands_in else default])
    return [
        *([Table(["parameter", "range", "default"], rows)] if rows else []),
        Paragraph(
            f"{counted(len(rows), 'parameter')} ({conditional} conditional), "
            f"{counted(len(space.forbidden), 'forbidden rule')}, "
            f"{size} configurations; {counted(len(scenario.train), 'training instance')}; {test}."
        ),
    ]
