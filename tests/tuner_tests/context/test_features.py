"""Where features come from, and what is said of bad ones."""

import itertools
import sys
from pathlib import Path
from random import Random

import numpy as np
import pytest

import tuner
from support.tuning import write
from tuner.context.features import read_features
from tuner.scenario.loading import load
from tuner.search.balance import balanced_order

CLEAN = "instance,size,kind\na,1.5,x\nb,,y\nc,3,x\n"
ROWS = [[1.5, "x"], [None, "y"], [3.0, "x"]]


def read(features="f.csv", instances=("a", "b", "c"), earlier=None, **keys):
    scenario = {"target": {"python": "t:f"}, "parameters": {"x": [1, 2]}, "train": {"instances": list(instances)}}
    return read_features(load({**scenario, "features": features, **keys}), pytest.fail, earlier)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        b"\xef\xbb\xbfFeatures, second try\n\n" + CLEAN.replace(",,", ",NA,").encode() + b",,\n",
        b"sep=;\n" + CLEAN.replace(",", ";").replace("1.5", "1,5").encode(),
        b",size,kind,\nc,3,x,\nA,1.5,x,\nb,?,y,\nunused,1,z,\n",
    ],
)
def test_a_file_reads_alike_however_it_was_saved(content):
    Path("f.csv").write_bytes(content)
    line = read()
    assert (line.names, list(line.rows.values())) == (["size", "kind"], ROWS)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN.replace("b,,y\n", ""), r"f.csv:3: .*no row for the instance `b`"),
        (CLEAN + "a,2,x\n", r"f.csv:5: found `a` .*line 2 is for the same instance"),
        (CLEAN.replace("b,,", "b,big,"), r"f.csv:3: found `big` under `size`; the column is numeric"),
        (CLEAN.replace("kind", "size"), r"f.csv:1: two columns are named `size`"),
        (CLEAN.replace("kind", "feature_time"), r"f.csv:2: found `x` under `feature_time`; write the seconds"),
        (CLEAN.replace("a,1.5", "p/a,1.5") + "q/a,2,x\n", r"f.csv:5: this line and line 2 both fit `a`"),
        ("a,1\nb,2\nc,3\n", r"f.csv:1: it has no header"),
    ],
)
def test_a_bad_file_is_named_with_its_line(text, said):
    write("f.csv", text)
    with pytest.raises(tuner.InputError, match=said):
        read()


def test_rows_are_found_by_a_number_a_key_or_a_path():
    write("f.csv", "id,size\n1.0,5\n2,6\n.\\data\\c.cnf,7\n")
    assert list(read(instances=[2, {"id": 1}, "data/c.cnf"]).rows.values()) == [[6], [5], [7]]


def test_a_portfolio_takes_the_keys_that_differ_unless_told_otherwise():
    instances = [{"suite": "s", "dimension": 10, "sparse": True}, {"suite": "s", "dimension": 30}]
    line = read(None, instances, portfolio={"size": 2})
    assert (line.names, list(line.rows.values())) == (["dimension", "sparse"], [[10, 1], [30, None]])
    assert read(["dimension"], instances).names == ["dimension"]
    with pytest.raises(tuner.InputError, match="no key `dimensions`; did you mean `dimension`"):
        read(["dimensions"], instances)


