"""Runs' seeds."""

from enum import IntEnum

from tuner.inputs.values import digest

# A prime, so that any stride visits every seed once. Four times as many still lie below 2^31.
_SEEDS_PER_STAGE = 2**29 - 3


class StageName(IntEnum):
    """The step of a job that a run belongs to. The first four share no seed: each has its own remainder modulo 4."""

    SEARCH = 0
    TEST = 1
    VALIDATION = 2
    ABLATION = 3
    REFERENCE = 4  # the baseline's answer for a check. See `reference_seed`
    SIMPLIFICATION = 5  # it has the validation's seeds

    @property
    def word(self) -> str:
        return self.name.lower()


class Seeds:
    """An endless list of different seeds in [1, 2^31)."""

    def __init__(self, stage: StageName, scenario_seed: int, instance_key: str = "") -> None:
        bits = int(digest(f"{stage.value} {scenario_seed} {instance_key}"), 16)
        self._stage = stage.value
        self._first = bits >> 32
        self._stride = bits % (_SEEDS_PER_STAGE - 1) + 1

    def __getitem__(self, index: int) -> int:
        position = (self._first + index * self._stride) % _SEEDS_PER_STAGE
        return 4 * (position + 1) + self._stage


def reference_seed(scenario_seed: int, instance_key: str) -> int:
    """The last of the instance's validation seeds, which no validation reaches."""
    return Seeds(StageName.VALIDATION, scenario_seed, instance_key)[_SEEDS_PER_STAGE - 1]
