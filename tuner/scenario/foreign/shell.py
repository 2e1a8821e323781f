"""Other tuners pass a scenario's command to a shell. We do what a shell would, and refuse the rest by name."""

import os
import re
import shlex

from tuner.inputs.errors import Invalid

_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|(\w+))")
_PART = re.compile(r"""(?P<single>'[^']*')|(?P<double>"(?:[^"\\]|\\.)*")|(?P<escaped>\\.)|(?P<bare>[^'"\\]+)""")
_OPERATOR = re.compile(r"&&|\|\||\$\(|\$\{\w+[^\w}]|[;|&<>`]")
_HOME = re.compile(r"(?<![^\s=])~\w*(?=/|\s|$)")
# A variable, until it is told from the braces around it. No text file holds a null character.
_MARKED = re.compile(r"\0(\w+)\0")
_MARKED_WORD = re.compile(r"(?<!\S)\0(\w+)\0(?!\S)")


def _name(variable: re.Match[str]) -> str:
    if (name := variable[1] or variable[2]) not in os.environ:
        raise Invalid(f"the variable `${name}` is not set; set it, or write its value")
    return name


def with_variables(path: str) -> str:
    return _VARIABLE.sub(lambda variable: os.environ[_name(variable)], path)


def translated_command(text: str, *, has_placeholders: bool) -> str:
    """Still quoted as for a shell. Variables become placeholders, since their values may be secrets.

    A shell splits the value of one that stands alone, outside quotes, at its spaces.
    """

    def translated(part: re.Match[str]) -> str:
        own = part[0]
        if part["bare"]:
            if operator := _OPERATOR.search(own):
                raise Invalid(f"no shell runs it, so `{operator[0]}` cannot work; put such steps in a script")
            own = _HOME.sub(lambda home: shlex.quote(os.path.expanduser(home[0])), own)
        if part["bare"] or part["double"]:
            own = _VARIABLE.sub(lambda variable: f"\0{_name(variable)}\0", own)
        if not has_placeholders:
            own = own.replace("{", "{{").replace("}", "}}")
        return _MARKED.sub(r"{env.\1}", own) if part["double"] else own

    command = _MARKED.sub(r"{env.\1}", _MARKED_WORD.sub(r"{env.\1.split}", _PART.sub(translated, text)))
    return f"env {command}" if re.match(r"\s*[A-Za-z_]\w*=", command) else command
