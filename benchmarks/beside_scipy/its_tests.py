"""`python -m benchmarks.beside_scipy.its_tests`: SciPy's own tests of `differential_evolution`, run against ours.

They are read from the installed SciPy. Those that never call that function test its private classes, and are left out.
"""

import inspect
import sys
import tempfile
from typing import Any

import pytest
import scipy

import lshade


class Substitution:
    """A plugin for pytest."""

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        total = len(items)
        items[:] = [item for item in items if "differential_evolution(" in _body(item.function)]
        items[0].module.differential_evolution = lshade.differential_evolution
        print(f"\nSciPy {scipy.__version__}: {len(items)} of its {total} tests call the function.")


def _body(test: Any) -> str:
    return inspect.getsource(test).partition("(self")[2]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        options = ["-q", "--tb=short", "--disable-warnings", "-p", "no:cacheprovider", "-c", "/dev/null"]
        tests = ["--rootdir", empty, "--pyargs", "scipy.optimize.tests.test__differential_evolution"]
        sys.exit(pytest.main([*options, *tests], plugins=[Substitution()]))
