"""What is wrong with a job's answer, by the truth of its world."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator

import tuner
from benchmarks.worlds.world import Values, World
from tuner.journal.recorded_job import RecordedJob

# A gain is plain in the runs if it is this many standard errors, both truly and as the runs have it...
PLAIN_DEVIATIONS = 4
# ...and at least this share of the default's cost.
LEAST_GAIN = 0.02
# Costs that differ by less are equal but for rounding.
ROUNDING = 1e-9


def faults(world: World, result: tuner.Result) -> Iterator[str]:
    default, recommended = world.default, result.recommended
    default_counts = world.size(default) <= world.bound
    plain = list(_plainly_allowed(world, RecordedJob.read(result.folder)))
    gain = world.cost(default) - world.cost(recommended)
    if default_counts and gain < -ROUNDING:
        yield "worse than the default"
    if world.failure_rate(recommended) > world.failure_rate(default):
        yield "fails more than the default"
    if default_counts and -ROUNDING <= gain < max((own for _, own in plain), default=0.0) / 2 - ROUNDING:
        yield "keeps under half of a plain gain"
    if result.verdict == "better" and default_counts and world.cost(result.details["tuned"]) >= world.cost(default):
        yield "says better falsely"
    if world.size(recommended) > world.bound and (default_counts or plain):
        yield "breaks a limit"


def _plainly_allowed(world: World, job: RecordedJob) -> Iterator[tuple[Values, float]]:
    """The search's configurations that are safe and plainly within the limit, each with its plain gain, or else 0."""
    space = job.scenario.space
    costs: defaultdict[object, defaultdict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    worked = [run for run in job.training_runs() if run.outcome.cost is not None]
    for run in worked:
        costs[run.key.configuration][run.key.instance].append(
            (run.outcome.cost or 0.0) / world.levels[run.key.instance]
        )
    defaults = costs[space.default]
    for configuration in dict.fromkeys(run.key.configuration for run in worked):
        values = space.values(configuration)
        own = costs[configuration]
        margin = PLAIN_DEVIATIONS * world.noise / 3 / math.sqrt(sum(map(len, own.values())))
        if (
            world.failure_rate(values) > world.failure_rate(world.default)
            or world.size(values) * (1 + margin) > world.bound
        ):
            continue
        sides = [[cost for one in own.keys() & defaults.keys() for cost in side[one]] for side in (defaults, own)]
        shares = [1.0, world.cost(values) / world.cost(world.default)]
        if not sides[0]:
            yield values, 0.0
            continue
        error = world.deviation * math.hypot(
            *(share / math.sqrt(len(side)) for share, side in zip(shares, sides, strict=True))
        )
        seen = 1 - statistics.fmean(sides[1]) / statistics.fmean(sides[0])
        is_plain = min(seen, 1 - shares[1]) > max(PLAIN_DEVIATIONS * error, LEAST_GAIN)
        yield values, is_plain * (world.cost(world.default) - world.cost(values))
