"""A job's portfolio: its members, whom they serve, and how its rule stands against the single best."""

from functools import cached_property

from tuner.findings.comparison import Comparison
from tuner.inputs.values import describe
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import PortfolioLine
from tuner.objective.verdict import Judgement, Verdict
from tuner.runs.instances import Instances
from tuner.scenario.portfolio_section import PORTFOLIO
from tuner.scenario.scenario import DEFAULT, TUNED
from tuner.selection.saved import FORMAT, Member, SavedPortfolio
from tuner.space.space import Configuration


class Portfolio:
    """If a member has given a wrong answer since the search, the single best takes over."""

    def __init__(
        self, job: RecordedJob, record: PortfolioLine, single: tuple[Configuration, str | None], test: Comparison | None
    ) -> None:
        """`single` is the single best, with its line to paste."""
        self._job = job
        self._record = record
        self._test = test if test and test.has_portfolio and not test.repeats_training else None
        members = list(filter(None, map(job.configuration, record.members)))
        self.is_barred = len(members) > 1 and any(job.is_barred(job.scenario.contender(one)) for one in members)
        self.rule = None if self.is_barred else job.rule
        self.members = members if self.rule else [single[0]]
        self.usages: list[str | None] = [*record.usages] if self.rule else [single[1]]
        self.outline = record.outline if self.rule else []

    @cached_property
    def against_single_best(self) -> Judgement | None:
        return self._test.judgement(PORTFOLIO, TUNED) if self._test else None

    @cached_property
    def is_recommended(self) -> bool:
        """It must beat the default, and also the single best unless that does not: one configuration is simpler."""
        if self.rule is None or self._test is None or self.against_single_best is None:
            return self.rule is not None
        if self._test.judgement(PORTFOLIO, DEFAULT).verdict is not Verdict.BETTER:
            return False
        if self.against_single_best.verdict is Verdict.NO_DIFFERENCE:
            return self._test.judgement(TUNED, DEFAULT).verdict is not Verdict.BETTER
        return self.against_single_best.verdict is Verdict.BETTER

    @property
    def is_tested(self) -> bool:
        return self._test is not None

    @cached_property
    def served(self) -> dict[str, list[list[str]]]:
        """For training and the test: the labels of each member's instances."""
        named = zip(("training", "test"), self._job.scenario.instance_sets, strict=False)
        return {name: self._by_member(instances) for name, instances in named}

    def _by_member(self, instances: Instances) -> list[list[str]]:
        choices = self._job.choices(instances) if self.rule else {}
        labels: list[list[str]] = [[] for _ in self.members]
        for instance in instances:
            labels[choices.get(instance.key, 0)].append(instances.label(instance))
        return labels

    def saved(self) -> SavedPortfolio:
        space = self._job.scenario.space
        members = [
            Member(configuration=describe(space.values(member)), usage=usage)
            for member, usage in zip(self.members, self.usages, strict=True)
        ]
        rule = self._record.rule if self.rule else None
        features = tuple(line.names) if (line := self._job.state.features) else ()
        return SavedPortfolio(format=FORMAT, members=members, rule=rule, features=features)
