"""The CEC problems, each with a budget of its own."""

from dataclasses import replace

import cec_suites.cec2013
import cec_suites.cec2014
from lshade import Problem


def cec2013(function: int, dimension: int, budget: int) -> Problem:
    return replace(cec_suites.cec2013.problem(function, dimension), max_evaluations=budget * dimension)


def cec2014(function: int, dimension: int, budget: int) -> Problem:
    return replace(cec_suites.cec2014.problem(function, dimension), max_evaluations=budget * dimension)
