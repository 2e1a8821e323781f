import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuner
from support.shared import ROOT
from support.tuning import scenario_of, write
from tuner.inputs.values import describe
from tuner.provenance.inspection import inspect_targets
from tuner.scenario.loading import load
from tuner.scenario.yaml_files import read_yaml, write_yaml

GOOD = """\
target:
  python: lshade:run
parameters:
  p_best: {from: 0.05, to: 0.15, step: 0.01, default: 0.1}
  schedule: {values: [linear, halving]}
budget: {runs: 10}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("budget", "budgte", 6, "did you mean `budget`"),
        ("default", "Default", 4, "did you mean `default`"),
        ("default: 0.1", "default: 0.105", 4, "nearest value is 0.1"),
        ("default: 0.1", "default: 0,1", 4, "decimals with a point"),
        ("to: 0.15", "to: 0.01", 4, "empty; swap the ends"),
        ("from: 0.05, to: 0.15, step: 0.01, default: 0.1", "from: 0, to: 1", 4, "`type: int` or `type: real`"),
        ("0.1}\n  schedule: {", "0.1, when: {schedule: linear}}\n  schedule: {when: p_best > 0, ", 4, "cycle"),
        ("halving]", "halving], when: {pbest: 0.1}", 5, "did you mean `p_best`"),
        ("0.1}", "0.1, when: \"schedule == 'lineer'\"}", 4, "did you mean `linear`"),
        ("halving]", "linear]", 5, "listed twice"),
        ("lshade:run", "lshaed:run", 2, "cannot import"),
        ("lshade:run", "math:sqrt", 2, "(configuration, instance, seed)"),
        ("lshade:run", "lshade:run\n  cutoff: 3 parsecs", 3, "like 500ms"),
        ("lshade:run", "lshade:run\n  memory: 4000", 3, "like 500MB"),
        ("python: lshade:run", "command: ./solve {seed}", 2, "never reaches the program"),
        ("python: lshade:run", "command: ./solve {parameters} {sede}", 2, "did you mean `seed`"),
        ("python: lshade:run", "command: ./solve {parameters} | tail", 2, "no shell"),
        ("budget: {runs: 10}", "fixed: {varaint: paper}", 6, "did you mean `variant`"),
        ("budget: {runs: 10}", "compare: {a: {parameters: {pbest: 0.1}}}", 6, "did you mean `p_best`"),
        ("budget: {runs: 10}", "compare: {tuned: {}}", 6, "reserved"),
        ("budget: {runs: 10}", "forbidden: [{p_best: 0.1}]", 6, "default configuration is forbidden"),
        (
            "budget: {runs: 10}",
            "forbidden: [{p_best: 0.05}]\ncompare: {a: {parameters: {p_best: 0.05}}}",
            7,
            "forbidden",
        ),
        ("budget: {runs: 10}", "objective: {aggregate: par10}", 6, "set `target.cutoff`"),
        ("budget: {runs: 10}", "train: {files: '*.cnf'}", 6, "no file matches"),
        ("budget: {runs: 10}", "train: {grid: {a: {from: 1, to: 1e9, step: 1}}}", 6, "more than 1,000,000"),
        ("budget: {runs: 10}", "test: {by: size}", 6, "no attribute `size`"),
        ("runs: 10", "runs: 10, runs: 20", 6, "given twice"),
        ("runs: 10", "runs: 0", 6, "greater than or equal to 1"),
        ("runs: 10", "runs:10", 6, "space after the colon"),
        ("  python", "\tpython", 2, "not tabs"),
        ("p_best: ", "p_best:\xa0", 4, "no-break"),
        ("target:", "My scenario\ntarget:", 2, "put # before a title"),
        ("runs: 10", "runs: !!python/name:os.system x", 6, "tag"),
    ],
)
def test_a_fault_names_its_line_and_its_cure(old, new, line, words):
    with pytest.raises(tuner.InputError) as caught:
        inspect_targets(load(write("s.yaml", GOOD.replace(old, new))))
    assert str(caught.value).startswith(f"s.yaml:{line}: ") and words in str(caught.value)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("runs: 10", "runs: '10'").encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: f"# café\n\n---\n{text}\n\n".encode("cp1252"),
    ],
)
def test_files_read_alike_however_they_were_saved(saved):
    Path("s.yaml").write_bytes(saved(GOOD))
    assert load("s.yaml").scenario.settings == scenario_of(GOOD, "clean.yaml").settings


def test_values_are_the_text_typed():
    space = scenario_of("parameters: {x: {values: [on, no, 010, 1:30, 1.10, 1e-3, true, 2026-01-01]}}").space
    assert [space.values(c)["x"] for c in space.everything()] == [
        "on",
        "no",
        "010",
        "1:30",
        1.1,
        0.001,
        True,
        "2026-01-01",
    ]
    assert repr(space.spelled((4,))["x"]) == "1.10"


def test_limits_of_size_are_refused():
    bomb = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 40))
    for text, words in [
        (bomb, "aliases"),
        ("[" * 100_000, "nested"),
        ("#" * (2**25 + 1), "32 MB"),
        ("a: &a [*a]", "anchor"),
    ]:
        with pytest.raises(tuner.InputError, match=words):
            scenario_of(text)


def test_instances_of_every_kind():
    for name in "abcd":
        write(f"project/data/{name} 1.cnf", name)
    Path("project/list.txt").write_bytes(b'\xef\xbb\xbfdata/a 1.cnf\r\n;;\r\n\r\n# a note\r\n"data\\b 1.cnf"\r\n')
    for section, expected in {
        "instances: [1, two, {a: 3}]": [1, "two", {"a": 3}],
        "grid: {a: [1, 2], b: {from: 0.1, to: 0.2, step: 0.1}, c: x}": [
            {"a": a, "b": b, "c": "x"} for a in (1, 2) for b in (0.1, 0.2)
        ],
        "files: data/*.cnf": [f"data/{name} 1.cnf" for name in "abcd"],
        "list: list.txt": ["data/a 1.cnf", "data/b 1.cnf"],
    }.items():
        assert list(scenario_of(f"train:\n  {section}", "project/s.yaml").train.values) == expected
    write("project/list.txt", "Instances\ndata/a 1.cnf")
    with pytest.raises(tuner.InputError, match=r"list\.txt:1: there is no file `Instances`"):
        scenario_of("train: {list: list.txt}", "project/s.yaml")


def test_an_empty_parameter_file_is_refused():
    with pytest.raises(tuner.InputError, match="defines no parameter"):
        load({"parameters": write("p.pcs", "# nothing")})


def test_a_split_is_seeded_and_disjoint():
    def parts(seed):
        scenario = load({"train": {"instances": list(range(10))}, "test": {"split": 0.3}, "seed": seed}).scenario
        return list(scenario.train.values), list(scenario.test.instances.values)

    train, test = parts(1)
    assert len(test) == 3 and sorted(train + test) == list(range(10))
    assert parts(1) == (train, test) != parts(2)


@pytest.mark.parametrize("path", sorted((ROOT / "scenarios").glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_scenarios_load(path):
    loaded = load(path)
    inspect_targets(loaded)
    assert loaded.scenario.test and not loaded.scenario.warnings


SCALARS = st.none() | st.booleans() | st.integers(-9, 10**20) | st.floats(allow_nan=False) | st.text(max_size=6)


@given(st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=4), inner), max_leaves=8))
def test_what_is_written_reads_back(value):
    assert describe(read_yaml(write_yaml({"key": value}), "file")[0]) == describe({"key": value})


def test_the_reference_is_up_to_date():
    from docs.generate_reference import reference

    assert (ROOT / "docs" / "scenario.md").read_text() == reference()


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *(ROOT / "results").glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links and [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
