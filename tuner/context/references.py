"""The check `same`: a run's answer must agree with the baseline's on that instance.

The baseline's answer comes from a reference run, which is made before any other on the instance. It has a seed of
its own, so what counts as wrong does not depend on the order in which runs finish.
"""

from tuner.execution.dispatch import Dispatcher
from tuner.inputs.values import text_of
from tuner.journal.workspace import Workspace
from tuner.runs.run import Outcome, Request, RunKey, Status, as_measurement
from tuner.runs.seeds import reference_seed
from tuner.scenario.scenario import Scenario
from tuner.targets.agreement import Agreement
from tuner.targets.target import Arguments, Target

_Start = tuple[Request[int], Target, Arguments]


class References:
    """Holds runs back until their instance's reference is known, and then judges them by it."""

    def __init__(self, scenario: Scenario, dispatcher: Dispatcher, workspace: Workspace) -> None:
        self._scenario = scenario
        self._dispatcher = dispatcher
        self._workspace = workspace
        self._held: dict[RunKey[int], list[_Start]] = {}  # by the reference run that they wait for
        self._checks: dict[RunKey[int], tuple[Agreement, RunKey[int], _Start]] = {}  # each with its reference run

    @property
    def held_slots(self) -> int:
        """Workers that are kept free for held runs. A reference run uses one of them meanwhile."""
        return sum(len(held) - 1 for held in self._held.values())

    def start(self, request: Request[int], target: Target, arguments: Arguments) -> None:
        if target.agreement is None or request.key.fidelity is not None:  # a short run may well answer otherwise
            self._dispatcher.start(request, target, arguments)
            return
        baseline = self._scenario.reference_contender()
        seed = reference_seed(self._scenario.settings.seed, arguments.instance.key)
        reference = RunKey(self._workspace.contender_id(baseline), request.key.instance, seed)
        self._checks[request.key] = target.agreement, reference, (request, target, arguments)
        if self._workspace.state.runs.find(reference):
            self._dispatcher.start(request, target, arguments)
            return
        if reference not in self._held:
            self._dispatcher.start(Request(reference), baseline.target, Arguments(baseline.values, arguments.instance))
        self._held.setdefault(reference, []).append((request, target, arguments))

    def awaits(self, key: RunKey[int]) -> bool:
        return key in self._held

    def release(self, reference: RunKey[int]) -> None:
        for start in self._held.pop(reference):
            self._dispatcher.start(*start)

    def checked(self, key: RunKey[int], outcome: Outcome) -> Outcome:
        """Where the baseline has no answer, there is nothing to check against. A long answer is cut afterwards."""
        if key not in self._checks:  # of these, only a short run can have a whole answer
            return outcome if key.fidelity is None else _with_answer_cut(outcome)
        agreement, reference_key, start = self._checks.pop(key)
        reference = self._workspace.state.runs.find(reference_key)
        name = agreement.measurement
        expected = reference.outcome.measurements.get(name) if reference else None
        if outcome.status is not Status.OK or expected is None or agreement.holds(outcome.measurements[name], expected):
            return _with_answer_cut(outcome)
        own, baselines = (text_of(as_measurement(answer)) for answer in (outcome.measurements[name], expected))
        cause = f"its `{name}` is {own}, and the baseline's is {baselines}"
        return outcome._replace(
            status=Status.WRONG, measurements={}, cause=cause, call=self._dispatcher.call_text(*start, outcome)
        )

    def cancel(self) -> None:
        self._held.clear()
        self._checks.clear()


def _with_answer_cut(outcome: Outcome) -> Outcome:
    return outcome._replace(measurements={name: as_measurement(value) for name, value in outcome.measurements.items()})
