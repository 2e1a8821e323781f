"""A scenario's `parameters` and `forbidden` become a `Space`."""

import math
import re
from decimal import Decimal
from typing import Any

from tuner.inputs.errors import Invalid, inside
from tuner.inputs.values import is_number, plain, text_of
from tuner.scenario import schema, units
from tuner.scenario.rules import Rules
from tuner.space.domains import EXACT, Choice, Code, Domain, Grid, Interval, Range
from tuner.space.expressions import UNKNOWN, Constant, Expression, evaluate, names, parse
from tuner.space.space import Parameter, Space
from tuner.targets.command_line import Switch

# Far more than any known solver has, and the model still fits in memory.
MAX_PARAMETERS = 10_000
# Floats cannot tell more values apart.
MAX_GRID_VALUES = 10**15
# The distance between two ends must not overflow.
MAX_MAGNITUDE = 1e300


def build_space(document: schema.Document) -> tuple[Space, list[Invalid]]:
    """The space, and the rules that can never hold as written."""
    if len(document.parameters) > MAX_PARAMETERS:
        raise Invalid(f"there are more than {MAX_PARAMETERS:,} parameters; tune fewer at a time", "parameters")
    domains = {}
    for name, entry in document.parameters.items():
        with inside("parameters", name):
            domains[name] = _domain(entry)
            switch_of(entry)
    rules = Rules(domains)
    parameters = []
    for name, entry in document.parameters.items():
        condition = None if entry.when is None else rules.read(entry.when, "parameters", name, "when")
        with inside("parameters", name):
            if isinstance(domain := domains[name], Range):
                rules.check_names(domain.low)
                rules.check_names(domain.high)
            with inside("default"):
                parameters.append(Parameter(name, domain, _default(domain, entry), condition))
    space = Space(parameters, [rules.read(rule, "forbidden", i) for i, rule in enumerate(document.forbidden)])
    _ = space.default  # raises if it is forbidden
    return space, rules.suspect


def switch_of(entry: schema.Parameter) -> Switch:
    given = entry.switch
    is_boolean = entry.type == "bool"
    if is_boolean and isinstance(given, list | tuple) and len(given) == 2:
        on, off = ("" if word is None else text_of(word) for word in given)
        return Switch(on_and_off=(on, off))
    if given is not None and not isinstance(given, str):
        advice = "write one, or two for true and for false" if is_boolean else "write text; two are for `type: bool`"
        raise Invalid(f"found `{text_of(given)[:80]}`; {advice}", "switch")
    if is_boolean and given and "{value}" not in given and not given.endswith("="):
        return Switch(on_and_off=(given, ""))
    are_flags = any(isinstance(value, str) and re.match(r"--?[A-Za-z]", value) for value in entry.values or ())
    return Switch(given, are_flags)


def _domain(entry: schema.Parameter) -> Domain:
    if entry.type == "bool":
        _refuse(entry, "a `bool`", "values", "low", "high", "step", "log", "digits", "ordered")
        return Choice([False, True], ordered=False)
    if entry.values is not None:
        _refuse(entry, "a choice", "low", "high", "step", "type", "log", "digits")
        return _choice(entry.values, entry.ordered)
    if entry.low is None or entry.high is None:
        raise Invalid("it needs `values: [...]`, or both `from` and `to`; a single value belongs under `fixed`")
    if entry.step is None:
        _refuse(entry, "a range", "ordered")
        return _range(entry)
    _refuse(entry, "a grid", "ordered", "log", "digits")
    return grid(entry.low, entry.high, entry.step, entry.type)


def _refuse(entry: schema.Parameter, kind: str, *fields: str) -> None:
    for field in fields:
        if getattr(entry, field) is not None and getattr(entry, field) is not False:
            key = schema.Parameter.model_fields[field].alias or field
            raise Invalid(f"`{key}` means nothing for {kind}; remove it", key)


