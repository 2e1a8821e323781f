"""The design experiment, which sees only training problems; and which parts earn the gain there."""

from lshade._algorithms import designs
from reproduce.design_search import earlier_design, found, scenario, search
from reproduce.jobs import Job, tune, written
from reproduce.pages import Page
from tuner.inputs.values import brief
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import VERDICTS, gain_interval, signed

ABLATION_REPEATS = 2
OTHERS = ("L-SHADE", "ARRDE", "the design made on CEC2013 alone")

# The settings that go back to L-SHADE's together. A rule's own numbers go with the rule.
PARTS = {
    "population size and schedule": [
        *("init_rate", "init_scale", "init_by_budget", "init_least", "schedule", "final_size", "final_rate"),
        *("shrink_power", "shrink_boost", "reduction_count"),
    ],
    "restarts and refinements": ["restarts"],
    "refinements alone": ["refinements"],
    "finale": ["finale"],
    "p and the pull to the goal": ["p_best", "p_decay", "p_response", "pull_early", "pull_middle", "pull_late"],
    "centre pull and momentum": ["centre_pull", "momentum"],
    "selective pressure": ["pressure", "directed_share", "parents"],
    "second mutation": ["second_from"],
    "archive": ["archive", "archive_rate"],
    "rule for F": ["f_rule", "f_start", "f_scale", "f_base", "f_rise", "f_slope", "f_deviation", "f_cap_until"],
    "crossover along the axes": ["eigen_share"],
    "learning its share": ["eigen_learning"],
    "Cauchy perturbation": ["cauchy_share"],
    "CR and the memory": [
        *("crossover", "cr_start", "cr_deviation", "cr_floor_until", "cr_learnt", "lasting_terminal"),
        *("memory_size", "fixed_slot", "learning_rate", "averaging"),
    ],
    "bound repair": ["repair"],
    "selection": ["replaces", "ties", "instalments"],
}


def _ablation(niche: str) -> Job:
    """The shipped design, against some whole algorithms, and against itself with one part as in L-SHADE.

    Its few repeats could not measure each instance's standard deviation, so the logarithms are averaged as they are.
    """
    whole = designs()[niche]
    variants = {"designed": whole}
    variants |= zip(OTHERS, ({}, {"algorithm": "arrde"}, earlier_design(niche)), strict=True)
    for part, names in PARTS.items():
        variants[part] = {name: value for name, value in whole.items() if name not in names}
    searched = scenario(niche)
    document = {
        "compare": {name: {"target": searched["target"], "parameters": values} for name, values in variants.items()},
        "baseline": "designed",
        "test": {**searched["train"], "repeats": ABLATION_REPEATS},
    }
    return tune(f"ablation-{niche}", "compare", written(f"ablation-{niche}", document))


def _gain(job: Job, name: str) -> str:
    standing = job.comparison.standings[name]
    if standing.gain.low == standing.gain.high == 0:
        return "the same"
    is_clear = VERDICTS[standing.verdict] in ("better", "worse")
    return f"{signed(standing.gain.size)} ({gain_interval(standing.gain)}){' *' if is_clear else ''}"


def design() -> Page:
    niches = list(designs())
    searches = [search(niche) for niche in niches]
    space = searches[0].findings.scenario.space
    columns = [space.values(space.default), *designs().values()]
    rows = [[name, *(brief(own[name]) if name in own else None for own in columns)] for name in space.index]
    settings = Table(["setting", "L-SHADE", *niches], rows)
    same = sum(found(job) == own for job, own in zip(searches, designs().values(), strict=True))
    agreement = f"{same} of {len(niches)} searches find the shipped design"

    ablations = [_ablation(niche) for niche in niches]
    blocks: list[Block] = [
        Paragraph(
            "One search for each niche, with seed 1, on the real training problems and CEC2013. Each design is named "
            f"after the evaluations that it was made for. Their results are lshade/designs.yaml: {agreement}."
        ),
        Heading("Beside other algorithms"),
        Paragraph(
            "The gain from using another algorithm, in the mean of the error's logarithm to base 10, on the training "
            f"problems with {ABLATION_REPEATS} new seeds. So a negative figure speaks for the design. A star marks a "
            "95% interval that excludes zero."
        ),
        Table(["algorithm", *niches], [[name, *(_gain(job, name) for job in ablations)] for name in OTHERS]),
        Heading("Which parts earn the gain"),
        Paragraph(
            "Likewise, the gain from putting one part back as L-SHADE has it. Parts depend on each other, so the "
            "figures do not add up."
        ),
        Table(["part", *niches], [[part, *(_gain(job, part) for job in ablations)] for part in PARTS]),
        Heading("The designs"),
        settings,
    ]
    return Page("Designing a differential evolution", agreement, [*searches, *ablations], blocks, settings)
