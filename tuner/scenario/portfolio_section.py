"""A scenario's `features` and `portfolio`."""

from collections.abc import Mapping

from tuner.inputs.errors import Invalid, suggestion
from tuner.objective.goal import Goal
from tuner.runs.instances import Instances
from tuner.scenario import schema

# The name under which a portfolio's rule is tested.
PORTFOLIO = "portfolio"


def feature_source(settings: schema.Document, train: Instances) -> schema.Features | None:
    """Unless it is given, a portfolio looks at the keys in which the training instances differ."""
    section = settings.features
    if section is None and settings.portfolio:
        if not train.varying_attributes:
            raise Invalid("the instances have no keys that differ, so its rule needs `features`; add that", "portfolio")
        return schema.Features.model_construct(keys=train.varying_attributes)
    if section is None:
        return None
    if sum(given is not None for given in (section.file, section.keys, section.python)) != 1:
        raise Invalid("it takes one of `file`, `keys` and `python`", "features")
    first = train.values[0]
    known = dict.fromkeys([*(map(str, first) if isinstance(first, Mapping) else ()), *train.varying_attributes])
    if section.file in known:
        return schema.Features.model_construct(keys=[section.file])
    for name in (name for name in section.keys or () if name not in known):
        raise Invalid(f"the training instances have no key `{name}`; {suggestion(name, known)}", "features")
    return section


def refuse_conflicts_with_portfolio(settings: schema.Document, goal: Goal) -> None:
    conflicts = {
        "several objectives": goal.is_front,
        f"the method `{settings.search.method}`": settings.search.method != "guided",
        "`search.repeat`": settings.search.repeat > 1,
        "`budget.stop_at`": settings.budget.stop_at is not None,
        "`budget.patience`": settings.budget.patience,
        f"an entry of `compare` that is named `{PORTFOLIO}`": PORTFOLIO in settings.compare,
    }
    for what in (what for what, is_given in conflicts.items() if is_given and settings.portfolio):
        raise Invalid(f"a portfolio cannot be combined with {what}; remove one of the two", "portfolio")