def test_a_function_is_called_again_only_if_it_has_changed(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    source = "def of(name):\n    open('calls', 'a').write(name)\n    return {'size': ord(name), 'feature_time': 2}\n"
    write("m.py", source)
    first = read("m:of")
    assert (list(first.rows.values()), list(first.seconds.values())) == ([[97], [98], [99]], [2, 2, 2])
    assert read("m:of", earlier=first) == first and Path("calls").read_text() == "abc"
    write("m.py", source.replace("ord(name)", "-ord(name)"))
    assert list(read("m:of", earlier=first).rows.values()) == [[-97], [-98], [-99]]


@pytest.mark.parametrize(
    ("function", "error", "said"),
    [
        (lambda name: [1], tuner.InputError, "for `a` it returned .* return a mapping"),
        (lambda name: {"n": "many" if name == "b" else 1}, tuner.InputError, "`n` is `many` for `b`"),
        (lambda name: 1 / 0, tuner.RunError, "the features of `a` failed: ZeroDivisionError"),
        (lambda a, b: {}, tuner.InputError, r"a function of `\(instance\)`"),
    ],
)
def test_a_bad_function_is_named_with_its_instance(function, error, said):
    with pytest.raises(error, match=said):
        read(function)


def test_a_smac_scenario_brings_its_features_and_runs_without_them_as_before():
    write("p.pcs", "x {1, 2} [1]")
    write("train.txt", "one 17\ntwo 18\n")
    write("f.csv", "INSTANCE_NAME , nvars, nclauses\none, 10, 40\ntwo, 20, -512\n")
    lines = "algo = true", "paramfile = p.pcs", "run_obj = quality", "instance_file = train.txt", "feature_file = f.csv"
    loaded = load(write("s.txt", "\n".join(lines)))
    assert list(read_features(loaded, pytest.fail).rows.values()) == [[10, 40], [20, -512]]
    write("f.csv", "INSTANCE_NAME, nvars\none, 10\n")
    warnings = []
    assert read_features(loaded, warnings.append) is None and "f.csv:2" in warnings[0]


def test_the_balanced_order_covers_each_kind_early_and_favours_no_instance():
    kinds = np.arange(21) % 2
    orders = [list(balanced_order(kinds[:20, None], Random(seed))) for seed in range(20)]
    assert all(sorted(order) == list(range(20)) and kinds[order[:6]].sum() == 3 for order in orders)
    noise = np.random.default_rng(1).integers(9, size=(8, 3))
    early = [i for seed in range(400) for i in itertools.islice(balanced_order(noise, Random(seed)), 2)]
    assert np.bincount(early) == pytest.approx(100, abs=35)  # four standard deviations


@pytest.mark.parametrize(
    ("content", "sizes"),
    [
        (",instance,size\n0,3,30\n1,1,10\n2,2,20\n", [10, 20, 30]),
        ('"","id","size"\n"0",3,30\n"1",1,10\n"2",2,20\n', [10, 20, 30]),
        (",size\n3,30\n1,10\n2,20\n", [10, 20, 30]),
        ("instance,size\n1,25%\n2,2.5 %\n3,100%\n", [25, 2.5, 100]),
        ('instance,size\n1,"1,200,000"\n2,"1,200.5"\n3,1\'200\n', [1_200_000, 1200.5, 1200]),
        ("instance;size\n1;1.200.000\n2;1.200,5\n3;1 200\n", [1_200_000, 1200.5, 1200]),
        ("instance\tf(a,b,c,d)\n1\t10\n2\t20\n3\t30\n", [10, 20, 30]),
    ],
)
def test_row_numbers_percentages_and_groups_of_digits(content, sizes):
    write("f.csv", content)
    assert list(read(instances=[1, 2, 3]).rows.values()) == [[size] for size in sizes]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (",id,size\n1,3,30\n2,1,10\n3,2,20\n", "could both name the instances"),
        ("instance;size\n1;900\n2;1.200\n3;5\n", "f.csv:3: .*decimals or thousands"),
    ],
)
def test_what_could_mean_two_things_is_refused(content, said):
    write("f.csv", content)
    with pytest.raises(tuner.InputError, match=said):
        read(instances=[1, 2, 3])


def test_a_file_past_the_limit_is_refused_before_its_rows_are_read(monkeypatch):
    monkeypatch.setattr("tuner.scenario.feature_files.MAX_VALUES", 5)
    write("f.csv", CLEAN + "too,many,fields,here\n")
    with pytest.raises(tuner.InputError, match="more than the limit of 5 values"):
        read()


def test_a_list_of_numbers_is_a_feature_for_each():
    line = read(["shape"], [{"shape": [10, 64]}, {"shape": (20, 32)}])
    assert (line.names, list(line.rows.values())) == (["shape[0]", "shape[1]"], [[10, 64], [20, 32]])
