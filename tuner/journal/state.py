"""What a journal's records add up to."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tuner.inputs.values import canonical
from tuner.journal import records
from tuner.runs.run import RunRecord
from tuner.runs.seeds import StageName
from tuner.runs.table import RunTable


class SearchStep(NamedTuple):
    """A search has taken in a run, under this cap."""

    run: RunRecord[int]
    cap: float | None
    new_incumbent: int | None


@dataclass
class SearchState:
    """One search, over all its resumes. Configurations are named by their ids."""

    signature: str = ""  # of all that decides which runs it asks for
    steps: list[SearchStep] = field(default_factory=list)
    runs: list[RunRecord[int]] = field(default_factory=list)  # the extra ones too
    incumbent: int | None = None
    handover: tuple[int, int] | None = None  # the number of steps, and the incumbent, that its method took over
    elapsed: float = 0.0
    target_seconds: float = 0.0
    ending: str | None = None
    finalists: list[int] = field(default_factory=list)
    scenario: records.ScenarioLine | None = None  # under which it last stopped

    @property
    def extra_runs(self) -> int:
        """Made early by idle workers, and then never asked for."""
        return len(self.runs) - len({step.run.number for step in self.steps})

    def incumbents(self) -> dict[int, int]:
        """Each new one, by the runs spent when it took its place. The search's answer takes it at the end."""
        changes = {spent: step.new_incumbent for spent, step in enumerate(self.steps, start=1) if step.new_incumbent}
        has_other_answer = self.finalists and self.finalists[0] != self.incumbent
        return changes | ({len(self.steps): self.finalists[0]} if has_other_answer else {})


class Plan(NamedTuple):
    """A finished stage's runs, as instances' ids with seeds, and the scenario that asked for them."""

    pairs: list[list[int]]
    scenario: records.ScenarioLine


