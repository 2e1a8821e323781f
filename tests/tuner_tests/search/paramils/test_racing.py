"""Hand-worked cases of the ParamILS paper's comparisons."""

import math

from tuner.objective.goal import Goal
from tuner.objective.objective import Objective
from tuner.runs.run import Outcome
from tuner.scenario.loading import load
from tuner.search.pairs import Pairs
from tuner.search.paramils.prefixes import Prefixes
from tuner.search.paramils.racing import Race
from tuner.search.problem import SearchProblem

A, B, C = (0,), (1,), (2,)


class Table:
    """A race on a table of costs, which notes each run as (configuration, pair, cap)."""

    def __init__(self, costs, fixed_runs=None, cap_limit=None, objective=None):
        space = load({"parameters": {"x": ["a", "b", "c"]}}).scenario.space
        problem = SearchProblem(
            space, Goal([objective or Objective()]), 1, 1, given_pairs=[(0, i) for i in range(20)], cap_limit=cap_limit
        )
        self.costs, self.prefixes = costs, Prefixes(problem, Pairs(problem), A)
        self.goal = problem.goal
        self.race = Race(problem, self.prefixes, fixed_runs)

    def play(self, racing):
        runs = []
        try:
            while True:
                for request in next(racing):
                    cost = self.costs[request.key.configuration][request.key.seed]
                    runs.append(
                        (request.key.configuration, request.key.seed, request.cap)[: 2 + (request.cap is not None)]
                    )
                    self.prefixes.record(self.goal.observe(request.key, Outcome.of_cost(cost), request.cap))
        except StopIteration as stop:
            return stop.value, runs


def test_a_challenger_is_dropped_once_its_prefix_is_worse():
    table = Table({A: [5, 5, 5, 5], B: [4, 7, 0, 0]})
    table.play(table.race.extend(A, 4))
    assert table.play(table.race.better(B, A)) == (False, [(B, 0), (B, 1)])


def test_a_winner_draws_level_and_then_gets_the_bonus():
    table = Table({A: [5] * 9, B: [9] * 9, C: [4] * 9})
    table.play(table.race.extend(A, 2))
    table.play(table.race.better(B, A))
    assert table.play(table.race.better(C, A)) == (True, [(C, 0), (C, 1), (C, 2), (C, 3)])
    assert table.prefixes.incumbent == C


def test_a_tie_goes_to_the_challenger_but_the_incumbent_stays_and_gets_each_pair_first():
    table = Table({A: [5] * 9, B: [5] * 9})
    table.play(table.race.extend(A, 1))
    assert table.play(table.race.better(B, A)) == (True, [(B, 0), (A, 1), (B, 1)])
    assert table.prefixes.incumbent == A


def test_there_is_no_tolerance():
    table = Table({A: [2e-8] * 9, B: [3e-8] * 9})
    table.play(table.race.extend(A, 1))
    assert table.play(table.race.better(B, A))[0] is False


def test_basic_ils_compares_on_exactly_n_pairs():
    table = Table({A: [5, 5, 5], B: [9, 2, 3]}, fixed_runs=3)
    assert table.play(table.race.better(B, A)) == (True, [(c, i) for c in (A, B) for i in range(3)])


def test_a_capped_run_is_no_cost_and_is_made_again_when_more_is_allowed():
    table = Table({A: [1, 1, 1], B: [1, 5, 0], C: [4, 1, 0]}, fixed_runs=3, cap_limit=10)
    assert table.play(table.race.better(B, A))[1][3:] == [(B, 0, 3), (B, 1, 2)]
    assert table.prefixes.count(B) == 1
    assert table.play(table.race.extend(B, 3)) == (True, [(B, 1, 5), (B, 2, 0.01)])  # up to twice the incumbent


def test_fewer_failures_beat_lower_costs_in_either_direction():
    for objective in (Objective(), Objective(maximize=True)):
        table = Table({A: [objective.sign * 100] * 2, B: [0, math.nan]}, fixed_runs=2, objective=objective)
        assert table.play(table.race.better(B, A))[0] is False
