"""The engineering designs of the package enoppy (Nguyen Van Thieu), with a penalty for their constraints."""

import pkgutil
from typing import Any

import numpy as np

from benchmarks.real_problems.formula import Formula, penalised


def formula(module: str, name: str) -> Formula:
    """Of several objectives, the first counts."""
    design = pkgutil.resolve_name(f"enoppy.paper_based.{module}:{name}Problem")()
    usual_cost = design.get_objs(np.mean(design.bounds, axis=1))[0]

    def value(x: Any) -> Any:
        return penalised(design.get_objs(x)[0], usual_cost, design.get_cons(x))

    return Formula(value, np.asarray(design.bounds, dtype=float).tolist())
