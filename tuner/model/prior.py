"""What is expected of the hyperparameters before any run. Their logarithms are normal."""

from dataclasses import dataclass

import numpy as np

from tuner.model.encoding import Encoding
from tuner.model.kernel import Variances
from tuner.statistics.arrays import Floats

# Deviations of the logarithms. The noise's is widest, since targets range from none to nothing else.
LOG_DEVIATIONS = Variances(
    joint=1.5,
    joint_by_instance=1.5,
    joint_by_features=1.5,
    configuration=2.0,
    instance=1.5,
    cell=1.5,
    seed=2.5,
    noise=3.0,
)
# The median and the log deviation of a deterministic target's noise. It only keeps the matrices well conditioned.
EXACT_NOISE = (1e-5, 0.5)


@dataclass(frozen=True)
class Expectations:
    """A response has variance 1, so the medians are shares of that."""

    joint: float = 0.3
    by_instance: float = 0.15
    configuration: float = 0.005
    noise: float = 0.01
    # These three are for all parameters together, which share them: so most of many are expected to matter little.
    trend: float = 0.1
    detail: float = 0.01
    relevance: float = 5.0
    # Log deviations of those three: for each one alone...
    own_deviation: float = 1.1
    # ...and for a parameter's three together, since one that matters in one way is likely to matter in the others.
    parameter_deviation: float = 1.3
    # A conditional parameter has few runs to show its effect in, and shares the variance with fewer others.
    conditional_share: float = 3.0


class Prior:
    """The logarithms are their medians plus a sum of *scores*, each of which is standard normal."""

    def __init__(self, expected: Expectations, encoding: Encoding, *, is_noisy: bool) -> None:
        parameters = encoding.space.parameters
        weights = np.where([bool(parameter.parents) for parameter in parameters], expected.conditional_share, 1.0)
        shares = weights[encoding.term_owners] / len(parameters)
        noise, noise_deviation = (expected.noise, LOG_DEVIATIONS.noise) if is_noisy else EXACT_NOISE
        variances = Variances(
            joint=expected.joint,
            joint_by_instance=expected.by_instance,
            joint_by_features=expected.by_instance,
            configuration=expected.configuration,
            instance=expected.by_instance,
            cell=expected.by_instance,
            seed=noise / 10,
            noise=noise,
        )
        by_term = np.outer([expected.trend, expected.detail, expected.relevance], shares)
        self.medians: Floats = np.log(np.append(variances, by_term))
        own_deviations = np.full(by_term.size, expected.own_deviation)
        self._deviations = np.append(LOG_DEVIATIONS._replace(noise=noise_deviation), own_deviations)
        self._expected = expected
        self._shape = by_term.shape
        self.score_count = len(self.medians) + len(shares)

    def logs(self, scores: Floats) -> Floats:
        own, of_terms = np.split(scores, [len(self.medians)])
        shared = np.broadcast_to(self._expected.parameter_deviation * of_terms, self._shape)
        return np.asarray(self.medians + self._deviations * own + np.append(np.zeros(len(Variances._fields)), shared))

    def by_scores(self, by_logs: Floats) -> Floats:
        """Turns a gradient by the logarithms into one by the scores."""
        by_term = by_logs[len(Variances._fields) :].reshape(self._shape)
        of_terms = self._expected.parameter_deviation * by_term.sum(axis=0)
        return np.concatenate([self._deviations * by_logs, of_terms])
