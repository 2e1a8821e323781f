import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from lshade.kernels import maths, randomness
from lshade.kernels.lanes import WIDTH, load, store
from support.shared import ROOT


def mapped(function, x):
    @numba.njit(fastmath={"contract"})
    def apply(x, out):
        for i in range(0, len(x), WIDTH):
            store(out, i, function(load(x, i)))

    out = np.empty_like(x)
    apply(x, out)
    np.testing.assert_allclose(function(x), out, rtol=1e-14, atol=1e-15)  # the uncompiled form agrees
    return out


def test_maths_is_nearly_exact():
    u = np.random.default_rng(1).uniform(-1, 1, 64_000)
    np.testing.assert_allclose(mapped(maths.sin_turns, u + 0), np.sin(2 * np.pi * u), atol=2e-15, rtol=0)
    np.testing.assert_allclose(mapped(maths.cos_turns, u + 0), np.cos(2 * np.pi * u), atol=4e-15, rtol=0)
    np.testing.assert_allclose(mapped(maths.exp, 700 * u), np.exp(700 * u), rtol=1e-15)
    for x in (np.exp(690 * u), 1 + 1e-6 * u):
        np.testing.assert_allclose(mapped(maths.log, x), np.log(x), rtol=1e-15)


def test_the_generator_is_splitmix64():
    counter, words = np.array([1234567], np.uint64), np.empty(3, np.uint64)
    numba.njit(randomness.fill)(counter, words)
    assert words.tolist() == [6457827717110365317, 3203168211198807973, 9817491932198370423]  # Vigna's splitmix64.c


EVERYTHING = """
import lshade
from cec_suites import cec2013, cec2014, cec2017
for suite, count, dimensions in ((cec2013, 28, (2, 100)), (cec2014, 30, (10, 50)), (cec2017, 30, (10,))):
    for function in range(1, count + 1):
        for dimension in dimensions:
            problem = suite.problem(function, dimension)
            for algorithm in ("lshade", "dshade", "lsrtde"):
                settings = dict(max_evaluations=300, population_size=33, algorithm=algorithm, seed=1)
                assert lshade.minimize(problem.objective, problem.bounds, **settings).nfev == 300
"""


@pytest.mark.skipif(os.name != "posix", reason="uses file modes")
def test_indices_stay_in_bounds_and_compilation_happens_once_outside_the_installation(tmp_path):
    site = tmp_path / "site"
    for package in ("lshade", "cec_suites"):
        shutil.copytree(ROOT / package, site / package, ignore=shutil.ignore_patterns("__pycache__"))
    installed = sorted(site.rglob("*"))
    settings = {"NUMBA_BOUNDSCHECK": "1", "XDG_CACHE_HOME": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | settings

    def start():
        command = [sys.executable, "-c", EVERYTHING]
        return subprocess.Popen(command, cwd=site, env=environment, stderr=subprocess.PIPE, text=True)

    together = [start(), start()]
    assert sorted("".join(process.communicate()[1] for process in together).splitlines()) == [
        "Compiling L-SHADE for this machine (first use only).",
        "Compiling the CEC functions for this machine (first use only).",
    ]
    assert start().communicate()[1] == ""
    assert sorted(site.rglob("*")) == installed

    with (site / "lshade/kernels/maths.py").open("a") as source:
        source.write("# an edit to a file that the cached functions only call\n")
    with start() as process:
        assert process.stderr.readline().startswith("Compiling the CEC functions")
        process.kill()
