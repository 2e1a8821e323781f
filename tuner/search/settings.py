"""The guided search's constants, as one value. The tuner can therefore tune itself."""

from dataclasses import dataclass, field

from tuner.model.prior import Expectations


@dataclass(frozen=True)
class Rounds:
    """How rounds grow. Small ones use each result soon, and large ones keep many workers busy."""

    # The runs before the first model: fewer say next to nothing.
    first: int = 6
    # Unless the user sets a width, the next rounds are this small: each run teaches much.
    least: int = 2
    # The next round is planned while one run for so many before it is still owed.
    runs_per_overlap: int = 16
    # Any round has at least one run for so many before it. Then the model's time per run stays low.
    runs_per_run: int = 24
    # Past this many runs the model is at its largest, and rounds grow faster.
    runs_of_full_model: int = 1000
    late_runs_per_run: int = 8
    # Unless the user sets a width, no more runs are owed when a round is planned: the model would lag too far behind.
    max_overlap: int = 256


@dataclass(frozen=True)
class Races:
    """Who gets repeated runs, and who may become the incumbent."""

    # The share of a round spent on races. It rises towards the maximum as the model explains less.
    min_share: float = 0.25
    max_share: float = 0.6
    # Showing that a limit holds takes many runs of few configurations.
    share_under_limits: float = 0.5
    # The default, the user's starts and each history's best run on so many instances, lest an unlucky one bury them.
    instances_of_a_start: int = 3
    # Set against a repeat, a new configuration's deviation is multiplied by this: what it teaches also helps later.
    optimism: float = 2.0
    # A configuration has enough runs once its own mean has this standard error, in responses.
    tolerance: float = 0.1
    # So many of the best-rated configurations are candidates, and so many of the best that have enough runs.
    shortlist_size: int = 25
    # A challenger with no runs must promise twice the gain of one that has nearly enough, so that races get finished.
    discount_without_runs: float = 0.5
    # The incumbent's own runs take at most a third of a round's races, so that challengers get some.
    incumbent_share_divisor: int = 3
    # Past this many times enough runs, more teach little while there are other candidates.
    max_runs_factor: int = 4
    # One failure more than a challenger's may be chance. The incumbent pays only for a larger excess.
    chance_failures: float = 1.0
    # A front has many points to race, and fresh runs confirm them later. So each needs only this share of enough runs.
    front_share_of_runs: float = 0.25
    # Under limits the incumbent goes on running up to this many times: its runs show how the instances differ.
    max_runs_under_limits: int = 200
    # One unseen instance can break a limit on a mean. So the answer has every run, if that is so many times enough.
    exact_factor: int = 4
    # The search aims so far inside a limit that this many times enough runs can show that it holds.
    proof_factor: int = 2
    # A configuration with few runs is the incumbent if it leads by this many standard deviations.
    lead_deviations: float = 0.5
    # Under limits, the best that meets them with each of these shares of the usual margin is confirmed as well.
    # Should the bolder one fail there, the other is left.
    bold_shares_of_margin: tuple[float, ...] = (0.5, 0.1)
    # Past this many runs, races keep up with the model, and only one with enough runs may lead.
    max_runs_for_early_lead: int = 400


@dataclass(frozen=True)
class Proposals:
    """Which new configurations are tried."""

    # This bounds the time of a round. A larger round gives each proposal several runs.
    most: int = 32
    # Random tries for each run of a round, before the space is listed to find what is left.
    random_tries_per_run: int = 10
    # Up to this share of a random one's values go to an end of their range, where optima often lie.
    max_share_at_ends: float = 1.0
    # But about so many at most. Among hundreds, the opening would pick only corners, and never see inside a range.
    max_values_at_ends: int = 40
    # The opening tries so many of the best of histories and short runs. More would teach the model too little else.
    favourites: int = 3
    # The share of the model's well-known proposals that a plain neighbour replaces.
    neighbour_share: float = 0.5
    # Descents begin at the best of the known configurations and of so many new random ones.
    random_starts: int = 30
    # The opening picks among so many more. So do the descents on an acquisition, which has many narrow peaks.
    anchors: int = 200
    # This share of the draws seeks one objective alone, whatever the limits. Its best may lie beyond a poor region.
    lone_share: float = 0.25
    # An acquisition takes time with the square of the runs, and never returns to a configuration. Draws then take over.
    max_runs_for_acquisition: int = 200
    # It multiplies the deviations by a number in this range. Real costs have peaks that a normal model deems too rare.
    exploration: tuple[float, float] = (1.5, 4.0)
    # It chooses among so many of the candidates that the descents have seen, and allows for so many runs under way.
    pool_size: int = 150
    max_pending: int = 64


