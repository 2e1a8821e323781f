"""Any input gives a scenario or a clear error."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuner
from support.tuning import write
from tuner.scenario.loading import load
from tuner.targets.replies import Locator, Reading, Reply

FILES = {
    "s.yaml": """
target: {command: "a {seed} {instance.a} {parameters}", cost: {regex: 'c(.*)'}, cutoff: 1s, success: {exit_codes: [0]}}
parameters:
  a: &x {values: [x, y], default: x, switch: "-a "}
  b: {from: 1, to: 9, step: 2, when: {a: [x]}}
  c: {from: 0.1, to: "b + 1", log: true, digits: 2, when: "b > 1 or not a in ['y']"}
forbidden: [{a: y, b: 3}, "c > 5"]
start: [{a: y}]
train: {grid: {a: [1, 2], b: {from: 1, to: 3}}}
test: {split: 0.5, repeats: 2, by: a, groups: {g: {a: [1, 2]}}}
compare: {p: {parameters: {a: y}, fixed: {z: 1}}}
objective: {aggregate: par10}
budget: {runs: 5, time: 1h}
""",
    "smac.txt": "algo = run x\nparamfile = p.pcs\nrun_obj = runtime\ncutoff_time = 5\ninstance_seed_file = seeds.txt\n",
    "p.pcs": "a {x, y} [x]\nb integer [1, 9] [2] log\nc [0, 1] [0.5]\nb | a in {x} && c > 0.1\n{a=y, c=1}\n",
    "seeds.txt": "12 one extra\n13 two\n",
    "irace.txt": 'parameterFile = "t.txt"\ntargetRunner <- "t.txt"\ninstances = c("a", 2)\nmaxExperiments = 2 * 50\n'
    'configurationsFile = "first.txt"\nboundMax = 5\n',
    "t.txt": 'a "-a " c ("x", y)\nb "" i,log (1, 9) | a %in% c("x")\nc "-c" r (0, "b")\n'
    "[forbidden]\nb > 8 & c < 1\n[global]\ndigits = 2",
    "first.txt": "a b c\nx 2 NA\n",
    "cs.yaml": "parameters: cs.json",
    "cs.json": '{"hyperparameters": [{"type": "categorical", "name": "a", "choices": [1, 2]}, {"type": "uniform_int", '
    '"name": "b", "lower": 1, "upper": 5}], "conditions": [{"type": "EQ", "child": "b", "parent": "a", "value": 1}]}',
}
SCENARIO_OF = {
    "p.pcs": "smac.txt",
    "seeds.txt": "smac.txt",
    "t.txt": "irace.txt",
    "first.txt": "irace.txt",
    "cs.json": "cs.yaml",
}
ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "1e300",
    "9" * 30,
    ".inf",
    "null",
    "true",
    "[]",
    "{}",
    "[[]]",
    "{a: {}}",
    '""',
    "\\",
    "é",
    "\n",
    "*x",
]


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=200)
@given(data=st.data())
def test_damaged_files(name, data):
    for other, text in FILES.items():
        write(other, text)
    tokens = re.findall(
        r"[\w.]+|\{[^{}]*\}|\[[^\[\]]*\]|.|\n" if data.draw(st.booleans()) else r"[\w.]+|.|\n", FILES[name]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        replacement = st.sampled_from(ODD) | st.sampled_from(tokens) | st.text(max_size=3)
        tokens[data.draw(st.integers(0, len(tokens) - 1))] = data.draw(replacement)
    Path(name).write_text("".join(tokens), encoding="utf-8")
    with suppress(tuner.InputError):
        space = load(SCENARIO_OF.get(name, name)).scenario.space
        assert space.recognise(space.values(space.default)) == space.default


@pytest.mark.parametrize("name", sorted({SCENARIO_OF.get(name, name) for name in FILES}))
def test_the_undamaged_files_load(name):
    for other, text in FILES.items():
        write(other, text)
    assert len(load(name).scenario.space.parameters) >= 2


@given(
    st.sampled_from(
        [
            (None, "last-number", ""),
            (None, "regex", "c=(.*)"),
            (None, "json", "a.b"),
            ("paramils", "runtime", ""),
            ("irace", "runtime", ""),
        ]
    ),
    st.lists(
        st.binary(max_size=4)
        | st.sampled_from([b"Result for SMAC:", b"SAT,", b"1,", b"c=", b'{"a":', b"}", b"nan", b"\n", b"1e999"])
    ),
)
def test_any_output_gives_a_finite_cost_or_a_cause(how, pieces):
    reply = Reply(Reading(how[0], Locator(*how[1:])))
    reply.feed(0, b"".join(pieces))
    outcome = reply.outcome(0, timed=False)
    assert outcome.cause if outcome.failed else abs(outcome.cost) < float("inf")
