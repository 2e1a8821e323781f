"""`tune check`."""

import math

from tuner.api.job import local_worker_count
from tuner.cli.display import Display
from tuner.cli.running import show
from tuner.context.earlier_results import read_earlier_runs
from tuner.context.features import read_features
from tuner.context.single_run import try_once
from tuner.inputs.errors import Invalid, RunError
from tuner.inputs.numerals import number
from tuner.provenance.inspection import inspect_targets
from tuner.report.blocks import Block, Paragraph, Table
from tuner.report.phrases import counted, duration
from tuner.report.tables import INACTIVE, texts
from tuner.report.trade_offs import values_in_words
from tuner.runs.run import COST
from tuner.runs.seeds import StageName
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.targets.target import Arguments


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
    seconds = []
    for name in scenario.targets_by_owner():
        contender = contenders[name]
        outcome = try_once(contender.target, Arguments(contender.values, instance), seed, loaded.source.folder, display)
        if outcome.failed:
            raise RunError(f"a trial run of `{name}` failed:\n{outcome.account()}")
        seconds.append(outcome.seconds)
        trial = f"A trial run of `{name}` on {instances.label(instance)}"
        values = {name: float(outcome.measurements[name]) for name in scenario.goal.measurements}
        gave = values_in_words(values) if list(values) == [COST] else f"gave {values_in_words(values)}"
        print()
        show([Paragraph(f"{trial} {gave} and took {duration(outcome.seconds)}.")])
    count = local_worker_count(scenario, workers, display)
    print()
    show([Paragraph(_estimate(scenario, sum(seconds) / len(seconds), count))])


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


def _estimate(scenario: Scenario, seconds: float, workers: int) -> str:
    budget = scenario.settings.budget
    plan = scenario.test
    stages = []
    searches = bool(scenario.target and scenario.space.parameters)
    if searches:
        limits = scenario.run_budget * seconds / workers, budget.time, (budget.target_time or math.inf) / workers
        stages.append(f"the search takes about {duration(min(filter(None, limits)) * scenario.settings.search.repeat)}")
    if plan:
        runs = len(plan.instances) * plan.repeats * (len(scenario.contenders(None)) + searches)
        test = "the test's first stage" if plan.in_stages else "the test"
        stages.append(f"{test} ({counted(runs, 'run')}) takes about {duration(runs * seconds / workers)}")
    return f"At that pace, on {counted(workers, 'worker')} {' and '.join(stages) or 'nothing is left'}."
