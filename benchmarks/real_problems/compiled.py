"""A formula as a native objective, so that a whole run needs no Python."""

import ctypes
import hashlib
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from filelock import FileLock
from platformdirs import user_cache_path

from benchmarks.real_problems.formula import Formula
from benchmarks.real_problems.translation import as_c
from lshade.kernels.lanes import padded
from lshade.kernels.native import NativeObjective

FOLDER = user_cache_path("ils-tuner", appauthor=False) / "real-problems"
# Light optimisation, since a function may have thousands of statements.
COMPILER = ("cc", "-O1", "-fno-math-errno", "-shared", "-fPIC", "-x", "c", "-")


@dataclass(frozen=True, eq=False)
class CompiledFormula(NativeObjective):
    """Its function is in a shared library."""

    library: Path

    @property
    def function(self) -> Any:
        return _loaded(self.library)


def library_of(formula: Formula) -> Path:
    source = as_c(formula).encode()
    library = FOLDER / f"{hashlib.sha256(source).hexdigest()[:16]}.so"
    with FileLock(library.with_suffix(".lock")):
        if not library.exists():
            unfinished = library.with_suffix(".part")
            subprocess.run([*COMPILER, "-o", unfinished, "-lm"], input=source, check=True)
            unfinished.rename(library)
    return library


def objective_of(library: Path, dimension: int, unit: float) -> CompiledFormula:
    """Its values are the formula's, divided by `unit`."""
    return CompiledFormula(dimension, np.array([padded(dimension), unit]), 0, library)


@cache
def _loaded(library: Path) -> SimpleNamespace:
    """With the two attributes that are used of numba's `cfunc`."""
    function = ctypes.CDLL(str(library)).values
    pointer = ctypes.POINTER(ctypes.c_double)
    function.argtypes = pointer, pointer, pointer, ctypes.c_long, pointer
    function.restype = None
    return SimpleNamespace(ctypes=function, address=ctypes.cast(function, ctypes.c_void_p).value)
