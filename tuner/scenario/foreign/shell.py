"""Other tuners pass a scenario's command to a shell. We expand what a shell would, and refuse the rest by name."""

import os
import re
import shlex

from tuner.inputs.errors import Invalid

_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|(\w+))")
_PART = re.compile(r"""(?P<single>'[^']*')|(?P<double>"(?:[^"\\]|\\.)*")|(?P<escaped>\\.)|(?P<bare>[^'"\\]+)""")
_OPERATOR = re.compile(r"&&|\|\||\$\(|\$\{\w+[^\w}]|[;|&<>`]")
_HOME = re.compile(r"(?<![^\s=])~\w*(?=/|\s|$)")


def with_variables(text: str, *, quoted: bool = True) -> str:
    """Outside quotes, a shell splits a variable's value at its spaces, and at nothing else."""

    def value(match: re.Match[str]) -> str:
        if (name := match[1] or match[2]) not in os.environ:
            raise Invalid(f"the variable `${name}` is not set; set it, or write its value")
        return os.environ[name] if quoted else shlex.join(os.environ[name].split())

    return _VARIABLE.sub(value, text)


def expanded_command(text: str) -> str:
    """Still quoted as for a shell."""

    def expanded(part: re.Match[str]) -> str:
        if part["bare"] is None:
            if part["double"] and _VARIABLE.search(part[0]):
                return shlex.quote(with_variables(shlex.split(part[0])[0]))
            return part[0]
        if operator := _OPERATOR.search(part[0]):
            raise Invalid(f"no shell runs it, so `{operator[0]}` cannot work; put such steps in a script")
        return _HOME.sub(lambda home: shlex.quote(os.path.expanduser(home[0])), with_variables(part[0], quoted=False))

    command = _PART.sub(expanded, text)
    return f"env {command}" if re.match(r"\s*[A-Za-z_]\w*=", command) else command
