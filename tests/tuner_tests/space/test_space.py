from decimal import Decimal
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuner
from support.tuning import METHODS, drive, scenario_of
from tuner.scenario.loading import load
from tuner.space.expressions import evaluate, parse
from tuner.space.neighbourhood import moves, random_neighbour
from tuner.space.sampling import Sampler


def space_of(parameters, **more):
    return load({"parameters": parameters, **more}).scenario.space


def values_of(space, name):
    return [space.values(configuration)[name] for configuration in space.everything()]


def test_a_grid_keeps_its_end_point():
    assert values_of(space_of({"x": {"from": 0.7, "to": 1.0, "step": 0.1}}), "x") == [0.7, 0.8, 0.9, 1.0]
    with pytest.raises(tuner.InputError, match=r"1\.0 is off the grid, which has 0\.9 and 1\.1"):
        space_of({"x": {"from": 0.7, "to": 1.0, "step": 0.2}})


@given(st.integers(-999, 999), st.integers(1, 99), st.integers(0, 40), st.integers(0, 6))
def test_grids_are_exact_decimals(first, step, steps, places):
    expected = [float(Decimal(first + i * step).scaleb(-places)) for i in range(steps + 1)]
    entry = {"from": expected[0], "to": expected[-1], "step": float(Decimal(step).scaleb(-places))}
    assert values_of(space_of({"x": entry}), "x") == expected


def test_a_tiny_log_range_is_sampled_by_ratio():
    space = scenario_of("parameters: {x: {from: 1e-16, to: 1e-3, log: true}}").space
    rng = Random(1)
    sampler = Sampler(space)
    drawn = sorted(sampler.sample(rng)[0] for _ in range(1001))
    assert drawn[0] >= 1e-16 and drawn[-1] <= 1e-3
    assert 1e-10 < drawn[500] < 1e-9


def test_missing_defaults_are_the_middle_or_first_value():
    space = space_of({"a": ["x", "y", "z"], "b": [5, 1, 3], "c": {"from": 1, "to": 100, "type": "int", "log": True}})
    assert space.values(space.default) == {"a": "x", "b": 3, "c": 10}


def test_and_is_not_or():
    space = space_of(
        {
            "a": ["x", "y"],
            "b": ["x", "y"],
            "p": {"values": [1], "when": "a == 'x' and b == 'x'"},
            "q": {"values": [1], "when": "a == 'x' or b == 'x'"},
        }
    )
    assert space.values(space.configuration({"a": "x", "b": "y"})) == {"a": "x", "b": "y", "q": 1}


def test_a_test_on_an_inactive_parameter_is_unknown():
    space = space_of(
        {
            "a": ["x", "y"],
            "b": {"values": ["x", "y"], "when": {"a": ["x"]}},
            "p": {"values": [1], "when": "b != 'y'"},
            "n": {"values": [1], "when": "not b == 'y'"},
            "q": {"values": [1], "when": "b == 'x' or a == 'y'"},
        }
    )
    inactive = space.configuration({"a": "y"})
    assert space.values(inactive) == {"a": "y", "q": 1}
    assert space.values(space.changed(inactive, {0: 0})) == {"a": "x", "b": "x", "p": 1, "n": 1, "q": 1}


def test_ordered_text_compares_by_position():
    space = space_of(
        {"e": {"values": ["low", "mid", "high"], "ordered": True}, "x": {"values": [1], "when": "e > 'low'"}}
    )
    assert [space.values(c)["e"] for c in space.everything() if c[1] is not None] == ["mid", "high"]


def test_a_neighbour_differs_in_one_active_parameter():
    space = space_of({"a": ["x", "y", "z"], "b": {"values": [1, 2], "when": {"a": "y"}}, "c": [0, 1]})
    assert sorted(moves(space, space.default, Random(1))) == [(0, 1), (0, 2), (2, 1)]


def test_ends_may_depend_on_other_parameters():
    space = space_of({"n": {"from": 2, "to": 9, "type": "int"}, "k": {"from": 1, "to": "n - 1", "type": "int"}})
    rng, current = Random(1), space.default
    assert len(list(space.everything())) == sum(range(1, 9))
    for _ in range(300):
        current = random_neighbour(space, current, rng)
        assert 1 <= current[1] < current[0]


@pytest.mark.parametrize("method", METHODS)
def test_nothing_forbidden_is_ever_run(method):
    parameters = {
        "a": [0, 1],
        "b": [1, 2],
        "u": {"from": 0.0, "to": 1.0, "default": 0.1},
        "v": {"from": 0.0, "to": 1.0},
    }
    document = {"parameters": parameters, "forbidden": [{"a": 1, "b": 2}, "u + v > 1"], "search": {"method": method}}
    _, runs = drive(document, lambda c, *_: -sum(c.values()), runs=200)
    assert len(runs) == 200
    assert not [c for run in runs if ((c := run.configuration)["a"], c["b"]) == (1, 2) or c["u"] + c["v"] > 1 + 1e-14]


def test_rules_that_leave_almost_nothing_end_with_a_message():
    document = {"parameters": {"u": {"from": 0.0, "to": 1.0, "default": 0.0}}, "forbidden": "u > 1e-12"}
    with pytest.raises(tuner.InputError, match="reject nearly every"):
        drive(document, lambda *_: 0, runs=20)


@given(
    st.integers(-5, 5),
    st.integers(1, 5),
    st.sampled_from(["+", "-", "*", "//", "%"]),
    st.sampled_from(["<", "==", ">="]),
)
def test_expressions_mean_what_they_do_in_python(a, b, operation, comparison):
    text = f"a {operation} b {comparison} 2 and not -3 < a <= 0 or max(a, b) in [4, 5]"
    assert evaluate(parse(text), {"a": a, "b": b}) == eval(text)


@pytest.mark.parametrize("text", ["__import__('os').getcwd()", "a.real", "[x for x in a]", "(" * 500 + "a" + ")" * 500])
def test_expressions_are_never_run_as_code(text):
    with pytest.raises(tuner.InputError, match="cannot read the expression"):
        parse(text)


@pytest.mark.parametrize("method", ["guided", "focused"])
def test_large_spaces_and_instance_sets_work(method):
    parameters = {f"x{i}": {"from": 0.0, "to": 1.0} for i in range(1000)} | {"g": {"from": 1, "to": 10**6, "step": 1}}
    document = {
        "parameters": parameters,
        "train": {"grid": {"i": {"from": 1, "to": 100_000}}},
        "search": {"method": method},
    }
    search, runs = drive(document, lambda c, *_: c["g"], runs=30)
    assert len(runs) == 30 and len(search.best) == 1001
