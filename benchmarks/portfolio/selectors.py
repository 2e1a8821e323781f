"""Ways from the training instances to a configuration for each other instance."""

import itertools
from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer

import tuner
from benchmarks.portfolio.sets import Measured
from tuner.statistics.arrays import Bools, Ints


def features_of(data: Measured, instance: int) -> dict[str, float]:
    return {f"f{place}": value for place, value in enumerate(data.features[instance].tolist())}


def searched(data: Measured, training: Bools, runs: int, seed: int, **keys: Any) -> tuner.Search:
    """A finished search. `keys` are added to its scenario."""
    scenario = {
        "target": {"deterministic": True},
        "parameters": data.parameters(),
        "train": {"instances": np.flatnonzero(training)},
        "features": lambda instance: features_of(data, instance),
    }
    search = tuner.Search(scenario | keys, runs=runs, seed=seed)
    while not search.done:
        for run in search.ask(runs):
            search.tell(run, data.costs[run.instance, data.configurations.index(run.configuration)])
    return search


def choices_of(search: tuner.Search, data: Measured, instances: Bools) -> Ints:
    chosen = (search.choose(features_of(data, instance)) for instance in np.flatnonzero(instances).tolist())
    return np.array(list(map(data.configurations.index, chosen)))


def pairwise_forest(data: Measured, training: Bools) -> Ints:
    """As in SATzilla 2012 (Xu et al.): a forest for each pair, with examples weighed by cost; then a vote."""
    features = SimpleImputer().fit(data.features[training]).transform(data.features)
    costs = data.costs[training]
    votes = np.zeros(((~training).sum(), costs.shape[1]))
    for first, second in itertools.combinations(range(costs.shape[1]), 2):
        differences = costs[:, first] - costs[:, second]
        forest = RandomForestClassifier(random_state=1).fit(features[training], differences < 0, np.abs(differences))
        first_wins = forest.predict(features[~training])
        votes[:, first] += first_wins
        votes[:, second] += ~first_wins
    return np.asarray(votes.argmax(axis=1))