class JournalState:
    """The table of runs, the values behind its ids, and how far each stage has come."""

    def __init__(self) -> None:
        self.scenarios: list[records.ScenarioLine] = []
        self.configurations: dict[int, dict[str, Any]] = {}
        self.configuration_ids: dict[tuple[str | None, str], int] = {}  # by the target's digest and the values
        self.instances: dict[int, Any] = {}
        self.instance_keys: dict[int, str] = {}
        self.instance_ids: dict[str, int] = {}
        self.features: records.FeaturesLine | None = None
        self.runs = RunTable[int]()
        self.retried: list[RunRecord[int]] = []  # crashes that were made again
        self.last_run_number = 0  # runs that a retry has set aside keep theirs
        self.searches: dict[int, SearchState] = {}
        self.open_offers: dict[int, records.OfferedLine] = {}  # runs that a caller still owes, by id
        self.offer_count = 0
        self.enqueued: list[records.EnqueuedLine] = []
        self.noise: records.NoiseLine | None = None
        self.front: records.FrontLine | None = None
        self.tuned: records.TunedLine | None = None
        self.simplified: records.SimplifiedLine | None = None
        self.portfolio: records.PortfolioLine | None = None
        self.machines: list[records.MachineLine] = []
        self.plans: dict[StageName, Plan] = {}
        self.skipped: dict[str, str] = {}
        self.ablation: records.AblationLine | None = None
        self.gave_up: StageName | None = None

    @property
    def scenario(self) -> records.ScenarioLine:
        return self.scenarios[-1]

    def apply(self, record: records.AnyLine) -> None:
        """A record that makes no sense where it stands raises a ValueError."""
        if not self.scenarios and not isinstance(record, records.ScenarioLine):
            raise ValueError("a journal begins with its scenario")
        getattr(self, f"_on_{record.type}")(record)

    def _on_scenario(self, record: records.ScenarioLine) -> None:
        self.scenarios.append(record)
        if record.accepted:  # searches keep their runs, but what judges their result is measured again
            for run in self.runs:
                self.runs.outdate(run.key)

    def _on_configuration(self, record: records.ConfigurationLine) -> None:
        _check_follows(record.type, record.id, len(self.configurations))
        self.configurations[record.id] = record.values
        self.configuration_ids[record.target, canonical(record.values)] = record.id

    def _on_instance(self, record: records.InstanceLine) -> None:
        _check_follows(record.type, record.id, len(self.instances))
        key = canonical(record.value)
        self.instances[record.id] = record.value
        self.instance_keys[record.id] = key
        self.instance_ids[key] = record.id

    def _on_features(self, record: records.FeaturesLine) -> None:
        if any(len(row) != len(record.names) for row in record.rows.values()):
            raise ValueError("a row of features is not as long as their names")
        self.features = record

    def _on_run(self, record: records.RunLine) -> None:
        _check_follows(record.type, record.run, self.last_run_number)
        _check_known("configuration", record.configuration, self.configurations)
        _check_known("instance", record.instance, self.instances)
        run = record.as_run()
        self.last_run_number = run.number
        if record.offer is not None:
            _check_known("offer", record.offer, self.open_offers)
            del self.open_offers[record.offer]
        if record.retried:
            self.retried.append(run)
            return
        self.runs.add(run)
        if run.stage is StageName.SEARCH:
            search = self._search(record.search)
            search.runs.append(run)
            search.elapsed = record.elapsed or search.elapsed
            search.target_seconds += run.outcome.seconds

    def _search(self, index: int) -> SearchState:
        _check_known("search", index, self.searches)
        return self.searches[index]

    def _on_search(self, record: records.SearchLine) -> None:
        _check_known("configuration", record.incumbent, self.configurations)
        search = self.searches.setdefault(record.search, SearchState())
        search.signature = record.signature
        search.incumbent = record.incumbent
        search.handover = (len(search.steps), record.incumbent) if search.steps else None
        self._reopen(search)

    def _on_asked(self, record: records.AskedLine) -> None:
        _check_known("run", record.run, self.runs)
        search = self._search(record.search)
        if record.incumbent is not None:
            _check_known("configuration", record.incumbent, self.configurations)
            search.incumbent = record.incumbent
        search.steps.append(SearchStep(self.runs[record.run], record.cap, record.incumbent))
        self._reopen(search)

    def _on_offered(self, record: records.OfferedLine) -> None:
        _check_follows(record.type, record.id, self.offer_count)
        _check_known("configuration", record.configuration, self.configurations)
        _check_known("instance", record.instance, self.instances)
        self.offer_count = record.id
        self.open_offers[record.id] = record

    def _on_enqueued(self, record: records.EnqueuedLine) -> None:
        _check_known("configuration", record.configuration, self.configurations)
        self.enqueued.append(record)

    def _reopen(self, search: SearchState) -> None:
        """It has moved, so all that followed from its result is void."""
        search.ending = None
        search.finalists = []
        self.noise = self.front = self.tuned = self.simplified = self.portfolio = None
        self.plans.pop(StageName.VALIDATION, None)
        self.plans.pop(StageName.TEST, None)

    def _on_stopped(self, record: records.StoppedLine) -> None:
        search = self._search(record.search)
        search.elapsed = record.elapsed
        search.target_seconds = record.target_seconds
        search.ending = record.ending
        for number in record.finalists:
            _check_known("configuration", number, self.configurations)
        search.finalists = record.finalists
        search.scenario = self.scenario

    def _on_noise(self, record: records.NoiseLine) -> None:
        self.noise = record

    def _on_outdated(self, record: records.OutdatedLine) -> None:
        for number in record.runs:
            _check_known("run", number, self.runs)
            self.runs.outdate(self.runs[number].key)

    def _on_front(self, record: records.FrontLine) -> None:
        for number, _ in zip(record.candidates, record.usages, strict=True):
            _check_known("configuration", number, self.configurations)
        self.front = record

    def _on_tuned(self, record: records.TunedLine) -> None:
        _check_known("configuration", record.configuration, self.configurations)
        if self.tuned is None or self.tuned.configuration != record.configuration:
            self.simplified = None
        self.tuned = record

    def _on_simplified(self, record: records.SimplifiedLine) -> None:
        _check_known("configuration", record.configuration, self.configurations)
        self.simplified = record

    def _on_portfolio(self, record: records.PortfolioLine) -> None:
        for number, _ in zip(record.members, record.usages, strict=True):
            _check_known("configuration", number, self.configurations)
        if self.features is None or len(record.members) != (len(record.rule.losses) if record.rule else 1):
            raise ValueError("the portfolio's rule does not fit its members, or has no features")
        self.portfolio = record

    def _on_machine(self, record: records.MachineLine) -> None:
        self.machines.append(record)

    def _on_plan(self, record: records.PlanLine) -> None:
        for instance, _ in record.pairs:
            _check_known("instance", instance, self.instances)
        self.plans[record.stage] = Plan(record.pairs, self.scenario)

    def _on_skipped(self, record: records.SkippedLine) -> None:
        self.skipped = record.reasons

    def _on_ablation(self, record: records.AblationLine) -> None:
        for number in record.path:
            _check_known("configuration", number, self.configurations)
        self.ablation = record

    def _on_gave_up(self, record: records.GaveUpLine) -> None:
        self.gave_up = record.stage

    def _on_retry(self, record: records.RetryLine) -> None:
        self.gave_up = None
        self.runs.remove(lambda run: run.stage is StageName.REFERENCE and run.outcome.failed)
        if record.stage is not StageName.SEARCH:
            self.runs.remove(lambda run: run.stage is record.stage and run.outcome.failed)
            return
        set_aside = set()
        for index, search in list(self.searches.items()):
            if all(step.run.outcome.failed for step in search.steps):
                set_aside |= {run.number for run in self.searches.pop(index).runs}
        self.runs.remove(lambda run: run.number in set_aside)


def _check_follows(kind: str, number: int, last: int) -> None:
    if number != last + 1:
        raise ValueError(f"{kind} {number} follows {last}")


def _check_known(kind: str, number: int, known: Container[int]) -> None:
    if number not in known:
        raise ValueError(f"it names the {kind} {number}, which no earlier line has")