@dataclass(frozen=True)
class Perturbation:
    """Some draws must change one of the incumbent's choices."""

    # At most this share of them...
    share: float = 0.5
    # ...and fewer past this many runs, when every branch has had its chance.
    runs_with_full_share: int = 1000
    # A space whose moves weigh this much in all gets half that share, so that a lone choice is not always forced.
    half_share_weight: float = 2
    # The weight of a choice that activates nothing, against 1 for one that does. The model learns it soon by itself.
    plain_choice_weight: float = 0.15
    # A longer choice would take up all the forced moves.
    max_branches: int = 30


@dataclass(frozen=True)
class Steps:
    """How descents move on the model."""

    # As shares of a range, one for each sweep: from coarse to fine.
    sizes: tuple[float, ...] = (0.3, 0.15, 0.07, 0.03, 0.01)
    # Now and then a step is much finer, so that an optimum can be placed to three digits.
    fine_probability: float = 0.15
    fine_factor: float = 0.1
    # Now and then it goes to an end of the range, where the model is least sure.
    end_probability: float = 0.15
    # Among so few values, any other is as near as a step.
    max_values_without_steps: int = 4
    # These bound the time of a sweep.
    moves_per_parameter: int = 4
    max_moves_per_sweep: int = 48
    # A forced move is applied to this many of the best starts, in case it is forbidden for one.
    starts_per_forced_move: int = 3


@dataclass(frozen=True)
class Pool:
    """Which instances and seeds are run, and for how long."""

    # Configurations share pairs, so that the model can tell a pair's effect from theirs.
    runs_per_pair: int = 6
    # Early rounds then do not fit one instance or seed alone.
    min_size: int = 4
    # A round draws on the latest instances and seeds only, which bounds its time.
    max_instances: int = 200
    max_seeds: int = 20
    # This share of the runs goes to all instances alike, in case one's weight is misjudged.
    even_share: float = 0.15
    # Under a budget of time, this share of it goes to all instances alike. The rest goes to those that take longest.
    even_share_of_time: float = 0.4


@dataclass(frozen=True)
class Capping:
    """When a new configuration's run is stopped, where the cost is a time."""

    # At this many times what a good run takes: slower ones are hardly ever the best.
    factor: float = 3.0
    # A good run is this quantile of the times.
    good_run_quantile: float = 0.3


@dataclass(frozen=True)
class ShortRuns:
    """How a fidelity is used."""

    # A short run takes this share of a full one, or the least that is allowed. More rungs between did no better.
    length: float = 1 / 9
    # A search opens with so many of them.
    first: int = 18
    # The share of the budget that goes to them if they predict full runs perfectly. It falls to none if they do not.
    max_share: float = 0.35
    # How much they tell is judged on so many of the best configurations: telling good from bad soon stops helping.
    compared_configurations: int = 15


@dataclass(frozen=True)
class Curves:
    """When a run that reports as it goes is stopped."""

    # It is judged so many times, evenly spaced by ratio...
    checkpoints: int = 6
    # ...from this share of its length on. Earlier reports show little but how it was initialised.
    first_share: float = 1 / 16
    # It is trusted to improve from there as much as this quantile of the finished runs did.
    gain_quantile: float = 0.7


@dataclass(frozen=True)
class Settings:
    """Each part of the planner takes its own group."""

    rounds: Rounds = Rounds()
    races: Races = Races()
    proposals: Proposals = Proposals()
    perturbation: Perturbation = Perturbation()
    steps: Steps = Steps()
    pool: Pool = Pool()
    capping: Capping = Capping()
    short_runs: ShortRuns = ShortRuns()
    curves: Curves = Curves()
    model: Expectations = field(default_factory=Expectations)
