"""Optuna's samplers: with constraints, with two objectives, or with the Hyperband pruner."""

import warnings
from typing import Any, NamedTuple

import optuna

from benchmarks.measurements.cases import Case
from benchmarks.measurements.rivals.trials import Trials
from benchmarks.search.rivals.optuna import suggest

# Its usual 50 would make NSGA-II a random search at these budgets.
NSGA_POPULATION = 10


class Optuna(NamedTuple):
    """Optuna with one of its samplers."""

    sampler: str

    def version(self) -> str:
        return f"Optuna {optuna.__version__}"

    def search(self, case: Case, seed: int) -> list[dict[str, Any]]:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        warnings.simplefilter("ignore")
        study = self._study(case, seed)
        study.enqueue_trial({d.name: d.default for d in case.data.dimensions})
        trials = Trials(case, seed)
        run = _run_with_pruning if case.job == "fidelity" else _run
        while run(case, study, trials):
            pass
        return trials.answer()

    def _study(self, case: Case, seed: int) -> Any:
        options: dict[str, Any] = {"seed": seed}
        if self.sampler == "NSGAIISampler":
            options["population_size"] = NSGA_POPULATION
        if case.job == "limits":
            options["constraints_func"] = lambda trial: [trial.user_attrs["excess"]]
        fidelity = case.data.fidelity
        return optuna.create_study(
            study_name=str(seed),  # Hyperband deals trials to brackets by it
            sampler=getattr(optuna.samplers, self.sampler)(**options),
            directions=["minimize"] * (2 if case.job == "front" else 1),
            pruner=optuna.pruners.HyperbandPruner(fidelity["from"], fidelity["to"]) if fidelity else None,
        )


def _run(case: Case, study: Any, trials: Trials) -> bool:
    trial = study.ask()
    if (means := trials.run(suggest(case.data.dimensions, trial))) is None:
        return False
    if case.job == "limits":
        trial.set_user_attr("excess", float(means[1] - case.limit))
    study.tell(trial, means.tolist() if case.job == "front" else means[0])
    return True


def _run_with_pruning(case: Case, study: Any, trials: Trials) -> bool:
    """It reports at each of Hyperband's rungs."""
    assert case.data.fidelity
    trial = study.ask()
    codes = suggest(case.data.dimensions, trial)
    step = case.data.fidelity["from"]
    full = case.data.fidelity["to"]
    while (means := trials.run(codes, step)) is not None:
        if step == full:
            study.tell(trial, means[0])
            return True
        trial.report(means[0], step)
        if trial.should_prune():
            study.tell(trial, state=optuna.trial.TrialState.PRUNED)
            return True
        step = min(3 * step, full)
    return False
