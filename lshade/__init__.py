"""L-SHADE (Tanabe and Fukunaga, 2014) and its successors: fast global minimisers."""

from lshade._differential_evolution import differential_evolution
from lshade._minimize import minimize
from lshade._optimizer import Optimizer
from lshade._problem import Problem
from lshade._target import DesignTarget as _DesignTarget

__all__ = ["Optimizer", "Problem", "differential_evolution", "minimize", "run"]

run = _DesignTarget(minimize)
