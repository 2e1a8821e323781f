"""The guesses that decide which runs start early."""

import itertools
import math

import pytest

from tuner.objective.objective import Objective
from tuner.runs.run import Outcome, Request, RunKey, RunRecord
from tuner.search.speculation import Guesses

UNSEEN = (2, 2)


def cost(configuration, instance):
    return 1000 + 50 * instance + 3 * configuration[0] - 7 * configuration[1]


def taught(objective):
    guesses = Guesses(objective)
    for seed, configuration, instance in itertools.product(range(30), itertools.product(range(3), repeat=2), range(3)):
        if configuration != UNSEEN:
            guesses.learn(
                RunRecord(0, RunKey(configuration, instance, seed), Outcome.of_cost(cost(configuration, instance)))
            )
    return guesses


def test_a_new_configuration_is_guessed_from_its_values_and_a_little_worse():
    low, high = (
        taught(Objective(maximize=maximize)).guess(Request(RunKey(UNSEEN, 1, 0))).values[0]
        for maximize in (True, False)
    )
    assert low < high
    assert (low + high) / 2 == pytest.approx(cost(UNSEEN, 1), abs=2)  # the mean on this instance is 3.5 away


def test_a_guess_past_the_cap_is_a_capped_run():
    guesses = taught(Objective())
    assert guesses.guess(Request(RunKey(UNSEEN, 1, 0), cap=1000)).is_capped
    assert guesses.guess(Request(RunKey(UNSEEN, 0, 0), cap=1000)).values[0] < 1000


def test_with_nothing_known_a_run_is_guessed_to_fail():
    assert math.isnan(Guesses(Objective()).guess(Request(RunKey(UNSEEN, 0, 0))).values[0])
