"""Switches that are there or not, and the names of placeholders."""

import pytest

import tuner
from tuner.scenario.loading import load

PARAMETERS = {
    "unroll": {"type": "bool", "default": "no", "switch": ["-funroll-loops", "-fno-unroll-loops"]},
    "lto": {"type": "bool", "switch": "-flto"},
    "cache": {"type": "bool", "default": True},
}


def words(command, parameters=PARAMETERS, **values):
    scenario = load({"target": {"command": command}, "parameters": parameters}).scenario
    return scenario.target.command.fill(scenario.space.values(scenario.space.configuration(values)), None, {})


def test_a_boolean_has_two_switches_or_one_or_a_value():
    assert words("gcc {parameters}") == ["gcc", "-fno-unroll-loops", "--cache", "true"]
    assert words("gcc {parameters}", unroll=True, lto=True, cache=False)[1:] == [
        *("-funroll-loops", "-flto", "--cache", "false")
    ]


def test_a_boolean_that_stands_alone_is_its_switch():
    assert words("gcc -c {lto} {unroll} -DCACHE={cache}") == ["gcc", "-c", "-fno-unroll-loops", "-DCACHE=true"]


@pytest.mark.parametrize("name", ["port", "build", "worker", "artifacts", "run_id"])
def test_a_parameter_hides_a_placeholder_of_its_name(name):
    assert words(f"serve {{{name}}}", {name: [7, 8]}) == ["serve", "7"]


@pytest.mark.parametrize("entry", [{"values": [1, 2], "switch": ["-a", "-b"]}, {"type": "bool", "switch": ["-a"]}])
def test_two_switches_are_for_a_boolean(entry):
    with pytest.raises(tuner.InputError, match=r"parameters\.x\.switch: found"):
        words("gcc {parameters}", {"x": entry})