def _choice(options: list[Any], ordered: bool | None) -> Choice:
    if not options:
        raise Invalid("the list is empty; give at least one value", "values")
    if ordered is None and all(is_number(plain(option)) for option in options):
        return Choice(sorted(options, key=plain), True)
    return Choice(options, bool(ordered))


def _finite(given: Any, key: str) -> Any:
    if not is_number(given) or not abs(given) <= MAX_MAGNITUDE:
        raise Invalid(f"found `{text_of(given)}`; it must be a finite number, unquoted, with a point for decimals", key)
    return float(given) if isinstance(given, float) else given


def grid(low: Any, high: Any, step: Any, kind: str | None = None) -> Grid:
    given = {"from": plain(low), "to": plain(high), "step": plain(step)}
    first, last, stride = (Decimal(repr(_finite(value, key))) for key, value in given.items())
    if stride <= 0:
        raise Invalid(f"the step is {step}; it must be above zero", "step")
    if last < first:
        raise Invalid(f"the range from {low} to {high} is empty; swap the ends", "from")
    if EXACT.divide(EXACT.subtract(last, first), stride) >= MAX_GRID_VALUES:
        raise Invalid("the grid has more than 1e15 values; remove `step` to search it as a range", "step")
    steps, rest = EXACT.divmod(EXACT.subtract(last, first), stride)
    if rest:
        below = EXACT.subtract(last, rest)
        raise Invalid(f"{high} is off the grid, which has {below} and {below + stride}; change `to` or `step`", "to")
    if kind == "int" and any(value % 1 for value in given.values()):
        raise Invalid("`type: int` needs whole numbers; change them or remove `type`", "type")
    whole = kind == "int" or (kind is None and all(isinstance(value, int) for value in given.values()))
    return Grid(first, stride, int(steps) + 1, whole)


def _end(given: Any, key: str) -> Expression:
    if isinstance(given, str):
        with inside(key):
            tree = parse(given)
        if any(names(tree)):
            return tree
        value = evaluate(tree, {})
        given = given if value is UNKNOWN else value
    return Constant(_finite(given, key))


def _range(entry: schema.Parameter) -> Range:
    low = _end(entry.low, "from")
    high = _end(entry.high, "to")
    numbers = [end.value for end in (low, high) if isinstance(end, Constant)]
    if entry.type is None and all(isinstance(number, int) for number in numbers):
        raise Invalid("its ends are whole numbers, so say `type: int` or `type: real`, or give a `step`")
    if entry.type == "int" and any(number % 1 or abs(number) > 2**63 for number in numbers):
        raise Invalid("`type: int` needs whole ends within ±2^63; change them or say `type: real`", "type")
    if len(numbers) == 2 and numbers[0] > numbers[1]:
        raise Invalid(f"the range from {entry.low} to {entry.high} is empty; swap the ends", "from")
    if entry.log and min(numbers, default=1) <= 0:
        raise Invalid(f"a `log` range must lie above zero, and this one reaches {min(numbers)}; raise it", "from")
    if entry.digits is not None and (needed := max(map(decimal_places, numbers), default=0)) > entry.digits:
        raise Invalid(f"{entry.digits} digits would round an end away; it needs {needed}", "digits")
    text = f"[{entry.low}, {entry.high}]{' whole' * (entry.type == 'int')}{' log' * entry.log}"
    return Range(low, high, entry.type == "int", entry.log, entry.digits, text)


def decimal_places(number: float) -> int:
    return max(0, -int(Decimal(repr(number)).normalize(EXACT).as_tuple().exponent))


def _default(domain: Domain, entry: schema.Parameter) -> Code | None:
    if entry.default is None and not ("default" in entry.model_fields_set and None in (entry.values or ())):
        return None
    if isinstance(domain, Range):
        return (domain.fixed or Interval(-math.inf, math.inf, domain.whole, False, None)).code_of(entry.default)
    return domain.code_of(units.flag(entry.default) if entry.type == "bool" else entry.default)
