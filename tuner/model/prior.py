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
    # The deviation of their logarithms: wide enough for one parameter to take nearly all.
    parameter_deviation: float = 1.5


class Prior:
    """The logarithms are their medians plus so many deviations: their *scores*, which are standard normal."""

    def __init__(self, expected: Expectations, encoding: Encoding, *, is_noisy: bool) -> None:
        shares = np.full(len(encoding.term_owners), 1 / len(encoding.space.parameters))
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
        of_terms = np.full(by_term.size, expected.parameter_deviation)
        self.deviations: Floats = np.append(LOG_DEVIATIONS._replace(noise=noise_deviation), of_terms)

    def logs(self, scores: Floats) -> Floats:
        return self.medians + self.deviations * scores
